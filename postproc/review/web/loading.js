// Reads files of decisions, of either version, and says what came of it.

import { data, documents, shownText } from "documents.js";
import { counted, say } from "dom.js";
import { mergeAddition, mergeEdit } from "merging.js";
import { addRevisions, revisionsOf, step, workOn } from "store.js";

const isChoice = (row) =>
  Number.isInteger(row.start) && row.start >= 0 && [row.shown, row.chosen].every((text) => typeof text === "string");
const isAddition = (row) => typeof row.text === "string" && row.box?.length === 4 && row.box.every(Number.isInteger);
const isKnown = (entry, doc) =>
  entry.revisions.length > 0 && entry.revisions.every((each) => revisionsOf(doc).includes(each));

// Returns the file's documents, or throws an error that says why it cannot.
function entriesOf(text) {
  const content = JSON.parse(text);
  if (content?.format !== data.format) throw new Error("it holds no decisions");
  if (content.version > data.version) throw new Error("it is from a later release of cjkpost");
  const entries = (content.version === 1 ? [content] : content.documents).map((entry) => ({
    added: [],
    revisions: [],
    ...entry,
  }));
  const isWhole = (entry) =>
    entry.decisions.every(isChoice) && entry.added.every(isAddition) && Array.isArray(entry.revisions);
  if (!entries.every(isWhole)) throw new Error("it is damaged");
  return entries;
}

function documentFor({ name, source, digest }) {
  const sameText = documents.filter((doc) => doc.digest === digest);
  const named = (doc) => doc.name === name;
  const sameScan = (doc) => doc.source === source;
  return (
    sameText.find(named) ?? sameText.find(sameScan) ?? documents.find(named) ?? documents.find(sameScan) ?? sameText[0]
  );
}

function lineFor(doc, row) {
  const line = doc.pages[row.page - 1]?.lines[row.line - 1];
  if (line?.text === row.line_text) return line;
  const alike = doc.pages.flatMap((page) => page.lines.filter((each) => each.text === row.line_text));
  return alike.length === 1 ? alike[0] : undefined;
}

function takeIn(entry, doc, tally) {
  const yields = isKnown(entry, doc); // This browser's work grew from that download, so it is the newer.
  const earlier = doc.pages.flatMap((page) => workOn(page).additions);
  const results = [
    ...entry.decisions.map((row) => {
      const line = lineFor(doc, row);
      const range = { line, start: row.start, end: row.start + [...row.shown].length };
      if (!line || shownText(range) !== row.shown || row.start > [...line.text].length) return undefined;
      return mergeEdit(line, { ...range, line: line.index, chosen: row.chosen }, yields);
    }),
    ...entry.added.map(({ box, before, vertical, text, ...row }) => {
      const page = doc.pages[row.page - 1];
      const line = page?.lines.length ? lineFor(doc, row) : { page, index: -1 };
      return page && line?.page === page
        ? mergeAddition(page, { line: line.index, before, box, vertical, text }, yields, earlier)
        : undefined;
    }),
  ];
  const unfit = results.filter((result) => result === undefined).length;
  tally.unfit += unfit;
  tally.loaded += results.length - unfit;
  tally[yields ? "outdated" : "replaced"] += results.filter(Boolean).length;
  if (!unfit) addRevisions(doc, entry.revisions);
}

// Takes pairs of an entry and its document, if it has one here.
function takeInAll(pairs) {
  const tally = { loaded: 0, replaced: 0, outdated: 0, unfit: 0 };
  step(() => {
    for (const [entry, doc] of pairs) {
      if (doc) takeIn(entry, doc, tally);
      else tally.unfit += entry.decisions.length + entry.added.length;
    }
  });
  return [
    `Loaded ${counted(tally.loaded, "decision")}.`,
    tally.replaced && `${tally.replaced} of them replaced different ones; Undo takes the loading back.`,
    tally.outdated && `${tally.outdated} of them gave way to your later ones.`,
    tally.unfit && `Left out ${counted(tally.unfit, "decision")} on other text.`,
  ].filter(Boolean);
}

export async function loadFiles(files) {
  const [entries, refusals] = [[], []];
  for (const file of files) {
    try {
      entries.push(...entriesOf(await file.text()));
    } catch (error) {
      refusals.push(`${file.name} cannot be loaded: ${error.name === "Error" ? error.message : "it is damaged"}.`);
    }
  }
  // The latest download first, so that the earlier ones give way to it.
  entries.sort((one, other) => other.revisions.length - one.revisions.length);
  const report = entries.length ? takeInAll(entries.map((entry) => [entry, documentFor(entry)])) : [];
  say([...refusals, ...report].join(" "));
}

// What `review --decisions` put into the page is taken in the first time only.
export function loadGiven() {
  const pairs = documents.filter((doc) => doc.given && !isKnown(doc.given, doc)).map((doc) => [doc.given, doc]);
  if (pairs.length) say(takeInAll(pairs).join(" "));
}
