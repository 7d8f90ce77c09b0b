"use strict";
// Panning and zooming the drawing: by mouse, by keys and by touch.
const svg = document.querySelector("svg");
const whole = svg.getAttribute("viewBox");
const box = svg.viewBox.baseVal;
const inDrawing = ({ x, y }) => new DOMPoint(x, y).matrixTransform(svg.getScreenCTM().inverse());
const fitWhole = () => svg.setAttribute("viewBox", whole);
const pointers = new Map();
let dragged = false;

function zoom(factor, centre = { x: box.x + box.width / 2, y: box.y + box.height / 2 }) {
  box.x = centre.x + (box.x - centre.x) / factor;
  box.y = centre.y + (box.y - centre.y) / factor;
  box.width /= factor;
  box.height /= factor;
}

function pan(from, to) {
  const [a, b] = [from, to].map(inDrawing);
  box.x += a.x - b.x;
  box.y += a.y - b.y;
}

// The node comes to stand high in the view, since what follows it is below.
function bringIntoView(node) {
  const [inner, outer] = [node.getBoundingClientRect(), svg.getBoundingClientRect()];
  const [x, y] = [inner.x + inner.width / 2, inner.y + inner.height / 2];
  const sideways = inner.left < outer.left || inner.right > outer.right;
  if (!sideways && inner.top >= outer.top && inner.bottom <= outer.bottom) return;
  pan({ x, y }, { x: sideways ? outer.x + outer.width / 2 : x, y: outer.y + outer.height / 3 });
}

// On a phone the whole of a drawing would be too small to read.
function startReadable(node) {
  const scale = svg.getScreenCTM().a;
  if (!matchMedia("(max-width: 700px), (max-height: 500px)").matches || scale > 0.7) return;
  zoom(0.7 / scale, { x: box.width / 2, y: 0 });
  bringIntoView(node);
}

svg.addEventListener("wheel", (event) => {
  event.preventDefault();
  zoom(event.deltaY < 0 ? 1.15 : 1 / 1.15, inDrawing(event));
}, { passive: false });

function grip() {
  const [a, b = a] = pointers.values();
  return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, spread: Math.hypot(a.x - b.x, a.y - b.y) };
}

svg.onpointerdown = ({ pointerId, x, y }) => {
  pointers.set(pointerId, { x, y });
  dragged = pointers.size > 1;
};

window.onpointermove = ({ pointerId, x, y }) => {
  const last = pointers.get(pointerId);
  if (!last || !(dragged ||= Math.hypot(x - last.x, y - last.y) > 4)) return;
  const before = grip();
  pointers.set(pointerId, { x, y });
  const after = grip();
  pan(before, after);
  if (before.spread && after.spread) zoom(after.spread / before.spread, inDrawing(after));
};

window.onpointerup = window.onpointercancel = ({ pointerId }) => pointers.delete(pointerId);
