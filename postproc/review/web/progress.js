// What there is to decide, in order, and how much of it is done. A task is a mark or an unread area.

import { isCovered } from "areas.js";
import { isSameBox } from "boxes.js";
import { byPlace, isDecided } from "pieces.js";
import { workOn } from "store.js";

const tasksByPage = new Map();
const doneByPage = new Map();

function tasksOn(page) {
  if (!tasksByPage.has(page)) tasksByPage.set(page, [...page.lines.flatMap((line) => line.marks), ...page.unread]);
  return tasksByPage.get(page);
}

export const tasksOf = (doc) => doc.pages.flatMap(tasksOn);
export const isOpen = (task) => !(task.box ? isCovered(task) : isDecided(task));

// Compares places of one document. A page alone comes first, then its lines, then its areas.
export function inOrder(one, other) {
  const rank = ({ page, line, box }) => (box ? page.lines.length : (line?.index ?? -1));
  const areaIndex = ({ page, box }) => page.unread.findIndex((area) => isSameBox(area.box, box));
  return (
    one.page.index - other.page.index ||
    rank(one) - rank(other) ||
    (one.box ? areaIndex(one) - areaIndex(other) : byPlace(one, other))
  );
}

function doneOn(page) {
  const work = workOn(page);
  if (doneByPage.get(page)?.work !== work)
    doneByPage.set(page, { work, count: tasksOn(page).filter((task) => !isOpen(task)).length });
  return doneByPage.get(page).count;
}

export function progressOf(docs) {
  const pages = docs.flatMap((doc) => doc.pages);
  const sum = (count) => pages.reduce((total, page) => total + count(page), 0);
  return { done: sum(doneOn), total: sum((page) => tasksOn(page).length) };
}

export function describeProgress({ done, total }) {
  return total ? `${done.toLocaleString("en")} of ${total.toLocaleString("en")} decided` : "nothing is marked";
}
