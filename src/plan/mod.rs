//! Ranges, limits or a study to the runs that are most worth cutting.

mod blocks;
mod exchange;
mod first;
mod ground;
mod next;
mod warning;

use indexmap::IndexMap;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};

pub use first::plan;
pub(crate) use next::next;

use crate::input::table::{Cell, Column};
use crate::law::DEFAULT_LEVEL;
use crate::law::predict::check_level;
use crate::units::{Quantity, split_header, unit_in_name};
use crate::{Error, Job, Result, Table, Warning, words};
use ground::Ground;
use warning::PlanWarning;

/// More cuts than any calibration makes.
const MOST_RUNS: usize = 1000;

/// The column that numbers a plan's blocks.
pub(crate) const BLOCK: &str = "block";

/// What a study's next runs are for.
#[derive(Debug, Serialize, Deserialize, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Aim {
    /// Narrow the exponents
    #[default]
    Exponents,
    /// Lessen what uncertainty costs at the study's optimum
    Optimum,
}

/// How many runs to plan, and for what.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PlanOptions {
    /// In all, centre points and repeats among them. By default about twice the unknowns, or 4 more for a study.
    pub runs: Option<usize>,
    /// The law's factors. By default all that vary, with v in place of n.
    pub factors: Vec<String>,
    /// How many of the runs are at the centre, to test for curvature.
    pub centre: usize,
    /// How many of the runs repeat another, to measure pure error.
    pub repeats: usize,
    /// The seed of the random order.
    pub seed: u64,
    /// The scatter to expect between runs, in percent.
    pub scatter: Option<f64>,
    /// Find the number of runs that gives every exponent's interval this half-width. It needs `scatter`.
    pub margin: Option<f64>,
    /// The confidence of the margins.
    pub level: f64,
    /// What a study's next runs are for.
    pub aim: Aim,
    /// Lay the runs out in this many blocks, each with one insert, bar or day.
    pub blocks: Option<usize>,
    /// Conditions that are hard to change, and so change only between blocks.
    pub hard: Vec<String>,
    /// The scatter to expect between blocks, in percent. By default the same as between runs.
    pub block_scatter: Option<f64>,
}

impl Default for PlanOptions {
    fn default() -> Self {
        Self {
            runs: None,
            factors: Vec::new(),
            centre: 0,
            repeats: 0,
            seed: 1,
            scatter: None,
            margin: None,
            level: DEFAULT_LEVEL,
            aim: Aim::default(),
            blocks: None,
            hard: Vec::new(),
            block_scatter: None,
        }
    }
}

/// The runs that are most worth cutting.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Plan {
    /// In the order of cutting. In a plan with blocks, each starts with the number of its `block`.
    pub runs: Vec<IndexMap<String, f64>>,
    /// Of each condition.
    pub units: IndexMap<String, Option<String>>,
    /// The number of the first of them.
    pub first: usize,
    pub(crate) seed: u64,
    pub(crate) level: f64,
    #[serde(skip)]
    pub(crate) has_blocks: bool,
    /// Against an orthogonal design over the same spans, from 0 to 1.
    pub d_efficiency: Option<f64>,
    /// The margins to expect.
    pub exponents: Vec<ExponentMargin>,
    /// For the margin that was asked for.
    pub runs_needed: Option<usize>,
    /// What the margins now cost at a study's optimum.
    pub cost_percent_now: Option<f64>,
    /// How much better that optimum would be after these runs.
    pub gain_percent: Option<f64>,
    /// What the reader should know.
    pub warnings: Vec<Warning>,
}

/// Half the width of an exponent's interval, before and after the planned runs.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct ExponentMargin {
    /// The study's fit that it belongs to.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fit: Option<String>,
    /// The factor.
    pub name: String,
    /// With the runs made so far.
    pub margin_now: Option<f64>,
    /// With the planned runs too; `None` if the scatter is not known.
    pub margin: Option<f64>,
}

impl PlanOptions {
    /// Refuses what no plan could satisfy, and gives the seeded generator.
    fn check(&self) -> Result<ChaCha8Rng> {
        check_level(self.level)?;
        if self.runs.is_some_and(|runs| !(1..=MOST_RUNS).contains(&runs))
            || self.centre.max(self.repeats) > MOST_RUNS / 4
        {
            return Err(Error::usage(
                format!("a plan has 1 to {MOST_RUNS} runs, and at most {} centre points or repeats", MOST_RUNS / 4),
                "Ask for fewer.",
            ));
        }
        if self
            .scatter
            .iter()
            .chain(&self.margin)
            .chain(&self.block_scatter)
            .any(|value| !(*value > 0.0 && value.is_finite()))
        {
            return Err(Error::usage(
                "the scatter and the margin must be positive",
                "Give the scatter in percent, as in ⟨scatter=3⟩ with ⟨margin=0.05⟩.",
            ));
        }
        Ok(ChaCha8Rng::seed_from_u64(self.seed))
    }
}

/// Whether two keys mean one thing, under whatever name and unit.
fn same_name(a: &str, b: &str) -> bool {
    match (Quantity::of_header(a), Quantity::of_header(b)) {
        (None, None) => split_header(a).0 == split_header(b).0,
        (a, b) => a == b,
    }
}

impl Job {
    /// Takes another job's values, ranges and steps in place of its own, and adds its limits.
    pub fn overlay(&mut self, other: &Job) {
        let (own, new) = (&mut self.settings, &other.settings);
        let replaced = |key: &String| {
            new.fixed.keys().chain(new.range.keys()).chain(new.steps.keys()).any(|other| same_name(key, other))
        };
        own.fixed.retain(|key, _| !replaced(key));
        own.range.retain(|key, _| !replaced(key));
        own.steps.retain(|key, _| !replaced(key));
        own.fixed.extend(new.fixed.clone());
        own.range.extend(new.range.clone());
        own.steps.extend(new.steps.clone());
        own.limit.extend(new.limit.clone());
        self.models.extend(other.models.clone());
    }
}

impl Plan {
    /// Numbers the runs' blocks, which have these sizes.
    fn in_blocks(&mut self, sizes: impl Iterator<Item = usize>) -> Result<()> {
        if self.units.keys().any(|name| name.eq_ignore_ascii_case(BLOCK)) {
            return Err(Error::usage("a condition is named `block`, as the column of the blocks is", "Rename it."));
        }
        let numbers = (1..).zip(sizes).flat_map(|(number, size)| std::iter::repeat_n(f64::from(number), size));
        self.runs.iter_mut().zip(numbers).for_each(|(run, number)| _ = run.shift_insert(0, BLOCK.into(), number));
        self.units.shift_insert(0, BLOCK.into(), None);
        self.has_blocks = true;
        Ok(())
    }

    /// The runs, each with the job's own names and whichever of the speeds and feeds it lacks.
    fn of(job: &Job, ground: &Ground, points: Vec<Vec<f64>>, (first, options): (usize, &PlanOptions)) -> Result<Self> {
        let settings = &job.settings;
        // A milling machine is set by its table's feed.
        let feeds: &[Quantity] = match ground.space.form(Quantity::FeedPerTooth) {
            Some(_) => &[Quantity::FeedPerTooth, Quantity::FeedRate],
            None => &[Quantity::Feed],
        };
        let tied = [Quantity::SpindleSpeed, Quantity::CuttingSpeed]
            .into_iter()
            .chain(feeds.iter().copied())
            .filter(|quantity| ground.space.form(*quantity).is_some());
        let mut headers: Vec<&str> = Vec::new();
        for header in settings
            .range
            .keys()
            .chain(settings.steps.keys())
            .chain(settings.fixed.keys())
            .map(String::as_str)
            .chain(tied.map(|quantity| -> &str { quantity.symbol() }))
        {
            if !headers.iter().any(|known| same_name(known, header)) {
                headers.push(header);
            }
        }
        let (mut runs, mut units) = (vec![IndexMap::new(); points.len()], IndexMap::new());
        for header in headers {
            let (name, unit) = split_header(header);
            // A hole drilled from solid has no inner diameter to list.
            let named = (name.as_str(), unit.as_deref());
            let (form, held) = (ground.space.factor(named).ok(), ground.space.held(named).ok());
            if form.is_none() && held.is_none() {
                continue;
            }
            for (run, point) in runs.iter_mut().zip(&points) {
                let value = form.as_ref().map(|form| form.at(point).exp()).or(held).unwrap_or_default();
                run.insert(name.clone(), words::rounded(value, 10));
            }
            // `sfm` and `v_m_min` say their own units.
            let meaning = Quantity::identify(&name, None).ok().flatten();
            let standard = meaning
                .filter(|it| it.scale == 1.0 && unit_in_name(&name).is_none())
                .map(|it| it.quantity.unit().to_string());
            units.insert(name, unit.or(standard));
        }
        Ok(Self {
            runs,
            units,
            first,
            seed: options.seed,
            level: options.level,
            has_blocks: false,
            d_efficiency: None,
            exponents: Vec::new(),
            runs_needed: None,
            cost_percent_now: None,
            gain_percent: None,
            warnings: cautions(ground, &points, first),
        })
    }

    /// The run sheet, with a number for each run, and a name for its log that ends in `extension`.
    pub fn sheet(&self, extension: &str) -> Result<Table> {
        let extension = extension.trim_start_matches('.');
        let numbers = self.first..self.first + self.runs.len();
        let mut columns =
            vec![Column::new("run", numbers.clone().map(|number| Cell::number(Some(number as f64))).collect())];
        for (name, unit) in &self.units {
            let cells = self
                .runs
                .iter()
                .map(|run| Cell::number(run.get(name).map(|value| words::rounded(*value, 6))))
                .collect();
            columns.push(Column::new(&words::header(name, unit.as_deref()), cells));
        }
        columns.push(Column::new(
            "file",
            numbers.map(|number| Cell::text(format!("logs/run{number:02}.{extension}"))).collect(),
        ));
        Table::assemble("runs.csv", columns)
    }
}

/// Where a limit protects the planned cuts less than it seems to.
fn cautions(ground: &Ground, points: &[Vec<f64>], first: usize) -> Vec<Warning> {
    let mut warnings = Vec::new();
    for (limit, basis) in ground.limits.iter().filter_map(|limit| Some((limit, limit.basis.as_ref()?))) {
        let name = &limit.name;
        if !limit.has_margin() {
            warnings.push(Warning::new(PlanWarning::LimitAtMedian { limit: name.clone() }));
        }
        let beyond = |point: &Vec<f64>| basis.law.extrapolation(&basis.values(point));
        let runs: Vec<usize> = (0..points.len()).filter(|&at| beyond(&points[at]).is_some()).collect();
        if let Some(why) = runs.first().and_then(|&at| beyond(&points[at])) {
            let runs = runs.iter().map(|at| at + first).collect();
            warnings.push(Warning::new(PlanWarning::Extrapolation { limit: name.clone(), runs, why }));
        }
    }
    warnings
}
