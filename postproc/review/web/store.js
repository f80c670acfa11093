// Holds the proofreader's work, keeps it in the browser's storage, and can undo it.
//
// A page's work is {edits, additions}. An edit is {line, start, end, chosen}; an addition is
// {line, before, box, vertical, text}. Both give their line as an index. Values are replaced, never changed.

const PREFIX = "cjkpost-review-2:";
const NO_WORK = { edits: [], additions: [] };
const NO_REVISIONS = [];
const TYPING_PAUSE_MS = 1500; // Typing without such a pause is undone in one step.

const values = new Map();
const listeners = [];
const undoSteps = [];
const redoSteps = [];
const unsavedKeys = new Set();
let running; // The step that is being made: its values from before, by key.

function read(key) {
  if (!values.has(key)) {
    try {
      values.set(key, JSON.parse(localStorage.getItem(PREFIX + key)));
    } catch {
      values.set(key, null);
    }
  }
  return values.get(key);
}

function write(key, value) {
  if (running && !running.before.has(key)) running.before.set(key, read(key));
  values.set(key, value);
  unsavedKeys.add(key);
}

function publish() {
  try {
    for (const key of unsavedKeys) {
      if (read(key)) localStorage.setItem(PREFIX + key, JSON.stringify(read(key)));
      else localStorage.removeItem(PREFIX + key);
      unsavedKeys.delete(key);
    }
  } catch {
    // The storage is full or switched off. The keys stay unsaved, which the page shows.
  }
  for (const listener of listeners) listener();
}

export const onChange = (listener) => listeners.push(listener);
export const isKept = () => unsavedKeys.size === 0;
export const canUndo = () => undoSteps.length > 0;
export const canRedo = () => redoSteps.length > 0;

export const workOn = (page) => read(page.key) ?? NO_WORK;
export const revisionsOf = (doc) => read(doc.key) ?? NO_REVISIONS;

export function setWork(page, changes) {
  const work = { ...workOn(page), ...changes };
  write(page.key, work.edits.length || work.additions.length ? work : null);
}

export const addRevisions = (doc, added) => write(doc.key, [...new Set([...revisionsOf(doc), ...added])]);

// Runs `change` as one step of undo. `place` is where undoing it leads; `typingIn` is the field, if it is typing.
export function step(change, { place, typingIn } = {}) {
  const last = undoSteps.at(-1);
  const goesOn = typingIn && !canRedo() && last?.typingIn === typingIn && Date.now() - last.time < TYPING_PAUSE_MS;
  running = goesOn ? undoSteps.pop() : { before: new Map(), place, typingIn };
  change();
  if (running.before.size) {
    undoSteps.push({ ...running, time: Date.now() });
    redoSteps.length = 0;
  }
  running = undefined;
  publish();
}

export function withoutUndo(change) {
  change();
  publish();
}

function replay(from, to) {
  const taken = from.pop();
  if (!taken) return undefined;
  to.push({ place: taken.place, before: new Map([...taken.before.keys()].map((key) => [key, read(key)])) });
  withoutUndo(() => taken.before.forEach((value, key) => write(key, value)));
  return taken.place;
}

export const undo = () => replay(undoSteps, redoSteps);
export const redo = () => replay(redoSteps, undoSteps);

// Another tab has worked on one of these pages. Undoing a step on it from here would wipe out that work.
window.addEventListener("storage", ({ key }) => {
  const changed = key?.startsWith(PREFIX) && key.slice(PREFIX.length);
  if (unsavedKeys.has(changed) || !values.delete(changed)) return;
  for (const steps of [undoSteps, redoSteps])
    steps.splice(0, steps.findLastIndex(({ before }) => before.has(changed)) + 1);
  publish();
});
