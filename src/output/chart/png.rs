//! A scene as PNG. plotters draws it at twice the size, and averaging smooths the edges.

use ab_glyph::{Font, PxScale};
use plotters::prelude::{BitMapBackend, Color, DrawingBackend, RGBColor};

use super::scene::{Anchor, FINE, Ink, Scene, Shape, fine};
use super::{Point, text};

/// A larger drawing is made coarser, which keeps it under 200 MB of memory.
const MOST_PIXELS: f64 = 64e6;

pub(super) fn render(scene: &Scene) -> Vec<u8> {
    let grid = FINE.min((MOST_PIXELS / (scene.width * scene.height)).sqrt());
    let [width, height] = [scene.width, scene.height].map(|length| (length * grid / 2.0).ceil() as usize);
    let mut large = vec![u8::MAX; 4 * width * height * 3];
    let mut backend = BitMapBackend::with_buffer(&mut large, (2 * width as u32, 2 * height as u32));
    for shape in &scene.shapes {
        draw(&mut backend, shape, grid);
    }
    drop(backend);

    let mut pixels = Vec::with_capacity(width * height * 3);
    for rows in large.chunks_exact(12 * width) {
        let (upper, lower) = rows.split_at(6 * width);
        for (a, b) in upper.chunks_exact(6).zip(lower.chunks_exact(6)) {
            let mean = |at: usize| ((a[at] as u16 + a[at + 3] as u16 + b[at] as u16 + b[at + 3] as u16 + 2) / 4) as u8;
            pixels.extend_from_slice(&[mean(0), mean(1), mean(2)]);
        }
    }
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width as u32, height as u32);
    encoder.set_color(png::ColorType::Rgb);
    let written = encoder.write_header().and_then(|mut writer| writer.write_image_data(&pixels));
    written.expect("the picture has pixels, as many as its header says, and goes to memory");
    bytes
}

// The backend draws into memory and skips what lies outside, so its results hold no error.
fn draw(backend: &mut BitMapBackend, shape: &Shape, grid: f64) {
    let colour = RGBColor(shape.colour.0, shape.colour.1, shape.colour.2);
    let disc = |backend: &mut BitMapBackend, at: Point, radius: f64| {
        let _ = backend.draw_circle(fine(at, grid), (radius * grid) as u32, &colour, true);
    };
    match &shape.ink {
        // plotters' wide lines have holes where they double back, so each piece is drawn on its own.
        Ink::Stroke(weight) => {
            for pair in shape.points.windows(2) {
                let ((x0, y0), (x1, y1)) = (pair[0], pair[1]);
                let scale = weight / 2.0 / (x1 - x0).hypot(y1 - y0).max(1e-9);
                let (dx, dy) = ((y0 - y1) * scale, (x1 - x0) * scale);
                let corners = [(x0 + dx, y0 + dy), (x1 + dx, y1 + dy), (x1 - dx, y1 - dy), (x0 - dx, y0 - dy)];
                fill(backend, &corners, grid, &colour);
            }
            shape.points.iter().for_each(|&at| disc(backend, at, weight / 2.0 - 0.25));
        }
        Ink::Fill(opacity) => fill(backend, &shape.points, grid, &colour.mix(*opacity)),
        Ink::Discs(radius) => shape.points.iter().for_each(|&at| disc(backend, at, *radius)),
        Ink::Text { text, size, anchor } => {
            shape.points.iter().for_each(|&at| write(backend, text, fine(at, grid), size * grid, *anchor, colour));
        }
    }
}

/// Fills row by row. plotters' own fill paints some rows twice, which streaks a translucent band.
fn fill(backend: &mut BitMapBackend, corners: &[Point], grid: f64, colour: &impl Color) {
    let mut crossings: Vec<(i32, i32)> = Vec::new();
    for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
        let (top, bottom) = if from.1 < to.1 { (from, to) } else { (to, from) };
        for row in (top.1 * grid).round() as i32..(bottom.1 * grid).round() as i32 {
            let share = (((f64::from(row) + 0.5) / grid - top.1) / (bottom.1 - top.1)).clamp(0.0, 1.0);
            crossings.push((row, ((top.0 + (bottom.0 - top.0) * share) * grid).round() as i32));
        }
    }
    crossings.sort_unstable();
    for pair in crossings.chunks_exact(2) {
        let (row, from, to) = (pair[0].0, pair[0].1, pair[1].1);
        if from < to {
            let _ = backend.draw_rect((from, row), (to, row + 1), &colour.filled(), true);
        }
    }
}

/// Sets the letters one by one. plotters' own text drops their side bearings, which spaces them unevenly.
fn write(backend: &mut BitMapBackend, words: &str, at: (i32, i32), size: f64, anchor: Anchor, colour: RGBColor) {
    let font = &*text::FONT;
    let scale = PxScale::from(size as f32 * font.height_unscaled() / font.units_per_em().unwrap_or(1.0));
    let mut pen = match anchor {
        Anchor::Start => 0.0,
        Anchor::Middle | Anchor::Upright => -text::width(words, size) / 2.0,
        Anchor::End => -text::width(words, size),
    };
    for letter in words.chars() {
        let glyph = font.glyph_id(letter).with_scale_and_position(scale, (pen as f32, 0.35 * size as f32));
        if let Some(outline) = font.outline_glyph(glyph) {
            let corner = outline.px_bounds().min;
            outline.draw(|x, y, cover| {
                let (x, y) = (x as i32 + corner.x as i32, y as i32 + corner.y as i32);
                let pixel = if anchor == Anchor::Upright { (at.0 + y, at.1 - x) } else { (at.0 + x, at.1 + y) };
                let _ = backend.draw_pixel(pixel, colour.mix(cover.min(1.0).into()).to_backend_color());
            });
        }
        pen += text::advance(letter) * size;
    }
}
