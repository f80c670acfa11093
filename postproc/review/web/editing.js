// Turns what the proofreader does to the text into edits. Call these within a step of the store.

import { LINE_END, shownText } from "documents.js";
import { passagesOf, spansOf } from "passages.js";
import { isChanged, isEmpty, marksIn, textOf } from "pieces.js";
import { setWork, workOn } from "store.js";

const isLatinOrDigit = (character) => /[0-9A-Za-z]/.test(character ?? "");

// Pasted text may bring tabs and invisible control characters, which no line can hold.
export function cleaned(text, keepsLineEnds = false) {
  const lines = text.replaceAll("\t", " ").split(LINE_END);
  return lines
    .map((line) => line.replace(/[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu, ""))
    .join(keepsLineEnds ? LINE_END : "");
}

function withoutEditsOf(pieces) {
  return workOn(pieces[0].page).edits.filter((edit) => !pieces.some((piece) => piece.edit === edit));
}

// Puts one edit in the place of neighbouring pieces of a line.
export function choose(pieces, chosen) {
  const { page, line, start } = pieces[0];
  const range = { line, start, end: pieces.at(-1).end };
  const edits = withoutEditsOf(pieces);
  if (chosen !== shownText(range) || marksIn(range).length) edits.push({ ...range, line: line.index, chosen });
  setWork(page, { edits });
}

// Confirms the open marks among the pieces. What has been typed stays as it is.
export function keep(pieces) {
  for (const piece of pieces.filter((each) => each.mark)) choose([piece], textOf(piece));
}

export const restore = (pieces) => setWork(pieces[0].page, { edits: withoutEditsOf(pieces) });

// Replaces the passage's characters between two offsets.
export function splice(passage, from, to, text) {
  const touched = from < to ? spansBetween(spansOf(passage), from, to) : spansForTyping(spansOf(passage), from);
  let unplaced = text;
  for (const line of new Set(touched.map((span) => span.piece.line))) {
    const spans = touched.filter((span) => span.piece.line === line);
    const characters = spans.flatMap((span) => span.piece.characters);
    const head = characters.slice(0, Math.max(0, from - spans[0].from));
    const tail = characters.slice(Math.max(0, to - spans[0].from));
    choose(
      spans.map((span) => span.piece),
      [...head, unplaced, ...tail].join(""),
    );
    unplaced = "";
  }
}

// What was deleted right beside the offsets is taken in, so that deleting and then typing is one replacement.
function spansBetween(spans, from, to) {
  const isDeletedHere = (span) => span.from === span.to && !isEmpty(span.piece) && from <= span.from && span.to <= to;
  const isTouched = (span) => (span.from < to && from < span.to) || isDeletedHere(span);
  return spans.slice(spans.findIndex(isTouched), spans.findLastIndex(isTouched) + 1);
}

// Typing goes on with the piece that it is in, or the edit that it follows. Elsewhere it starts an insertion.
function spansForTyping(spans, offset) {
  const here = spans.filter((span) => span.from <= offset && offset <= span.to);
  const continued =
    here.find((span) => span.from < offset && offset < span.to) ??
    here.find((span) => isEmpty(span.piece)) ??
    here.find((span) => span.to === offset && isChanged(span.piece));
  if (continued) return [continued];
  const { piece, from } = here.at(-1);
  const place = from === offset ? piece.start : piece.end;
  return [
    {
      piece: { page: piece.page, line: piece.line, start: place, end: place, characters: [] },
      from: offset,
      to: offset,
    },
  ];
}

export function clear(passage) {
  const { length } = passage.characters;
  // A deleted character's mark at either end is no part of what is spliced.
  const spans = spansOf(passage).filter(({ from, to }) => from === to && (from === 0 || from === length));
  if (length) splice(passage, 0, length, "");
  keep(spans.map((span) => span.piece));
}

export function nextToJoin(passage) {
  const passages = passagesOf(passage.page);
  const next = passages[passages.indexOf(passage) + 1];
  return passage.cell || next?.cell ? undefined : next;
}

export function join(passage) {
  const [last, first] = [passage.characters.at(-1), nextToJoin(passage).characters[0]];
  const needsSpace = passage.page.doc.spacesWords ? last && first : isLatinOrDigit(last) && isLatinOrDigit(first);
  const { length } = passage.characters;
  splice(passage, length, length + 1, needsSpace ? " " : "");
}
