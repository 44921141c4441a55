//! The report, the plots, the exports and the papers' pages.

#[path = "../common/mod.rs"]
mod common;

mod browser;
mod exports;
mod kinds;
mod notebook;
mod page;
mod plots;
mod programs;

use std::process::Command;

use common::Lab;
use serde_json::{Value, json};

/// Names that would break some language if they were pasted in. The first two make the same identifier.
const FACTORS: [&str; 9] = [
    "a b",
    "a_b",
    "épaisseur µ",
    "double",
    "=1+1",
    "</script><b>",
    "*/ \"q\" 'r' ??/ \\",
    "two\nlines %$#&^~{}",
    "group",
];
const RESPONSE: &str = "<b>Θ 力\"\"\"";
const GROUPS: [&str; 3] = ["it's <dry>", "=2+2", "*/ \\ \"wet\""];

/// The fits of [`hostile`].
const FITS: [&str; 4] = ["log", "direct", "grouped", "exact"];

/// The same scatter on every run, from −0.5 to 0.5.
fn scatter(seed: usize) -> f64 {
    ((seed as f64 * 12.9898).sin() * 43758.5453).rem_euclid(1.0) - 0.5
}

/// A synthetic study with hostile names, run into `out/`. `points.csv` has the conditions of its first run.
fn hostile() -> Lab {
    let quoted = |text: &str| format!("\"{}\"", text.replace('"', "\"\""));
    let header: Vec<String> = FACTORS.iter().chain(&[RESPONSE, "fluid"]).map(|name| quoted(name)).collect();
    let row = |run: usize| {
        let values: Vec<f64> = (0..FACTORS.len()).map(|at| 2.0 + 2.0 * scatter(run * 20 + at)).collect();
        let law: f64 = values.iter().enumerate().map(|(at, value)| value.powf(0.15 * at as f64 - 0.5)).product();
        let response = law * (50.0 + (run % 3) as f64) * (1.0 + 0.05 * scatter(run * 20 + 19));
        let numbers: String = values.iter().chain([&response]).map(|value| format!("{value:.5},")).collect();
        format!("{numbers}{}\n", quoted(GROUPS[run % 3]))
    };
    let extras = ["", "method = 'direct'", "by = 'fluid'", "rows = '1-10'"];
    // The reader joins the lines of a header with a space.
    let factors = json!(FACTORS.map(|name| name.replace('\n', " ")));
    let fit = |(name, extra)| {
        format!("[[fit]]\nname = '{name}'\nresponse = {}\nfactors = {factors}\n{extra}\n", json!(RESPONSE))
    };
    let fits: String = FITS.iter().zip(extras).map(fit).collect();
    let lab = Lab::new();
    lab.write("runs.csv", header.join(",") + "\n" + &(0..40).map(row).collect::<String>());
    lab.write("points.csv", header.join(",") + "\n" + &row(0));
    lab.write("study.toml", format!("title = '</title><script>alert(1)</script>'\nruns = 'runs.csv'\n{fits}"));
    lab.run("run . -o out").ok();
    lab
}

/// What `cutfit predict` says at `points.csv`, for the last group if the law has any.
fn expected(lab: &Lab, fit: &str) -> Value {
    let model = format!("out/{fit}.json");
    let mut args = vec!["predict", &model, "--table", "points.csv", "--json"];
    args.extend(if fit == "grouped" { &["--group", GROUPS[2]][..] } else { &[] });
    lab.args(&args).ok().json()["predictions"][0].clone()
}

/// The value and the four ends of a prediction, as far as they are known.
fn five(prediction: &Value) -> Vec<f64> {
    ["value", "low", "high", "next_low", "next_high"].iter().filter_map(|key| prediction[key].as_f64()).collect()
}

#[track_caller]
fn agree(found: &[f64], expected: &[f64]) {
    assert_eq!(found.len(), expected.len(), "{found:?} against {expected:?}");
    for (found, expected) in found.iter().zip(expected) {
        assert!((found / expected - 1.0).abs() < 1e-13, "{found} is not {expected}");
    }
}

/// Runs another program in the lab's folder, expects it to succeed, and gives its output.
#[track_caller]
fn program(lab: &Lab, name: &str, args: &[&str]) -> String {
    let output = Command::new(name).args(args).current_dir(lab.path("")).output();
    let output = output.unwrap_or_else(|error| panic!("{name} cannot be run: {error}"));
    let text = String::from_utf8_lossy(&output.stdout).into_owned();
    assert!(output.status.success(), "{name}: {text}{}", String::from_utf8_lossy(&output.stderr));
    text
}

/// The texts of an SVG picture, which must be well-formed XML.
fn svg_texts(svg: &str) -> String {
    use quick_xml::events::Event;
    let (mut reader, mut texts) = (quick_xml::Reader::from_str(svg), String::new());
    loop {
        match reader.read_event().unwrap() {
            Event::Start(tag) | Event::Empty(tag) => {
                let name = tag.name().as_ref().to_string();
                assert!(["svg", "rect", "path", "g", "text", "circle"].contains(&name.as_str()), "<{name}>");
                assert!(tag.attributes().all(|attribute| attribute.is_ok()));
                texts.push('\n');
            }
            Event::Text(text) => texts += text.as_ref(),
            Event::Eof => return texts,
            _ => {}
        }
    }
}
