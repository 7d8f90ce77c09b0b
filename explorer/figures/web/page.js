// Walking: what clicks, keys and the address do to the path.
let path;
const here = () => path.at(-1).state;
const openChoices = () => [...byId("choices").querySelectorAll("button:enabled")];

// The second click of a double click would land on whatever the first one put there.
const DOUBLE_CLICK_MS = 500;
let lastClick = -Infinity;
const onSingleClick = (action) => (event) => {
  if (event.detail > 1 && event.timeStamp - lastClick < DOUBLE_CLICK_MS) return;
  lastClick = event.timeStamp;
  action();
};

function show(newPath, damaged = false) {
  path = newPath;
  const staysOnBack = document.activeElement === byId("back") && path.length > 1;
  showDamage(damaged, path);
  showState(here());
  showPath(path);
  showChoices(here(), (choice) => onSingleClick(() => take(choice)));
  if (states[here()].marks.includes("wrong")) showWrongRound(path);
  byId("notice").hidden = true;
  byId("back").disabled = path.length < 2;
  if (!staysOnBack) focusOnChoices();
  document.querySelector("aside").scrollTop = 0;
  bringIntoView(nodeOf(here()));
}

function focusOnChoices() {
  (openChoices()[0] ?? document.querySelector(".ending")).focus({ preventScroll: true });
}

function go(newPath) {
  if (matchMedia("(max-width: 700px), (max-height: 500px)").matches) {
    document.querySelector("details").open = false; // a phone needs the room
  }
  show(newPath);
  location.hash = addressOf(path);
}

function goAndTell(newPath) {
  const before = path;
  go(newPath);
  showNotice(before, newPath, () => go(before));
}

function take(choice) {
  if (choice && choice.target !== null) goAndTell([...path, stepOf(here(), choice)]);
}

const back = () => path.length > 1 && go(path.slice(0, -1));
const restart = () => go([{ state: 0 }]);

function pick(by) {
  const buttons = openChoices();
  const now = buttons.indexOf(document.activeElement);
  buttons.at(now < 0 ? Math.min(by, 0) : (now + by) % buttons.length)?.focus();
}

function takePicked() {
  const buttons = openChoices();
  if (buttons.includes(document.activeElement)) document.activeElement.click();
  else pick(1);
}

function followAddress() {
  const { path: read, damaged } = readAddress(location.hash);
  const isShown = path && addressOf(read) === addressOf(path) && byId("damage").hidden;
  if (damaged || !isShown) show(read, damaged);
}

showWhatNeverChanges();
states.forEach((_, state) => {
  nodeOf(state).onclick = onSingleClick(() => dragged || goAndTell(pathTo(state, path)));
});
arcs.forEach(([source, target], k) => {
  const along = () => [...pathTo(source, path), { state: target }];
  byId("a" + k).onclick = onSingleClick(() => dragged || goAndTell(along()));
});
byId("back").onclick = back;
byId("restart").onclick = restart;
byId("zoom-in").onclick = () => zoom(1.4);
byId("zoom-out").onclick = () => zoom(1 / 1.4);
byId("fit").onclick = fitWhole;

// Neither may that second click move the focus or select text.
document.onmousedown = (event) => {
  if (event.detail > 1 && event.target.closest("#choices, #back, #restart, svg")) event.preventDefault();
};

const KEYS = {
  ArrowDown: takePicked,
  ArrowLeft: () => pick(-1),
  ArrowRight: () => pick(1),
  ArrowUp: back,
  Backspace: back,
  Home: restart,
  "+": () => zoom(1.4),
  "-": () => zoom(1 / 1.4),
};
for (let number = 1; number <= 9; number++) KEYS[number] = () => take(states[here()].choices[number - 1]);

document.onkeydown = (event) => {
  if (!(event.key in KEYS) || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  KEYS[event.key]();
};

window.onhashchange = followAddress;
followAddress();
openAt(nodeOf(here()));
new ResizeObserver(() => svg.clientWidth && bringIntoView(nodeOf(here()))).observe(byId("view"));
