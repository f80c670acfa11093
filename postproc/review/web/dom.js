// Small helpers for building the page. Text is always set as text, never as markup.

const MESSAGE_MS = 5000;
const BATCH = 40;
let messageTimer;

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

export function say(message) {
  byId("message").textContent = message;
  clearTimeout(messageTimer);
  messageTimer = setTimeout(() => byId("message").replaceChildren(), MESSAGE_MS);
}

// A list that makes its rows as they are scrolled to, since a folder may have thousands.
// `makeRow` returns an object with the row's `element`, and `onVisible` for the costly part of it.
export class LongList {
  constructor(container, makeRow) {
    Object.assign(this, { container, makeRow, items: [], rows: [] });
    this.observer = new IntersectionObserver((entries) => this.#reveal(entries), {
      root: container,
      rootMargin: "200px",
    });
  }

  show(items) {
    this.observer.disconnect();
    this.container.replaceChildren();
    this.container.scrollTop = 0;
    Object.assign(this, { items, rows: [] });
    this.rowAt(0);
  }

  rowAt(index) {
    while (this.rows.length < Math.min(index + BATCH, this.items.length)) {
      const row = this.makeRow(this.items[this.rows.length], this.rows.length);
      this.rows.push(row);
      this.container.append(row.element);
      this.observer.observe(row.element);
    }
    return this.rows[index];
  }

  #reveal(entries) {
    for (const { target } of entries.filter((entry) => entry.isIntersecting)) {
      this.observer.unobserve(target);
      this.rowAt(this.rows.findIndex((row) => row.element === target))?.onVisible();
    }
  }
}
