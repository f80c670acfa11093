// Boxes are [left, top, right, bottom], on the page turned upright.

export const widthOf = (box) => box[2] - box[0];
export const heightOf = (box) => box[3] - box[1];
export const areaOf = (box) => widthOf(box) * heightOf(box);
export const centreOf = (box) => [(box[0] + box[2]) / 2, (box[1] + box[3]) / 2];
export const isSameBox = (one, other) => String(one) === String(other);
export const median = (numbers) => numbers.toSorted((one, other) => one - other)[numbers.length >> 1];

export function union(boxes) {
  const present = boxes.filter(Boolean);
  if (!present.length) return undefined;
  return [Math.min, Math.min, Math.max, Math.max].map((extreme, side) => extreme(...present.map((box) => box[side])));
}

// The blank between two boxes along an axis, which is negative where they overlap.
export const gap = (one, other, axis) => Math.max(one[axis], other[axis]) - Math.min(one[axis + 2], other[axis + 2]);
export const distance = (one, other) => Math.hypot(Math.max(0, gap(one, other, 0)), Math.max(0, gap(one, other, 1)));
export const sharedArea = (one, other) => Math.max(0, -gap(one, other, 0)) * Math.max(0, -gap(one, other, 1));

export function nearest(items, box) {
  return items.reduce(
    (best, item) => (best && distance(best.box, box) <= distance(item.box, box) ? best : item),
    undefined,
  );
}

// The print that a range of a line stands for. An empty range has none.
export const printOf = ({ line, start, end }, details) => union(details.lines[line.index].boxes.slice(start, end));

// Where to point for a range: at its print, or else at its neighbours.
export function boxOf(range, details) {
  const around = { line: range.line, start: Math.max(0, range.start - 1), end: range.end + 1 };
  return printOf(range, details) ?? printOf(around, details) ?? details.lines[range.line.index].box;
}

// A fax's pixels are not square, and the picture's are, so each axis has its own scale.
export function inPicture(box, { picture, width, height }) {
  return box.map((value, side) => value * (side % 2 ? picture.naturalHeight / height : picture.naturalWidth / width));
}
