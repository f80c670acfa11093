// Which part of the scan is in view, and how large.

import { centreOf, heightOf, widthOf } from "boxes.js";
import { byId } from "dom.js";

const LEAST_ZOOM = 0.5; // Of the size at which the whole page fits.
const MOST_ZOOM = 6; // Screen pixels for each of the picture's.
const MARGIN_PX = 24;

const [frame, paper] = [byId("scan"), byId("paper")];
let details;
let width = 0; // Of the page on the screen.
let corner = [0, 0];
let frameWidth = 0;

const frameSize = () => [frame.clientWidth, frame.clientHeight];
const aspect = () => details.picture.naturalHeight / details.picture.naturalWidth;
const paperSize = () => [width, width * aspect()];
const pageSize = () => [details.width, details.height];
const fittingWidth = () => Math.min(frame.clientWidth, frame.clientHeight / aspect());

function place() {
  // A page that is smaller than the frame stands in its middle, and a larger one cannot be pushed out of it.
  corner = corner.map((value, axis) => {
    const spare = frameSize()[axis] - paperSize()[axis];
    return Math.round(spare) >= 0 ? spare / 2 : Math.min(MARGIN_PX, Math.max(spare - MARGIN_PX, value));
  });
  const [left, top, across, down] = [...corner, ...paperSize()].map((value) => `${value}px`);
  Object.assign(paper.style, { left, top, width: across, height: down });
}

// The zoom stays from page to page.
export function showPicture(newDetails) {
  details = newDetails.picture ? newDetails : undefined;
  if (!details) return;
  byId("picture").src = details.picture.src;
  corner = [0, 0];
  followFrame();
}

function followFrame() {
  if (!details || !frame.clientWidth) return;
  width = frameWidth ? (width * frame.clientWidth) / frameWidth : frame.clientWidth;
  frameWidth = frame.clientWidth;
  place();
}

export function pan(...by) {
  if (!details) return;
  corner = corner.map((value, axis) => value + by[axis]);
  place();
}

// `about` is the point of the frame that stays where it is.
export function zoom(factor, about = frameSize().map((size) => size / 2)) {
  if (!details) return;
  const wanted = Math.min(
    Math.max(width * factor, LEAST_ZOOM * fittingWidth()),
    MOST_ZOOM * details.picture.naturalWidth,
  );
  corner = corner.map((value, axis) => about[axis] - ((about[axis] - value) * wanted) / width);
  width = wanted;
  place();
}

export const zoomToFit = () => details && zoom(fittingWidth() / width);

export function pointOnPage(point) {
  const onAxis = (value, axis) => Math.round(((value - corner[axis]) * pageSize()[axis]) / paperSize()[axis]);
  return point.map((value, axis) => Math.min(Math.max(onAxis(value, axis), 0), pageSize()[axis]));
}

const boxInFrame = (box) =>
  box.map((value, side) => corner[side % 2] + (value * paperSize()[side % 2]) / pageSize()[side % 2]);

// Zooms about a box, if that is in view.
export function zoomAbout(factor, box) {
  const centre = details && box && centreOf(boxInFrame(box));
  zoom(factor, centre?.every((value, axis) => value > 0 && value < frameSize()[axis]) ? centre : undefined);
}

export function reveal(box) {
  if (!details || !box) return;
  const shown = boxInFrame(box);
  const isOutside = (axis) => shown[axis] < MARGIN_PX || shown[axis + 2] > frameSize()[axis] - MARGIN_PX;
  const fits = (axis) => [widthOf, heightOf][axis](shown) < frameSize()[axis];
  pan(...centreOf(shown).map((value, axis) => (isOutside(axis) && fits(axis) ? frameSize()[axis] / 2 - value : 0)));
}

new ResizeObserver(followFrame).observe(frame);
