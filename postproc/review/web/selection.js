// Where the proofreader is. A place is a page alone, a range {page, line, start, end}, or an area {page, box}.

import { detailsOf } from "details.js";
import { pieceAt } from "pieces.js";

const listeners = [];
let wanted;

// `details` are those of the place's page. Both change together, once the page has loaded.
export const current = { place: undefined, details: undefined };

export const onSelect = (listener) => listeners.push(listener);
export const currentPiece = () => current.place?.line && pieceAt(current.place);
export const isLoading = () => wanted !== current.place;

// Within a page this takes effect at once, so that no fast key acts on the place before.
export async function select(place, { reveal = true } = {}) {
  wanted = place;
  const details = place.page === current.place?.page ? current.details : await detailsOf(place.page);
  if (wanted !== place) return;
  Object.assign(current, { place, details });
  for (const listener of listeners) listener(reveal);
}
