// The bar that shows the current place: its crop, why it is marked, and its candidates.

import { isUnread } from "areas.js";
import { drawCrop } from "crops.js";
import { firstReading } from "documents.js";
import { byId, element } from "dom.js";
import { isSameRange, marksIn, textOf } from "pieces.js";
import { currentBox } from "scan_pane.js";
import { current, currentPiece } from "selection.js";

const CANDIDATES = 9;
// There are always nine buttons, so that none moves from one mark to the next.
const buttons = Array.from({ length: CANDIDATES }, (_, index) => {
  const button = byId("candidates").appendChild(element("button"));
  Object.assign(button.dataset, { action: "candidate", number: index + 1 });
  return button;
});

const percent = (share) => `${share < 0.01 ? "<1" : Math.floor(share * 100)}%`;
const visible = (text) => (text === "" ? "(nothing)" : text.replaceAll("\n", "↵").trim() || "(space)");

function markDetails(piece) {
  const mark = piece && marksIn(piece).find((each) => isSameRange(each, piece));
  return mark && current.details.lines[piece.line.index].marks[piece.line.marks.indexOf(mark)];
}

export const currentCandidates = () => markDetails(currentPiece())?.candidates ?? [];

function readings(piece) {
  const [first, now] = [firstReading(piece), textOf(piece)];
  return first === now ? visible(now) : `${visible(first)} → ${visible(now)}`;
}

function reason(piece) {
  const { place } = current;
  if (place.box)
    return isUnread(place) ? "This looks like text, and could not be read. Type it, or press Keep if it is none." : "";
  if (piece?.edit) return "You have decided this.";
  const mark = markDetails(piece);
  return mark ? `${mark.why} ${percent(mark.confidence)} sure.` : "";
}

export function updateBar() {
  const piece = currentPiece();
  for (const id of ["readings", "candidates"]) byId(id).lang = current.place.page.doc.lang;
  byId("readings").textContent = piece ? readings(piece) : "";
  byId("reason").textContent = reason(piece);
  const candidates = currentCandidates();
  buttons.forEach((button, index) => {
    const [text, share] = candidates[index] ?? [];
    button.disabled = text === undefined;
    button.replaceChildren(element("kbd", {}, index + 1));
    if (!button.disabled) button.append(element("b", {}, text || "∅"), element("small", {}, percent(share)));
  });
  drawCrop(byId("crop"), current.details, currentBox());
}
