// The mouse, fingers and pens on the scan: drag, pinch, wheel, tap, and drawing a box.

import { byId } from "dom.js";
import { pan, pointOnPage, zoom } from "viewport.js";

const TAP_PX = 6; // A finger that moves less than this has tapped.
const WHEEL_PX_TO_DOUBLE = 300;

const frame = byId("scan");
const pointers = new Map();
let start; // Where a lone pointer went down, while it may still be a tap or a box.

export const isDrawing = () => frame.classList.contains("drawing");

export function setDrawing(isOn) {
  frame.classList.toggle("drawing", isOn);
  document.querySelector("[data-action=drawBox]").ariaPressed = isOn;
}

function pointOf({ clientX, clientY }) {
  const { left, top } = frame.getBoundingClientRect();
  return [clientX - left, clientY - top];
}

const apart = (one, other) => Math.hypot(one[0] - other[0], one[1] - other[1]);

function boxBetween(...points) {
  const [one, other] = points.map(pointOnPage);
  return [Math.min, Math.min, Math.max, Math.max].map((extreme, side) => extreme(one[side % 2], other[side % 2]));
}

function move(id, point) {
  const before = pointers.get(id);
  const other = [...pointers].find(([key]) => key !== id)?.[1];
  pointers.set(id, point);
  if (!other) return pan(point[0] - before[0], point[1] - before[1]);
  // The page stays under the finger that rests.
  return zoom(apart(point, other) / (apart(before, other) || 1), other);
}

// `onTap` gets a point of the page. `onSketch` gets the box as it is drawn, or nothing when that ends.
export function watchGestures({ onTap, onSketch, onBox }) {
  frame.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    frame.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, pointOf(event));
    start = pointers.size === 1 ? pointOf(event) : undefined;
  });
  frame.addEventListener("pointermove", (event) => {
    if (!pointers.has(event.pointerId)) return;
    if (start && isDrawing()) return onSketch(boxBetween(start, pointOf(event)));
    if (start && apart(start, pointOf(event)) < TAP_PX) return;
    start = undefined;
    move(event.pointerId, pointOf(event));
  });
  const end = (event) => {
    const from = event.type === "pointerup" && start;
    pointers.delete(event.pointerId);
    start = undefined;
    onSketch();
    if (!from) return;
    if (!isDrawing()) onTap(pointOnPage(from));
    else if ([0, 1].every((axis) => Math.abs(from[axis] - pointOf(event)[axis]) >= TAP_PX / 2))
      onBox(boxBetween(from, pointOf(event)));
  };
  frame.addEventListener("pointerup", end);
  frame.addEventListener("pointercancel", end);
  frame.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoom(2 ** (-event.deltaY / WHEEL_PX_TO_DOUBLE), pointOf(event));
  });
}
