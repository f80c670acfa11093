// What a field shows of a passage: each character with its style and its print.

import { printOf } from "boxes.js";
import { spansOf } from "passages.js";
import { isSameRange, styleOf } from "pieces.js";

export const isSamePiece = (one, other) => one.line === other?.line && isSameRange(one, other);

// Returns {text, style, piece, box}. A piece without characters gets an empty letter, so that its mark shows.
export function lettersOf(passage, current, details) {
  const { length } = passage.characters;
  return spansOf(passage).flatMap(({ piece, from }) => {
    const style = styleOf(piece) + (isSamePiece(piece, current) ? " current" : "");
    const texts = piece.characters.length ? piece.characters : [""];
    const print = details && printOf(piece, details);
    const along = details?.lines[piece.line.index].vertical ? 1 : 0;
    const letters = texts.map((text, index) => ({
      text,
      style,
      piece,
      box: print && partOf(print, along, index, texts.length),
    }));
    return letters.filter(({ text }, index) => !text || (from + index >= 0 && from + index < length));
  });
}

function partOf(box, along, index, count) {
  const step = (box[along + 2] - box[along]) / count;
  return box.with(along, box[along] + index * step).with(along + 2, box[along] + (index + 1) * step);
}
