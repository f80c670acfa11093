// Starts the page, and connects its controls.

import { perform } from "actions.js";
import { byId } from "dom.js";
import "keys.js";
import { loadFiles, loadGiven } from "loading.js";
import { turnTo } from "mark_actions.js";
import { isKept } from "store.js";
import { followAddress } from "views.js";

// The second click of a double click would fall on the next mark, which the proofreader has not seen.
const NOT_TWICE = ["candidate", "firstReading", "keep"];
const DOUBLE_CLICK_MS = 300;
let lastClick = {};

document.addEventListener("click", ({ target, detail, timeStamp }) => {
  const button = target.closest("[data-action]");
  if (!button) return;
  const { action, number } = button.dataset;
  const isRepeat = detail && lastClick.button === button && timeStamp - lastClick.timeStamp < DOUBLE_CLICK_MS;
  lastClick = { button, timeStamp };
  if (detail) button.blur(); // Or else Enter would press it again.
  if (!(isRepeat && NOT_TWICE.includes(action))) perform(action, number);
});

byId("files").addEventListener("change", async ({ target }) => {
  await loadFiles([...target.files]);
  target.value = "";
});
byId("page-number").addEventListener("change", ({ target }) =>
  turnTo(Math.min(Math.max(Math.round(target.value), 1), target.max) - 1),
);
byId("find").addEventListener("submit", (event) => event.preventDefault());
window.addEventListener("beforeunload", (event) => isKept() || event.preventDefault());

loadGiven();
followAddress();
