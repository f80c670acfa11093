// The field for an area of the scan: an empty cell, or unread print or a drawn box with its crop.

import { additionFor, isUnread, removeArea, setAreaText } from "areas.js";
import { heightOf, inPicture, isSameBox, median, widthOf } from "boxes.js";
import { drawCrop } from "crops.js";
import { element } from "dom.js";
import { Field } from "field.js";
import { current, select } from "selection.js";
import { step } from "store.js";

const TYPE_PX = 40; // With the crop's margins.
const LARGEST_CROP_PX = [480, 320];

export class AreaView {
  constructor({ page, box, vertical }, details, isCell = false) {
    Object.assign(this, { area: { page, box }, details, isCell });
    this.field = new Field({
      lang: page.doc.lang,
      label: isCell ? "Empty cell" : "Text of the area",
      hasLines: true,
      onEdit: (from, to, text) => this.#edit(from, to, text),
      onCaret: () => select(this.area, { reveal: "scan" }),
    });
    this.element = this.field.element;
    if (isCell) return;
    this.element.classList.toggle("vertical", vertical);
    this.canvas = details.picture && this.#makeCanvas();
    this.element = element("div", { className: "area-field" }, this.canvas ?? "", this.field.element);
  }

  get isCurrent() {
    return isSameBox(this.area.box, current.place.box);
  }

  update() {
    const addition = additionFor(this.area);
    this.field.show([...(addition?.text ?? "")].map((text) => ({ text, style: "decided" })));
    this.element.classList.toggle("current", this.isCurrent);
    if (this.isCell) return;
    const isOpen = !addition && isUnread(this.area);
    this.element.classList.toggle("unread", isOpen);
    this.field.input.placeholder = isOpen ? "Unread: type it here" : "No text";
  }

  draw() {
    if (this.canvas) drawCrop(this.canvas, this.details, this.area.box, Infinity);
  }

  #makeCanvas() {
    const box = inPicture(this.area.box, this.details);
    const sizes = this.details.lines.flatMap((line) =>
      line.boxes.filter(Boolean).map((each) => heightOf(inPicture(each, this.details))),
    );
    const size = Math.min(median(sizes) || Infinity, widthOf(box), heightOf(box));
    const zoom = Math.min(TYPE_PX / size, LARGEST_CROP_PX[0] / widthOf(box), LARGEST_CROP_PX[1] / heightOf(box));
    return element("canvas", { style: `width: ${zoom * widthOf(box)}px; height: ${zoom * heightOf(box)}px` });
  }

  #edit(from, to, typed) {
    const text = this.field.characters.toSpliced(from, to - from, typed).join("");
    const change = () => (text || !this.isCell ? setAreaText(this.area, text, this.details) : removeArea(this.area));
    step(change, { place: this.area, typingIn: this });
    select(this.area, { reveal: false });
  }
}
