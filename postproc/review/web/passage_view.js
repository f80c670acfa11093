// The field of one passage on the page, with the strips of its print.

import { element } from "dom.js";
import { splice } from "editing.js";
import { Field } from "field.js";
import { isSamePiece, lettersOf } from "letters.js";
import { passageById, spansOf } from "passages.js";
import { isChanged } from "pieces.js";
import { select } from "selection.js";
import { step } from "store.js";
import { drawStrips, spacingFor } from "strips.js";

export class PassageView {
  constructor(passage, details) {
    const { page, id, cell, pieces } = passage;
    const line = details.lines[pieces[0].line.index];
    Object.assign(this, { page, id, details, vertical: Boolean(line.vertical) });
    this.field = new Field({
      lang: page.doc.lang,
      label: `Line ${pieces[0].line.index + 1}`,
      placeholder: cell || !pieces[0].line.text ? "" : "This line is empty, and is left out.",
      onEdit: (from, to, text) => this.#edit(from, to, text),
      onCaret: (from, to) => select(this.#pieceAt(from, to), { reveal: "scan" }),
    });
    this.element = this.field.element;
    this.element.classList.toggle("vertical", this.vertical);
    if (details.picture && line.boxes.some(Boolean)) {
      this.canvas = this.element.appendChild(element("canvas", { className: "strips" }));
      this.element.classList.add("with-strips");
      this.element.style.letterSpacing = `${spacingFor(
        lettersOf(passage, null, details).map((letter) => letter.box),
        details,
        this.vertical,
      )}px`;
    }
  }

  get passage() {
    return passageById(this.page, this.id);
  }

  // The offsets of a piece in this field, or undefined if it stands in another.
  offsetsOf(piece) {
    const span = spansOf(this.passage).find((each) => isSamePiece(each.piece, piece));
    return span && [span.from, span.to].map((offset) => Math.min(Math.max(offset, 0), this.passage.characters.length));
  }

  update(currentPiece) {
    this.letters = lettersOf(this.passage, currentPiece, this.details);
    this.element.classList.toggle("active", Boolean(this.offsetsOf(currentPiece)));
    if (this.field.show(this.letters) && this.isDrawn) this.draw();
  }

  draw() {
    if (!this.canvas) return;
    this.isDrawn = true;
    const origin = this.canvas.getBoundingClientRect();
    const placeOf = (span) => {
      const { left, top, right, bottom } = span.getBoundingClientRect();
      return [left - origin.left, top - origin.top, right - origin.left, bottom - origin.top];
    };
    const letters = this.letters.map((letter, index) => ({
      ...letter,
      place: placeOf(this.field.copy.children[index]),
    }));
    const printed = letters.filter(({ text, box }) => box && text !== " ");
    drawStrips(this.canvas, printed, this.details, this.vertical);
  }

  #edit(from, to, text) {
    step(() => splice(this.passage, from, to, text), { place: this.#pieceAt(from, to), typingIn: this });
    const caret = from + [...text].length;
    const typed = spansOf(this.passage).find((span) => span.from <= caret && caret <= span.to && isChanged(span.piece));
    select(typed?.piece ?? this.#pieceAt(caret, caret), { reveal: false });
  }

  // A caret stands between two pieces, and means the one that is marked.
  #pieceAt(from, to) {
    const spans = spansOf(this.passage).filter((span) =>
      from < to ? span.from < to && from < span.to : span.from <= from && to <= span.to,
    );
    const inText = spans.findLast((span) => span.from < this.passage.characters.length);
    return (spans.find((span) => span.piece.mark) ?? spans.find((span) => span.piece.edit) ?? inText ?? spans[0]).piece;
  }
}
