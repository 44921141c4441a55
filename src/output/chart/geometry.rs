//! Clipping, thinning and dashing of paths, in pixels.

use super::Point;

/// A path may stray this far from its data, in pixels: less than the eye sees.
const TOLERANCE: f64 = 0.15;

#[derive(Debug, Clone, Copy)]
pub(super) struct Frame {
    pub(super) left: f64,
    pub(super) top: f64,
    pub(super) right: f64,
    pub(super) bottom: f64,
}

fn between(from: Point, to: Point, share: f64) -> Point {
    (from.0 + (to.0 - from.0) * share, from.1 + (to.1 - from.1) * share)
}

impl Frame {
    pub(super) fn corners(&self) -> Vec<Point> {
        vec![(self.left, self.top), (self.right, self.top), (self.right, self.bottom), (self.left, self.bottom)]
    }

    /// How far inside each side a point is. A point on a side is inside, however it was rounded.
    fn depths(&self, (x, y): Point) -> [f64; 4] {
        [x - self.left, self.right - x, y - self.top, self.bottom - y].map(|depth| depth + 0.01)
    }

    pub(super) fn holds(&self, point: Point) -> bool {
        self.depths(point).iter().all(|depth| *depth >= 0.0)
    }

    pub(super) fn overlaps(&self, other: &Frame) -> bool {
        self.left < other.right && other.left < self.right && self.top < other.bottom && other.top < self.bottom
    }

    /// The parts of a path that are inside (Liang and Barsky's method).
    pub(super) fn clip_path(&self, path: &[Point]) -> Vec<Vec<Point>> {
        let mut parts: Vec<Vec<Point>> = Vec::new();
        let mut joined = false;
        for pair in path.windows(2) {
            let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
            for (from, to) in self.depths(pair[0]).into_iter().zip(self.depths(pair[1])) {
                match (from < 0.0, to < 0.0) {
                    (true, true) => leave = -1.0,
                    (true, false) => enter = enter.max(from / (from - to)),
                    (false, true) => leave = leave.min(from / (from - to)),
                    (false, false) => {}
                }
            }
            if enter <= leave {
                let end = between(pair[0], pair[1], leave);
                match parts.last_mut() {
                    Some(part) if joined => part.push(end),
                    _ => parts.push(vec![between(pair[0], pair[1], enter), end]),
                }
            }
            joined = enter <= leave && leave == 1.0;
        }
        parts
    }

    /// The part of a polygon that is inside (Sutherland and Hodgman's method).
    pub(super) fn clip_polygon(&self, mut corners: Vec<Point>) -> Vec<Point> {
        for side in 0..4 {
            let mut kept = Vec::with_capacity(corners.len());
            for (&from, &to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
                let (start, end) = (self.depths(from)[side], self.depths(to)[side]);
                if start >= 0.0 {
                    kept.push(from);
                }
                if (start >= 0.0) != (end >= 0.0) {
                    kept.push(between(from, to, start / (start - end)));
                }
            }
            corners = kept;
        }
        corners
    }
}

/// Of successive points in one column of pixels, keeps the lowest and the highest. Keeps both ends of the path.
pub(super) fn thin(path: &[Point]) -> Vec<Point> {
    let mut kept: Vec<Point> = path.first().copied().into_iter().collect();
    let column = |point: &Point| (point.0 + 1e-6).floor();
    for run in path.chunk_by(|a, b| column(a) == column(b)) {
        let height = |a: &usize, b: &usize| run[*a].1.total_cmp(&run[*b].1);
        if let (Some(top), Some(bottom)) = ((0..run.len()).min_by(height), (0..run.len()).max_by(height)) {
            kept.extend([run[top.min(bottom)], run[top.max(bottom)]]);
        }
    }
    kept.extend(path.last());
    kept.dedup();
    kept
}

/// Drops the points that make no visible bend (Douglas and Peucker's method).
pub(super) fn simplify(path: &[Point]) -> Vec<Point> {
    /// The method is quadratic at worst, so it works on pieces of this many points.
    const PIECE: usize = 256;
    // Snapping makes the choice between equally distant points the same on every machine.
    let snap = |value: f64| (value * 64.0 + 1e-4).round() / 64.0;
    let path: Vec<Point> = path.iter().map(|&(x, y)| (snap(x), snap(y))).collect();
    let mut kept: Vec<Point> = path.first().copied().into_iter().collect();
    for start in (0..path.len().saturating_sub(1)).step_by(PIECE) {
        keep_bends(&path[start..path.len().min(start + PIECE + 1)], &mut kept);
    }
    kept
}

/// Adds the points to keep, other than the first.
fn keep_bends(path: &[Point], kept: &mut Vec<Point>) {
    let [from, inner @ .., to] = path else { return };
    let (dx, dy) = (to.0 - from.0, to.1 - from.1);
    let squared_distance = |point: &Point| {
        let along = ((point.0 - from.0) * dx + (point.1 - from.1) * dy) / (dx * dx + dy * dy).max(1e-12);
        let nearest = between(*from, *to, along.clamp(0.0, 1.0));
        (point.0 - nearest.0) * (point.0 - nearest.0) + (point.1 - nearest.1) * (point.1 - nearest.1)
    };
    match inner.iter().map(squared_distance).enumerate().max_by(|a, b| a.1.total_cmp(&b.1)) {
        Some((index, squared)) if squared > TOLERANCE * TOLERANCE => {
            keep_bends(&path[..index + 2], kept);
            keep_bends(&path[index + 1..], kept);
        }
        _ => kept.push(*to),
    }
}

/// A path, already clipped, as dashes.
pub(super) fn dashes(path: &[Point]) -> Vec<Vec<Point>> {
    const DASH: f64 = 5.0;
    const GAP: f64 = 5.0;
    let mut dashes = Vec::new();
    let mut dash: Vec<Point> = path.first().copied().into_iter().collect();
    let mut left = DASH;
    for pair in path.windows(2) {
        let (dx, dy) = (pair[1].0 - pair[0].0, pair[1].1 - pair[0].1);
        let length = (dx * dx + dy * dy).sqrt();
        let mut done = 0.0;
        while length - done > left {
            done += left;
            dash.push(between(pair[0], pair[1], done / length));
            left = if dash.len() > 1 { GAP } else { DASH };
            if dash.len() > 1 {
                dashes.push(std::mem::take(&mut dash));
            }
        }
        left -= length - done;
        if !dash.is_empty() {
            dash.push(pair[1]);
        }
    }
    dashes.push(dash);
    dashes
}
