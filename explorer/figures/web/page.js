"use strict";
// Every price, demand set and arc comes from the data. This script only shows them.
const byId = (id) => document.getElementById(id);
const { bidders, items, states, arcs } = JSON.parse(byId("data").textContent);
const svg = document.querySelector("svg");
arcs.forEach((arc, number) => (arc.element = byId("a" + number)));
const leaving = (state) => arcs.filter((arc) => arc.source === state);
const between = (source, target) => leaving(source).find((arc) => arc.target === target);

let path = [0];
let picked = 0;
let dragged = false;

function make(tag, text, parent, className = "") {
  const element = Object.assign(document.createElement(tag), { textContent: text, className });
  return parent.appendChild(element);
}

function emptied(id) {
  byId(id).replaceChildren();
  return byId(id);
}

function showTable(state) {
  const table = emptied("demand");
  make("caption", "Surplus of each bidder from each item", table);
  const head = make("tr", "", table);
  for (const name of ["bidder", ...items, "demands"]) make("th", name, head);
  bidders.forEach((name, b) => {
    const row = make("tr", "", table);
    make("th", name, row);
    state.surpluses[b].forEach((x, i) => make("td", x, row, state.wanted[b].includes(i) ? "wanted" : ""));
    make("td", state.demand[b], row);
  });
}

function showChoices(here) {
  const choices = emptied("choices");
  leaving(here).forEach((arc, k) => {
    const tags = [
      byId("dgs").checked && arc.marks.includes("dashed") && "DGS",
      byId("sankaran").checked && arc.marks.includes("bold") && "Sankaran",
    ].filter(Boolean);
    const text = `${k + 1}. ${arc.label} → ${states[arc.target].prices} ${tags.join(", ")}`;
    make("button", text, choices, k === picked ? "picked" : "").onclick = () => visit(arc.target);
    if (k === picked) arc.element.classList.add("picked");
  });
  if (choices.children.length) return;
  const endings = {
    pmin: "The auction ends here, at the minimum Walrasian prices.",
    wrong: "The auction ends here, but these are not the minimum Walrasian prices.",
    open: "This state was not expanded.",
  };
  const ending = states[here].marks.map((mark) => endings[mark]).find(Boolean);
  make("p", ending || "Its arcs lead out of the part that is drawn.", choices);
}

function show() {
  const here = path.at(-1);
  for (const name of ["dgs", "sankaran"]) svg.classList.toggle("no-" + name, !byId(name).checked);
  for (const lit of svg.querySelectorAll(".taken, .picked")) lit.classList.remove("taken", "picked", "here");
  const list = emptied("path");
  path.forEach((state, k) => {
    const arc = between(state, path[k + 1]);
    byId("n" + state).classList.add("taken");
    arc?.element.classList.add("taken");
    make("li", states[state].prices + (arc ? ` raise ${arc.label}` : ""), list);
  });
  byId("n" + here).classList.add("here");
  byId("prices").textContent = "Prices " + states[here].prices;
  byId("excess").textContent = states[here].excess.join("  ") || "none";
  byId("back").disabled = path.length < 2;
  showTable(states[here]);
  showChoices(here);
}

function go(route) {
  [path, picked] = [route, 0];
  location.hash = "path=" + path.join(",");
  show();
  bringIntoView(byId("n" + path.at(-1)));
}

// A click on any state keeps as much of the path as leads there.
function visit(state) {
  if (path.includes(state)) return go(path.slice(0, path.indexOf(state) + 1));
  const next = new Map([[state, null]]);
  for (const target of next.keys()) {
    for (const arc of arcs) if (arc.target === target && !next.has(arc.source)) next.set(arc.source, target);
  }
  const route = path.slice(0, path.findLastIndex((step) => next.has(step)) + 1);
  while (route.length && route.at(-1) !== state) route.push(next.get(route.at(-1)));
  go(route.length ? route : [state]);
}

function readAddress() {
  const route = (/path=([\d,]+)/.exec(location.hash)?.[1] ?? "0").split(",").map(Number);
  const broken = route.findIndex((state, k) => !states[state] || (k && !between(route[k - 1], state)));
  path = broken === 0 ? [0] : route.slice(0, broken < 0 ? undefined : broken);
  show();
}

const whole = svg.getAttribute("viewBox");
const box = svg.viewBox.baseVal;
const inDrawing = (x, y) => new DOMPoint(x, y).matrixTransform(svg.getScreenCTM().inverse());

function zoom(factor, centre = { x: box.x + box.width / 2, y: box.y + box.height / 2 }) {
  box.x = centre.x + (box.x - centre.x) / factor;
  box.y = centre.y + (box.y - centre.y) / factor;
  box.width /= factor;
  box.height /= factor;
}

function bringIntoView(node) {
  const [inner, outer] = [node.getBoundingClientRect(), svg.getBoundingClientRect()];
  const beyond = (low, high) => Math.min(0, inner[low] - outer[low]) + Math.max(0, inner[high] - outer[high]);
  if (!beyond("left", "right") && !beyond("top", "bottom")) return;
  const centre = inDrawing(inner.x + inner.width / 2, inner.y + inner.height / 2);
  box.x = centre.x - box.width / 2;
  box.y = centre.y - box.height / 2;
}

svg.addEventListener("wheel", (event) => {
  event.preventDefault();
  zoom(event.deltaY < 0 ? 1.15 : 1 / 1.15, inDrawing(event.clientX, event.clientY));
}, { passive: false });

svg.onpointerdown = (down) => {
  const grabbed = inDrawing(down.clientX, down.clientY);
  dragged = false;
  window.onpointermove = (move) => {
    dragged ||= Math.hypot(move.clientX - down.clientX, move.clientY - down.clientY) > 4;
    const under = inDrawing(move.clientX, move.clientY);
    if (dragged) [box.x, box.y] = [box.x + grabbed.x - under.x, box.y + grabbed.y - under.y];
  };
};
window.onpointerup = window.onpointercancel = () => (window.onpointermove = null);

states.forEach((_, state) => (byId("n" + state).onclick = () => dragged || visit(state)));
for (const arc of arcs) {
  const halo = arc.element.querySelector("path").cloneNode();
  halo.classList.add("halo");
  arc.element.prepend(halo);
  arc.element.onclick = () => dragged || (visit(arc.source), visit(arc.target));
}

const back = () => path.length > 1 && go(path.slice(0, -1));
byId("back").onclick = back;
byId("restart").onclick = () => go([0]);
byId("zoom-in").onclick = () => zoom(1.4);
byId("zoom-out").onclick = () => zoom(1 / 1.4);
byId("fit").onclick = () => svg.setAttribute("viewBox", whole);
byId("dgs").onchange = byId("sankaran").onchange = show;

document.onkeydown = (event) => {
  const choices = leaving(path.at(-1));
  const raise = (k) => choices[k] && visit(choices[k].target);
  const pick = (by) => ((picked = (picked + by + choices.length) % (choices.length || 1)), show());
  const action = /^[1-9]$/.test(event.key) ? () => raise(event.key - 1) : {
    ArrowDown: () => raise(picked),
    ArrowLeft: () => pick(-1),
    ArrowRight: () => pick(1),
    ArrowUp: back,
    Backspace: back,
    Home: () => go([0]),
    "+": () => zoom(1.4),
    "-": () => zoom(1 / 1.4),
  }[event.key];
  if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
};
window.onhashchange = readAddress;
readAddress();
