"use strict";
// Names are users' text, so they reach the page only as textContent.
function add(parent, tag, text, className) {
  const element = parent.appendChild(document.createElement(tag));
  if (text) element.textContent = text;
  if (className) element.className = className;
  return element;
}

// xᵀ·matrix·x, where x = (1, ln values).
function quadratic(matrix, values) {
  const x = [1, ...values.map(Math.log)];
  return Math.max(0, matrix.reduce((sum, row, i) => sum + x[i] * row.reduce((inner, m, j) => inner + m * x[j], 0), 0));
}

// The same arithmetic as `cutfit predict`.
function predict(law, values) {
  const value = law.factors.reduce((product, factor, at) => product * values[at] ** factor.exponent, law.constant);
  if (!law.covariance) return { value };
  const error = Math.sqrt(quadratic(law.covariance, values));
  const ofLaw = (side) => value * Math.exp(side * law.t * error);
  const ofNext = (side) =>
    law.additive
      ? Math.max(0, value + side * law.t * Math.hypot(value * error, law.scatter))
      : value * Math.exp(side * law.t * Math.hypot(error, law.scatter));
  return { value, low: ofLaw(-1), high: ofLaw(1), next_low: ofNext(-1), next_high: ofNext(1) };
}

function extrapolation(data, law, values) {
  const beyond = (factor, at) => values[at] < factor.min * (1 - data.slack) || values[at] > factor.max * (1 + data.slack);
  const outside = law.factors.filter(beyond).map((factor) => data.controls[factor.control].name);
  if (outside.length) return `Extrapolation: ${outside.join(", ")} beyond the tested range.`;
  const far = law.region && quadratic(law.region.matrix, values) > data.far * law.region.max_leverage;
  return far ? "Extrapolation: no run is near this combination." : "";
}

function control(parent, { name, unit, min, max, start }, changed) {
  const row = add(parent, "div", "", "control");
  const label = unit ? `${name} [${unit}]` : name;
  add(row, "span", label);
  const slider = Object.assign(add(row, "input"), { type: "range", min: 0, max: 200, disabled: min === max });
  const box = Object.assign(add(row, "input"), { type: "number", step: "any", min: 0, value: start });
  for (const input of [slider, box]) input.setAttribute("aria-label", label);
  const follow = () => (slider.value = (slider.max * Math.log(box.valueAsNumber / min)) / Math.log(max / min));
  slider.addEventListener("input", () => {
    box.value = Number((min * (max / min) ** (slider.value / slider.max)).toPrecision(4));
    changed();
  });
  box.addEventListener("input", () => {
    follow();
    changed();
  });
  follow();
  return box;
}

function show(data, law, element, values) {
  const digits = (value) => (value >= 1e4 && value < 1e9 ? value.toFixed(0) : value.toPrecision(4));
  const found = values.every((value) => value > 0) ? predict(law, values) : { value: NaN };
  element.replaceChildren();
  element.dataset.prediction = JSON.stringify(found);
  add(element, "span", law.group === null ? law.name : `${law.name}, ${law.group}`, "note");
  if (!(found.value > 0 && found.value < Infinity)) {
    add(element, "span", "Give every factor a positive value within reason.", "flag");
    return;
  }
  add(element, "b", `${law.response} = ${digits(found.value)} ${law.unit ?? ""}`);
  if (law.covariance) {
    const between = (low, high) => `${digits(low)} to ${digits(high)}`;
    add(element, "span", `${law.level}: the law ${between(found.low, found.high)}; the next cut ${between(found.next_low, found.next_high)}`);
  } else {
    add(element, "span", "The margins are unknown.");
  }
  add(element, "span", extrapolation(data, law, values), "flag");
}

const source = document.getElementById("calculator-data");
if (source) {
  const data = JSON.parse(source.textContent);
  const rows = data.laws.map(() => add(document.getElementById("predictions"), "div", "", "prediction"));
  const update = () =>
    data.laws.forEach((law, at) => show(data, law, rows[at], law.factors.map((it) => boxes[it.control].valueAsNumber)));
  const boxes = data.controls.map((it) => control(document.getElementById("controls"), it, update));
  update();
}

// Paper cannot be clicked, so what is folded opens for printing.
let opened = [];
addEventListener("beforeprint", () => {
  opened = [...document.querySelectorAll("details:not([open])")];
  opened.forEach((part) => (part.open = true));
});
addEventListener("afterprint", () => opened.forEach((part) => (part.open = false)));
