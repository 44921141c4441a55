//! What a law says at given conditions, and how sure it is.

use indexmap::IndexMap;
use serde::Serialize;

pub(crate) use super::predictor::Predictor;
use super::warning::LawWarning;
use super::{Law, Matrix};
use crate::units::{Named, Recipe, find_name, split_header};
use crate::warning::Code;
use crate::{Error, Result, Table, Warning, words};

/// A law's answer at one set of conditions. An interval is `None` if the law has no margins.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Prediction {
    /// The factors' values, in the law's units.
    pub at: IndexMap<String, f64>,
    /// The group, if the law has groups.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub group: Option<String>,
    /// The median: half of all cuts lie above it.
    pub value: f64,
    /// The mean of many cuts.
    pub mean: Option<f64>,
    /// The low end of the interval of the law itself.
    pub low: Option<f64>,
    /// Its high end.
    pub high: Option<f64>,
    /// The low end of the interval of one more cut.
    pub next_low: Option<f64>,
    /// Its high end.
    pub next_high: Option<f64>,
    /// Why this is an extrapolation, if it is one.
    pub extrapolation: Option<String>,
}

/// xᵀ·matrix·y, where x = (1, left) and y = (1, right).
pub(crate) fn bilinear(matrix: &Matrix, left: &[f64], right: &[f64]) -> f64 {
    let across = |row: &Vec<f64>| row.iter().zip(std::iter::once(&1.0).chain(right)).map(|(m, b)| m * b).sum::<f64>();
    matrix.iter().zip(std::iter::once(&1.0).chain(left)).map(|(row, a)| a * across(row)).sum()
}

/// xᵀ·matrix·x, where x = (1, terms) and the matrix is a covariance.
pub(crate) fn quadratic(matrix: &Matrix, terms: &[f64]) -> f64 {
    bilinear(matrix, terms, terms).max(0.0)
}

pub(crate) fn check_level(level: f64) -> Result<f64> {
    if level > 0.0 && level < 1.0 {
        return Ok(level);
    }
    Err(Error::usage(format!("the level {level} is not between 0 and 1"), "Write 95 % as 0.95."))
}

impl Predictor<'_> {
    /// As `at`, for values that come from a user.
    pub(crate) fn at_checked(&self, values: &[f64]) -> Result<Prediction> {
        if let Some((factor, value)) = self.law.factors.iter().zip(values).find(|(factor, x)| !factor.takes(**x)) {
            let cause =
                format!("`{}` is {}, and a power law takes only positive values", factor.name, words::short(*value));
            return Err(Error::new(cause, "Correct the value."));
        }
        Some(self.at(values)).filter(|prediction| prediction.value.is_normal()).ok_or_else(|| {
            Error::new("the prediction is too large or too small to hold", "Check the factors' values and units.")
        })
    }

    /// The prediction at named values, which may have other names and units than the law's.
    /// Values that the law does not need are ignored.
    pub(crate) fn at_named(&self, given: &[Named], values: &[f64]) -> Result<Prediction> {
        let at = |recipe: &Recipe| Ok(recipe.apply(|at| Ok(values.get(at).copied()))?.unwrap_or(f64::NAN));
        self.at_checked(&self.law.bind(given)?.iter().map(at).collect::<Result<Vec<f64>>>()?)
    }
}

impl Law {
    /// The prediction at named values, such as `[("D", 20.0), ("v [ft/min]", 65.0)]`. A value with
    /// the factor's own name and no unit is in the law's unit. A law with groups needs [`Law::predict_group`].
    pub fn predict(&self, at: &[(&str, f64)]) -> Result<Prediction> {
        self.predict_at(at, None, self.level)
    }

    /// As [`Law::predict`], for one group.
    pub fn predict_group(&self, group: &str, at: &[(&str, f64)]) -> Result<Prediction> {
        self.predict_at(at, Some(group), self.level)
    }

    pub(crate) fn predict_at(&self, at: &[(&str, f64)], group: Option<&str>, level: f64) -> Result<Prediction> {
        let headers: Vec<_> = at.iter().map(|(header, _)| split_header(header)).collect();
        let given: Vec<Named> = headers.iter().map(|(name, unit)| (name.as_str(), unit.as_deref())).collect();
        let used: Vec<usize> = self.bind(&given)?.iter().flat_map(Recipe::sources).collect();
        if let Some((name, _)) = (0..given.len()).find(|at| !used.contains(at)).map(|at| given[at]) {
            let cause = format!("`{name}` is given twice, or is not a factor of this law, so it would have no effect");
            return Err(Error::new(cause, format!("Give each of {} once.", words::list(self.factor_names()))));
        }
        self.predictor(group, level)?.at_named(&given, &at.iter().map(|(_, value)| *value).collect::<Vec<_>>())
    }

    pub(crate) fn factor_names(&self) -> Vec<&str> {
        self.factors.iter().map(|factor| factor.name.as_str()).collect()
    }

    /// One predictor for each group, or the only one.
    pub(crate) fn predictors(&self, level: f64) -> Vec<Predictor<'_>> {
        let whole = Predictor {
            law: self,
            group: None,
            index: 0,
            constant: self.constant.value,
            covariance: self.covariance.as_ref(),
            level,
            reach: self.t((1.0 + level) / 2.0),
        };
        if self.groups.is_empty() {
            return vec![whole];
        }
        self.groups
            .iter()
            .enumerate()
            .map(|(index, group)| Predictor {
                index,
                group: Some(&group.name),
                constant: group.constant.value,
                covariance: group.covariance.as_ref(),
                ..whole
            })
            .collect()
    }

    /// The predictor of a group, which a law with several groups must be given.
    pub(crate) fn predictor(&self, group: Option<&str>, level: f64) -> Result<Predictor<'_>> {
        let at = self.group_index(group)?;
        Ok(self.predictors(check_level(level)?).swap_remove(at))
    }

    pub(super) fn group_index(&self, group: Option<&str>) -> Result<usize> {
        let names: Vec<&str> = self.groups.iter().map(|group| group.name.as_str()).collect();
        match group {
            None if names.len() < 2 => Ok(0),
            None => Err(Error::new(
                format!("the law has a constant for each of {}, and no group is named", words::list(&names)),
                "Name one with ⟨group⟩.",
            )),
            Some(name) if names.is_empty() => Err(Error::new(
                format!("the law has no groups, so none is `{name}`"),
                "Leave the group out, or fit with ⟨by⟩.",
            )),
            Some(name) => find_name(name, &names.iter().map(|name| (*name, *name)).collect::<Vec<_>>(), "group")?
                .or_else(|| names.iter().position(|known| crate::input::table::labels::same_label(known, name)))
                .ok_or_else(|| {
                    Error::new(format!("the law has no group `{name}`"), words::suggest(name, "groups", &names))
                }),
        }
    }

    /// How to get each factor from the given values.
    pub(crate) fn bind(&self, given: &[Named]) -> Result<Vec<Recipe>> {
        let recipe = |factor: &super::Factor| {
            let found = Recipe::find(factor.named(), given)?;
            found.map_or_else(|| self.bind_chip(factor.named(), given), |it| Ok(Some(it)))?.ok_or_else(|| {
                let names = words::list(given.iter().map(|(name, _)| format!("`{name}`")));
                Error::new(
                    format!("the law needs `{}`, which is not among {names}", factor.name),
                    format!("Give each of its factors: {}.", words::list(self.factor_names())),
                )
            })
        };
        self.factors.iter().map(recipe).collect()
    }

    /// The prediction for each of these rows; `None` where a value is missing. With no group
    /// named, each row's comes from the column that the law was grouped by.
    pub(crate) fn predict_rows(
        &self,
        table: &Table,
        rows: &[usize],
        group: Option<&str>,
        level: f64,
    ) -> Result<Vec<Option<Prediction>>> {
        let recipes = self.bind(&table.named()).map_err(|error| error.in_file(&table.file))?;
        let predictors = self.predictors(check_level(level)?);
        let column = match (group, &self.grouped_by) {
            (None, Some(name)) => table.find(name)?,
            _ => None,
        };
        let one = |row: usize| {
            let named = column.map(|column| table.label(row, column));
            let values = recipes.iter().map(|recipe| recipe.apply(|column| table.number(row, column)));
            match values.collect::<Result<Option<Vec<f64>>>>()? {
                Some(values) if named != Some(None) => {
                    predictors[self.group_index(named.flatten().as_deref().or(group))?].at_checked(&values).map(Some)
                }
                _ => Ok(None),
            }
        };
        rows.iter().map(|&row| one(row).map_err(|error| error.in_file(&table.file).at_line(table.lines[row]))).collect()
    }

    /// What whoever uses the law must be told again, since they may never have seen its fit.
    pub fn caveats(&self) -> Vec<Warning> {
        use Code::*;
        let lasting = [
            Computed,
            OutsideModel,
            Disagrees,
            WeakFit,
            FalseReplicates,
            LackOfFit,
            Curvature,
            Drift,
            SharedErrors,
            UnevenScatter,
            GroupsDiffer,
            NegativeResponse,
        ];
        let mut caveats: Vec<Warning> =
            self.warnings.iter().filter(|warning| lasting.iter().any(|code| warning.is(*code))).cloned().collect();
        if self.covariance.is_none() {
            caveats.push(Warning::new(LawWarning::NoMargins {
                response: self.response.name.clone(),
                origin: self.origin,
            }));
        }
        caveats
    }
}
