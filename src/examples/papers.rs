//! The papers' worked examples, computed again from the built-in datasets. `output::notebook` sets them out.

use indexmap::IndexMap;

use crate::examples;
use crate::input::toml_file;
use crate::law::curves::evenly;
use crate::optimize::job::Settings;
use crate::units::cutting_speed;
use crate::{Error, FitOptions, Job, Law, LawKind, Optimum, Result, Table, fit, optimize};

/// Of the turned shaft, in mm.
const DIAMETER: f64 = 100.0;

fn built_in(example: &str, name: &str) -> Result<&'static str> {
    let file = examples::find(example)?.files().find(|(path, _)| *path == name);
    let missing = || Error::new(format!("the example `{example}` has no text file {name}"), "Build cutfit again.");
    file.and_then(|(_, bytes)| str::from_utf8(bytes).ok()).ok_or_else(missing)
}

/// How far a value lies above another, in percent.
pub(crate) fn percent_above(value: f64, other: f64) -> f64 {
    100.0 * (value / other - 1.0)
}

/// Vlase, Ghionea, Nita and Dimache's torque in boring. Every law's factors are D, f, ap and v.
pub(crate) struct Boring {
    /// Their equation 5.
    pub(crate) printed: Law,
    /// Runs 1–5, solved exactly.
    pub(crate) five: Law,
    /// The same, with the torque of run 6 in place of that of run 5, as their equation 4 has it.
    pub(crate) misprinted: Law,
    pub(crate) seven: Law,
}

impl Boring {
    pub(crate) fn compute() -> Result<Self> {
        let runs = Table::built_in("runs.csv", built_in("boring-torque", "runs.csv")?)?;
        let all = FitOptions { law: Some(LawKind::Torque), ..FitOptions::new("M", &["D", "f", "ap", "v"]) };
        let first_five = FitOptions { rows: Some("1-5".into()), ..all.clone() };
        let mut slipped = runs.clone();
        // Table 3 has seven runs.
        let torques = &mut slipped.columns[runs.column("M")?].cells;
        torques[4] = torques[5].clone();
        Ok(Self {
            printed: Law::from_formula(
                "M [N·m] = 0.306 * D [mm]^1.11 * f [mm/rev]^0.40 * ap [mm]^0.85 * v [m/min]^0.055",
            )?,
            five: fit(&runs, &first_five)?,
            misprinted: fit(&slipped, &first_five)?,
            seven: fit(&runs, &all)?,
        })
    }

    /// The constant with which equation 5 would give this torque at these values.
    pub(crate) fn implied_constant(&self, values: &[f64], torque: f64) -> Result<f64> {
        Ok(self.printed.constant() * torque / median(&self.printed, values)?)
    }
}

/// A law's value, with the factors in its order.
pub(crate) fn median(law: &Law, values: &[f64]) -> Result<f64> {
    Ok(law.predictor(None, law.level)?.at_checked(values)?.value)
}

/// Bogouslavskiy and Ivchenko's turning of steel X18H9T.
pub(crate) struct Turning {
    /// Each fluid's name and law of temperature in v and f, with dry cutting first.
    pub(crate) laws: Vec<(String, Law)>,
    pub(crate) dry: Optimum,
    /// With the emulsion SDMu.
    pub(crate) wet: Optimum,
    /// Every fluid, over the depth of cut and over the tool's life.
    pub(crate) by_depth: Optimum,
    pub(crate) by_life: Optimum,
}

fn job(name: &str) -> Result<Job> {
    const EXAMPLE: &str = "x18h9t-turning";
    let settings: Settings = toml_file::parse(built_in(EXAMPLE, name)?, name.as_ref())?;
    let law = |model: &str| {
        let formula = built_in(EXAMPLE, model)?.lines().find(|line| !line.starts_with('#')).unwrap_or_default();
        Ok((model.to_string(), Law::from_formula(formula)?.into()))
    };
    let models = settings.models().map(law).collect::<Result<IndexMap<_, _>>>()?;
    Ok(Job { settings, models, inputs: Vec::new() })
}

impl Turning {
    pub(crate) fn compute() -> Result<Self> {
        let fluids = job("fluids.toml")?;
        let swept = |input: &str, values: Vec<f64>| {
            let mut job = fluids.clone();
            job.settings.sweep = [(input.to_string(), values)].into();
            optimize(&job)
        };
        let law =
            |name: &String| Some((name.clone(), Law::clone(fluids.models.get(&format!("laws/{name}.txt"))?.law()?)));
        Ok(Self {
            laws: fluids.settings.fluid.iter().filter_map(|fluid| law(&fluid.name)).collect(),
            dry: optimize(&job("dry.toml")?)?,
            wet: optimize(&job("fluid.toml")?)?,
            by_depth: swept("ap", evenly(1.0, 6.0, 11).collect())?,
            by_life: swept("T", evenly(15.0, 90.0, 11).collect())?,
        })
    }

    /// In rev/min, for a cutting speed on the job's shaft.
    pub(crate) fn spindle_speed(speed: f64) -> f64 {
        speed / cutting_speed(DIAMETER, 1.0)
    }

    /// The optimum of the paper's inequalities with these right-hand sides b1, b2 and b3, and this law of temperature.
    pub(crate) fn from_bounds([b1, b2, b3]: [f64; 3], temperature: &Law) -> Result<Optimum> {
        let exponent = |name: &str| temperature.factor(name).map_or(0.0, |factor| factor.exponent);
        let limits = [
            ("tool life", 1.0, 0.45, b1),
            ("temperature", exponent("v"), exponent("f"), b2),
            ("insert", 0.0, 0.75, b3),
        ];
        let limits = limits.map(|(name, n, f, b)| {
            format!("{{ name = '{name}', law = {{ C = 1, n = {n}, f = {f} }}, max = {} }}", b.exp())
        });
        let text = format!(
            "fixed = {{ D = {DIAMETER} }}\nrange = {{ n = [12.6, 2000], f = [0.05, 2.8] }}\nlimit = [{}]",
            limits.join(", ")
        );
        optimize(&Job::from_toml(&text, [])?)
    }
}
