// Everything that a button or a key can do, by name.

import { moveOnSheet, settleFocused } from "check_sheet.js";
import { documents } from "documents.js";
import { byId, say } from "dom.js";
import { download } from "download.js";
import { fieldOf } from "field.js";
import { closeFind, isFinding, replaceTicked, showFind } from "find.js";
import { setDrawing } from "gestures.js";
import { lineActions } from "line_actions.js";
import { markActions } from "mark_actions.js";
import { currentBox } from "scan_pane.js";
import { currentPiece, isLoading, select } from "selection.js";
import { redo, setWork, step, undo } from "store.js";
import { currentViews } from "text_pane.js";
import { pan, zoomAbout, zoomToFit } from "viewport.js";
import { showDocument, showFolder, showSheet, shownView } from "views.js";

const ZOOM_STEP = 1.4;
const PAN_PX = 80;

// If she was typing, she goes on where the change was, or her next keys would be taken for commands.
async function retrace(undoOrRedo) {
  const wasTyping = fieldOf(document.activeElement);
  const place = undoOrRedo();
  if (!place || shownView() !== "proof") return;
  await select(place);
  const views = currentViews();
  if (!wasTyping || views.some((view) => view.field === fieldOf(document.activeElement))) return;
  const last = views.at(-1);
  last?.field.focus(last.area ? undefined : last.offsetsOf(currentPiece())[1]);
}

function selectedText() {
  const field = fieldOf(document.activeElement);
  return field?.characters.slice(...field.selection).join("") || undefined;
}

const anywhere = {
  showFolder,
  showSheet,
  download,
  backToText: () => showDocument(),
  undo: () => retrace(undo),
  redo: () => retrace(redo),
  load: () => byId("files").click(),
  showHelp: () => byId("help").showModal(),
  discardAll() {
    step(() => documents.flatMap((doc) => doc.pages).forEach((page) => setWork(page, { edits: [], additions: [] })));
    say("All decisions are discarded. Undo brings them back, until you close this page.");
  },
  leave() {
    setDrawing(false);
    closeFind();
  },
};

const byView = {
  sheet: { keep: settleFocused, up: () => moveOnSheet(-1), down: () => moveOnSheet(1) },
  proof: {
    ...markActions,
    ...lineActions,
    closeFind,
    replaceTicked,
    showFind: () => showFind(selectedText()),
    zoomToFit,
    zoomIn: () => zoomAbout(ZOOM_STEP, currentBox()),
    zoomOut: () => zoomAbout(1 / ZOOM_STEP, currentBox()),
    panLeft: () => pan(PAN_PX, 0),
    panRight: () => pan(-PAN_PX, 0),
    panUp: () => pan(0, PAN_PX),
    panDown: () => pan(0, -PAN_PX),
  },
};

// Returns whether the action has a meaning in the view that is shown.
export function perform(name, argument) {
  const action = anywhere[name] ?? byView[shownView()]?.[name];
  if (isFinding() && name in markActions && name !== "findAlike") closeFind();
  // While a page loads, the place in view is no longer the one that the action would be meant for.
  if (action && (name in anywhere || !isLoading())) action(argument);
  return Boolean(action);
}
