// One log's channels with what was read from them, and the drags that change it.

import { byId, html } from "./dom.js";

/** @typedef {"window" | "idle" | "zoom"} Tool */
/** @typedef {{tool: Tool, fixed: number, moving: number, replaces?: Stretch, idle: Stretch[], lags: boolean}} Drag */
/**
 * @typedef {object} Actions
 * @property {(between: Stretch | null) => Promise<Samples>} samples
 * @property {(window: Stretch, lags: boolean) => void} window
 * @property {(idle: Stretch[]) => void} idle
 * @property {(cut: number) => void} cut
 */

const SHADES = { window: "#009e7330", idle: "#7b52c42e", zoom: "#0072b226", other: "#0000001a" };
/** In pixels: how near an edge takes hold of it, and the least that is a drag and no click. */
const [GRIP, LEAST_DRAG] = [7, 4];
const [CAPTION_HEIGHT, LEAST_HEIGHT, NARROW_HEIGHT, AXIS_HEIGHT] = [20, 84, 150, 26];

export class Plots {
  /** @type {Tool} */ tool = "window";
  /** @type {Run | null} */ run = null;
  /** @type {Samples | null} */ whole = null;
  /** @type {{name: string, chart: uPlot, caption: HTMLElement, header: string}[]} */ charts = [];
  /** @type {Stretch} */ view = [0, 1];
  /** @type {Drag | null} */ drag = null;
  isSingle = false;
  isLoading = false;

  /** @param {Actions} actions */
  constructor(actions) {
    this.actions = actions;
    new ResizeObserver(() => requestAnimationFrame(() => this.fit())).observe(byId("plots"));
  }

  /** @returns {Stretch} */
  get extent() {
    const times = this.whole?.times ?? [];
    return [times[0] ?? 0, times.at(-1) ?? 1];
  }

  /**
   * Shows another log. Among many cuts, the view starts on the run's own.
   * @param {Run} run
   * @param {Samples | null} whole
   */
  open(run, whole) {
    for (const { chart } of this.charts) chart.destroy();
    byId("plots").replaceChildren();
    [this.run, this.whole, this.drag, this.charts] = [run, whole, null, []];
    this.view = this.extent;
    const isRead = (/** @type {{name: string}} */ channel) => Number(run.readings.some((it) => it.name === channel.name));
    const channels = [...(whole?.channels ?? [])].sort((a, b) => isRead(b) - isRead(a));
    this.charts = channels.map(({ name, unit }, at) => this.chart(name, unit, at === channels.length - 1));
    this.update(run);
    this.fit();
    const [start, end] = run.window ?? this.extent;
    this.zoom(run.found.length > 6 ? [start - 2 * (end - start), end + 2 * (end - start)] : this.extent);
  }

  /** @param {Run} run */
  update(run) {
    [this.run, this.drag] = [run, null];
    for (const { name, caption, header, chart } of this.charts) {
      caption.textContent = this.reading(name)?.text ?? header;
      caption.className = this.reading(name) ? "" : "unused";
      chart.redraw();
    }
  }

  /** @param {string} name */
  reading(name) {
    return this.run?.readings.find((reading) => reading.name === name);
  }

  /** The channels that are read get twice the height of the others. */
  fit() {
    const box = byId("plots");
    const weight = (/** @type {string} */ name) => (this.reading(name) ? 2 : 1);
    const weights = this.charts.reduce((sum, { name }) => sum + weight(name), 0);
    const room = box.clientHeight - AXIS_HEIGHT - CAPTION_HEIGHT * this.charts.length - 2;
    const isNarrow = getComputedStyle(box).overflowY === "visible";
    this.charts.forEach(({ name, chart }, at) => {
      const height = Math.max(LEAST_HEIGHT, isNarrow ? (NARROW_HEIGHT * weight(name)) / 2 : (room * weight(name)) / weights);
      chart.setSize({ width: box.clientWidth, height: Math.floor(height) + (at === this.charts.length - 1 ? AXIS_HEIGHT : 0) });
    });
  }

  /**
   * @param {string} name
   * @param {string | null} unit
   * @param {boolean} isLast
   */
  chart(name, unit, isLast) {
    const caption = html("figcaption", {});
    const figure = byId("plots").appendChild(html("figure", {}, caption));
    const points = { show: (/** @type {uPlot} */ chart) => this.isSingle && chart.data[0].length < chart.width / 6, size: 5 };
    const line = { stroke: "#0072b2", width: 1, points };
    const look = { stroke: "#586472", font: "11px system-ui, sans-serif", grid: { stroke: "#eef0f3", width: 1 }, ticks: { show: false } };
    /** @type {(chart: uPlot, ticks: number[]) => string[]} */
    const plain = (_, ticks) => ticks.map((tick) => String(Number(tick.toPrecision(15))));
    /** @type {(chart: uPlot, ticks: number[]) => string[]} */
    const times = (chart, ticks) => plain(chart, ticks).map((tick) => (this.whole?.timed ? `${tick} s` : tick));
    /** @type {uPlot.Options} */
    const options = {
      width: 600,
      height: LEAST_HEIGHT,
      padding: [5, 14, isLast ? 0 : 5, 0],
      legend: { show: false },
      cursor: { y: false, drag: { x: false, y: false }, points: { show: false }, bind: { dblclick: () => null } },
      scales: { x: { time: false, range: () => this.view }, y: { range: (_, low, high) => uPlot.rangeNum(low ?? 0, high ?? 1, 0.08, true) } },
      axes: [
        { ...look, size: isLast ? AXIS_HEIGHT : 0, space: 90, values: isLast ? times : () => [] },
        { ...look, size: 56, space: 26, values: plain },
      ],
      series: [{}, line, line],
      bands: [{ series: [1, 2], fill: "#0072b2a0" }],
      hooks: { drawAxes: [(chart) => this.shade(chart, name)], draw: [(chart) => this.mark(chart, name)] },
    };
    const chart = new uPlot(options, [[], [], []], figure);
    this.listen(chart, name);
    return { name, chart, caption, header: unit ? `${name} [${unit}]` : name };
  }

  /** @param {Samples} samples */
  draw(samples) {
    this.isSingle = samples.single;
    for (const { name, chart } of this.charts) {
      const range = samples.channels.find((channel) => channel.name === name)?.range ?? [];
      chart.setData([range.length ? samples.times : [], range.map((it) => it[1]), range.map((it) => it[0])]);
    }
  }

  /**
   * Shows a stretch at once from the whole log's points, and then asks for finer ones.
   * @param {Stretch} stretch
   */
  zoom([start, end]) {
    const [first, last] = this.extent;
    const least = Math.max((last - first) * 1e-9, Math.abs(last) * 1e-14);
    const length = Math.min(Math.max(end - start, least), last - first);
    start = Math.min(Math.max(start, first), last - length);
    this.view = length < last - first ? [start, start + length] : [first, last];
    if (this.whole) this.draw(this.whole);
    this.refine();
  }

  /** Each question reads the log again, so only one is asked at a time. */
  async refine() {
    const { view, whole } = this;
    if (this.isLoading || !whole || view[1] - view[0] > 0.7 * (this.extent[1] - this.extent[0])) return;
    this.isLoading = true;
    const margin = (view[1] - view[0]) / 10;
    const finer = await this.actions.samples([view[0] - margin, view[1] + margin]).catch(() => null);
    this.isLoading = false;
    if (this.view !== view) this.refine();
    else if (finer) this.draw(finer);
  }

  /**
   * @param {number} factor
   * @param {number} about
   */
  scale(factor, about = (this.view[0] + this.view[1]) / 2) {
    this.zoom([about + (this.view[0] - about) * factor, about + (this.view[1] - about) * factor]);
  }

  /** @param {number} share */
  pan(share) {
    const by = share * (this.view[1] - this.view[0]);
    this.zoom([this.view[0] + by, this.view[1] + by]);
  }

  /**
   * The window and the idle that are drawn on a channel. One that is not read shows those of the first that is.
   * @param {string} name
   * @returns {[Tool, Stretch][]}
   */
  stretches(name) {
    const reading = this.reading(name) ?? this.run?.readings[0];
    const idle = this.run?.choice.idle ?? reading?.zero.idle ?? [];
    /** @type {[Tool, Stretch][]} */
    const all = idle.map((stretch) => ["idle", stretch]);
    return reading ? [["window", reading.window], ...all] : all;
  }

  /** The found cuts that the run does not take, each with its number. */
  otherCuts() {
    const own = this.run?.window;
    const all = (this.run?.found ?? []).map((window, at) => ({ window, cut: at + 1 }));
    return all.filter(({ window }) => !own || window[1] < own[0] || window[0] > own[1]);
  }

  /**
   * @param {uPlot} chart
   * @param {(x: (time: number) => number) => void} paint
   */
  clipped(chart, paint) {
    const { ctx, bbox } = chart;
    ctx.save();
    ctx.beginPath();
    ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
    ctx.clip();
    paint((time) => chart.valToPos(time, "x", true));
    ctx.restore();
  }

  /**
   * @param {uPlot} chart
   * @param {string} name
   */
  shade(chart, name) {
    const { ctx, bbox } = chart;
    this.clipped(chart, (x) => {
      /** @type {(kind: keyof typeof SHADES, stretch: Stretch) => void} */
      const fill = (kind, stretch) => {
        const [start, end] = stretch.map((time) => Math.min(Math.max(x(time), -9), bbox.left + bbox.width + 9));
        ctx.fillStyle = SHADES[kind];
        ctx.fillRect(start, bbox.top, end - start, bbox.height);
        ctx.fillStyle = `${SHADES[kind].slice(0, 7)}${kind === "other" ? "00" : "b0"}`;
        for (const edge of [start, end]) ctx.fillRect(edge - devicePixelRatio / 2, bbox.top, devicePixelRatio, bbox.height);
      };
      const isElsewhere = this.drag?.tool === "window" && this.drag.lags !== (this.reading(name)?.lags ?? false);
      const drag = isElsewhere ? null : this.drag;
      for (const { window } of this.otherCuts()) fill("other", window);
      for (const [tool, stretch] of this.stretches(name)) {
        const isReplaced = drag?.tool === tool && (tool === "window" || stretch === drag.replaces);
        if (!isReplaced) fill(tool, stretch);
      }
      if (drag) fill(drag.tool, [drag.fixed, drag.moving]);
    });
  }

  /**
   * @param {uPlot} chart
   * @param {string} name
   */
  mark(chart, name) {
    const { ctx } = chart;
    const reading = this.reading(name);
    this.clipped(chart, (x) => {
      /** @type {(corners: number[][], colour: string, width: number, dashes: number[]) => void} */
      const stroke = (corners, colour, width, dashes) => {
        ctx.beginPath();
        for (const [time, level] of corners) ctx.lineTo(x(time), chart.valToPos(level, "y", true));
        [ctx.strokeStyle, ctx.lineWidth] = [colour, width * devicePixelRatio];
        ctx.setLineDash(dashes.map((dash) => dash * devicePixelRatio));
        ctx.stroke();
      };
      if (!reading) return;
      const { level, window, zero } = reading;
      stroke(zero.corners, "#222", 1, [5, 4]);
      if (level !== null) stroke([[window[0], level], [window[1], level]], "#d55e00", 2, []);
    });
  }

  /**
   * @param {uPlot} chart
   * @param {string} name
   */
  listen(chart, name) {
    const { over } = chart;
    const timeAt = (/** @type {MouseEvent} */ event) => {
      const place = Math.min(Math.max(event.clientX - over.getBoundingClientRect().left, 0), over.clientWidth);
      // To about a tenth of a pixel, so that review.toml has short numbers.
      const decimals = Math.ceil(-Math.log10((this.view[1] - this.view[0]) / over.clientWidth / 3));
      return Number(chart.posToVal(place, "x").toFixed(Math.min(Math.max(decimals, 0), 15)));
    };
    const apart = (/** @type {number} */ a, /** @type {number} */ b) => Math.abs(chart.valToPos(a, "x") - chart.valToPos(b, "x"));
    const edgeAt = (/** @type {number} */ time) => {
      const edges = this.stretches(name).flatMap(([tool, stretch]) => [0, 1].map((end) => ({ tool, stretch, end, off: apart(stretch[end], time) })));
      return edges.filter(({ off }) => off <= GRIP && this.tool !== "zoom").sort((a, b) => a.off - b.off)[0];
    };
    const cutAt = (/** @type {number} */ time) => this.otherCuts().find(({ window }) => window[0] <= time && time <= window[1]);
    /** @type {{time: number, drag: Drag} | null} */
    let press = null;
    over.onpointerdown = (event) => {
      if (event.button !== 0) return;
      const [time, idle] = [timeAt(event), this.stretches(name).filter(([tool]) => tool === "idle").map((it) => it[1])];
      const edge = edgeAt(time);
      const held = edge ? { tool: edge.tool, fixed: edge.stretch[1 - edge.end], replaces: edge.stretch } : { tool: this.tool, fixed: time };
      press = { time, drag: { ...held, moving: time, idle, lags: this.reading(name)?.lags ?? false } };
      over.setPointerCapture(event.pointerId);
    };
    over.onpointermove = (event) => {
      const time = timeAt(event);
      byId("cursor").textContent = this.whole?.timed ? `at ${time} s` : `at sample ${time}`;
      over.style.cursor = edgeAt(time) ? "ew-resize" : cutAt(time) ? "pointer" : "crosshair";
      if (!press || (!this.drag && apart(press.time, time) < LEAST_DRAG)) return;
      this.drag = { ...press.drag, moving: time };
      for (const { chart } of this.charts) chart.redraw(false);
    };
    over.onpointercancel = () => {
      press = null;
      if (this.run) this.update(this.run);
    };
    over.onpointerup = (event) => {
      const [wasPressed, other] = [press !== null, cutAt(timeAt(event))];
      press = null;
      if (wasPressed && this.drag) this.drop(this.drag);
      else if (wasPressed && other) this.actions.cut(other.cut);
    };
    over.ondblclick = () => this.zoom(this.extent);
    over.onwheel = (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.scale(event.deltaY > 0 ? 1.25 : 0.8, timeAt(event));
    };
  }

  /** @param {Drag} drag */
  drop({ tool, fixed, moving, replaces, idle, lags }) {
    /** @type {Stretch} */
    const stretch = [Math.min(fixed, moving), Math.max(fixed, moving)];
    if (tool === "zoom") {
      this.drag = null;
      this.zoom(stretch);
    } else if (tool === "window") {
      this.actions.window(stretch, lags);
    } else {
      // A new idle takes the place of any on its side of the window.
      const isBefore = (/** @type {Stretch} */ it) => it[0] < (this.run?.window?.[0] ?? stretch[0]);
      const kept = idle.filter((it) => (replaces ? it !== replaces : isBefore(it) !== isBefore(stretch)));
      this.actions.idle([...kept, stretch].sort((a, b) => a[0] - b[0]));
    }
  }
}
