// The documents' outlines, as page_data.py made them, with each part linked to what holds it.
// All places in a line count code points, as Python does.

import { byId } from "dom.js";

export const LINE_END = "\n";
export const data = JSON.parse(byId("data").textContent);
export const documents = data.documents;

for (const doc of documents) {
  doc.pages.forEach((page, index) => {
    Object.assign(page, { doc, index, key: `${doc.key}-${index}` });
    page.lines.forEach((line, index) => {
      Object.assign(line, { page, index });
      for (const mark of line.marks) Object.assign(mark, { page, line });
    });
    for (const value of page.values) Object.assign(value, { page, line: page.lines[value.line] });
    page.unread = page.unread.map((box) => ({ page, box }));
  });
}

export const charactersOf = (line) => [...line.text, LINE_END];

export const shownText = ({ line, start, end }) => charactersOf(line).slice(start, end).join("");

// What the OCR first read in a stretch of a line, before cjkpost's changes.
export function firstReading({ line, start, end }) {
  const characters = charactersOf(line).slice(start, end);
  const isInside = (mark) => (mark.start < end && start < mark.end) || (mark.start === start && mark.end === end);
  for (const mark of line.marks.filter(isInside).reverse()) {
    if (start <= mark.start && mark.end <= end)
      characters.splice(mark.start - start, mark.end - mark.start, mark.original);
  }
  return characters.join("");
}
