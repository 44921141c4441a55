//! The same job again: for each fluid, and for each value of a swept input.

use serde::Serialize;
use serde_json::Value;

use super::job::Job;
use super::job::{Fluid, Settings};
use super::limit::{Limit, Role};
use super::point::{Point, Status};
use super::programme::Programme;
use super::warning::OptimumWarning;
use crate::law::Estimate;
use crate::units::{Quantity, convert, split_header};
use crate::{Error, Result, Warning, words};

/// Enough for any curve.
pub(crate) const MOST_SWEPT: usize = 1000;

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Variant {
    /// The swept input's value.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) value: Option<f64>,
    /// The fluid.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) name: Option<String>,
    pub(crate) status: Status,
    pub(crate) point: Option<Point>,
    pub(crate) objective: Option<f64>,
    pub(crate) binding: Vec<String>,
    pub(crate) extrapolated: bool,
    /// Its temperature over the first fluid's, both at the first fluid's optimum.
    #[serde(rename = "K_o", skip_serializing_if = "Option::is_none")]
    pub(crate) cooling: Option<Estimate>,
    /// Its n·f over the first fluid's.
    #[serde(rename = "K_Pi", skip_serializing_if = "Option::is_none")]
    pub(crate) gain: Option<f64>,
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Sweep {
    pub(crate) input: String,
    pub(crate) rows: Vec<Variant>,
}

/// One variant for each fluid, or the job alone if it has none.
pub(super) fn variants(job: &Job, value: Option<f64>) -> Result<Vec<Variant>> {
    let fluids: Vec<Option<&Fluid>> =
        if job.settings.fluid.is_empty() { vec![None] } else { job.settings.fluid.iter().map(Some).collect() };
    let solve = |fluid: Option<&Fluid>| {
        let programme = Programme::new(job, fluid)?;
        let point = programme.best(&programme.limits)?.map(|best| best.solved.point);
        Ok((programme, point))
    };
    let named = |fluid: Option<&Fluid>, error: Error| {
        fluid.iter().fold(error, |error, fluid| error.during(format_args!("fluid `{}`", fluid.name)))
    };
    let solved: Vec<_> =
        fluids.iter().map(|&fluid| solve(fluid).map_err(|error| named(fluid, error))).collect::<Result<_>>()?;
    let (first, reference) = (&solved[0].0, solved[0].1.as_deref());
    let variant = |(fluid, (programme, point)): (&Option<&Fluid>, &(Programme, Option<Vec<f64>>))| {
        let point = point.as_deref();
        let binding = programme.limits.iter().filter(|limit| point.is_some_and(|point| limit.binds(point)));
        let rate = programme.space.form(Quantity::FeedRate).or(programme
            .space
            .form(Quantity::CuttingSpeed)
            .zip(programme.space.form(Quantity::Feed))
            .map(|(v, f)| v + f));
        Variant {
            value,
            name: fluid.map(|fluid| fluid.name.clone()),
            status: if point.is_some() { Status::Optimal } else { Status::Infeasible },
            point: point.map(|point| Point::at(&programme.space, point)),
            objective: point.map(|point| programme.goal.value(point)),
            binding: binding.map(|limit| limit.name.clone()).collect(),
            extrapolated: point.is_some_and(|point| !programme.extrapolations(point).is_empty()),
            cooling: fluid.and(reference).and_then(|reference| cooling(programme, first, reference)),
            gain: fluid
                .and(rate)
                .zip(point.zip(reference))
                .map(|(rate, (point, reference))| (rate.at(point) - rate.at(reference)).exp()),
        }
    };
    Ok(fluids.iter().zip(&solved).map(variant).collect())
}

impl Programme {
    pub(crate) fn temperature(&self) -> Option<&Limit> {
        self.limits.iter().find(|limit| limit.role == Role::Temperature)
    }

    /// K_o: this programme's temperature over that of `first`, both in the latter's unit.
    pub(crate) fn cooling(&self, first: &Self, point: &[f64]) -> Option<f64> {
        let (own, first) = self.temperature().zip(first.temperature())?;
        Some(
            convert(own.log_median(point).exp(), own.unit.as_deref(), first.unit.as_deref())?
                / first.log_median(point).exp(),
        )
    }
}

/// K_o has an interval when it is one of a grouped fit's own ratios.
fn cooling(programme: &Programme, first: &Programme, point: &[f64]) -> Option<Estimate> {
    let (basis, first_basis) = programme.temperature()?.basis.as_ref().zip(first.temperature()?.basis.as_ref())?;
    let groups = &basis.law.groups;
    let against_first = std::sync::Arc::ptr_eq(&basis.law, &first_basis.law)
        && groups.first().map(|group| &group.name) == first_basis.group.as_ref();
    let fitted =
        groups.iter().find(|group| against_first && Some(&group.name) == basis.group.as_ref()).map(|group| group.ratio);
    fitted.or(Some(Estimate { value: programme.cooling(first, point)?, low: None, high: None }))
}

pub(super) fn extrapolation_warning<'a>(variants: impl Iterator<Item = &'a Variant>) -> Option<Warning> {
    let count = variants.filter(|variant| variant.extrapolated).count();
    (count > 0).then(|| Warning::new(OptimumWarning::UntestedVariants { count }))
}

pub(super) fn sweep(job: &Job) -> Result<Option<Sweep>> {
    let Some((input, values)) = job.settings.sweep.first() else { return Ok(None) };
    if job.settings.sweep.len() > 1 || !(1..=MOST_SWEPT).contains(&values.len()) {
        return Err(Error::new(
            format!("a sweep takes one input and 1 to {MOST_SWEPT} values"),
            "Write it as `ap = [1, 2, 4]`.",
        ));
    }
    let (mut rows, mut shown) = (Vec::new(), input.clone());
    for &value in values {
        let (settings, unit) = with_input(&job.settings, input, value)?;
        shown = words::header(&split_header(input).0, unit.as_deref());
        let changed = Job { settings, ..job.clone() };
        rows.extend(
            variants(&changed, Some(value)).map_err(|error| error.during(format_args!("at {input} = {value}")))?,
        );
    }
    Ok(Some(Sweep { input: shown, rows }))
}

/// Every number of the job that can be swept: its short name, its full name, and where it is.
fn inputs(settings: &Settings, tree: &Value) -> Vec<(String, String, String)> {
    let mut found = vec![("confidence".into(), "confidence".into(), "/confidence".into())];
    let escape = |key: &str| key.replace('~', "~0").replace('/', "~1");
    for table in ["fixed", "tool_life", "insert", "spindle", "roughness", "cost"] {
        let numbers = tree[table].as_object().into_iter().flatten().filter(|(_, value)| value.is_number());
        found.extend(
            numbers
                .map(|(key, _)| (split_header(key).0, format!("{table}.{key}"), format!("/{table}/{}", escape(key)))),
        );
    }
    for (at, limit) in settings.limit.iter().enumerate() {
        let ends = [("max", limit.max), ("min", limit.min)].into_iter().filter(|(_, bound)| bound.is_some());
        found.extend(
            ends.map(|(end, _)| (limit.title(at), format!("{}.{end}", limit.title(at)), format!("/limit/{at}/{end}"))),
        );
    }
    for key in settings.range.keys() {
        let end = |(at, end): (usize, &str)| {
            (format!("{key} {end}"), format!("{key}.{end}"), format!("/range/{}/{at}", escape(key)))
        };
        found.extend(["min", "max"].into_iter().enumerate().map(end));
    }
    found
}

/// The job with one number changed, and the unit that its key states.
fn with_input(settings: &Settings, input: &str, value: f64) -> Result<(Settings, Option<String>)> {
    let unusable = |error: serde_json::Error| {
        Error::new(format!("the job cannot be swept: {error}"), "Give only finite numbers in a job that is swept.")
    };
    let mut tree = serde_json::to_value(settings).map_err(unusable)?;
    let inputs = inputs(settings, &tree);
    let quantity = |name: &str| Quantity::of((name, None));
    let mut matches: Vec<_> = inputs
        .iter()
        .filter(|(short, full, _)| short == input || full == input || full.strip_prefix("fixed.") == Some(input))
        .collect();
    if matches.is_empty() && quantity(input).is_some() {
        matches = inputs
            .iter()
            .filter(|(short, full, _)| full.starts_with("fixed.") && quantity(short) == quantity(input))
            .collect();
    }
    let unit = match matches[..] {
        [(_, full, pointer)] => {
            tree.pointer_mut(pointer).into_iter().for_each(|place| *place = value.into());
            split_header(full.trim_end_matches(".min").trim_end_matches(".max")).1
        }
        [] => {
            let names: Vec<&str> = inputs.iter().map(|(short, ..)| short.as_str()).collect();
            return Err(Error::new(
                format!("the job has no input `{input}` to sweep"),
                words::suggest(input, "inputs", &names),
            ));
        }
        _ => {
            return Err(Error::new(
                format!("`{input}` could mean {}", words::list(matches.iter().map(|it| &it.1))),
                "Sweep one of those names.",
            ));
        }
    };
    Ok((serde_json::from_value(tree).map_err(unusable)?, unit))
}
