// Draws the print of a field's text beside that text, row by row as the text wraps.

import { centreOf, gap, inPicture, median, union } from "boxes.js";
import { penFor } from "crops.js";

// The first three are those of `.field` in review.css.
const TEXT_PX = 26;
const TEXT_ROW_PX = 36;
const STRIP_PX = 44;
const LEAST_TYPE_PX = 27;
const MOST_TYPE_PX = 34;
const LEAD_PX = 8; // Of the print before a run, and after it, where a character may have been missed.
const TAIL_PX = 44;
const WIDE_GAP = 2.5; // In type sizes. A narrower blank is shown whole, since it too may hold a missed character.
const LEAST_FOR_SLOPE = 6; // Characters.
const LEAST_DRIFT = 0.15; // In type sizes. Less comes of uneven boxes, and not of a sloping line.

const lengthOn = (box, axis) => box[axis + 2] - box[axis];

// The upper quartile, since points and small letters are thinner than the type.
const typeSize = (boxes, across) =>
  boxes.map((box) => lengthOn(box, across)).sort((one, other) => other - one)[boxes.length >> 2] || 1;

// The letter spacing at which each character of the text stands by its print.
export function spacingFor(pageBoxes, details, vertical) {
  const [along, across] = vertical ? [1, 0] : [0, 1];
  const boxes = pageBoxes.filter(Boolean).map((box) => inPicture(box, details));
  const size = typeSize(boxes, across);
  const steps = boxes.slice(1).map((box, index) => centreOf(box)[along] - centreOf(boxes[index])[along]);
  const pitch = median(steps.filter((step) => step < (1 + WIDE_GAP) * size)) ?? 0;
  return Math.max(0, Math.round((pitch * LEAST_TYPE_PX) / size - TEXT_PX));
}

// `letters` are {box, place}: a character's print on the page, and the box of its text on the canvas.
export function drawStrips(canvas, letters, details, vertical) {
  const pen = penFor(canvas);
  const [along, across] = vertical ? [1, 0] : [0, 1];
  const printed = letters.map(({ box, place }) => ({ box: inPicture(box, details), place }));
  const size = typeSize(
    printed.map((letter) => letter.box),
    across,
  );
  const isSameRow = (one, other) => gap(one.place, other.place, across) < 0;
  const runs = [];
  for (const letter of printed) {
    const last = runs.at(-1)?.at(-1);
    const goesOn =
      last &&
      isSameRow(last, letter) &&
      gap(last.box, letter.box, along) < WIDE_GAP * size &&
      gap(last.box, letter.box, across) < 0;
    if (goesOn) runs.at(-1).push(letter);
    else runs.push([letter]);
  }
  runs.forEach((run, index) => {
    const next = runs[index + 1]?.[0];
    const end =
      next && isSameRow(run[0], next) ? next.place[along] - LEAD_PX : [canvas.clientWidth, canvas.clientHeight][along];
    const wraps = next && gap(run.at(-1).box, next.box, along) < size / 2; // The next row shows what follows.
    drawRun(pen, details.picture, run, { size, end, vertical, tail: wraps ? 0 : TAIL_PX });
  });
}

function drawRun(pen, picture, run, { size, end, vertical, tail }) {
  const [along, across] = vertical ? [1, 0] : [0, 1];
  const point = (onAlong, onAcross) => (vertical ? [onAcross, onAlong] : [onAlong, onAcross]);
  const [print, text] = [union(run.map((letter) => letter.box)), union(run.map((letter) => letter.place))];
  const length = Math.max(1, lengthOn(print, along));
  const matching = Math.min(Math.max(lengthOn(text, along) / length, LEAST_TYPE_PX / size), MOST_TYPE_PX / size);
  const zoom = Math.min(matching, (end - text[along]) / length);
  // The strip stands above a line, and to the right of a column.
  const middle = centreOf(text)[across] + ((vertical ? 1 : -1) * (TEXT_ROW_PX + STRIP_PX)) / 2;
  const [from, to] = [text[along] - LEAD_PX, Math.min(text[along] + length * zoom + tail, end)];
  pen.save();
  pen.beginPath();
  pen.rect(...point(from, middle - STRIP_PX / 2 + 2), ...point(to - from, STRIP_PX - 4));
  pen.clip();
  pen.translate(...point(text[along] + (length * zoom) / 2, middle));
  pen.scale(zoom, zoom);
  pen.rotate((vertical ? 1 : -1) * Math.atan(slopeOf(run, size, along, across)));
  pen.drawImage(picture, ...centreOf(print).map((value) => -value));
  pen.restore();
}

function slopeOf(run, size, along, across) {
  if (run.length < LEAST_FOR_SLOPE) return 0;
  const halves = [run.slice(0, run.length >> 1), run.slice(run.length >> 1)];
  const [first, second] = halves.map((half) =>
    [0, 1].map((axis) => median(half.map((letter) => centreOf(letter.box)[axis]))),
  );
  const drift = second[across] - first[across];
  return Math.abs(drift) < LEAST_DRIFT * size ? 0 : drift / (second[along] - first[along] || Infinity);
}
