// The check sheet: the doubtful amounts, dates, codes and names of all documents, each with its crop.

import { boxOf } from "boxes.js";
import { drawCrop } from "crops.js";
import { detailsOf } from "details.js";
import { data, documents } from "documents.js";
import { LongList, byId, element, say } from "dom.js";
import { keep, splice } from "editing.js";
import { Field } from "field.js";
import { lettersOf } from "letters.js";
import { passageIn, spansOf } from "passages.js";
import { isDecided, isEmpty, meet, piecesOf, textOf } from "pieces.js";
import { step } from "store.js";

const TYPE_PX = 44;
const CONTEXT = 10; // Characters on each side.

const values = documents.flatMap((doc) => doc.pages.flatMap((page) => page.values));
const list = new LongList(byId("values"), rowFor);
let showOnPage;

const holds = (value, mark) => (isEmpty(mark) ? value.start <= mark.start && mark.end <= value.end : meet(value, mark));
const isSettled = (value) => value.line.marks.every((mark) => !holds(value, mark) || isDecided(mark));

export const sheetProgress = () => ({ done: values.filter(isSettled).length, total: values.length });

function describe(value) {
  const { page, line, start, end, kind } = value;
  const text = (isWanted) => piecesOf(line).filter(isWanted).map(textOf).join("").trim();
  const before = text((piece) => start - CONTEXT <= piece.start && piece.start < start);
  const after = text((piece) => end < piece.end && piece.end <= end + CONTEXT);
  const where = [kind, data.isFolder && page.doc.name, `page ${page.index + 1}`].filter(Boolean).join(" · ");
  const context = element(
    "p",
    { className: "context", lang: page.doc.lang },
    before || after ? `${before} ▢ ${after}` : "",
  );
  return [context, element("p", { className: "note" }, where)];
}

function rowFor(value, index) {
  const { page } = value;
  const onEdit = (from, to, text) =>
    step(() => splice(passageIn(value), from, to, text), { place: value, typingIn: value });
  const field = new Field({ lang: page.doc.lang, label: value.kind, onEdit });
  const canvas = element("canvas");
  const entry = element("div", { className: "entry" }, field.element, ...describe(value));
  const keepButton = element(
    "button",
    { className: "keep", tabIndex: -1, onclick: () => settle(index, false) },
    "Keep",
  );
  const showButton = element("button", { tabIndex: -1, onclick: () => showOnPage(value) }, "Show page");
  const row = {
    field,
    element: element("li", {}, canvas, entry, keepButton, showButton),
    update() {
      field.show(lettersOf(passageIn(value)));
      row.element.classList.toggle("settled", isSettled(value));
      keepButton.textContent = isSettled(value) ? "Done" : "Keep";
    },
    async onVisible() {
      const details = await detailsOf(page);
      canvas.classList.toggle("tall", Boolean(details.lines[value.line.index].vertical));
      drawCrop(canvas, details, boxOf(value, details), TYPE_PX);
    },
  };
  row.update();
  return row;
}

// Its first doubtful character is selected, so that typing replaces that alone.
function typeIn(index) {
  const { field, element: row } = list.rowAt(index);
  const open = spansOf(passageIn(list.items[index])).find((span) => span.piece.mark);
  field.focus(open?.from, open?.to);
  row.scrollIntoView({ block: "center" });
}

function settle(index, goesOn) {
  const value = list.items[index];
  step(() => keep(passageIn(value).pieces), { place: value });
  const isNext = (each, at) => at > index && !isSettled(each);
  const next = list.items.some(isNext)
    ? list.items.findIndex(isNext)
    : list.items.findIndex((each) => !isSettled(each));
  if (next < 0) say("Every value on this sheet is settled. Remember to download your decisions.");
  else if (goesOn) typeIn(next);
}

const focusedIndex = () => list.rows.findIndex((row) => row.field.input === document.activeElement);

export function settleFocused() {
  if (focusedIndex() >= 0) settle(focusedIndex(), true);
  else if (list.items.length)
    typeIn(
      Math.max(
        0,
        list.items.findIndex((value) => !isSettled(value)),
      ),
    );
}

export function moveOnSheet(by) {
  if (list.items[focusedIndex() + by]) typeIn(focusedIndex() + by);
}

export const updateSheet = () => list.rows.forEach((row) => row.update());

function listValues() {
  const [kind, isOpenOnly] = [byId("kind").value, byId("open-only").checked];
  list.show(values.filter((value) => (!kind || value.kind === kind) && !(isOpenOnly && isSettled(value))));
  if (!list.items.length)
    byId("values").append(element("li", { className: "note" }, "There is nothing to check here."));
}

// `onShow` leads to a value's page.
export function openSheet(onShow) {
  showOnPage = onShow;
  listValues();
  // On a tablet, the focus would bring up the keyboard over the sheet.
  if (list.items.length && matchMedia("(pointer: fine)").matches) typeIn(0);
}

for (const id of ["kind", "open-only"]) byId(id).addEventListener("change", listValues);
