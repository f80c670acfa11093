// An editable text with coloured stretches. The browser's own text area does the typing, so input methods,
// selection and the clipboard work as everywhere. Each keystroke is reported, so nothing typed can be lost.

import { element } from "dom.js";
import { cleaned } from "editing.js";

const fields = new WeakMap();
const lengthOf = (text) => [...text].length;

export const fieldOf = (target) => fields.get(target);

export class Field {
  // `onEdit(from, to, text)` and `onCaret(from, to)` get offsets in code points.
  constructor({ lang, label, placeholder = "", hasLines = false, onEdit, onCaret = () => {} }) {
    Object.assign(this, { characters: [], hasLines, onEdit, onCaret });
    this.copy = element("div", { className: "copy", ariaHidden: "true" });
    this.input = element("textarea", {
      rows: 1,
      placeholder,
      ariaLabel: label,
      spellcheck: false,
      autocapitalize: "off",
      autocomplete: "off",
    });
    this.input.setAttribute("autocorrect", "off");
    this.element = element("div", { className: "field", lang }, this.copy, this.input);
    fields.set(this.input, this);
    this.input.addEventListener("input", () => this.#report());
    this.input.addEventListener("click", () => onCaret(...this.selection));
    this.input.addEventListener("keyup", ({ key, isComposing }) => {
      if (/^(Arrow|Home|End|Tab)/.test(key) && !isComposing) onCaret(...this.selection);
    });
  }

  get selection() {
    const { value, selectionStart, selectionEnd } = this.input;
    return [selectionStart, selectionEnd].map((index) => lengthOf(value.slice(0, index)));
  }

  focus(from = this.characters.length, to = from) {
    this.input.focus({ preventScroll: true });
    this.#select(from, to);
  }

  // Takes {text, style} for each character, and for each mark without one. Returns whether the text has changed.
  show(letters) {
    const text = letters.map((letter) => letter.text).join("");
    const isNew = text !== this.characters.join("");
    this.characters = [...text];
    if (this.input.value !== text) this.#setValue(text); // Setting it at all would break off an input method.
    const looks = JSON.stringify(letters.map((letter) => [letter.text, letter.style]));
    if (looks !== this.looks) {
      this.looks = looks;
      this.copy.replaceChildren(
        ...letters.map(({ text, style }) => element("span", { className: text ? style : `${style} gap` }, text)),
      );
    }
    return isNew;
  }

  #select(from, to) {
    this.input.setSelectionRange(...[from, to].map((offset) => this.characters.slice(0, offset).join("").length));
  }

  // The caret keeps its distance from the end, and so stays behind what was put in or taken out.
  #setValue(text) {
    const behind = lengthOf(this.input.value) - this.selection[1];
    this.input.value = text;
    const caret = Math.max(0, this.characters.length - behind);
    if (document.activeElement === this.input) this.#select(caret, caret);
  }

  #report() {
    const [old, now] = [this.characters, [...this.input.value]];
    // Among equal characters, as in 000, only the caret tells which one was typed or deleted.
    const most = Math.min(old.length, now.length - this.selection[1]);
    let [head, tail] = [0, 0];
    while (tail < most && old.at(-1 - tail) === now.at(-1 - tail)) tail++;
    while (head < Math.min(old.length, now.length) - tail && old[head] === now[head]) head++;
    const typed = now.slice(head, now.length - tail).join("");
    if (typed || head < old.length - tail) this.onEdit(head, old.length - tail, cleaned(typed, this.hasLines));
  }
}
