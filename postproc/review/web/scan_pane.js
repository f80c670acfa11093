// The current page's scan, with its marks and areas on it.

import { additionFor, areasOf, setAreaText } from "areas.js";
import { areaOf, boxOf, centreOf, distance, heightOf, isSameBox, nearest, widthOf } from "boxes.js";
import { byId, element, say } from "dom.js";
import { setDrawing, watchGestures } from "gestures.js";
import { piecesOf, styleOf } from "pieces.js";
import { current, currentPiece, select } from "selection.js";
import { step } from "store.js";
import { currentView } from "text_pane.js";
import { showPicture } from "viewport.js";

let shownPage;
let sketch;

export const currentBox = () => (currentPiece() ? boxOf(currentPiece(), current.details) : current.place.box);

function frameAround(box, className) {
  const { width, height } = current.details;
  const [left, top, right, bottom] = box.map((value, side) => (100 * value) / (side % 2 ? height : width));
  return element("div", { className, style: `inset: ${top}% ${100 - right}% ${100 - bottom}% ${left}%` });
}

export function updateScan() {
  const {
    place: { page },
    details,
  } = current;
  byId("scan-pane").hidden = !details.picture;
  if (shownPage !== page) showPicture(details);
  shownPage = page;
  if (!details.picture) return;
  const pieces = page.lines.flatMap(piecesOf).filter(styleOf);
  const frames = [
    ...pieces.map((piece) => [boxOf(piece, details), styleOf(piece)]),
    ...areasOf(page, details).map((area) => [area.box, additionFor(area) ? "area decided" : "area unread"]),
    [currentBox(), "current"],
  ];
  byId("frames").replaceChildren(...frames.filter(([box]) => box).map(([box, style]) => frameAround(box, style)));
}

function onTap(point) {
  const {
    place: { page },
    details,
  } = current;
  const spot = [...point, ...point];
  const pieces = page.lines.flatMap(piecesOf).filter((piece) => piece.start < [...piece.line.text].length);
  const printed = pieces.map((piece) => ({ piece, box: boxOf(piece, details) })).filter(({ box }) => box);
  const found = nearest([...printed, ...areasOf(page, details)], spot);
  const cell = details.tables.flat().find(({ box }) => !distance(box, spot));
  const isEmptyCell = cell && !printed.some(({ box }) => !distance(cell.box, [...centreOf(box), ...centreOf(box)]));
  const isNear = found && distance(found.box, spot) <= Math.max(widthOf(found.box), heightOf(found.box));
  document.activeElement.blur();
  if (isEmptyCell && (!found || distance(found.box, spot))) select({ page, box: cell.box }, { reveal: "text" });
  else if (isNear) select(found.piece ?? { page, box: found.box }, { reveal: "text" });
}

function onSketch(box) {
  sketch?.remove();
  sketch = box && byId("frames").appendChild(frameAround(box, "current"));
}

function onBox(box) {
  const area = { page: current.place.page, box };
  if (!areaOf(box) || areasOf(area.page, current.details).some((each) => isSameBox(each.box, box))) return;
  setDrawing(false);
  say(""); // The request to draw would cover the new field.
  step(() => setAreaText(area, "", current.details), { place: current.place });
  select(area, { reveal: "text" });
  currentView().field.focus();
}

watchGestures({ onTap, onSketch, onBox });
