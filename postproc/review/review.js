"use strict";
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const marks = data.pages.flatMap((page, pageIndex) =>
  page.lines.flatMap((line, lineIndex) => line.marks.map((mark) => Object.assign(mark, { pageIndex, lineIndex }))));
const steps = [];
let current = 0;
let shownPage = -1;
let unsaved = false;

function add(parent, tag, text, className) {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text ?? "";
  if (className) element.className = className;
  return element;
}

const percent = (share) => (share < 0.01 ? "<1" : Math.floor(share * 100)) + "%";
const visible = (text) => text || "∅";

function showPage(index) {
  const page = data.pages[index];
  shownPage = index;
  byId("scan").hidden = !page.image;
  if (page.image) byId("picture").src = page.image;
  byId("sheet").replaceChildren(byId("picture"));
  byId("text").replaceChildren();
  let block;
  page.lines.forEach((line, lineIndex) => {
    if (!block || line.vertical !== page.lines[lineIndex - 1].vertical) {
      block = add(byId("text"), "div", "", line.vertical ? "vertical" : "");
    }
    const row = add(block, "p");
    const characters = [...line.text];
    let position = 0;
    for (const mark of line.marks) {
      row.append(characters.slice(position, mark.start).join(""));
      position = mark.start + [...mark.shown].length;
      mark.elements = [add(row, "span")];
      if (mark.box && page.image) {
        const [left, top, right, bottom] = mark.box.map((value, axis) => 100 * value / (axis % 2 ? page.height : page.width));
        const frame = add(byId("sheet"), "div");
        frame.style.inset = `${top}% ${100 - right}% ${100 - bottom}% ${left}%`;
        mark.elements.push(frame);
      }
      for (const element of mark.elements) element.onclick = () => go(marks.indexOf(mark));
    }
    row.append(characters.slice(position).join(""));
  });
}

function drawCrop() {
  const mark = marks[current];
  const canvas = byId("crop");
  const picture = byId("picture");
  canvas.hidden = !(mark?.box && mark.pageIndex === shownPage && data.pages[shownPage].image);
  if (canvas.hidden || !picture.naturalWidth) return;
  // A fax's pixels are not square, and the picture's are, so each axis has its own scale.
  const page = data.pages[shownPage];
  const [left, top, right, bottom] = mark.box.map((value, axis) =>
    value * (axis % 2 ? picture.naturalHeight / page.height : picture.naturalWidth / page.width));
  const zoom = Math.min(200 / (right - left + 1), 70 / (bottom - top + 1));
  const pen = canvas.getContext("2d");
  pen.reset();
  pen.setTransform(zoom, 0, 0, zoom, (canvas.width - zoom * (left + right)) / 2, (canvas.height - zoom * (top + bottom)) / 2);
  pen.drawImage(picture, 0, 0);
  pen.strokeStyle = "#d6331f";
  pen.lineWidth = 2 / zoom;
  pen.strokeRect(left, top, right - left, bottom - top);
}

function refresh() {
  const decided = marks.filter((mark) => mark.chosen !== undefined).length;
  byId("status").textContent = `Page ${shownPage + 1} of ${data.pages.length} · ` +
    (marks.length ? `${decided} of ${marks.length} decided` : "nothing to review");
  for (const mark of marks.filter((own) => own.pageIndex === shownPage)) {
    const kind = mark.chosen !== undefined ? "decided" : mark.reason === "doubtful" ? "doubt" : "change";
    mark.elements[0].textContent = mark.chosen ?? mark.shown;
    for (const element of mark.elements) element.className = kind + (mark === marks[current] ? " current" : "");
  }
  const mark = marks[current];
  byId("detail").hidden = mark?.pageIndex !== shownPage;
  if (byId("detail").hidden) return;
  const now = mark.chosen ?? mark.shown;
  byId("readings").textContent = mark.original === now ? now : `${visible(mark.original)} → ${visible(now)}`;
  const evidence = Object.entries(mark.evidence).sort((one, other) => other[1] - one[1])
    .map(([kind, nats]) => `${kind} ${nats > 0 ? "+" : ""}${nats.toFixed(1)}`);
  byId("reason").textContent = `Reason: ${mark.reason}. Confidence ${percent(mark.confidence)}.` +
    (evidence.length ? ` Evidence: ${evidence.join(", ")}.` : "");
  byId("candidates").replaceChildren();
  mark.candidates.forEach(([text, share], index) => {
    const button = add(add(byId("candidates"), "li"), "button");
    add(button, "kbd", index + 1);
    add(button, "b", visible(text));
    add(button, "small", percent(share));
    button.onclick = () => decide(text);
  });
  drawCrop();
  for (const element of mark.elements) element.scrollIntoView({ block: "nearest", inline: "nearest" });
}

function go(index) {
  current = Math.max(0, Math.min(marks.length - 1, index));
  const pageIndex = marks[current]?.pageIndex ?? 0;
  if (pageIndex !== shownPage) showPage(pageIndex);
  refresh();
}

function turn(by) {
  const index = shownPage + by;
  if (!data.pages[index]) return;
  showPage(index);
  const first = marks.findIndex((mark) => mark.pageIndex === index);
  if (first >= 0) current = first;
  refresh();
}

function settle(targets, text) {
  steps.push(targets.map((mark) => [mark, mark.chosen]));
  for (const mark of targets) mark.chosen = text;
  unsaved = true;
  const following = marks.findIndex((mark, index) => index >= current && mark.chosen === undefined);
  go(following >= 0 ? following : current);
}

function decide(text) {
  if (text !== undefined && !byId("detail").hidden) settle([marks[current]], text);
}

const actions = {
  next: () => go(current + 1),
  previous: () => go(current - 1),
  pageOn: () => turn(1),
  pageBack: () => turn(-1),
  accept: () => decide(marks[current]?.shown),
  reject: () => decide(marks[current]?.original),
  retype() {
    byId("retype").value = marks[current]?.chosen ?? marks[current]?.shown ?? "";
    byId("retype").focus();
    byId("retype").select();
  },
  alike() {
    const last = steps.at(-1)?.[0][0];
    const like = marks.filter((mark) => mark.chosen === undefined && mark.shown === last?.shown && mark.original === last.original);
    if (like.length) settle(like, last.chosen);
  },
  undo() {
    const step = steps.pop();
    if (!step) return;
    for (const [mark, before] of step) mark.chosen = before;
    go(marks.indexOf(step[0][0]));
  },
  download() {
    const decisions = marks.filter((mark) => mark.chosen !== undefined).map(({ pageIndex, lineIndex, start, shown, original, chosen }) =>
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
};

document.addEventListener("keydown", (event) => {
  // While an input method composes text, Enter and Escape belong to it.
  if (event.isComposing || event.keyCode === 229 && event.target === byId("retype") || event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.target === byId("retype")) {
    if (event.key === "Enter") decide(event.target.value);
    if (event.key === "Enter" || event.key === "Escape") {
      event.target.value = "";
      event.target.blur();
    }
    return;
  }
  // With a Hangul or kana layout the key's letter is not Latin, but its place is the same.
  const action = keys[event.key.toLowerCase()] ?? (/^[ -~]$/.test(event.key) ? null : keys[event.code.replace("Key", "").toLowerCase()]);
  if (action) actions[action]();
  else if (/^[1-9]$/.test(event.key)) decide(marks[current]?.candidates[event.key - 1]?.[0]);
  else return;
  event.preventDefault();
});
for (const button of document.querySelectorAll("[data-action]")) button.onclick = actions[button.dataset.action];
byId("download").onclick = actions.download;
byId("picture").onload = drawCrop;
window.addEventListener("beforeunload", (event) => unsaved && event.preventDefault());
if (data.pages.length) go(0);
