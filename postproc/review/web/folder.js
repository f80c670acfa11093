// The list of a folder's documents, which come sorted with the most doubtful first.

import { documents } from "documents.js";
import { byId, element } from "dom.js";
import { describeProgress, progressOf } from "progress.js";

function rowFor(doc, index) {
  const { done, total } = progressOf([doc]);
  const cells = [
    element("a", { href: `#${index + 1}` }, doc.name),
    doc.pages.length,
    `${(100 * doc.doubt).toFixed(1)}%`,
    element("progress", { max: total || 1, value: total ? done : 1 }),
    describeProgress({ done, total }),
  ];
  return element("tr", {}, ...cells.map((cell) => element("td", {}, cell)));
}

export const updateFolder = () => byId("documents").replaceChildren(...documents.map(rowFor));
