// The review page: it asks the server, shows the answers, and turns keys and clicks into choices.
// It works out no value, law or optimum itself.

import { byId, html } from "./dom.js";
import { keyOf, nameOf, showLaws, showRuns, warningItem } from "./panels.js";
import { Plots } from "./plots.js";

/** @type {Study | null} */ let study = null;
/** @type {Run | null} */ let run = null;
/** Each run's place in the list when it was first seen, so that the list holds still. */
const places = new Map();
/** This tab's own changes. @type {{id: RunId, hash: string, from: Choice, to: Choice}[]} */
const history = [];
let pending = Promise.resolve();
let isLeavingOut = false;

const reason = /** @type {HTMLFormElement} */ (byId("reason"));
const times = /** @type {HTMLFormElement} */ (byId("times"));
const plots = new Plots({
  samples: (between) => ask("samples", { run: run?.id, between }),
  window: (window, lags) => inTurn(() => move(lags ? { temperature_window: window } : { cut: undefined, window })),
  idle: (idle) => inTurn(() => move({ idle })),
  cut: (cut) => inTurn(() => takeCut(cut)),
});

/**
 * @param {string} question
 * @param {object} body
 */
async function ask(question, body) {
  const response = await fetch(question, { method: "POST", body: JSON.stringify(body) }).catch(() => {
    throw new Error("cutfit has stopped, so nothing more can be saved. Your earlier choices are safe. Start cutfit review again.");
  });
  if (response.ok) return response.json();
  throw new Error(response.status === 409 ? (await response.json()).error : await response.text());
}

/** @param {unknown} error */
function complain(error) {
  byId("trouble").hidden = !error;
  byId("trouble").textContent = error instanceof Error ? error.message : "";
}

/**
 * Does one thing after another, so that quick keys each act on the run that the last one left.
 * @param {() => unknown} work
 */
function inTurn(work) {
  pending = pending.then(async () => {
    document.body.ariaBusy = "true";
    try {
      await work();
    } catch (error) {
      // Another tab may have changed what this one shows.
      await refresh().catch(() => run && plots.update(run));
      complain(error);
    }
    document.body.ariaBusy = "false";
  });
}

/** @param {string} id */
function button(id) {
  return /** @type {HTMLButtonElement} */ (byId(id));
}

function show() {
  if (!study) return;
  const { runs, title } = study;
  for (const { id } of runs) places.set(keyOf(id), places.get(keyOf(id)) ?? places.size);
  runs.sort((a, b) => places.get(keyOf(a.id)) - places.get(keyOf(b.id)));
  byId("title").textContent = document.title = title ?? "cutfit review";
  showRuns(runs, run, (id) => inTurn(() => open(id)));
  showLaws(study, run?.row, (id) => inTurn(() => open(id)));
  if (!run) return;
  const { choice, second, error } = run;
  byId("name").textContent = `Row ${run.row}: ${nameOf(run.id)}`;
  byId("conditions").textContent = run.conditions.slice(0, 8).map((cell) => cell.join(" ")).join(" · ");
  const why = choice.reason && warningItem({ code: choice.left_out ? "left out" : "why", message: choice.reason });
  const said = [error && html("li", { class: "stop" }, error), why, ...run.warnings.map(warningItem)];
  byId("said").replaceChildren(...said.filter((item) => item instanceof Element));
  byId("second").hidden = !second;
  byId("second").children[0].textContent = `Second reading: ${second?.text}`;
  byId("cut").hidden = !plots.otherCuts().length;
  byId("no-idle").ariaPressed = String(choice.idle?.length === 0);
  byId("leave").ariaPressed = String(choice.left_out === true);
  button("accept").disabled = error !== null;
  button("why").disabled = button("reset").disabled = !Object.keys(choice).length;
  button("undo").disabled = !history.length;
  [times.start.value, times.end.value] = run.window?.map((time) => Number(time.toFixed(6))) ?? ["", ""];
}

/**
 * Takes a run that the server gave. Its log is drawn anew unless it is the one in view.
 * @param {Run | null} given
 */
async function take(given) {
  const isInView = given && run && keyOf(given.id) === keyOf(run.id) && given.hash === run.hash;
  complain(null);
  if (given && !isInView) {
    reason.hidden = true;
    const whole = await ask("samples", { run: given.id }).catch((error) => void (given.error ?? complain(error)));
    run = given;
    plots.open(given, whole ?? null);
  } else if (given) {
    run = given;
    plots.update(given);
  }
  show();
}

async function refresh() {
  const answer = /** @type {Study} */ (await ask("study", { run: run?.id }));
  study = answer;
  await (answer.run ? take(answer.run) : open(answer.runs[0]?.id));
}

/** @param {RunId | undefined} id */
async function open(id) {
  if (id) await take(await ask("run", { run: id }));
}

/** @param {number} by */
function step(by) {
  const runs = study?.runs ?? [];
  // Rows that share one cut share its choice, and are passed together.
  const isShown = (/** @type {Listed} */ it) => run !== null && keyOf(it.id) === keyOf(run.id);
  return open(runs[(by > 0 ? runs.findLastIndex(isShown) : runs.findIndex(isShown)) + by]?.id);
}

/** @param {{id: RunId, hash: string, from: Choice, to: Choice}} change */
async function send({ id, ...change }) {
  study = /** @type {Study} */ (await ask("choose", { run: id, change }));
  return study.run;
}

/** @param {Choice} to */
async function choose(to) {
  if (!run) return;
  const change = { id: run.id, hash: run.hash, from: run.choice, to };
  const changed = await send(change);
  history.push({ ...change, to: changed?.choice ?? {} });
  await take(changed);
}

/**
 * What was accepted was another reading, so a move takes that back.
 * @param {Choice} change
 */
function move(change) {
  return choose({ ...run?.choice, ...change, accepted: false });
}

/** @param {boolean} leavesOut */
function askWhy(leavesOut) {
  isLeavingOut = leavesOut;
  reason.hidden = false;
  reason.children[0].children[0].textContent = leavesOut ? "Why is it left out?" : "Why?";
  reason.text.required = leavesOut || run?.choice.left_out;
  reason.text.value = run?.choice.reason ?? "";
  reason.text.select();
  reason.text.focus();
}

/** @param {import("./plots.js").Tool} tool */
function hold(tool) {
  plots.tool = tool;
  for (const name of ["window", "idle", "zoom"]) byId(`tool-${name}`).ariaPressed = String(name === tool);
}

async function accept() {
  if (!run?.choice.accepted) await choose({ ...run?.choice, accepted: true, left_out: false });
  await step(1);
}

/** @param {number} cut */
function takeCut(cut) {
  return move({ cut, window: undefined, temperature_window: undefined, idle: undefined });
}

function nextCut() {
  const others = plots.otherCuts();
  const next = others.find(({ window }) => window[0] > (run?.window?.[0] ?? -Infinity)) ?? others[0];
  return takeCut(next.cut);
}

async function undo() {
  const last = history.pop();
  if (last) await take(await send({ ...last, from: last.to, to: last.from }));
}

/** Each button's id or nothing, its keys, and what it does. @type {[string, string[], () => unknown][]} */
const COMMANDS = [
  ["accept", ["a"], accept],
  ["second", ["s"], () => run?.second && move({ cut: undefined, window: run.second.window, idle: run.second.idle ?? run.choice.idle })],
  ["cut", ["c"], nextCut],
  ["no-idle", ["n"], () => move({ idle: run?.choice.idle?.length === 0 ? undefined : [] })],
  ["leave", ["x"], () => (run?.choice.left_out ? choose({ ...run.choice, left_out: false, reason: undefined }) : askWhy(true))],
  ["why", ["y"], () => askWhy(false)],
  ["reset", ["r"], () => choose({})],
  ["undo", ["u"], undo],
  ["tool-window", ["w"], () => hold("window")],
  ["tool-idle", ["i"], () => hold("idle")],
  ["tool-zoom", ["z"], () => hold("zoom")],
  ["whole", ["0"], () => plots.zoom(plots.extent)],
  ["", ["t"], () => times.start.select()],
  ["", ["arrowdown", "j"], () => step(1)],
  ["", ["arrowup", "k"], () => step(-1)],
  ["", ["+", "="], () => plots.scale(0.4)],
  ["", ["-"], () => plots.scale(2.5)],
  ["", ["arrowleft"], () => plots.pan(-0.3)],
  ["", ["arrowright"], () => plots.pan(0.3)],
];

/** @param {(typeof COMMANDS)[number]} command */
function obey([id, , work]) {
  inTurn(() => (id && (button(id).disabled || button(id).hidden) ? null : work()));
}

for (const command of COMMANDS) if (command[0]) byId(command[0]).onclick = () => obey(command);
document.onkeydown = (event) => {
  if (event.key === "Escape") reason.reset();
  if (event.target instanceof HTMLInputElement || event.altKey) return;
  const key = event.key.toLowerCase();
  const meant = event.ctrlKey || event.metaKey ? (key === "z" ? "u" : "") : key;
  const command = COMMANDS.find(([, keys]) => keys.includes(meant));
  if (!command) return;
  event.preventDefault();
  // A key that is held down must not accept runs that nobody has seen.
  if (!event.repeat || !command[0]) obey(command);
};
reason.onreset = () => {
  reason.hidden = true;
  if (document.activeElement instanceof HTMLElement) document.activeElement.blur();
};
reason.onsubmit = (event) => {
  event.preventDefault();
  const said = { reason: reason.text.value.trim() || undefined, ...(isLeavingOut && { left_out: true, accepted: false }) };
  reason.reset();
  inTurn(() => choose({ ...run?.choice, ...said }));
};
times.onsubmit = (event) => {
  event.preventDefault();
  plots.actions.window([times.start.valueAsNumber, times.end.valueAsNumber], false);
  reason.reset();
};
window.onfocus = () => inTurn(refresh);
inTurn(refresh);
