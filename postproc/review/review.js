"use strict";
// A spot is a stretch of a line that can be edited. Marks are the spots that cjkpost changed or doubts;
// every other character is a plain spot of its own.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const marks = data.pages.flatMap((page, pageIndex) =>
  page.lines.flatMap((line, lineIndex) => line.marks.map((mark) => Object.assign(mark, { pageIndex, lineIndex }))));
const spotsByPage = new Map(); // Filled as pages are shown, since a book has very many characters.
const undoSteps = []; // Each lists its spots, with what they held before.
let current; // The selected spot.
let shownPage = -1;
let typing = "retype"; // What the text field is for: a key of PROMPTS.
let unsaved = false;

// The crop enlarges a spot until it is this wide or this high, which leaves room for its neighbours.
const SPOT_WIDTH_PX = 200;
const SPOT_HEIGHT_PX = 70;
const PROMPTS = {
  retype: "Type the right text, then Enter",
  insertBefore: "Type what is missing before it",
  insertAfter: "Type what is missing after it",
};

function add(parent, tag, text, className) {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text ?? "";
  if (className) element.className = className;
  return element;
}

const percent = (share) => (share < 0.01 ? "<1" : Math.floor(share * 100)) + "%";
const visible = (text) => (text === "" ? "(nothing)" : text.trim() ? text : "(space)");
const isDecided = (spot) => spot.chosen !== undefined;
const textOf = (spot) => spot.chosen ?? spot.shown;
// An insertion is an empty spot, and comes before the character that starts at the same place.
const inOrder = (one, other) => one.pageIndex - other.pageIndex || one.lineIndex - other.lineIndex ||
  one.start - other.start || one.shown.length - other.shown.length;

function spotsOfLine(line, lineIndex, pageIndex) {
  const characters = [...line.text];
  const marked = new Set(line.marks.flatMap((mark) => [...mark.shown].map((_, offset) => mark.start + offset)));
  const plain = (shown, start) => ({ pageIndex, lineIndex, start, shown, original: shown, box: line.boxes[start], candidates: [] });
  const spots = [...line.marks, ...characters.map(plain).filter((spot) => !marked.has(spot.start))];
  return spots.length ? spots.sort(inOrder) : [plain("", 0)];
}

function spotsOf(pageIndex) {
  if (!spotsByPage.has(pageIndex)) {
    spotsByPage.set(pageIndex, data.pages[pageIndex].lines.flatMap((line, lineIndex) => spotsOfLine(line, lineIndex, pageIndex)));
  }
  return spotsByPage.get(pageIndex);
}

function showPage(index) {
  const page = data.pages[index];
  shownPage = index;
  byId("scan").hidden = !page.image;
  if (page.image) byId("picture").src = page.image;
  byId("sheet").replaceChildren(byId("picture"));
  byId("text").replaceChildren();
  let block;
  const rows = page.lines.map((line, lineIndex) => {
    if (!block || line.vertical !== page.lines[lineIndex - 1].vertical) {
      block = add(byId("text"), "div", "", line.vertical ? "vertical" : "");
    }
    return add(block, "p");
  });
  for (const spot of spotsOf(index)) {
    spot.elements = [add(rows[spot.lineIndex], "span")];
    if (spot.box && page.image) {
      const [left, top, right, bottom] = spot.box.map((value, axis) => 100 * value / (axis % 2 ? page.height : page.width));
      const frame = add(byId("sheet"), "div");
      frame.style.inset = `${top}% ${100 - right}% ${100 - bottom}% ${left}%`;
      spot.elements.push(frame);
    }
    for (const element of spot.elements) element.onclick = () => go(spot);
  }
}

function drawCrop() {
  const canvas = byId("crop");
  const picture = byId("picture");
  const page = data.pages[shownPage];
  canvas.hidden = !(current?.box && current.pageIndex === shownPage && page.image);
  if (canvas.hidden || !picture.naturalWidth) return;
  // A fax's pixels are not square, and the picture's are, so each axis has its own scale.
  const [left, top, right, bottom] = current.box.map((value, axis) =>
    value * (axis % 2 ? picture.naturalHeight / page.height : picture.naturalWidth / page.width));
  const zoom = Math.min(SPOT_WIDTH_PX / (right - left + 1), SPOT_HEIGHT_PX / (bottom - top + 1));
  const pen = canvas.getContext("2d");
  pen.reset();
  pen.setTransform(zoom, 0, 0, zoom, (canvas.width - zoom * (left + right)) / 2, (canvas.height - zoom * (top + bottom)) / 2);
  pen.drawImage(picture, 0, 0);
  pen.strokeStyle = "#d6331f";
  pen.lineWidth = 2 / zoom;
  pen.strokeRect(left, top, right - left, bottom - top);
}

const decidedSpots = () => [...new Set([...marks, ...[...spotsByPage.values()].flat()])].filter(isDecided).sort(inOrder);

function refresh() {
  const edits = decidedSpots().filter((spot) => !spot.kind).length;
  byId("status").textContent = `Page ${shownPage + 1} of ${data.pages.length} · ` +
    (marks.length ? `${marks.filter(isDecided).length} of ${marks.length} decided` : "nothing is marked") +
    (edits ? ` · ${edits} more edited` : "");
  for (const spot of spotsOf(shownPage)) {
    const className = (isDecided(spot) ? "decided" : spot.kind ?? "") + (spot === current ? " current" : "");
    if (spot.elements[0].textContent !== textOf(spot)) spot.elements[0].textContent = textOf(spot);
    for (const element of spot.elements) if (element.className !== className) element.className = className;
  }
  byId("detail").hidden = current?.pageIndex !== shownPage;
  if (byId("detail").hidden) return;
  const now = textOf(current);
  byId("readings").textContent = current.original === now ? visible(now) : `${visible(current.original)} → ${visible(now)}`;
  byId("reason").textContent = current.kind ? `${current.why} ${percent(current.confidence)} sure.` : "";
  byId("candidates").replaceChildren();
  current.candidates.forEach(([text, share], index) => {
    const button = add(add(byId("candidates"), "li"), "button");
    add(button, "kbd", index + 1);
    add(button, "b", text || "∅");
    add(button, "small", percent(share));
    button.onclick = () => decide(text);
  });
  drawCrop();
  for (const element of current.elements) element.scrollIntoView({ block: "nearest", inline: "nearest" });
}

function go(spot) {
  current = spot ?? current;
  stopTyping();
  if (current && current.pageIndex !== shownPage) showPage(current.pageIndex);
  refresh();
}

function turnTo(index) {
  if (!data.pages[index]) return;
  showPage(index);
  current = marks.find((mark) => mark.pageIndex === index) ?? spotsOf(index)[0] ?? current;
  stopTyping();
  refresh();
}

function settle(targets, text) {
  undoSteps.push(targets.map((spot) => ({ spot, before: spot.chosen })));
  for (const spot of targets) spot.chosen = text;
  unsaved = true;
  // After a mark comes the next open one. After any other character, the reader wants to stay there.
  go(current.kind ? marks.find((mark) => inOrder(mark, current) >= 0 && !isDecided(mark)) : current);
}

function decide(text) {
  if (text !== undefined && !byId("detail").hidden) settle([current], text);
}

function startTyping(purpose) {
  if (byId("detail").hidden) return;
  typing = purpose;
  Object.assign(byId("retype"), { value: purpose === "retype" ? textOf(current) : "", placeholder: PROMPTS[purpose] });
  byId("retype").focus();
  byId("retype").select();
}

function stopTyping() {
  typing = "retype";
  Object.assign(byId("retype"), { value: "", placeholder: PROMPTS.retype });
  byId("retype").blur();
}

function finishTyping() {
  // Pasted text may bring tabs and invisible control characters, which no line can hold.
  const typed = byId("retype").value.replace(/[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu, "");
  const now = textOf(current);
  decide({ retype: typed, insertBefore: typed + now, insertAfter: now + typed }[typing]);
}

function step(by) {
  const spots = spotsOf(shownPage);
  if (spots.includes(current)) go(spots[spots.indexOf(current) + by]);
}

const actions = {
  next: () => go(marks.find((mark) => !current || inOrder(mark, current) > 0)),
  previous: () => go(marks.findLast((mark) => current && inOrder(mark, current) < 0)),
  nextCharacter: () => step(1),
  previousCharacter: () => step(-1),
  pageOn: () => turnTo(shownPage + 1),
  pageBack: () => turnTo(shownPage - 1),
  accept: () => decide(current?.shown),
  reject: () => decide(current?.original),
  remove: () => decide(""),
  retype: () => startTyping("retype"),
  insertBefore: () => startTyping("insertBefore"),
  insertAfter: () => startTyping("insertAfter"),
  alike() {
    const last = undoSteps.at(-1)?.[0].spot;
    const like = marks.filter((mark) => !isDecided(mark) && mark.shown === last?.shown && mark.original === last.original);
    if (like.length) settle(like, last.chosen);
  },
  undo() {
    const undone = undoSteps.pop();
    if (!undone) return;
    for (const { spot, before } of undone) spot.chosen = before;
    unsaved = true;
    go(undone[0].spot);
  },
  download() {
    const decisions = decidedSpots().map(({ pageIndex, lineIndex, start, shown, original, chosen }) =>
      ({ page: pageIndex + 1, line: lineIndex + 1, line_text: data.pages[pageIndex].lines[lineIndex].text, start, shown, original, chosen }));
    const { format, version, source, digest } = data;
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([JSON.stringify({ format, version, source, digest, decisions }, null, 1)], { type: "application/json" }));
    link.download = "decisions.json";
    link.click();
    unsaved = false;
  },
};
const keys = {
  arrowright: "next", arrowdown: "next", j: "next", arrowleft: "previous", arrowup: "previous", k: "previous",
  pagedown: "pageOn", pageup: "pageBack", a: "accept", r: "reject", e: "retype", l: "alike", u: "undo", d: "download",
  i: "insertBefore", o: "insertAfter", delete: "remove", backspace: "remove",
};
const KEY_CODE_OF_INPUT_METHODS = 229;

document.addEventListener("keydown", (event) => {
  const inField = event.target === byId("retype");
  // While an input method composes text, Enter and Escape belong to it.
  if (event.isComposing || event.keyCode === KEY_CODE_OF_INPUT_METHODS && inField || event.ctrlKey || event.metaKey || event.altKey) return;
  if (inField) {
    if (event.key === "Enter") finishTyping();
    if (event.key === "Escape") stopTyping();
    return;
  }
  // With a Hangul or kana layout the key's letter is not Latin, but its place is the same.
  const isAscii = /^[ -~]$/.test(event.key);
  const letterOfPlace = event.code.replace("Key", "").toLowerCase();
  const action = keys[event.key.toLowerCase()] ?? (isAscii ? null : keys[letterOfPlace]);
  if (event.shiftKey && event.key.startsWith("Arrow")) actions[`${action}Character`]();
  else if (action) actions[action]();
  else if (/^[1-9]$/.test(event.key)) decide(current?.candidates[event.key - 1]?.[0]);
  else return;
  event.preventDefault();
});
for (const button of document.querySelectorAll("[data-action]")) button.onclick = actions[button.dataset.action];
byId("download").onclick = actions.download;
byId("picture").onload = drawCrop;
window.addEventListener("beforeunload", (event) => unsaved && event.preventDefault());
turnTo(marks[0]?.pageIndex ?? 0);
