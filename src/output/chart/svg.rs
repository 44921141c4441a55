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
        compact(&drawn)
    )
}

fn draw(backend: &mut SVGBackend, shape: &Shape) {
    let colour = RGBColor(shape.colour.0, shape.colour.1, shape.colour.2);
    let mut points = shape.points.iter().map(|&point| fine(point, FINE));
    let drawn = match &shape.form {
        Form::Stroke(weight) => backend.draw_path(points, &colour.stroke_width((weight * FINE) as u32)),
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
fn element(source: &str) -> Option<Element> {
    let (tag, words) = source.split_once('>')?;
    let (name, attributes) = tag.split_once(' ').filter(|(name, _)| *name != "svg")?;
    let (mut style, mut place, mut path) = (String::new(), String::new(), None);
    let mut pieces = attributes.split('"');
    while let (Some(key), Some(value)) = (pieces.next(), pieces.next()) {
        let _ = match (key.trim_matches([' ', '=']), value) {
            ("opacity", "1") | ("stroke", "none") | ("text-anchor", "start") | ("font-family", _) => Ok(()),
            ("stroke-width", _) if name == "circle" => Ok(()),
            ("points", _) => {
                path = Some(relative(value) + if name == "polygon" { "z" } else { "" });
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

/// `10,20 12,17` as `M10 20l2-3`.
fn relative(points: &str) -> String {
    let mut path = String::new();
    let mut last: Option<(i32, i32)> = None;
    let pairs = points.split(' ').filter_map(|pair| pair.split_once(','));
    for (x, y) in pairs.filter_map(|(x, y)| Some((x.parse::<i32>().ok()?, y.parse::<i32>().ok()?))) {
        let _ = match last {
            None => write!(path, "M{x} {y}l"),
            Some(last) => write!(path, " {} {}", x - last.0, y - last.1),
        };
        last = Some((x, y));
    }
    path.replace(" -", "-").replace("l ", "l")
}

fn compact(drawn: &str) -> String {
    let elements: Vec<Element> = drawn.split('<').filter_map(element).collect();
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
