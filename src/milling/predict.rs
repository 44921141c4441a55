//! The forces, the torque and the power of given cuts.

use indexmap::IndexMap;
use serde::Serialize;

use super::reading::Reader;
use super::warning::MillingWarning;
use super::{Cut, Direction, LoadEstimate, Milling};
use crate::law::predict::check_level;
use crate::law::tested::RANGE_SLACK;
use crate::units::{Named, Quantity, split_header};
use crate::{Error, PredictOptions, Result, Table, Values, Warning, words};

/// The coefficients fall slowly with speed, so only a clearly different one is worth a word.
const OTHER_SPEED: f64 = 1.05;

/// What one milling cut takes.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MillingPrediction {
    /// The conditions, in standard units.
    pub at: IndexMap<&'static str, f64>,
    /// `None` in a slot.
    pub direction: Option<Direction>,
    /// `mean_` and `peak_` before each of `Fx`, `Fy`, `Fz`, the resultant `force`, `torque` and `power`. The power
    /// needs a speed, and `Fz` the axial coefficients.
    #[serde(flatten)]
    pub loads: IndexMap<String, LoadEstimate>,
    /// Why this is an extrapolation, if it is one.
    pub extrapolation: Option<String>,
}

/// What many milling cuts take.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct MillingPredictions {
    /// The confidence of the intervals.
    pub level: f64,
    /// In order. A row with a missing value keeps its place, as `None`.
    pub predictions: Vec<Option<MillingPrediction>>,
    /// The coefficients' lasting warnings, and any extrapolation.
    pub warnings: Vec<Warning>,
}

impl Milling {
    /// Predicts each cut, given by `D`, `z`, `ap`, `ae`, and `fz` or `n` and `vf`, as in `[("ae [in]", 0.25), …]`.
    pub fn predict_points(&self, points: &[Vec<(&str, f64)>], options: &PredictOptions) -> Result<MillingPredictions> {
        let direction = options.direction.or(self.direction());
        let cut = |point: &Vec<(&str, f64)>| {
            let headers = Vec::from_iter(point.iter().map(|(header, _)| split_header(header)));
            let given: Vec<Named> = headers.iter().map(|(name, unit)| (name.as_str(), unit.as_deref())).collect();
            let reader = Reader::new(&given)?;
            if let Some((name, _)) = (0..given.len()).find(|at| !reader.sources().contains(at)).map(|at| given[at]) {
                let cause =
                    format!("`{name}` is given twice, or is no condition of milling, so it would have no effect");
                return Err(Error::new(cause, "Give each of D, z, ap, ae and fz once, and for the power n or v."));
            }
            reader.cut(|at| Ok(Some(point[at].1)), direction)
        };
        self.predict_cuts(&points.iter().map(cut).collect::<Result<Vec<_>>>()?, options)
    }

    /// Predicts every row of a table. Columns that are no conditions are ignored.
    pub fn predict_table(&self, table: &Table, options: &PredictOptions) -> Result<MillingPredictions> {
        let mut rows = Vec::from_iter(0..table.rows());
        let reader = Reader::new(&table.named()).map_err(|error| error.in_file(&table.file))?;
        let cuts = reader.rows(table, &rows, options.direction.or(self.direction()))?;
        let mut made = self.predict_cuts(&cuts, options)?;
        rows.retain(|&row| cuts[row].is_none());
        made.warnings.extend(table.dropped_warning(&rows).into_iter().chain(table.warnings.clone()));
        Ok(made)
    }

    fn predict_cuts(&self, cuts: &[Option<Cut>], options: &PredictOptions) -> Result<MillingPredictions> {
        if options.group.is_some() {
            return Err(Error::usage("the milling coefficients have no groups", "Leave out ⟨group⟩."));
        }
        let level = check_level(options.level.unwrap_or(self.level))?;
        let reach = self.reach(level);
        let one = |cut: Cut| MillingPrediction {
            at: cut.conditions().map(|(quantity, value)| (quantity.symbol(), value)).collect(),
            direction: cut.direction,
            loads: self.loads().filter_map(|load| Some((load.key(), self.estimate(load, &cut, reach)?))).collect(),
            extrapolation: self.extrapolation(&cut),
        };
        let predictions = Vec::from_iter(cuts.iter().map(|cut| cut.map(one)));
        Ok(MillingPredictions { level, predictions, warnings: self.cautions(cuts.iter().flatten()) })
    }

    /// The lasting warnings, and one for all of these cuts that are extrapolations.
    pub(super) fn cautions<'a>(&self, cuts: impl Iterator<Item = &'a Cut>) -> Vec<Warning> {
        let beyond = Vec::from_iter(cuts.filter_map(|cut| self.extrapolation(cut)));
        let warning = beyond.first().map(|why| MillingWarning::Extrapolation { count: beyond.len(), why: why.clone() });
        self.caveats().into_iter().chain(warning.map(Warning::new)).collect()
    }

    /// The one direction of the runs that were no slots, if they had only one.
    pub(crate) fn direction(&self) -> Option<Direction> {
        let mut all = self.residuals.iter().filter_map(|run| run.at.direction);
        all.next().filter(|first| all.all(|other| other == *first))
    }

    /// The model carries over to other depths and immersions, but is a straight line only near the tested chips.
    fn extrapolation(&self, cut: &Cut) -> Option<String> {
        let outside = cut.conditions().filter_map(|(quantity, value)| {
            let slack = match quantity {
                Quantity::FeedPerTooth => 1.0 + RANGE_SLACK,
                Quantity::CuttingSpeed => OTHER_SPEED,
                _ => return None,
            };
            let [min, max] = *self.tested.get(quantity.symbol())?;
            let tested =
                if min == max { words::short(min) } else { format!("{}–{}", words::short(min), words::short(max)) };
            (value < min / slack || value > max * slack).then(|| {
                format!(
                    "{} = {} is outside the tested {tested} {}",
                    quantity.symbol(),
                    words::short(value),
                    quantity.unit()
                )
            })
        });
        Some(words::list(outside)).filter(|why| !why.is_empty())
    }
}

impl MillingPredictions {
    /// A row for each cut: its conditions, and each load with its intervals.
    pub fn table(&self) -> Result<Table> {
        let made = || self.predictions.iter().flatten();
        let numbers = |of: &dyn Fn(&MillingPrediction) -> Option<f64>| {
            Values::Numbers(self.predictions.iter().map(|it| of(it.as_ref()?)).collect())
        };
        let texts = |of: fn(&MillingPrediction) -> Option<String>| {
            Values::Texts(self.predictions.iter().map(|it| of(it.as_ref()?)).collect())
        };
        let mut columns = IndexMap::new();
        for name in made().flat_map(|it| it.at.keys()) {
            let header = words::header(name, Quantity::of((name, None)).map(Quantity::unit));
            columns.entry(header).or_insert_with(|| numbers(&|it| it.at.get(name).copied()));
        }
        columns.insert("direction".into(), texts(|it| Some(it.direction.map_or("slot", Direction::word).into())));
        for (key, first) in made().flat_map(|it| &it.loads) {
            for (at, suffix) in ["", "_low", "_high", "_next_low", "_next_high"].into_iter().enumerate() {
                let part = |it: &LoadEstimate| [Some(it.value), it.low, it.high, it.next_low, it.next_high][at];
                let header = format!("{key}{suffix} [{}]", first.unit);
                columns.entry(header).or_insert_with(|| numbers(&|it| part(it.loads.get(key)?)));
            }
        }
        columns.insert("extrapolation".into(), texts(|it| it.extrapolation.clone()));
        Table::new(columns)
    }
}
