// The panel for find and replace: each place with its crop, to be ticked or left.

import { boxOf, union } from "boxes.js";
import { drawCrop } from "crops.js";
import { detailsOf } from "details.js";
import { LongList, byId, counted, element, say } from "dom.js";
import { cleaned } from "editing.js";
import { matchesIn, replaceAll } from "matches.js";
import { current, select } from "selection.js";
import { onChange, step } from "store.js";

const TYPE_PX = 36;

const [panel, wanted, replacement] = [byId("find"), byId("wanted"), byId("replacement")];
const list = new LongList(byId("places"), rowFor);

const ticked = () => list.items.filter((match) => match.isTicked);
export const isFinding = () => !panel.hidden;

function rowFor(match) {
  const {
    page,
    parts: [{ pieces }],
    before,
    after,
  } = match;
  const tick = element("input", { type: "checkbox", checked: match.isTicked, ariaLabel: "Replace here" });
  tick.onchange = () => {
    match.isTicked = tick.checked;
    showCount();
  };
  const canvas = element("canvas");
  const context = element(
    "span",
    { className: "context", lang: page.doc.lang },
    before,
    element("mark", {}, match.text),
    after,
  );
  const show = element("button", {}, `Page ${page.index + 1}`);
  show.onclick = () => {
    closeFind();
    select(pieces[0]);
  };
  return {
    element: element("li", {}, element("label", {}, tick, canvas, context), show),
    async onVisible() {
      const details = await detailsOf(page);
      canvas.classList.toggle("tall", Boolean(details.lines[pieces[0].line.index].vertical));
      drawCrop(canvas, details, union(pieces.map((piece) => boxOf(piece, details))), TYPE_PX);
    },
  };
}

function showCount() {
  const pages = new Set(list.items.map((match) => match.page)).size;
  const decided = list.items.filter((match) => match.isDecided).length;
  const found = `${counted(list.items.length, "place")} on ${counted(pages, "page")}.`;
  byId("count").textContent = wanted.value
    ? found + (decided ? ` The ${decided} that you have decided are not ticked.` : "")
    : "";
  const verb = replacement.value === wanted.value ? "Keep" : replacement.value ? "Replace" : "Delete";
  byId("replace").textContent = `${wanted.value ? verb : "Replace"} ${ticked().length}`;
  byId("replace").disabled = !ticked().length;
}

function search() {
  const text = cleaned(wanted.value);
  const matches = matchesIn(current.place.page.doc, text).map((match) => {
    const isDecided = match.parts.some(({ pieces }) => pieces.some((piece) => piece.edit));
    return { ...match, text, isDecided, isTicked: !isDecided };
  });
  list.show(matches);
  showCount();
}

export function showFind(text, newText) {
  if (text !== undefined) [wanted.value, replacement.value] = [cleaned(text), cleaned(newText ?? "")];
  panel.hidden = false;
  byId("text-pane").inert = true;
  search();
  if (newText !== undefined && ticked().length) byId("replace").focus();
  else wanted.select();
}

export function closeFind() {
  panel.hidden = true;
  byId("text-pane").inert = false;
  document.activeElement.blur();
}

export function replaceTicked() {
  const matches = ticked();
  const verb = replacement.value === wanted.value ? "Kept" : replacement.value ? "Replaced" : "Deleted";
  closeFind();
  step(() => replaceAll(matches, cleaned(replacement.value)), { place: current.place });
  say(`${verb} ${matches[0].text} in ${counted(matches.length, "place")}.`);
}

wanted.addEventListener("input", search);
replacement.addEventListener("input", showCount);
onChange(() => isFinding() && search());
