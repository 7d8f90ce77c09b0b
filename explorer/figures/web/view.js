// Panning and zooming the drawing: by mouse, by keys and by touch.
const svg = document.querySelector("svg");
const whole = { x: svg.viewBox.baseVal.width, y: svg.viewBox.baseVal.height };
// A scale is in pixels to the drawing's unit, and its type is 14 units high.
const READABLE_SCALE = 0.95;
const LARGEST_OPENING_SCALE = 1.5;
const LARGEST_SCALE = 4;
const ZOOM_PER_PIXEL = 0.0015; // of scrolling
const PIXELS_PER_SCROLL = [1, 33, 400]; // by a wheel event's unit: a pixel, a line or a page
const STILL_PIXELS = 12; // a pointer that moves no further has tapped, and not dragged
const pointers = new Map();
let dragged = false;

// The point of the drawing that is in the middle of the frame, and the scale.
const view = { x: whole.x / 2, y: whole.y / 2, scale: 1 };
const clamp = (x, least, most) => Math.min(Math.max(x, least), most);

function frame() {
  const { x, y, width, height } = svg.getBoundingClientRect();
  return { middle: { x: x + width / 2, y: y + height / 2 }, size: { x: width, y: height } };
}

function fittingScale() {
  const { size } = frame();
  return Math.min(size.x / whole.x, size.y / whole.y, LARGEST_SCALE);
}

function redraw() {
  const { size } = frame();
  for (const axis of "xy") view[axis] = clamp(view[axis], 0, whole[axis]);
  const [width, height] = [size.x / view.scale, size.y / view.scale];
  svg.setAttribute("viewBox", `${view.x - width / 2} ${view.y - height / 2} ${width} ${height}`);
}

function fitWhole() {
  Object.assign(view, { x: whole.x / 2, y: whole.y / 2, scale: fittingScale() });
  redraw();
}

// The point of the screen `at` stays where it is.
function zoom(factor, at = frame().middle) {
  const least = Math.min(fittingScale(), READABLE_SCALE, view.scale);
  const scale = clamp(view.scale * factor, least, LARGEST_SCALE);
  const { middle } = frame();
  for (const axis of "xy") view[axis] += (at[axis] - middle[axis]) * (1 / view.scale - 1 / scale);
  view.scale = scale;
  redraw();
}

function pan(from, to) {
  for (const axis of "xy") view[axis] += (from[axis] - to[axis]) / view.scale;
  redraw();
}

// The node comes to stand early in the frame, so that what follows it shows too.
function bringIntoView(node, { always = false } = {}) {
  const box = node.getBBox();
  const onwards = data.direction === "right" ? "x" : "y";
  for (const [axis, length] of [["x", box.width], ["y", box.height]]) {
    const span = frame().size[axis] / view.scale;
    const [first, last] = [box[axis], box[axis] + length];
    const wanted = axis === onwards ? Math.min(last + span / 4, whole[axis]) : last;
    const shows = first >= view[axis] - span / 2 && wanted <= view[axis] + span / 2;
    if (shows && !always) continue;
    const ahead = axis === onwards ? Math.max(0, span / 4 - length / 2) : 0;
    const edge = Math.min(span, whole[axis]) / 2;
    view[axis] = clamp((first + last) / 2 + ahead, edge, whole[axis] - edge);
  }
  redraw();
}

function openAt(node) {
  view.scale = clamp(fittingScale(), READABLE_SCALE, LARGEST_OPENING_SCALE);
  bringIntoView(node, { always: true });
}

svg.addEventListener("wheel", (event) => {
  event.preventDefault();
  const pinch = event.ctrlKey ? 5 : 1; // a trackpad's pinch comes as a small scroll with Ctrl
  const pixels = clamp(event.deltaY * PIXELS_PER_SCROLL[event.deltaMode] * pinch, -400, 400);
  zoom(Math.exp(-ZOOM_PER_PIXEL * pixels), event);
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
  if (!last) return;
  dragged ||= Math.hypot(x - last.x, y - last.y) > STILL_PIXELS;
  if (!dragged) return;
  const before = grip();
  pointers.set(pointerId, { x, y });
  const after = grip();
  pan(before, after);
  if (before.spread && after.spread) zoom(after.spread / before.spread, after);
};

window.onpointerup = window.onpointercancel = ({ pointerId }) => pointers.delete(pointerId);
