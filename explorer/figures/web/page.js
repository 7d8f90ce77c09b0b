// Every price, demand set and arc comes from the data. This script only shows them.
const byId = (id) => document.getElementById(id);
const { noun, key, allocation, overlays, states, arcs } = JSON.parse(byId("data").textContent);
const arcBetween = (a, b) => byId("a" + arcs.findIndex(([source, target]) => source === a && target === b));
const open = (state) => states[state].choices.filter((choice) => choice.target !== null);

let path = [0];
let picked = 0;

function make(tag, text, parent, className = "") {
  const element = Object.assign(document.createElement(tag), { textContent: text, className });
  return parent.appendChild(element);
}

function emptied(id) {
  byId(id).replaceChildren();
  return byId(id);
}

function showTable(table, { title, head, rows, wanted = [] }) {
  make("caption", title, table);
  const first = make("tr", "", table);
  for (const name of head) make("th", name, first);
  rows.forEach(([name, ...cells], b) => {
    const row = make("tr", "", table);
    make("th", name, row);
    cells.forEach((x, i) => make("td", x, row, wanted[b]?.includes(i) ? "wanted" : ""));
  });
}

function showChoices(here) {
  const [state, list] = [states[here], emptied("choices")];
  for (const choice of state.choices) {
    const tags = choice.tags.length ? ` · ${choice.tags.join(", ")}` : "";
    const text = `${choice.number}. ${choice.set} → ${choice.to}${tags}`;
    const button = make("button", text, list, choice === open(here)[picked] ? "picked" : "");
    button.disabled = choice.target === null;
    button.onclick = () => visit(choice.target);
  }
  arcBetween(here, open(here)[picked]?.target)?.classList.add("picked");
  const endings = {
    pmin: "The auction ends here, at the minimum Walrasian prices.",
    wrong: "The auction ends here, but these are not the minimum Walrasian prices.",
    open: "This was not expanded.",
  };
  const ending = state.marks.map((mark) => endings[mark]).find(Boolean);
  if (ending) make("p", ending, list);
  else if (!open(here).length) make("p", "Its arcs lead out of the part that is drawn.", list);
  byId("verb").textContent = ending ? "" : state.verb[0].toUpperCase() + state.verb.slice(1);
  emptied("allocation").hidden = !state.marks.includes("pmin");
  showTable(byId("allocation"), allocation);
}

function show() {
  const here = path.at(-1);
  for (const name in overlays) svg.classList.toggle("no-" + name, !byId(name).checked);
  for (const lit of svg.querySelectorAll(".taken, .picked")) lit.classList.remove("taken", "picked", "here");
  const list = emptied("path");
  path.forEach((state, k) => {
    const sets = open(state).filter(({ target }) => target === path[k + 1]).map(({ set }) => set);
    byId("n" + state).classList.add("taken");
    arcBetween(state, path[k + 1])?.classList.add("taken");
    make("li", states[state].name + (sets.length ? ` ${states[state].verb} ${sets.join(" or ")}` : ""), list);
  });
  byId("n" + here).classList.add("here");
  byId("prices").textContent = `${noun} ${states[here].name}`;
  byId("family").textContent = states[here].family;
  byId("excess").textContent = states[here].excess.join("  ");
  byId("back").disabled = path.length < 2;
  showTable(emptied("demand"), states[here].table);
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
  for (const later of next.keys()) {
    for (const [source, target] of arcs) if (target === later && !next.has(source)) next.set(source, target);
  }
  const route = path.slice(0, path.findLastIndex((step) => next.has(step)) + 1);
  while (route.length && route.at(-1) !== state) route.push(next.get(route.at(-1)));
  go(route.length ? route : [state]);
}

function readAddress() {
  const route = (/path=([\d,]+)/.exec(location.hash)?.[1] ?? "0").split(",").map(Number);
  const broken = route.findIndex((state, k) => !states[state] || (k && !arcBetween(route[k - 1], state)));
  path = broken === 0 ? [0] : route.slice(0, broken < 0 ? undefined : broken);
  show();
}

states.forEach((_, state) => (byId("n" + state).onclick = () => dragged || visit(state)));
arcs.forEach(([source, target], k) => {
  const arc = byId("a" + k);
  const [line, head] = arc.querySelectorAll("path");
  const halo = line.cloneNode();
  halo.classList.add("halo");
  head.classList.add("head");
  arc.prepend(halo);
  arc.onclick = () => dragged || (visit(source), visit(target));
});
for (const line of key) make("li", line, byId("key"));
for (const [name, meaning] of Object.entries(overlays)) {
  byId(name).parentNode.append(` Mark ${meaning}`);
  byId(name).parentNode.hidden = !meaning;
  byId(name).onchange = show;
}

const back = () => path.length > 1 && go(path.slice(0, -1));
byId("back").onclick = back;
byId("restart").onclick = () => go([0]);
byId("zoom-in").onclick = () => zoom(1.4);
byId("zoom-out").onclick = () => zoom(1 / 1.4);
byId("fit").onclick = fitWhole;

document.onkeydown = (event) => {
  const choices = open(path.at(-1));
  const take = (choice) => choice && visit(choice.target);
  const pick = (by) => ((picked = (picked + by + choices.length) % (choices.length || 1)), show());
  const action = /^[1-9]$/.test(event.key) ? () => take(choices.find(({ number }) => number === +event.key)) : {
    ArrowDown: () => take(choices[picked]),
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
startReadable(byId("n" + path.at(-1)));
