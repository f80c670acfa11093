// The keyboard. The help in review.html and docs/review.md list these keys.

import { perform } from "actions.js";
import { fieldOf } from "field.js";

const KEY_CODE_OF_INPUT_METHODS = 229;
const WITH_CONTROL = { z: "undo", y: "redo", f: "showFind", s: "download" };
const WHILE_TYPING = {
  enter: "keep",
  escape: "leave",
  pagedown: "pageOn",
  pageup: "pageBack",
  arrowup: "up",
  arrowdown: "down",
};
const WITH_SHIFT = {
  enter: "splitLine",
  arrowleft: "panLeft",
  arrowright: "panRight",
  arrowup: "panUp",
  arrowdown: "panDown",
};
const OTHERWISE = {
  ...WHILE_TYPING,
  arrowright: "next",
  arrowdown: "next",
  j: "next",
  arrowleft: "previous",
  arrowup: "previous",
  k: "previous",
  a: "keep",
  r: "firstReading",
  e: "retype",
  i: "typeBefore",
  o: "typeAfter",
  delete: "remove",
  backspace: "remove",
  l: "findAlike",
  u: "undo",
  d: "download",
  b: "drawBox",
  "?": "showHelp",
  "+": "zoomIn",
  "=": "zoomIn",
  "-": "zoomOut",
  0: "zoomToFit",
};

// With a Hangul or kana layout the key's letter is not Latin, but its place is the same.
function nameOf({ key, code }) {
  const place = /^(?:Key|Digit)(.)$/.exec(code)?.[1];
  return (place && !/^[ -~]$/.test(key) ? place : key).toLowerCase();
}

function actionFor(event) {
  const { target, shiftKey } = event;
  const name = nameOf(event);
  const field = fieldOf(target);
  const isInOtherInput = target.matches("input:not([type=checkbox]), select");
  if (event.ctrlKey || event.metaKey) {
    if (isInOtherInput && "zy".includes(name)) return undefined;
    return name === "z" && shiftKey ? "redo" : WITH_CONTROL[name];
  }
  if (isInOtherInput || target.closest("#find")) return name === "escape" ? "leave" : undefined;
  if (name === "enter" && target.matches("button, a")) return undefined;
  if (field && name === "enter" && shiftKey) return field.hasLines ? undefined : "splitLine";
  if (field) return WHILE_TYPING[name];
  return /^[1-9]$/.test(name) ? "candidate" : (shiftKey && WITH_SHIFT[name]) || OTHERWISE[name];
}

document.addEventListener("keydown", (event) => {
  // While an input method composes text, Enter and Escape belong to it.
  const isComposing =
    event.isComposing || (event.keyCode === KEY_CODE_OF_INPUT_METHODS && event.target.matches("textarea, input"));
  if (isComposing || event.altKey || document.querySelector("dialog[open]")) return;
  const action = actionFor(event);
  if (action && perform(action, nameOf(event))) event.preventDefault();
});

// The browser's own menu and gestures for undoing, and the Enter of an on-screen keyboard, send no such keys.
document.addEventListener("beforeinput", (event) => {
  const field = fieldOf(event.target);
  const action = { historyUndo: "undo", historyRedo: "redo", insertLineBreak: !field?.hasLines && "keep" }[
    event.inputType
  ];
  if (field && action && perform(action)) event.preventDefault();
});
