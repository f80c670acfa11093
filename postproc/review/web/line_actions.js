// Adding, splitting, joining, deleting and restoring the current line.

import { isUnread, removeArea, setAreaText } from "areas.js";
import { LINE_END } from "documents.js";
import { say } from "dom.js";
import { clear, join, nextToJoin, restore, splice } from "editing.js";
import { isDrawing, setDrawing } from "gestures.js";
import { passagesOf } from "passages.js";
import { current, currentPiece, select } from "selection.js";
import { step } from "store.js";
import { currentView, viewById } from "text_pane.js";

const change = (make) => step(make, { place: current.place });

function typeIn(id, offset) {
  const { field } = viewById(id);
  field.focus(offset);
  field.onCaret(offset, offset);
}

function splitAt(view, offset) {
  const { passage } = view;
  const index = passagesOf(passage.page).indexOf(passage);
  change(() => splice(passage, offset, offset, LINE_END));
  typeIn(passagesOf(passage.page)[index + 1].id, 0);
}

// The caret, if it is at the current piece. Otherwise the proofreader came here by the marks, and means that piece.
function splitOffset(view) {
  const [caret] = view.field.selection;
  const [from, to] = view.offsetsOf(currentPiece());
  return from <= caret && caret <= to ? caret : from;
}

// Returns the view of the current line, if that is no cell and no area.
function currentLine() {
  const view = currentView();
  return view?.passage && !view.passage.cell ? view : undefined;
}

export const lineActions = {
  drawBox() {
    if (!current.details.picture) return say("This page has no scan to draw on.");
    setDrawing(!isDrawing());
    return isDrawing() && say("Drag a box around the missing text on the scan.");
  },
  addLine() {
    const view = currentLine();
    if (view) splitAt(view, view.passage.characters.length);
    else if (!isDrawing()) lineActions.drawBox();
  },
  splitLine() {
    const view = currentLine();
    if (view) splitAt(view, splitOffset(view));
    else say("Click into a line first. A table's cell cannot be split.");
  },
  joinLines() {
    const passage = currentLine()?.passage;
    if (!passage || !nextToJoin(passage)) return say("Click into a line that another line of this page follows.");
    change(() => join(passage));
    return typeIn(passage.id, passage.characters.length);
  },
  deleteLine() {
    const { area, passage } = currentView() ?? {};
    if (passage) change(() => clear(passage));
    else if (area) change(() => (isUnread(area) ? setAreaText(area, "", current.details) : removeArea(area)));
    if (!currentView()) select({ page: current.place.page }, { reveal: false });
  },
  restoreLine() {
    const { area, passage } = currentView() ?? {};
    if (passage || area) change(() => (passage ? restore(passage.pieces) : removeArea(area)));
    if (!currentView()) select({ page: current.place.page }, { reveal: false });
  },
};
