//! Tables of runs in the layouts that people type. All are synthetic.

mod clean;
mod properties;
mod samples;
mod typed;

use serde_json::Value;

use crate::common::{Lab, Ran, near};

const CLEAN: &str = include_str!("../fixtures/tables/runs.csv");

/// The cells `v`, `f`, `ap` and `Fc` of each clean run.
fn runs() -> Vec<[&'static str; 4]> {
    CLEAN.lines().skip(1).map(|line| line.split(',').collect::<Vec<_>>().try_into().unwrap()).collect()
}

/// A line for each clean run, from a form in which `V`, `F`, `A` and `Y` stand for its cells, `#` for its number, and
/// `<` and `>` for two readings whose geometric mean is `Y`.
fn body(form: &str) -> String {
    let line = |(at, [v, f, ap, y]): (usize, [&str; 4])| {
        let times = |factor: f64| format!("{:.5}", y.parse::<f64>().unwrap() * factor);
        let cell = |letter: char| match letter {
            'V' => v.into(),
            'F' => f.into(),
            'A' => ap.into(),
            'Y' => y.into(),
            '#' => (at + 1).to_string(),
            '<' => times(1.0 / 1.02),
            '>' => times(1.02),
            other => other.to_string(),
        };
        form.chars().map(cell).collect::<String>() + "\n"
    };
    runs().into_iter().enumerate().map(line).collect()
}

fn fit(bytes: impl AsRef<[u8]>, arguments: &str) -> Ran {
    Lab::new().write("runs.txt", bytes).run(&format!("fit runs.txt --json {arguments}"))
}

/// The messages of the warnings that reading raised.
fn said(law: &Value) -> String {
    let warnings = law["warnings"].as_array().unwrap().iter();
    let of_reading =
        warnings.filter(|it| ["assumed", "dropped-rows", "missing-values"].contains(&it["code"].as_str().unwrap()));
    of_reading.map(|it| it["message"].as_str().unwrap()).collect()
}

/// The law of `runs.csv`, from `reference.py`, with a warning that has these words, or with none if they are empty.
#[track_caller]
fn gives_the_law(bytes: impl AsRef<[u8]>, words: &str) -> Value {
    let (ran, shown) = (fit(&bytes, "-y Fc -x v,f,ap"), String::from_utf8_lossy(bytes.as_ref()));
    assert_eq!(ran.code, 0, "{shown}{}", ran.stderr);
    let law = ran.json();
    assert!(law["runs"] == 12 && said(&law).contains(words), "{} runs of\n{shown}{}", law["runs"], ran.stderr);
    assert_eq!(said(&law).is_empty(), words.is_empty(), "{shown}{}", ran.stderr);
    near(&law["constant"]["value"], 2434.47, 0.005);
    for (at, exponent) in [-0.1014, 0.7517, 0.9498].into_iter().enumerate() {
        near(&law["factors"][at]["exponent"], exponent, 5e-5);
    }
    law
}
