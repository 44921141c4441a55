// What the calculator needs for a law in blocks, with a calibration, or curved. A report holds it only if it has one.

/**
 * @typedef {{dof: number, stated: number, doubt: number[][] | null, of_scatter: number, nodes: number[][]}} Satterthwaite
 * @typedef {{lengths: number[], ratio: number, weight: number, squares: number}} GridPoint
 * @typedef {{lower: number[][], design: number[][], inner: number[][], misses: number[], pull: number[]}} Factorised
 * @typedef {{coded: number[][], scales: number[], misses: number[], q: number[][], r_inverse: number[][], dof: number,
 *   stated: number, level: number, points: GridPoint[], factorised?: Factorised[]}} Curve
 */

/** @type {(a: number[], b: number[]) => number} */
const dot = (a, b) => a.reduce((sum, value, at) => sum + value * b[at], 0);

/**
 * Student's t for the variance at x, by barycentric interpolation in 1/dof. Each node is 1/dof, ln t and a weight.
 * @param {Satterthwaite} it
 * @param {number[]} x
 * @param {number} variance
 * @param {boolean} isNext
 */
function satterthwaite(it, x, variance, isNext) {
  const doubt = it.doubt ? dot(it.doubt.map((row) => dot(row, x)), x) + (isNext ? it.of_scatter : 0) : 0;
  const inverse = ((variance - it.stated) ** 2 / it.dof + doubt ** 2) / variance ** 2;
  const at = Math.min(1, Math.max(1e-6, inverse || 0));
  const shares = it.nodes.map(([node, , weight]) => weight / (at - node || 1e-30));
  return Math.exp(dot(shares, it.nodes.map((node) => node[1])) / shares.reduce((sum, share) => sum + share));
}

/**
 * L⁻¹·column, for as many rows as L has.
 * @param {number[][]} lower
 * @param {number[]} column
 */
function forward(lower, column) {
  /** @type {number[]} */
  const solved = [];
  for (const [at, row] of lower.entries()) solved.push((column[at] - dot(solved, row)) / row[at]);
  return solved;
}

/** @param {number[][]} matrix */
function cholesky(matrix) {
  /** @type {number[][]} */
  const lower = [];
  for (const [at, row] of matrix.entries()) {
    const left = forward(lower, row);
    lower.push([...left, Math.sqrt(row[at] - dot(left, left))]);
  }
  return lower;
}

/**
 * The correction's covariance between z and each condition, over the variance of one run.
 * @param {Curve} curve
 * @param {GridPoint} point
 * @param {number[]} z
 */
function covariances(curve, { lengths, ratio }, z) {
  return curve.coded.map((row, i) => {
    const distance = lengths.reduce((sum, length, at) => sum + ((row[at] - z[at]) / length) ** 2, 0);
    return ratio * curve.scales[i] * Math.exp(-distance / 2);
  });
}

/** @type {(curve: Curve, point: GridPoint) => Factorised} */
function factorise(curve, point) {
  const lower = cholesky(
    curve.coded.map((z, i) => covariances(curve, point, z).map((cell, j) => cell * curve.scales[i] + Number(i === j))),
  );
  const design = curve.q[0].map((_, j) => forward(lower, curve.q.map((row) => row[j])));
  const inner = cholesky(design.map((a) => design.map((b) => dot(a, b))));
  const misses = forward(lower, curve.misses.map((miss, i) => miss * curve.scales[i]));
  return { lower, design, inner, misses, pull: forward(inner, design.map((column) => dot(column, misses))) };
}

/**
 * The chance that Student's t is under t (Abramowitz and Stegun, 26.7.3 and 26.7.4).
 * @param {number} t
 * @param {number} dof
 */
function below(t, dof) {
  const angle = Math.atan(t / Math.sqrt(dof));
  const cosine = Math.cos(angle);
  let sum = 0;
  for (let k = 2 + (dof % 2), term = 1; k <= dof; term *= (cosine * cosine * (k - 1)) / k, k += 2) sum += term;
  return 0.5 + (dof % 2 ? (angle + Math.sin(angle) * cosine * sum) / Math.PI : (Math.sin(angle) * sum) / 2);
}

/**
 * The prediction of a curved law, from the power law's value, its row x of the design, and the coded factors z.
 * @param {Curve} curve
 * @param {number} plain
 * @param {number[]} x
 * @param {number[]} z
 */
function curved(curve, plain, x, z) {
  curve.factorised ??= curve.points.map((point) => factorise(curve, point));
  const q = x.map((_, j) => dot(x, curve.r_inverse.map((row) => row[j])));
  const parts = curve.factorised.map(({ lower, design, inner, misses, pull }, at) => {
    const point = curve.points[at];
    const near = forward(lower, covariances(curve, point, z));
    const rest = forward(inner, design.map((column, j) => q[j] - dot(column, near)));
    const spread = point.ratio - dot(near, near) + dot(rest, rest);
    const scales = [0, 1].map((own) => Math.sqrt((point.squares / curve.dof) * (spread + own) + curve.stated));
    return { weight: point.weight, centre: dot(near, misses) + dot(rest, pull), scales };
  });
  /** @type {(own: number, probability: number) => number} */
  const quantile = (own, probability) => {
    let log = 0;
    for (let step = 16; step > 1e-10; step /= 2) {
      const share = parts.reduce((sum, it) => sum + it.weight * below((log - it.centre) / it.scales[own], curve.dof), 0);
      log += share < probability ? step : -step;
    }
    return plain * Math.exp(log);
  };
  const [low, high] = [(1 - curve.level) / 2, (1 + curve.level) / 2];
  return {
    value: quantile(1, 0.5),
    low: quantile(0, low),
    high: quantile(0, high),
    next_low: quantile(1, low),
    next_high: quantile(1, high),
  };
}

Object.assign(globalThis, { margins: { satterthwaite, curved } });
