// Going from mark to mark, and deciding the current one.

import { additionFor, isUnread, setAreaText } from "areas.js";
import { data, firstReading, shownText } from "documents.js";
import { say } from "dom.js";
import { choose, keep } from "editing.js";
import { showFind } from "find.js";
import { currentCandidates } from "mark_bar.js";
import { isChanged, marksIn, pieceAt, textOf } from "pieces.js";
import { inOrder, isOpen, tasksOf } from "progress.js";
import { current, currentPiece, select } from "selection.js";
import { onChange, step } from "store.js";
import { currentView } from "text_pane.js";

let lastDecided; // The place of the last change, which `findAlike` starts from.
onChange(() => (lastDecided = currentPiece()?.edit ? current.place : lastDecided));

const here = () => currentPiece() ?? current.place;
const tasks = () => tasksOf(current.place.page.doc);

function goTo(place) {
  document.activeElement.blur();
  return place && select(place);
}

function backToFirstOpen() {
  const first = tasks().find(isOpen);
  if (first) say("That was the last mark. This is the first one that is still open.");
  else say(`Every mark ${data.isFolder ? "of this document " : ""}is decided. Remember to download your decisions.`);
  goTo(first);
}

function onTo(isWanted) {
  const from = here();
  const next = tasks().find((task) => inOrder(task, from) > 0 && isWanted(task));
  if (next) goTo(next);
  else backToFirstOpen();
}

function decide(change) {
  const piece = currentPiece();
  const wasTyping = document.activeElement.matches("textarea");
  step(change, { place: current.place });
  if (piece) lastDecided = piece;
  // After mending what had no mark, the proofreader wants to read on from there.
  const isTask = piece ? marksIn(piece).length : isUnread(current.place);
  if (isTask || !wasTyping) onTo(isOpen);
  else goTo();
}

function take(text) {
  const piece = currentPiece();
  if (piece && text !== undefined) decide(() => choose([piece], text));
}

// `pick` chooses the offsets to select, from those of the current piece.
function type(pick) {
  const view = currentView();
  view?.field.focus(...(view.area ? [] : pick(...view.offsetsOf(currentPiece()))));
}

export function turnTo(index) {
  const page = current.place.page.doc.pages[index];
  const onPage = tasks().filter((task) => task.page === page);
  return page && goTo(onPage.find(isOpen) ?? onPage[0] ?? { page });
}

export const markActions = {
  next: () => onTo(() => true),
  previous() {
    const from = here();
    goTo(tasks().findLast((task) => inOrder(task, from) < 0));
  },
  pageOn: () => turnTo(current.place.page.index + 1),
  pageBack: () => turnTo(current.place.page.index - 1),
  keep() {
    const { place, details } = current;
    const dismisses = place.box && isUnread(place) && !additionFor(place);
    decide(() => (dismisses ? setAreaText(place, "", details) : keep([currentPiece()].filter(Boolean))));
  },
  firstReading: () => take(currentPiece() && firstReading(currentPiece())),
  candidate: (number) => take(currentCandidates()[number - 1]?.[0]),
  retype: () => type((from, to) => [from, to]),
  typeBefore: () => type((from) => [from, from]),
  typeAfter: () => type((_, to) => [to, to]),
  // The caret takes its place, so that deleting goes on in this line, as in any editor.
  remove() {
    const view = currentView();
    if (!view?.passage) return;
    const [from, to] = view.offsetsOf(currentPiece());
    if (from < to) view.field.onEdit(from, to, "");
    view.field.focus(from);
  },
  findAlike() {
    const piece = lastDecided?.page.doc === current.place.page.doc ? pieceAt(lastDecided) : currentPiece();
    if (!piece) return showFind();
    // An insertion or a deletion is the same case only between the same neighbours.
    const reach = isChanged(piece) && !(shownText(piece) && textOf(piece)) ? 1 : 0;
    const before = shownText({ line: piece.line, start: Math.max(0, piece.start - reach), end: piece.start });
    const after = shownText({ line: piece.line, start: piece.end, end: piece.end + reach });
    return showFind(before + shownText(piece) + after, before + textOf(piece) + after);
  },
};
