// Takes decisions from a file into the work in this browser. decisions/merging.py does the same for `correct`.

import { SAME_AREA } from "areas.js";
import { areaOf, sharedArea } from "boxes.js";
import { charactersOf } from "documents.js";
import { byPlace, meet } from "pieces.js";
import { setWork, workOn } from "store.js";

function outcome(line, edits) {
  const characters = charactersOf(line);
  for (const { start, end, chosen } of edits.toSorted(byPlace).reverse()) characters.splice(start, end - start, chosen);
  return characters.join("");
}

// Each of these returns whether the newcomer disagrees with what was there. It takes its place unless it `yields`.

export function mergeEdit(line, edit, yields) {
  const { edits } = workOn(line.page);
  // A lost 0 of 1,00 can be put back in three places, and must not be put back twice.
  const resizes = [...edit.chosen].length !== edit.end - edit.start;
  const clashes = (other) => meet(edit, other) || (resizes && outcome(line, [edit]) === outcome(line, [other]));
  const rivals = edits.filter((other) => other.line === edit.line && clashes(other));
  if (!(rivals.length && yields))
    setWork(line.page, { edits: [...edits.filter((other) => !rivals.includes(other)), edit] });
  return rivals.length > 0 && outcome(line, rivals) !== outcome(line, [edit]);
}

export function mergeAddition(page, addition, yields, earlier) {
  const { additions } = workOn(page);
  const { box } = addition;
  const clashes = (other) => sharedArea(box, other.box) > SAME_AREA * Math.min(areaOf(box), areaOf(other.box));
  const rivals = additions.filter((other) => earlier.includes(other) && clashes(other));
  if (!(rivals.length && yields))
    setWork(page, { additions: [...additions.filter((other) => !rivals.includes(other)), addition] });
  return rivals.some((other) => other.text !== addition.text);
}
