//! Steady conduction and advection in a plane, by Galerkin's method on bilinear parallelograms.
//!
//! With F = ρC·velocity, the rise θ obeys ∇·(F·θ − k·∇θ) = sources. For every shape function w,
//!
//! ```text
//! ∬ (k·∇θ − F·θ)·∇w dA + ∫outflow (F·n)·θ·w ds = ∫sources q·w ds
//! ```
//!
//! so material enters at ambient, leaves with its heat, and every other boundary is insulated or held at ambient.
//! No diffusion is added for stability: the mesh resolves the thin layers instead, and the method stays second order.

use std::collections::BTreeMap;

use faer::linalg::solvers::Solve;
use faer::sparse::{SparseColMat, Triplet};

pub(super) type Vector = [f64; 2];

/// A held node loses this many watts a metre for each kelvin: 10⁷ times any tool's conductivity.
const HOLD: f64 = 1e11;

#[derive(Debug, Clone, Copy)]
pub(super) struct Medium {
    pub(super) conductivity: f64,
    /// F.
    pub(super) flow: Vector,
}

/// Every index is of one of `nodes`.
#[derive(Debug, Default)]
pub(super) struct Problem {
    pub(super) nodes: Vec<Vector>,
    /// The corners of each parallelogram, in order round it.
    cells: Vec<([usize; 4], Medium)>,
    /// A side, and the heat set free on each unit of its area.
    sources: Vec<([usize; 2], f64)>,
    pub(super) held: Vec<usize>,
}

pub(super) struct Solution {
    pub(super) rises: Vec<f64>,
    /// Each side that material leaves by, and the heat that it takes, for each unit of width.
    pub(super) carried: Vec<([usize; 2], f64)>,
    /// The heat that leaves through the held nodes.
    pub(super) conducted: f64,
}

fn from_to(from: Vector, to: Vector) -> Vector {
    [to[0] - from[0], to[1] - from[1]]
}

fn cross(a: Vector, b: Vector) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

impl Problem {
    /// Adds a grid of `columns` × `rows` nodes and its cells, and returns its nodes row by row.
    /// `shared` names those that an earlier grid already has.
    pub(super) fn grid(
        &mut self,
        (columns, rows): (usize, usize),
        place: impl Fn(usize, usize) -> Vector,
        shared: impl Fn(usize, usize) -> Option<usize>,
        medium: impl Fn(usize) -> Medium,
    ) -> Vec<Vec<usize>> {
        let mut node = |column: usize, row: usize| {
            shared(column, row).unwrap_or_else(|| {
                self.nodes.push(place(column, row));
                self.nodes.len() - 1
            })
        };
        let grid: Vec<Vec<usize>> =
            (0..rows).map(|row| (0..columns).map(|column| node(column, row)).collect()).collect();
        for pair in grid.windows(2) {
            let corners = |at: usize| [pair[0][at], pair[0][at + 1], pair[1][at + 1], pair[1][at]];
            self.cells.extend((0..columns - 1).map(|column| (corners(column), medium(column))));
        }
        grid
    }

    /// Sets `flux` free along a path of nodes.
    pub(super) fn heat(&mut self, path: &[usize], flux: f64) {
        self.sources.extend(path.windows(2).map(|pair| ([pair[0], pair[1]], flux)));
    }

    fn length(&self, [from, to]: [usize; 2]) -> f64 {
        let [x, y] = from_to(self.nodes[from], self.nodes[to]);
        x.hypot(y)
    }

    /// The mean of `values` along a path of nodes.
    pub(super) fn mean(&self, path: &[usize], values: &[f64]) -> f64 {
        let sides = || path.windows(2).map(|pair| (self.length([pair[0], pair[1]]), values[pair[0]] + values[pair[1]]));
        sides().map(|(length, ends)| length * ends / 2.0).sum::<f64>() / sides().map(|(length, _)| length).sum::<f64>()
    }

    /// A cell's two sides from its first corner.
    fn sides(&self, corners: [usize; 4]) -> (Vector, Vector) {
        let [first, second, _, fourth] = corners.map(|corner| self.nodes[corner]);
        (from_to(first, second), from_to(first, fourth))
    }

    /// The outer sides that material leaves by, each with ∫ F·n ds.
    fn outflows(&self) -> Vec<([usize; 2], f64)> {
        let mut outer = BTreeMap::new();
        for &(corners, medium) in &self.cells {
            let (u, v) = self.sides(corners);
            for (from, to) in [0, 1, 2, 3].map(|at| (corners[at], corners[(at + 1) % 4])) {
                let key = [from.min(to), from.max(to)];
                if outer.remove(&key).is_none() {
                    let side = from_to(self.nodes[from], self.nodes[to]);
                    outer.insert(key, cross(medium.flow, side) * cross(u, v).signum());
                }
            }
        }
        outer.into_iter().filter(|(_, outflow)| *outflow > 0.0).collect()
    }

    /// One cell's terms, by Gauss's rule of 2 × 2 points, which is exact here.
    fn cell_matrix(&self, corners: [usize; 4], medium: Medium) -> [[f64; 4]; 4] {
        let (u, v) = self.sides(corners);
        let area = cross(u, v);
        let (near, far) = (0.5 - 0.5 / 3f64.sqrt(), 0.5 + 0.5 / 3f64.sqrt());
        let mut matrix = [[0.0; 4]; 4];
        for (s, t) in [(near, near), (near, far), (far, near), (far, far)] {
            let shapes = [(1.0 - s) * (1.0 - t), s * (1.0 - t), s * t, (1.0 - s) * t];
            let slopes = [(t - 1.0, s - 1.0), (1.0 - t, -s), (t, s), (-t, 1.0 - s)]
                .map(|(ds, dt)| [(ds * v[1] - dt * u[1]) / area, (dt * u[0] - ds * v[0]) / area]);
            for (row, test) in matrix.iter_mut().zip(slopes) {
                for (term, (shape, slope)) in row.iter_mut().zip(shapes.into_iter().zip(slopes)) {
                    let flux = [0, 1].map(|axis| medium.conductivity * slope[axis] - medium.flow[axis] * shape);
                    *term += (flux[0] * test[0] + flux[1] * test[1]) * area.abs() / 4.0;
                }
            }
        }
        matrix
    }

    /// `None` if the equations have no finite solution.
    pub(super) fn solve(&self) -> Option<Solution> {
        let mut terms = Vec::with_capacity(17 * self.cells.len());
        for &(corners, medium) in &self.cells {
            for (row, values) in corners.into_iter().zip(self.cell_matrix(corners, medium)) {
                terms.extend(corners.into_iter().zip(values).map(|(column, value)| Triplet::new(row, column, value)));
            }
        }
        let outflows = self.outflows();
        for &([a, b], outflow) in &outflows {
            let shares = [(a, a, 3.0), (b, b, 3.0), (a, b, 6.0), (b, a, 6.0)];
            terms.extend(shares.map(|(row, column, parts)| Triplet::new(row, column, outflow / parts)));
        }
        terms.extend(self.held.iter().map(|&node| Triplet::new(node, node, HOLD)));
        let size = self.nodes.len();
        let mut values = faer::Mat::<f64>::zeros(size, 1);
        for &(side, flux) in &self.sources {
            side.into_iter().for_each(|node| values[(node, 0)] += flux * self.length(side) / 2.0);
        }
        SparseColMat::<usize, f64>::try_new_from_triplets(size, size, &terms)
            .ok()?
            .sp_lu()
            .ok()?
            .solve_in_place(&mut values);
        let rises = values.col_as_slice(0).to_vec();
        let carried = outflows.into_iter().map(|([a, b], outflow)| ([a, b], outflow * (rises[a] + rises[b]) / 2.0));
        let (carried, conducted) = (carried.collect(), self.held.iter().map(|&node| HOLD * rises[node]).sum());
        rises.iter().all(|rise| rise.is_finite()).then_some(Solution { rises, carried, conducted })
    }
}
