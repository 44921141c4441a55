//! A scene as SVG: drawn by plotters, then rewritten in fewer bytes, since a report holds hundreds.
//!
//! The result has no ids, styles or scripts, so any number can stand inline in one page.

use std::fmt::Write;

use plotters::prelude::{Color, DrawingBackend, FontTransform, IntoFont, RGBColor, SVGBackend};
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::scene::{Anchor, FINE, Form, Scene, Shape, fine};
use super::text;

/// plotters divides a font's size by this.
const SIZE_PER_EM: f64 = 1.24;
const FONTS: &str = "DejaVu Sans,Verdana,Arial,sans-serif";

pub(super) fn render(scene: &Scene, title: &str) -> String {
    let (width, height) = fine((scene.width, scene.height), FINE);
    let mut drawn = String::new();
    let mut backend = SVGBackend::with_string(&mut drawn, (width as u32, height as u32));
    for shape in &scene.shapes {
        draw(&mut backend, shape);
    }
    drop(backend);
    let title = text::shorten(title, 1.0, 200.0);
    let title = title.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;");
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{}\" height=\"{}\" viewBox=\"0 0 {width} {height}\" \
         role=\"img\" aria-label=\"{title}\" font-family=\"{FONTS}\" stroke-linejoin=\"round\" \
         stroke-linecap=\"round\">\n<rect width=\"{width}\" height=\"{height}\" fill=\"#FFF\"/>\n{}</svg>\n",
        scene.width,
        scene.height,
        compact(&drawn, scene)
    )
}

/// Writing a signal's points and reading them back would take most of a report's time. So plotters gets only the first
/// point of a long line, which no other line can be mistaken for, and `compact` puts in the rest.
fn is_long(shape: &Shape) -> bool {
    matches!(shape.form, Form::Stroke(_)) && shape.points.len() > 32
}

fn draw(backend: &mut SVGBackend, shape: &Shape) {
    let colour = RGBColor(shape.colour.0, shape.colour.1, shape.colour.2);
    let mut points = shape.points.iter().map(|&point| fine(point, FINE));
    let drawn = match &shape.form {
        Form::Stroke(weight) => {
            let count = if is_long(shape) { 1 } else { usize::MAX };
            backend.draw_path(points.take(count), &colour.stroke_width((weight * FINE) as u32))
        }
        Form::Fill(opacity) => backend.fill_polygon(points, &colour.mix(*opacity)),
        Form::Discs(radius) => points.try_for_each(|at| backend.draw_circle(at, (radius * FINE) as u32, &colour, true)),
        Form::Text { text, size, anchor } => {
            let (along, turn) = match anchor {
                Anchor::Start => (HPos::Left, FontTransform::None),
                Anchor::Middle => (HPos::Center, FontTransform::None),
                Anchor::End => (HPos::Right, FontTransform::None),
                Anchor::Upright => (HPos::Center, FontTransform::Rotate270),
            };
            let font = ("sans-serif", size * FINE * SIZE_PER_EM).into_font().transform(turn);
            let style = font.color(&colour).pos(Pos::new(along, VPos::Center));
            points.try_for_each(|at| backend.draw_text(text, &style, at))
        }
    };
    drawn.expect("the backend only appends to a string");
}

/// One element of plotters' output, as the attributes that it may share with its neighbours and the rest.
struct Element {
    /// Paths with the same style become one path; other elements become a group.
    is_path: bool,
    style: String,
    body: String,
}

/// Reads back `name a="1" b="2"/>` or `text a="1">words`. plotters escapes every `<`, `>` and `"` in users' text.
fn element<'a>(source: &str, long_lines: &mut impl Iterator<Item = &'a Shape>) -> Option<Element> {
    let (tag, words) = source.split_once('>')?;
    let (name, attributes) = tag.split_once(' ').filter(|(name, _)| *name != "svg")?;
    let (mut style, mut place, mut path) = (String::new(), String::new(), None);
    let mut pieces = attributes.split('"');
    while let (Some(key), Some(value)) = (pieces.next(), pieces.next()) {
        let _ = match (key.trim_matches([' ', '=']), value) {
            ("opacity", "1") | ("stroke", "none") | ("text-anchor", "start") | ("font-family", _) => Ok(()),
            ("stroke-width", _) if name == "circle" => Ok(()),
            ("points", _) => {
                let pairs = value.split(' ').filter_map(|pair| pair.split_once(','));
                let points = pairs.filter_map(|(x, y)| Some((x.parse().ok()?, y.parse().ok()?)));
                path = Some(match name {
                    "polygon" => relative(points) + "z",
                    _ if value.trim().contains(' ') => relative(points),
                    _ => relative(long_lines.next()?.points.iter().map(|&point| fine(point, FINE))),
                });
                Ok(())
            }
            // Half the height of a digit: plotters' own value centres the small letters.
            ("dy", _) => write!(place, " dy=\".35em\""),
            ("font-size", _) => write!(style, " font-size=\"{:.0}\"", value.parse::<f64>().ok()?),
            (key @ ("x" | "y" | "cx" | "cy" | "r" | "transform"), _) => write!(place, " {key}=\"{value}\""),
            (key, _) => write!(style, " {key}=\"{value}\""),
        };
    }
    Some(match path {
        Some(body) => Element { is_path: true, style, body },
        None if name == "text" => {
            Element { is_path: false, style, body: format!("<text{place}>{}</text>", words.trim_matches('\n')) }
        }
        None => Element { is_path: false, style, body: format!("<{name}{place}/>") },
    })
}

/// (10, 20) and (12, 17) as `M10 20l2-3`.
fn relative(mut points: impl Iterator<Item = (i32, i32)>) -> String {
    let Some(mut last) = points.next() else { return String::new() };
    let mut path = format!("M{} {}l", last.0, last.1);
    for point in points {
        for step in [point.0 - last.0, point.1 - last.1] {
            if step < 0 {
                path.push('-');
            } else if !path.ends_with('l') {
                path.push(' ');
            }
            push_digits(&mut path, step.unsigned_abs());
        }
        last = point;
    }
    path
}

fn push_digits(text: &mut String, number: u32) {
    if number >= 10 {
        push_digits(text, number / 10);
    }
    text.push(char::from(b'0' + (number % 10) as u8));
}

fn compact(drawn: &str, scene: &Scene) -> String {
    let mut long_lines = scene.shapes.iter().filter(|shape| is_long(shape));
    let elements: Vec<Element> = drawn.split('<').filter_map(|source| element(source, &mut long_lines)).collect();
    // Translucent shapes stay apart, so that their overlap shows.
    let alike = |a: &Element, b: &Element| a.is_path == b.is_path && a.style == b.style && !a.style.contains("opacity");
    let mut svg = String::new();
    for run in elements.chunk_by(alike) {
        let (style, bodies) = (&run[0].style, run.iter().map(|element| element.body.as_str()).collect::<String>());
        let _ = if run[0].is_path {
            writeln!(svg, "<path{style} d=\"{bodies}\"/>")
        } else {
            writeln!(svg, "<g{style}>{bodies}</g>")
        };
    }
    svg
}
