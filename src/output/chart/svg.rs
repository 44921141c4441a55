//! A scene as SVG, in few bytes, since a report holds hundreds. plotters' own backend repeats every style on every
//! element and writes each point in full, and cannot set a text's baseline or a picture's label.
//!
//! The result has no ids, styles or scripts, so any number can stand inline in one page.

use quick_xml::escape::escape;

use super::scene::{Anchor, FINE, Ink, Scene, Shape, fine};
use super::{Colour, text};

const FONTS: &str = "DejaVu Sans,Verdana,Arial,sans-serif";

pub(super) fn render(scene: &Scene, title: &str) -> String {
    let (width, height) = fine((scene.width, scene.height), FINE);
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{}\" height=\"{}\" viewBox=\"0 0 {width} {height}\" \
         role=\"img\" aria-label=\"{}\" font-family=\"{FONTS}\" stroke-linejoin=\"round\" \
         stroke-linecap=\"round\">\n<rect width=\"{width}\" height=\"{height}\" fill=\"#FFF\"/>\n",
        scene.width,
        scene.height,
        escape(text::shorten(title, 1.0, 200.0)),
    );
    let styled: Vec<(String, &Shape)> = scene.shapes.iter().map(|shape| (style(shape), shape)).collect();
    let is_path = |shape: &Shape| matches!(shape.ink, Ink::Stroke(_) | Ink::Fill(_));
    // Neighbours share their style. Translucent shapes stay apart, so that their overlap shows.
    for run in styled.chunk_by(|a, b| a.0 == b.0 && is_path(a.1) == is_path(b.1) && !a.0.contains("opacity")) {
        let (style, bodies) = (&run[0].0, run.iter().map(|(_, shape)| body(shape)).collect::<String>());
        svg += &if is_path(run[0].1) {
            format!("<path {style} d=\"{bodies}\"/>\n")
        } else {
            format!("<g {style}>{bodies}</g>\n")
        };
    }
    svg + "</svg>\n"
}

fn style(Shape { ink, colour: Colour(red, green, blue), .. }: &Shape) -> String {
    let colour = format!("\"#{red:02X}{green:02X}{blue:02X}\"");
    match ink {
        Ink::Stroke(weight) => format!("fill=\"none\" stroke={colour} stroke-width=\"{}\"", (weight * FINE) as u32),
        Ink::Fill(opacity) if *opacity < 1.0 => format!("opacity=\"{opacity}\" fill={colour}"),
        Ink::Fill(_) | Ink::Discs(_) => format!("fill={colour}"),
        Ink::Text { size, anchor, .. } => {
            let anchor = match anchor {
                Anchor::Start => "",
                Anchor::Middle | Anchor::Upright => "text-anchor=\"middle\" ",
                Anchor::End => "text-anchor=\"end\" ",
            };
            format!("{anchor}font-size=\"{:.0}\" fill={colour}", size * FINE)
        }
    }
}

/// A path's data, or else the shape's elements.
fn body(shape: &Shape) -> String {
    let points = shape.points.iter().map(|&point| fine(point, FINE));
    match &shape.ink {
        Ink::Stroke(_) => relative(points),
        Ink::Fill(_) => relative(points) + "z",
        Ink::Discs(radius) => {
            points.map(|(x, y)| format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"{}\"/>", (radius * FINE) as u32)).collect()
        }
        Ink::Text { text, anchor, .. } => {
            let one = |(x, y)| {
                let turn = (*anchor == Anchor::Upright).then(|| format!(" transform=\"rotate(270, {x}, {y})\""));
                // Half the height of a digit.
                format!("<text x=\"{x}\" y=\"{y}\" dy=\".35em\"{}>{}</text>", turn.unwrap_or_default(), escape(text))
            };
            points.map(one).collect()
        }
    }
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
