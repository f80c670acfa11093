// Loads a page's boxes, candidates and picture when they are needed.

import { data } from "documents.js";
import { byId, element } from "dom.js";

const KEPT_PAGES = 8; // A decoded picture takes some 16 MB.
const kept = new Map();

export function detailsOf(page) {
  const details = kept.get(page) ?? load(page);
  kept.delete(page);
  kept.set(page, details);
  if (kept.size > KEPT_PAGES) kept.delete(kept.keys().next().value);
  return details;
}

async function load(page) {
  const details = data.pagesFolder ? await fromFile(page) : JSON.parse(byId(page.key).textContent);
  if (!details.picture) return details;
  const picture = element("img", { src: details.picture });
  await new Promise((resolve) => picture.addEventListener("load", resolve));
  return { ...details, picture };
}

function fromFile(page) {
  const script = element("script", { src: `${data.pagesFolder}/${page.key}.js` });
  return new Promise((resolve) => {
    script.onload = script.onerror = () => {
      script.remove();
      resolve(script.details ?? textOnly(page));
    };
    document.head.append(script);
  });
}

function textOnly(page) {
  const warnings = [`The scan is missing. The folder ${decodeURI(data.pagesFolder)} must stay beside this file.`];
  return { warnings, tables: [], lines: page.lines.map(() => ({ boxes: [], marks: [] })) };
}
