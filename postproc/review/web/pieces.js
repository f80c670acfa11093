// A line as it now stands is a row of pieces: edits, open marks, and single untouched characters.
// A piece is {page, line, start, end, characters}, where start and end are places in the line as it was shown at first.

import { charactersOf, shownText } from "documents.js";
import { workOn } from "store.js";

export const isEmpty = (range) => range.start === range.end;
export const byPlace = (one, other) => one.start - other.start || one.end - other.end;
export const isSameRange = (one, other) => one.start === other.start && one.end === other.end;

// An empty range, which is an insertion or a deleted character's mark, meets only its equal and what surrounds it.
export const meet = (one, other) => (one.start < other.end && other.start < one.end) || isSameRange(one, other);

const editsOf = (line) => workOn(line.page).edits.filter((edit) => edit.line === line.index);
export const isDecided = (mark) => editsOf(mark.line).some((edit) => meet(edit, mark));
export const marksIn = (piece) => piece.line.marks.filter((mark) => meet(mark, piece));
export const textOf = (piece) => piece.characters.join("");
export const isChanged = (piece) => Boolean(piece.edit) && piece.edit.chosen !== shownText(piece);

export function piecesOf(line) {
  const { page } = line;
  const shown = charactersOf(line);
  const edits = editsOf(line);
  const open = line.marks.filter((mark) => !edits.some((edit) => meet(edit, mark)));
  const special = [
    ...edits.map((edit) => ({ page, line, start: edit.start, end: edit.end, characters: [...edit.chosen], edit })),
    ...open.map((mark) => ({
      page,
      line,
      start: mark.start,
      end: mark.end,
      characters: shown.slice(mark.start, mark.end),
      mark,
    })),
  ];
  const pieces = [];
  const addPlain = (end) => {
    for (let start = pieces.at(-1)?.end ?? 0; start < end; start++) {
      pieces.push({ page, line, start, end: start + 1, characters: [shown[start]] });
    }
  };
  for (const piece of special.sort(byPlace)) {
    addPlain(piece.start);
    pieces.push(piece);
  }
  addPlain(shown.length);
  return pieces;
}

// The piece that now stands for a range, such as a mark's.
export function pieceAt(range) {
  const pieces = piecesOf(range.line);
  return pieces.find((piece) => meet(piece, range)) ?? pieces.find((piece) => piece.end >= range.start);
}

export const styleOf = (piece) => (piece.edit ? "decided" : (piece.mark?.kind ?? ""));
