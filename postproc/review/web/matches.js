// Finds a text wherever it now stands in a document, marked or not, and replaces it.

import { keep, splice } from "editing.js";
import { passageById, passagesOf, spansOf } from "passages.js";
import { workOn } from "store.js";

const CONTEXT = 8; // Characters on each side.
const CELL_BORDER = { character: "\t" };

// Returns {page, parts, before, after}. A word that wraps has a part {id, from, to, pieces} in each of its lines.
export function matchesIn(doc, wanted) {
  // Most pages of a long document can be passed over without being cut into passages.
  const mayHold = (page) =>
    workOn(page).edits.length ||
    page.lines
      .map((line) => line.text)
      .join("")
      .includes(wanted);
  return wanted ? doc.pages.filter(mayHold).flatMap((page) => [...matchesOn(page, [...wanted])]) : [];
}

function* matchesOn(page, wanted) {
  const letters = passagesOf(page).flatMap((passage) => {
    const own = passage.characters.map((character, offset) => ({ character, passage, offset }));
    return passage.cell ? [CELL_BORDER, ...own, CELL_BORDER] : own;
  });
  const text = (from, to) =>
    letters
      .slice(Math.max(0, from), to)
      .map((letter) => letter.character)
      .join("");
  for (let start = 0; start < letters.length; start++) {
    if (!wanted.every((character, index) => letters[start + index]?.character === character)) continue;
    const end = start + wanted.length;
    yield {
      page,
      parts: partsOf(letters.slice(start, end)),
      before: text(start - CONTEXT, start),
      after: text(end, end + CONTEXT),
    };
    start = end - 1;
  }
}

function partsOf(letters) {
  return [...new Set(letters.map((letter) => letter.passage))].map((passage) => {
    const offsets = letters.filter((letter) => letter.passage === passage).map((letter) => letter.offset);
    const [from, to] = [offsets[0], offsets.at(-1) + 1];
    return { id: passage.id, from, to, pieces: piecesBetween(passage, from, to) };
  });
}

const piecesBetween = (passage, from, to) =>
  spansOf(passage)
    .filter((span) => span.from < to && from < span.to)
    .map((span) => span.piece);

// Each line keeps as many characters as it had, and the last takes the rest. Replacing a text by itself confirms it.
export function replaceAll(matches, replacement) {
  // From the last to the first, so that the offsets of the others stay true.
  for (const { page, parts } of matches.toReversed()) {
    const rest = [...replacement];
    const texts = parts.map((part) =>
      rest.splice(0, part === parts.at(-1) ? rest.length : part.to - part.from).join(""),
    );
    parts.forEach(({ id, from, to }, index) => {
      const passage = passageById(page, id);
      if (passage.characters.slice(from, to).join("") !== texts[index]) splice(passage, from, to, texts[index]);
      else keep(piecesBetween(passage, from, to));
    });
  }
}
