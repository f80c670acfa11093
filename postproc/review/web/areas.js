// An area is a box on the scan that text can be typed for: unread print, an empty cell, or a box that was drawn.
// It is {page, box}, and what is typed for it is an addition.

import { areaOf, centreOf, distance, gap, heightOf, isSameBox, median, nearest, sharedArea, widthOf } from "boxes.js";
import { setWork, workOn } from "store.js";

export const SAME_AREA = 0.5; // As in decisions/merging.py.
const ONE_LINE_THICK = 1.8; // In character sizes. A thicker box may hold several lines, so its shape says nothing.

export const additionFor = ({ page, box }) => workOn(page).additions.find((each) => isSameBox(each.box, box));
export const isUnread = ({ page, box }) => page.unread.some((each) => isSameBox(each.box, box));

export function isCovered({ page, box }) {
  return workOn(page).additions.reduce((sum, each) => sum + sharedArea(each.box, box), 0) > SAME_AREA * areaOf(box);
}

// The areas that have a field of their own, each with its place among the lines.
export function areasOf(page, details) {
  const open = page.unread.filter((area) => !isCovered(area)).map(({ box }) => ({ box, ...placeFor(box, details) }));
  const order = ({ box, vertical }) => (vertical ? -box[2] : box[1]);
  return [...workOn(page).additions, ...open]
    .map((area) => ({ ...area, page }))
    .sort((one, other) => order(one) - order(other));
}

export function removeArea({ page, box }) {
  setWork(page, { additions: workOn(page).additions.filter((each) => !isSameBox(each.box, box)) });
}

export function setAreaText(area, text, details) {
  const addition = { ...(additionFor(area) ?? { box: area.box, ...placeFor(area.box, details) }), text };
  removeArea(area);
  setWork(area.page, { additions: [...workOn(area.page).additions, addition] });
}

// Text in this box runs like the text around it, and goes next to the nearest line of its own column.
function placeFor(box, details) {
  const lines = details.lines.map((line, index) => ({ ...line, index })).filter((line) => line.box);
  const closest = nearest(lines, box);
  const isTall = heightOf(box) > widthOf(box);
  if (!closest) return { line: details.lines.length - 1, before: false, vertical: isTall };
  const size = median(closest.boxes.filter(Boolean).map((each) => Math.max(widthOf(each), heightOf(each))));
  const [thickness, length] = [widthOf(box), heightOf(box)].sort((one, other) => one - other);
  const isCell = details.tables.flat().some((cell) => isSameBox(cell.box, box));
  const vertical = !isCell && thickness < ONE_LINE_THICK * size && length > 2 * thickness ? isTall : closest.vertical;
  const [along, across] = closest.vertical ? [1, 0] : [0, 1];
  const isLevel = (line) => -gap(line.box, box, across) > size / 2;
  const isNeighbour = (line) =>
    isLevel(line) ? distance(line.box, box) < ONE_LINE_THICK * size : gap(line.box, box, along) < 0;
  const neighbours = lines.filter(isNeighbour);
  const line = nearest(neighbours.filter(isLevel), box) ?? nearest(neighbours, box) ?? closest;
  const axis = isLevel(line) ? along : across;
  const isLower = centreOf(box)[axis] < centreOf(line.box)[axis];
  // Columns follow each other leftwards.
  return { line: line.index, before: closest.vertical && axis === across ? !isLower : isLower, vertical };
}
