// A passage is the text of one field: a line after splitting and joining, one line of a cell, or a value.
// It is {id, page, pieces, skip, characters}. It starts `skip` characters into its first piece, if that is split.

import { LINE_END } from "documents.js";
import { isEmpty, piecesOf } from "pieces.js";
import { workOn } from "store.js";

let cached = {};

export function passageIn({ line, start, end }, id) {
  const isInside = (piece) =>
    isEmpty(piece) ? start <= piece.start && piece.end <= end : piece.start < end && start < piece.end;
  const pieces = piecesOf(line).filter(isInside);
  return { id, page: line.page, pieces, skip: 0, characters: pieces.flatMap((piece) => piece.characters) };
}

// The page's passages in reading order. Those of a table have a `cell`.
export function passagesOf(page) {
  if (cached.page !== page || cached.work !== workOn(page))
    cached = { page, work: workOn(page), passages: [...cut(page)] };
  return cached.passages;
}

export const passageById = (page, id) => passagesOf(page).find((passage) => passage.id === id);

function* cut(page) {
  let open;
  const begin = (id, pieces = [], skip = 0) => ({ id, page, pieces, skip, characters: [] });
  for (const line of page.lines) {
    if (line.cells) {
      if (open) yield open;
      open = undefined;
      yield* line.cells.map((cell) => ({ ...passageIn({ line, ...cell }, `${line.index}@${cell.start}`), cell }));
      continue;
    }
    let splits = 0;
    for (const piece of piecesOf(line)) {
      open ??= begin(`${line.index}.${splits}`);
      open.pieces.push(piece);
      for (const [index, character] of piece.characters.entries()) {
        if (character !== LINE_END) {
          open.characters.push(character);
          continue;
        }
        yield open;
        splits++;
        const endsLine = index === piece.characters.length - 1 && piece.end > [...line.text].length;
        open = endsLine ? undefined : begin(`${line.index}.${splits}`, [piece], index + 1);
      }
    }
  }
  if (open) yield open;
}

// Each piece with the offsets that it takes up in the passage.
export function spansOf(passage) {
  let offset = -passage.skip;
  return passage.pieces.map((piece) => ({ piece, from: offset, to: (offset += piece.characters.length) }));
}
