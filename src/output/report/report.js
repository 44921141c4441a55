"use strict";
// Names are users' text, so they reach the page only as textContent.
function add(parent, tag, text, className) {
  const element = parent.appendChild(document.createElement(tag));
  if (text) element.textContent = text;
  if (className) element.className = className;
  return element;
}

// x = (1, ln values), but for linear terms.
function terms(law, values) {
  return [1, ...law.factors.map((factor, at) => (factor.linear ? values[at] : Math.log(values[at])))];
}

function quadratic(matrix, x) {
  return Math.max(0, matrix.reduce((sum, row, i) => sum + x[i] * row.reduce((inner, m, j) => inner + m * x[j], 0), 0));
}

// The same arithmetic as `cutfit predict`. `margins` comes from margins.js.
function predict(law, curve, values) {
  const part = (factor, x) => (factor.linear ? Math.exp(factor.exponent * x) : x ** factor.exponent);
  const value = law.factors.reduce((product, factor, at) => product * part(factor, values[at]), law.constant);
  if (!law.covariance) return { value };
  const x = terms(law, values);
  if (curve) {
    const free = x.slice(1).filter((_, at) => !law.factors[at].fixed);
    const code = (it, at) => (it.fixed || it.linear ? [] : (2 * Math.log(values[at] / it.min)) / Math.log(it.max / it.min) - 1);
    return globalThis.margins.curved(curve, value, [...law.constants, ...free], law.factors.flatMap(code));
  }
  const error = Math.sqrt(quadratic(law.covariance, x));
  const next = Math.hypot(error, law.additive ? law.scatter / value : law.scatter);
  const { satterthwaite } = law;
  const reach = (sd, isNext) =>
    sd * (satterthwaite ? satterthwaite.widening * globalThis.margins.satterthwaite(satterthwaite, x, sd * sd, isNext) : law.t);
  const ofLaw = (side) => value * Math.exp(side * reach(error, false));
  const ofNext = (side) => value * (law.additive ? Math.max(0, 1 + side * reach(next, true)) : Math.exp(side * reach(next, true)));
  return { value, low: ofLaw(-1), high: ofLaw(1), next_low: ofNext(-1), next_high: ofNext(1) };
}

function extrapolation(data, law, values) {
  const beyond = ({ min, max }, at) => values[at] < min - data.slack * Math.abs(min) || values[at] > max + data.slack * Math.abs(max);
  const outside = law.factors.filter(beyond).map((factor) => data.controls[factor.control].name);
  if (outside.length) return `Extrapolation: ${outside.join(", ")} beyond the tested range.`;
  const far = law.region && quadratic(law.region.matrix, terms(law, values)) > data.far * law.region.max_leverage;
  return far ? "Extrapolation: no run is near this combination." : "";
}

function control(parent, { name, unit, min, max, start }, changed) {
  const row = add(parent, "div", "", "control");
  const label = unit ? `${name} [${unit}]` : name;
  add(row, "span", label);
  const slider = Object.assign(add(row, "input"), { type: "range", min: 0, max: 200, disabled: min === max });
  const box = Object.assign(add(row, "input"), { type: "number", step: "any", value: start });
  for (const input of [slider, box]) input.setAttribute("aria-label", label);
  // A linear term may start at zero, and then the slider is linear too.
  const [there, back] = min > 0 ? [Math.log, Math.exp] : [Number, Number];
  const span = there(max) - there(min);
  const follow = () => (slider.value = (slider.max * (there(box.valueAsNumber) - there(min))) / span);
  slider.addEventListener("input", () => {
    box.value = Number(back(there(min) + (span * slider.value) / slider.max).toPrecision(4));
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
  const curve = data.curves.find(([name]) => name === law.name)?.[1];
  const isKnown = terms(law, values).every(Number.isFinite) && (curve || !law.curved);
  const found = isKnown ? predict(law, curve, values) : { value: NaN };
  element.replaceChildren();
  element.dataset.prediction = JSON.stringify(found);
  add(element, "span", law.group === null ? law.name : `${law.name}, ${law.group}`, "note");
  if (law.curved && !curve) {
    add(element, "span", "This curved law has too many runs for the page. Use cutfit predict.", "flag");
    return;
  }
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
