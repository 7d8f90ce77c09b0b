// Showing a path: the panel beside the drawing, and the marks on the drawing.
const ENDINGS = {
  ...data.endings,
  open: "The search stopped before it looked at the choices here.",
};
const nodeOf = (state) => byId("n" + state);
const arcOf = (a, b) => byId("a" + arcs.findIndex(([source, target]) => source === a && target === b));
const countOfRounds = (count) => `${count} round${count === 1 ? "" : "s"}`;
const capitalized = (text) => text[0].toUpperCase() + text.slice(1);

function make(tag, text, parent, className = "") {
  const element = Object.assign(document.createElement(tag), { textContent: text, className });
  return parent.appendChild(element);
}

function emptied(id) {
  byId(id).replaceChildren();
  return byId(id);
}

function unmark(...names) {
  for (const name of names) {
    for (const element of svg.querySelectorAll("." + name)) element.classList.remove(name);
  }
}

// With quantities, a line may break between two bundles and not within one.
function makeCell(text, row, className) {
  const cell = make("td", "", row, className);
  text.split(/(?<=,) /).forEach((part, k) => {
    if (k) cell.append(" ");
    make("span", part, cell, data.quantities ? "bundle" : "");
  });
}

function showTable(table, { title, head, rows, wanted = [] }) {
  make("caption", title, table);
  const first = make("tr", "", table);
  for (const name of head) make("th", name, first);
  rows.forEach(([name, ...cells], b) => {
    const row = make("tr", "", table);
    make("th", name, row);
    cells.forEach((x, i) => makeCell(x, row, wanted[b]?.includes(i) ? "wanted" : ""));
  });
}

// The choice that has the focus is the one that is picked, so Tab and the arrow keys agree.
function showChoices(here, onChoice) {
  const { choices, marks, verb } = states[here];
  const list = emptied("choices");
  unmark("picked");
  for (const choice of choices) {
    const tags = choice.tags.length ? ` · ${choice.tags.join(", ")}` : "";
    const outside = choice.target === null ? " (not drawn)" : "";
    const button = make("button", `${choice.number}. ${choice.set} → ${choice.to}${tags}${outside}`, list);
    button.disabled = choice.target === null;
    button.onclick = onChoice(choice);
    button.onfocus = () => arcOf(here, choice.target)?.classList.add("picked");
    button.onblur = () => unmark("picked");
  }
  const ending = marks.find((mark) => mark in ENDINGS);
  if (ending || !list.querySelector("button:enabled")) {
    const text = ENDINGS[ending] ?? "Its arcs lead out of the part that is drawn.";
    make("p", text, list, `ending ${ending ?? ""}`).tabIndex = -1;
  }
  byId("verb").textContent = ending ? "" : capitalized(verb || "move");
  byId("repeats").hidden = !verb || new Set(choices.map(({ set }) => set)).size === choices.length;
}

function showPath(path) {
  unmark("taken", "here");
  const list = emptied("path");
  path.forEach(({ state }, k) => {
    const next = path[k + 1];
    const sets = next ? choicesBetween(state, next).map(({ set }) => set) : [];
    const move = next ? ` ${states[state].verb || "then"} ${sets.join(" or ")}` : "";
    make("li", states[state].name + move, list, next ? "" : "last");
    nodeOf(state).classList.add("taken");
    arcOf(state, next?.state)?.classList.add("taken");
  });
  nodeOf(path.at(-1).state).classList.add("here");
  byId("rounds").textContent = `${countOfRounds(path.length - 1)} so far`;
}

function showWrongRound(path) {
  const { round, words } = wrongRound(path);
  // A part of a graph may lack the start, and its rounds are then not those of the auction.
  const isWhole = data.hasStart && path[0].state === 0;
  const lost = isWhole ? "No choice led to the goal, even at the start." : "It went wrong before this walk began.";
  const text = round ? `Round ${round}${isWhole ? "" : " of this walk"} went wrong: ${words}.` : lost;
  document.querySelector(".ending").append(` ${text}`);
  byId("path").children[round - 1]?.classList.add("wrong");
}

// What a step did to the rounds, where the panel would not make that plain.
function showNotice(before, after, undo) {
  const differs = after.findIndex((step, k) => step.state !== before[k]?.state);
  const shared = differs < 0 ? after.length : differs;
  const [dropped, added] = [before.length - shared, after.length - shared];
  const sentences = [];
  if (dropped) sentences.push(`That took back ${countOfRounds(dropped)}.`);
  if (added > 1 || (dropped && added)) sentences.push(`To get here, the page chose ${countOfRounds(added)} for you.`);
  if (!dropped && added === 1 && after.at(-1).state === before.at(-1).state) {
    sentences.push(`Round ${after.length - 1} is taken, and ${data.stays}.`);
  }
  byId("notice").firstChild.textContent = sentences.join(" ");
  byId("notice").hidden = !sentences.length;
  byId("undo").onclick = undo;
}

function showState(here) {
  const { name, marks, family, excess, table } = states[here];
  byId("prices").textContent = `${data.noun} ${name}`;
  byId("place").textContent = marks.includes("shaded") ? `Shaded: ${data.meanings.shaded}.` : "";
  byId("family").textContent = family;
  byId("excess").textContent = excess.join("  ");
  byId("allocation").hidden = !data.allocation || !marks.includes("pmin");
  svg.classList.toggle("ended-wrongly", marks.includes("wrong"));
  showTable(emptied("demand"), table);
  shrinkToFit(byId("demand"));
}

// A table that is too wide even in the smallest type scrolls sideways.
function shrinkToFit(table) {
  for (const pixels of [14, 13, 12, 11, 10]) {
    table.style.fontSize = pixels + "px";
    if (table.offsetWidth <= table.parentNode.clientWidth) break;
  }
}

function showDamage(damaged, path) {
  const rounds = path.length - 1;
  const kept = rounds ? `only its first ${rounds === 1 ? "round is" : `${rounds} rounds are`}` : "the start is";
  byId("damage").hidden = !damaged;
  byId("damage").textContent = `The address is damaged, or is of another page, so ${kept} shown.`;
}

function showWhatNeverChanges() {
  if (data.allocation) showTable(byId("allocation"), data.allocation);
  for (const line of data.key) make("li", line, byId("key"));
  for (const [name, mark] of [["dgs", "dashed"], ["sankaran", "bold"]]) {
    const box = byId(name);
    box.parentNode.append(` ${data.meanings[mark]}`);
    box.parentNode.hidden = !data.meanings[mark];
    box.onchange = () => svg.classList.toggle("no-" + name, !box.checked);
    box.onchange(); // a browser may restore the box on reloading
  }
  // A halo is a broad copy of a line, which is easier to click and is coloured once it is taken.
  for (const arc of svg.querySelectorAll(".edge")) {
    const lines = [...arc.querySelectorAll("path")];
    lines.pop().classList.add("head");
    for (const halo of lines.map((line) => line.cloneNode())) {
      halo.classList.add("halo");
      arc.prepend(halo);
    }
  }
}
