// Lays out the current page's fields: its lines, its tables and its areas.

import { AreaView } from "area_view.js";
import { areasOf } from "areas.js";
import { isSameBox } from "boxes.js";
import { byId, element } from "dom.js";
import { PassageView } from "passage_view.js";
import { passagesOf } from "passages.js";
import { current, currentPiece } from "selection.js";

const pane = byId("text");
const viewsByElement = new WeakMap();
// The strips follow the wrapping of the text, so they are drawn whenever a field gets a size.
const sizes = new ResizeObserver((entries) => entries.forEach(({ target }) => viewsByElement.get(target).draw()));
let views = [];
let shown = {};

export const viewById = (id) => views.find((view) => view.id === id);

// The views that hold the current place. A piece that is split stands in several.
export function currentViews() {
  const piece = currentPiece();
  return views.filter((view) => (view.area ? view.isCurrent : view.offsetsOf(piece)));
}

export function currentView() {
  const holding = currentViews();
  return holding.find((view) => view.field.input === shown.lastFocused) ?? holding[0];
}

export function updateText() {
  const {
    place: { page },
    details,
  } = current;
  const isCell = (area) => details.tables.flat().some((cell) => isSameBox(cell.box, area.box));
  const areas = areasOf(page, details).filter((area) => !isCell(area));
  // Typing leaves the set of fields as it is, so the field that is typed in is never made anew.
  const layout = JSON.stringify([passagesOf(page).map((passage) => passage.id), areas.map((area) => area.box)]);
  if (shown.page !== page || shown.layout !== layout) layOut(page, details, areas, layout);
  const piece = currentPiece();
  for (const view of views) view.update(piece);
}

export function revealInText() {
  const view = currentView();
  view?.element.scrollIntoView({ block: "nearest", inline: "nearest" });
  view?.element.querySelector("span.current")?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

function layOut(page, details, areas, layout) {
  const isSamePage = shown.page === page;
  const scrolled = isSamePage ? [pane.scrollLeft, pane.scrollTop] : [0, 0];
  shown = { page, layout };
  views = [];
  sizes.disconnect();
  const count = (vertical) =>
    page.lines.reduce(
      (sum, line) => sum + line.text.length * (Boolean(details.lines[line.index].vertical) === vertical),
      0,
    );
  pane.classList.toggle("vertical", count(true) > count(false));
  pane.replaceChildren(...inReadingOrder(page, details, areas));
  if (!views.length) pane.append(element("p", { className: "note" }, "No text was read on this page."));
  const piece = currentPiece();
  for (const view of views) view.update(piece);
  pane.scrollTo(...scrolled);
  byId("warnings").textContent = details.warnings.join(" ");
  byId("warnings").hidden = !details.warnings.length;
}

function* inReadingOrder(page, details, areas) {
  const shownTables = new Set();
  let waiting = areas;
  for (const passage of passagesOf(page)) {
    const table = passage.cell?.table;
    if (shownTables.has(table)) continue;
    const isDue = (area) => area.line - area.before < passage.pieces[0].line.index;
    yield* waiting.filter(isDue).map((area) => added(new AreaView(area, details)));
    waiting = waiting.filter((area) => !isDue(area));
    if (passage.cell) shownTables.add(table);
    yield passage.cell ? tableElement(page, details, table) : added(new PassageView(passage, details));
  }
  yield* waiting.map((area) => added(new AreaView(area, details)));
  // A table in which nothing was read has no line to stand at.
  yield* [...details.tables.keys()]
    .filter((table) => !shownTables.has(table))
    .map((table) => tableElement(page, details, table));
}

function tableElement(page, details, table) {
  const cells = details.tables[table];
  if (!cells) {
    // The page's details are missing.
    const passages = passagesOf(page).filter(({ cell }) => cell?.table === table);
    return element("div", {}, ...passages.map((passage) => added(new PassageView(passage, details))));
  }
  const rows = Array.from({ length: Math.max(...cells.map((cell) => cell.row + cell.row_span)) }, () => element("tr"));
  cells.forEach(({ row, row_span: rowSpan, column_span: colSpan, box }, number) => {
    const passages = passagesOf(page).filter(({ cell }) => cell?.table === table && cell.cell === number);
    const inCell = passages.length
      ? passages.map((each) => new PassageView(each, details))
      : [new AreaView({ page, box }, details, true)];
    rows[row].append(element("td", { rowSpan, colSpan }, ...inCell.map(added)));
  });
  return element("table", {}, ...rows);
}

function added(view) {
  views.push(view);
  viewsByElement.set(view.element, view);
  sizes.observe(view.element);
  return view.element;
}

pane.addEventListener("focusin", ({ target }) => (shown.lastFocused = target));

// A mouse has no wheel for the direction in which columns follow each other.
pane.addEventListener("wheel", (event) => {
  if (!pane.classList.contains("vertical") || event.deltaX || event.ctrlKey || pane.scrollHeight > pane.clientHeight)
    return;
  event.preventDefault();
  pane.scrollLeft -= event.deltaY;
});
