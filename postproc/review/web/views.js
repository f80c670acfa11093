// Switches between the folder, the check sheet and a document, and keeps the one in view up to date.
// The address names the view, so that the browser's Back and Reload keep to it.

import { openSheet, sheetProgress, updateSheet } from "check_sheet.js";
import { data, documents } from "documents.js";
import { byId } from "dom.js";
import { closeFind } from "find.js";
import { updateFolder } from "folder.js";
import { updateBar } from "mark_bar.js";
import { describeProgress, isOpen, progressOf, tasksOf } from "progress.js";
import { currentBox, updateScan } from "scan_pane.js";
import { current, onSelect, select } from "selection.js";
import { canRedo, canUndo, isKept, onChange } from "store.js";
import { revealInText, updateText } from "text_pane.js";
import { reveal } from "viewport.js";

const VIEWS = ["folder", "sheet", "proof"];
const heading = document.querySelector("h1");
const title = heading.textContent;
const button = (action) => document.querySelector(`[data-action=${action}]`);
let view;

export const shownView = () => view;

function update() {
  const page = view === "proof" && current.place.page;
  if (view === "folder") updateFolder();
  if (view === "sheet") updateSheet();
  if (page) {
    updateScan();
    updateText();
    updateBar();
    Object.assign(byId("page-number"), { value: page.index + 1, max: page.doc.pages.length });
    byId("page-count").textContent = page.doc.pages.length;
  }
  heading.textContent = page && data.isFolder ? page.doc.name : title;
  byId("status").textContent = describeProgress(
    view === "sheet" ? sheetProgress() : progressOf(page ? [page.doc] : documents),
  );
  button("undo").disabled = !canUndo();
  button("redo").disabled = !canRedo();
  byId("alarm").hidden = isKept();
}

function switchTo(name, address) {
  if (name !== view) closeFind();
  view = name;
  for (const id of VIEWS) byId(id).hidden = id !== name;
  button("showFind").hidden = name !== "proof";
  button("showFolder").hidden = !data.isFolder || name === "folder";
  button("showSheet").hidden = name === "sheet";
  button("backToText").hidden = data.isFolder && !current.place;
  if (location.hash !== address) history[location.hash ? "pushState" : "replaceState"](null, "", address);
}

export function showFolder() {
  switchTo("folder", "#documents");
  update();
}

export function showSheet() {
  switchTo("sheet", "#sheet");
  openSheet((value) => select(value.line.marks.find((mark) => value.start <= mark.start) ?? value));
  update();
}

export function showDocument(doc = current.place?.page.doc ?? documents[0]) {
  const place = current.place?.page.doc === doc ? current.place : (tasksOf(doc).find(isOpen) ?? { page: doc.pages[0] });
  if (place.page) select(place);
}

export function followAddress() {
  const doc = documents[location.hash.slice(1) - 1];
  if (location.hash === "#sheet") showSheet();
  else if (doc || !data.isFolder) showDocument(doc);
  else showFolder();
}

// `reveals` is true, false, or the one pane that is to bring the place into view.
onSelect((reveals) => {
  switchTo("proof", `#${documents.indexOf(current.place.page.doc) + 1}`);
  update();
  if (reveals && reveals !== "text") reveal(currentBox());
  if (reveals && reveals !== "scan") revealInText();
});
onChange(() => view && update());
window.addEventListener("hashchange", followAddress);
