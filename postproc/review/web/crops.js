// Draws a place in the scan, enlarged, with its surroundings.

import { centreOf, heightOf, inPicture, widthOf } from "boxes.js";

const FILLED_SHARE = 0.8; // Of the canvas's length or thickness, at most. The rest shows what stands around the place.
const LARGEST_TYPE_PX = 60;

// Sizes the canvas for the screen, clears it, and returns a context that measures in CSS pixels.
export function penFor(canvas) {
  Object.assign(canvas, {
    width: canvas.clientWidth * devicePixelRatio,
    height: canvas.clientHeight * devicePixelRatio,
  });
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.imageSmoothingQuality = "high";
  return pen;
}

export function drawCrop(canvas, details, pageBox, largestType = LARGEST_TYPE_PX) {
  const pen = penFor(canvas);
  if (!details.picture || !pageBox) return;
  const box = inPicture(pageBox, details);
  const [width, height] = [Math.max(1, widthOf(box)), Math.max(1, heightOf(box))];
  const fitting = FILLED_SHARE * Math.min(canvas.clientWidth / width, canvas.clientHeight / height);
  const zoom = Math.min(fitting, largestType / Math.min(width, height));
  const [x, y] = centreOf(box);
  pen.translate(canvas.clientWidth / 2, canvas.clientHeight / 2);
  pen.scale(zoom, zoom);
  pen.drawImage(details.picture, -x, -y);
  pen.strokeStyle = "#d6331f99";
  pen.lineWidth = 1.5 / zoom;
  const margin = 2 / zoom; // So that the frame hides no stroke.
  pen.strokeRect(-width / 2 - margin, -height / 2 - margin, width + 2 * margin, height + 2 * margin);
}
