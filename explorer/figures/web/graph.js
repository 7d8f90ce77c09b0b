"use strict";
// The graph, and paths through it. Every price, demand set and arc comes from the data.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const { states, arcs } = data;

// A path is a list of steps. Each has the `state` that it reaches, and may have the `number` of the
// choice that led there. That tells apart two sets which lead from one cell to the same other.
for (const state of states) state.choices.forEach((choice, k) => (choice.number = k + 1));

function choicesBetween(from, step) {
  const choices = states[from].choices.filter((choice) => choice.target === step.state);
  return choices.filter((choice) => step.number === undefined || choice.number === step.number);
}

function stepOf(from, choice) {
  const step = { state: choice.target };
  return choicesBetween(from, step).length > 1 ? { ...step, number: choice.number } : step;
}

// For each state from which a goal can be reached, the next state on a shortest way there.
function waysTo(...goals) {
  const next = new Map(goals.map((goal) => [goal, null]));
  for (const later of next.keys()) {
    for (const [source, target] of arcs) {
      if (target === later && !next.has(source)) next.set(source, target);
    }
  }
  return next;
}

// A path to any state. It is one more round if that will do, and else keeps all that leads there.
function pathTo(state, path) {
  const here = path.at(-1).state;
  if (state === here) return path;
  if (choicesBetween(here, { state }).length) return [...path, { state }];
  const visited = path.findLastIndex((step) => step.state === state);
  if (visited >= 0) return path.slice(0, visited + 1);
  const next = waysTo(state);
  const kept = path.slice(0, path.findLastIndex((step) => next.has(step.state)) + 1);
  if (!kept.length) return [{ state }]; // only a part of the graph is drawn
  while (kept.at(-1).state !== state) kept.push({ state: next.get(kept.at(-1).state) });
  return kept;
}

// The round of a path that passes the goal, or else that leaves no way to it, and what it does.
function wrongRound(path) {
  const passing = path.findIndex(({ state }) => states[state].past);
  if (passing >= 0) return { round: passing, words: states[path[passing].state].past };
  const mayEndWell = ({ marks, choices }) =>
    marks.includes("pmin") || marks.includes("open") || choices.some(({ target }) => target === null);
  const hopeful = waysTo(...[...states.keys()].filter((k) => mayEndWell(states[k])));
  const round = path.findIndex(({ state }) => !hopeful.has(state));
  return { round, words: "after it, no choice leads to the goal" };
}

function addressOf(path) {
  return "#path=" + path.map(({ state, number }) => (number ? `${state}:${number}` : state)).join(",");
}

// As much of an address as is a path, and whether that is all of it.
function readAddress(hash) {
  const start = [{ state: 0 }];
  if (hash.length < 2) return { path: start, damaged: false };
  if (!hash.startsWith("#path=")) return { path: start, damaged: true };
  const words = hash.slice("#path=".length).split(/,|%2C/i);
  const path = [];
  for (const word of words) {
    const [, state, number] = /^(\d+)(?:(?::|%3A)(\d+))?$/i.exec(word) ?? [];
    const step = { state: Number(state), number: number && Number(number) };
    const follows = path.length
      ? choicesBetween(path.at(-1).state, step).length > 0
      : step.state === 0 || (step.state < states.length && !waysTo(step.state).has(0));
    if (!follows) break;
    path.push(step);
  }
  return { path: path.length ? path : start, damaged: path.length < words.length };
}
