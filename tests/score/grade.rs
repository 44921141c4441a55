//! One log's verdict, and the table of them all.

use std::path::PathBuf;
use std::process::Command;

use indexmap::IndexMap;
use rayon::prelude::*;
use serde_json::Value;

use crate::common::Lab;

pub enum Source {
    File(String),
    /// Made when it is graded, so that a corpus takes little memory.
    Made(Box<dyn Fn() -> (String, Vec<f64>) + Send + Sync>),
}

pub struct Case {
    pub group: String,
    pub name: String,
    pub source: Source,
    pub flags: Vec<String>,
    pub channel: String,
    /// One for each cut. A made log brings its own.
    pub values: Vec<f64>,
    pub tolerance: f64,
    /// Only the heaviest of at most this many cuts is judged.
    pub heaviest_of: Option<usize>,
}

/// Every build can afford a few seeds; an optimised one takes those behind the figures in docs/logs.md.
pub fn seeds() -> std::ops::Range<u64> {
    let given = std::env::var("CUTFIT_SCORE_SEEDS").ok();
    let ends = given.as_ref().and_then(|text| text.split_once(".."));
    let usual = if cfg!(debug_assertions) { 0..4 } else { 1000..1050 };
    ends.map_or(usual, |(first, end)| first.parse().unwrap()..end.parse().unwrap())
}

/// What `cutfit reduce --json` prints, or its error.
pub fn reduce(path: &PathBuf, flags: &[String]) -> Result<Value, String> {
    let binary = std::env::var("CUTFIT_SCORE_BINARY").unwrap_or(env!("CARGO_BIN_EXE_cutfit").into());
    let output = Command::new(binary).arg("reduce").arg(path).args(flags).arg("--json").output().unwrap();
    let error = String::from_utf8_lossy(&output.stderr);
    assert!(matches!(output.status.code(), Some(0 | 1)), "{}: {error}", path.display());
    if output.status.success() { Ok(serde_json::from_slice(&output.stdout).unwrap()) } else { Err(error.into()) }
}

struct Verdict {
    group: String,
    name: String,
    right: bool,
    /// It was refused, or it warns `doubtful`. No other warning excuses a wrong value.
    flagged: bool,
    detail: String,
}

fn grade(case: &Case) -> Verdict {
    let lab = Lab::new();
    let (path, expected) = match &case.source {
        Source::File(path) => (PathBuf::from(path), case.values.clone()),
        Source::Made(make) => {
            let (text, values) = make();
            (lab.write("log.csv", text).path("log.csv"), values)
        }
    };
    let (right, flagged, detail) = match reduce(&path, &case.flags) {
        Err(error) => (expected.is_empty(), !expected.is_empty(), error),
        Ok(result) => {
            let is_judged = |reading: &&Value| reading["name"] == case.channel;
            let channels =
                result["cuts"].as_array().unwrap().iter().flat_map(|cut| cut["channels"].as_array().unwrap());
            let readings: Vec<&Value> = channels.filter(is_judged).collect();
            let mut found: Vec<f64> = readings.iter().map(|it| it["value"].as_f64().unwrap_or(f64::NAN)).collect();
            if case.heaviest_of.is_some_and(|most| found.len() <= most) {
                found = found.into_iter().max_by(|a, b| a.abs().total_cmp(&b.abs())).into_iter().collect();
            }
            let near = |(found, expected): (&f64, &f64)| (found / expected - 1.0).abs() <= case.tolerance;
            let right = found.len() == expected.len() && found.iter().zip(&expected).all(near);
            let doubt = result["warnings"].as_array().unwrap().iter().find(|warning| warning["code"] == "doubtful");
            let show = |values: &[f64]| format!("{} {:.2?}", values.len(), &values[..values.len().min(6)]);
            let said = doubt.map_or("", |doubt| doubt["message"].as_str().unwrap());
            (right, doubt.is_some(), format!("{} for {} {said}", show(&found), show(&expected)))
        }
    };
    if let Ok(folder) = std::env::var("CUTFIT_SCORE_KEEP")
        && (!right || flagged)
        && matches!(case.source, Source::Made(_))
    {
        std::fs::copy(&path, format!("{folder}/{}.csv", case.name)).unwrap();
    }
    Verdict { group: case.group.clone(), name: case.name.clone(), right, flagged, detail }
}

pub struct Score(Vec<Verdict>);

impl Score {
    /// Grades every case, and prints the table.
    pub fn of(title: &str, cases: Vec<Case>) -> Self {
        let score = Self(cases.par_iter().map(grade).collect());
        let mut rows = IndexMap::<&str, [usize; 4]>::new();
        let mut text = String::new();
        for verdict in &score.0 {
            let column = 2 * usize::from(!verdict.right) + usize::from(verdict.right == verdict.flagged);
            rows.entry(&verdict.group).or_default()[column] += 1;
            if column > 0 {
                let word = ["", "right but flagged", "wrong but flagged", "SILENTLY WRONG"][column];
                text += &format!("{word}: {}: {}\n", verdict.name, verdict.detail.trim());
            }
        }
        let all = std::array::from_fn(|column| rows.values().map(|row| row[column]).sum());
        text += &format!("\n| {title} | right | right but flagged | wrong but flagged | silently wrong |\n");
        for (group, [a, b, c, d]) in rows.into_iter().chain([("all", all)]) {
            text += &format!("| {group} | {a} | {b} | {c} | {d} |\n");
        }
        println!("{text}");
        score
    }

    fn count(&self, holds: impl Fn(&Verdict) -> bool) -> usize {
        self.0.iter().filter(|verdict| holds(verdict)).count()
    }

    /// Flagged or not.
    pub fn right(&self) -> usize {
        self.count(|it| it.right)
    }

    pub fn right_but_flagged(&self) -> usize {
        self.count(|it| it.right && it.flagged)
    }

    pub fn silently_wrong(&self) -> usize {
        self.count(|it| !it.right && !it.flagged)
    }

    pub fn wrong(&self) -> Vec<&str> {
        self.0.iter().filter(|it| !it.right).map(|it| it.name.as_str()).collect()
    }

    pub fn share(&self, count: usize) -> f64 {
        count as f64 / self.0.len() as f64
    }
}
