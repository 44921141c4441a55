// The list of runs on one side of the log, and the laws on the other.

import { byId, html, svg } from "./dom.js";

/** @param {RunId} id */
export function keyOf(id) {
  return JSON.stringify([id.file, id.part]);
}

/** @param {RunId} id */
export function nameOf(id) {
  return id.part ? `${id.file}, ${id.part}` : id.file;
}

/** @param {Warning} warning */
export function warningItem(warning) {
  const parts = warning.message.split("`");
  const prose = parts.length % 2 ? parts.map((part, at) => (at % 2 ? html("code", {}, part) : part)) : [warning.message];
  return html("li", {}, html("b", {}, warning.code), ...prose);
}

/**
 * @param {Listed[]} runs
 * @param {Run | null} shown
 * @param {(id: RunId) => void} open
 */
export function showRuns(runs, shown, open) {
  const list = byId("runs");
  const tag = (/** @type {string | null} */ text) => text && html("span", { class: `tag ${text}` }, text.replace("left-", "left "));
  const items = document.createDocumentFragment();
  for (const run of runs) {
    const isShown = shown !== null && keyOf(run.id) === keyOf(shown.id);
    const name = html("span", { class: "file", title: nameOf(run.id) }, html("bdi", {}, nameOf(run.id)));
    const parts = [html("b", {}, String(run.row)), name, tag(run.flag), tag(run.verdict)];
    const button = html("button", { type: "button", "aria-current": String(isShown) }, ...parts);
    button.onclick = () => open(run.id);
    items.append(html("li", {}, button));
  }
  list.replaceChildren(items);
  // Only the list scrolls: on a narrow screen the page must stay on the log.
  const [own, all] = [list.querySelector("[aria-current=true]")?.getBoundingClientRect(), list.getBoundingClientRect()];
  if (own) list.scrollTop += Math.min(own.top - all.top, 0) + Math.max(own.bottom - all.bottom, 0);
  byId("progress").textContent = `${runs.filter((run) => run.verdict).length} of ${runs.length} reviewed`;
}

/**
 * @param {Residual[]} residuals
 * @param {number | undefined} shownRow
 * @param {(id: RunId) => void} open
 */
function residualPlot(residuals, shownRow, open) {
  const most = Number(residuals.reduce((most, run) => Math.max(most, Math.abs(run.error)), 0.01).toPrecision(2));
  const last = residuals.reduce((last, run) => Math.max(last, run.row), 2);
  const point = (/** @type {Residual} */ run) => {
    const place = { cx: 56 + (196 * (run.row - 1)) / (last - 1), cy: 40 - (32 * run.error) / most, r: 3.5 };
    const circle = svg("circle", { ...place, class: run.row === shownRow ? "shown" : "", "data-row": run.row }, svg("title", {}, run.label));
    circle.onclick = () => run.id && open(run.id);
    return circle;
  };
  return svg(
    "svg",
    { viewBox: "0 0 264 94", role: "img", "aria-label": "The law's error in each run" },
    svg("line", { x1: 48, x2: 260, y1: 40, y2: 40 }),
    svg("text", { x: 0, y: 12 }, `+${most} %`),
    svg("text", { x: 0, y: 75 }, `−${most} %`),
    svg("text", { x: 154, y: 91, "text-anchor": "middle" }, "the law's error by row; click to open"),
    ...residuals.map(point),
  );
}

/**
 * @param {Study} study
 * @param {number | undefined} shownRow
 * @param {(id: RunId) => void} open
 */
export function showLaws(study, shownRow, open) {
  const row = (/** @type {string[]} */ cells, /** @type {number} */ at) => html("tr", {}, ...cells.map((cell) => html(at ? "td" : "th", {}, cell)));
  const parts = study.laws.map((law) =>
    html(
      "section",
      { class: "law" },
      html("h3", {}, `${law.name}, from ${law.note}`),
      html("p", { class: "formula" }, law.formula),
      html("table", {}, ...law.table.map(row)),
      law.residuals.length ? residualPlot(law.residuals, shownRow, open) : null,
    ),
  );
  if (study.optimum) {
    const { point, note } = study.optimum;
    const texts = [html("p", { class: "formula" }, point), html("p", { class: "note" }, note)];
    parts.unshift(html("section", { id: "optimum" }, html("h3", {}, "optimum"), ...texts));
  }
  if (study.stop) parts.push(html("p", { class: "stop" }, html("b", {}, "cutfit run would stop here. "), study.stop));
  if (!parts.length) parts.push(html("p", { class: "note" }, "Nothing is fitted. A study that cutfit init drafts in this folder applies these choices."));
  parts.push(html("ul", { class: "warnings" }, ...study.warnings.map(warningItem)));
  byId("laws").replaceChildren(...parts);
  byId("saved").textContent = `Choices are saved in ${study.file}.`;
}
