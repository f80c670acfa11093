// Writes the file of decisions. docs/review.md describes it.

import { data, documents, firstReading, shownText } from "documents.js";
import { element } from "dom.js";
import { byPlace } from "pieces.js";
import { addRevisions, revisionsOf, withoutUndo, workOn } from "store.js";

const lineFields = (page, index) => ({
  page: page.index + 1,
  line: index + 1,
  line_text: page.lines[index]?.text ?? "",
});

function decisionsOn(page) {
  const edits = workOn(page).edits.toSorted((one, other) => one.line - other.line || byPlace(one, other));
  return edits.map(({ line, start, end, chosen }) => {
    const range = { line: page.lines[line], start, end };
    return { ...lineFields(page, line), start, shown: shownText(range), original: firstReading(range), chosen };
  });
}

const additionsOn = (page) =>
  workOn(page).additions.map(({ line, ...rest }) => ({ ...lineFields(page, line), ...rest }));

// An untouched document is listed too, so that `correct` leaves it as the proofreader saw it.
function entryFor(doc) {
  const { name, source, digest, pages } = doc;
  return {
    name,
    source,
    digest,
    revisions: revisionsOf(doc),
    decisions: pages.flatMap(decisionsOn),
    added: pages.flatMap(additionsOn),
  };
}

export function download() {
  const revision = [...crypto.getRandomValues(new Uint32Array(2))].map((part) => part.toString(36)).join("");
  withoutUndo(() => documents.forEach((doc) => addRevisions(doc, [revision])));
  const content = { format: data.format, version: data.version, documents: documents.map(entryFor) };
  const file = new Blob([JSON.stringify(content, null, 1)], { type: "application/json" });
  element("a", { href: URL.createObjectURL(file), download: "decisions.json" }).click();
}
