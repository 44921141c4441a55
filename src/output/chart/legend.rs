//! The legend: rows of keys and names under the plot.

use indexmap::IndexMap;

use super::geometry::Frame;
use super::marks::{WASH, marker};
use super::scene::{Anchor, Scene};
use super::series::Data;
use super::{Colour, Series, text};

/// Nobody can match more entries than this to their curves.
const MOST_ENTRIES: usize = 30;
const KEY_WIDTH: f64 = 25.0;
const ROW: f64 = 18.0;

/// The legend on its own, no wider than `width`.
pub(super) fn lay_out(all: &[Series], width: f64) -> Scene {
    let mut entries = IndexMap::<String, Vec<&Series>>::new();
    for series in all.iter().filter(|series| !series.name.is_empty()) {
        entries.entry(series.name.clone()).or_default().push(series);
    }
    if entries.len() > MOST_ENTRIES {
        let rest = entries.split_off(MOST_ENTRIES - 1).len();
        entries.insert(format!("and {rest} more"), Vec::new());
    }
    let mut scene = Scene::new(0.0, 0.0);
    let mut x = 0.0;
    for (name, members) in entries {
        let name = text::shorten(&name, text::SMALL, width - KEY_WIDTH - 6.0);
        let length = KEY_WIDTH + 6.0 + text::width(&name, text::SMALL);
        if scene.height == 0.0 || x + length > width {
            (x, scene.height) = (0.0, scene.height + ROW);
        }
        let y = scene.height - ROW / 2.0;
        // Many spans may share a name, and their washes must not pile up in the key.
        let mut drawn = Vec::new();
        for series in members {
            let kind = std::mem::discriminant(&series.data);
            if !drawn.contains(&kind) {
                drawn.push(kind);
                key(&mut scene, series, x, y);
            }
        }
        scene.text(&name, (x + KEY_WIDTH + 6.0, y), text::SMALL, Anchor::Start, Colour::BLACK);
        x += length + 16.0;
    }
    scene
}

fn key(scene: &mut Scene, series: &Series, left: f64, y: f64) {
    let right = left + KEY_WIDTH;
    match series.data {
        Data::Markers(_, shape) => marker(scene, ((left + right) / 2.0, y), shape, series),
        Data::Band(_) | Data::Polygon(_) | Data::Span(..) => {
            scene.fill(Frame { left, right, top: y - 6.0, bottom: y + 6.0 }.corners(), series.colour, WASH);
        }
        Data::Labels(_) => {}
        _ if series.dashed => scene.dashed(&[(left, y), (right, y)], series.colour, series.weight),
        _ => scene.stroke(vec![(left, y), (right, y)], series.colour, series.weight),
    }
}
