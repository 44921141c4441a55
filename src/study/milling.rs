//! A study's milling coefficients, which stand beside its power laws.

use indexmap::IndexMap;
use serde::{Serialize, Serializer};

use super::measure::Measurements;
use super::run::credit_logs;
use super::settings::StudyKeys;
use crate::{Error, Law, LawKind, Milling, Result, Results, Table, Warning, fit_milling};

impl Results {
    /// The coefficients of the fit of this name, if it has `law = "milling"`.
    pub fn milling(&self, name: &str) -> Option<&Milling> {
        self.milling.get(name)
    }

    /// The name and the coefficients of each fit with `law = "milling"`, in the study's order.
    pub fn milling_fits(&self) -> impl Iterator<Item = (&str, &Milling)> {
        self.milling.iter().map(|(name, milling)| (name.as_str(), milling))
    }
}

/// `fits` holds both kinds.
impl Serialize for Results {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        if self.milling.is_empty() {
            return Results::serialize(self, serializer);
        }
        let whole = || {
            let mut tree = Results::serialize(self, serde_json::value::Serializer)?;
            for (name, milling) in &self.milling {
                tree["fits"][name] = serde_json::to_value(milling)?;
            }
            Ok(tree)
        };
        whole().map_err(|error: serde_json::Error| serde::ser::Error::custom(error))?.serialize(serializer)
    }
}

/// `laws` are the study's other fits.
pub(super) fn fit_all(
    study: &StudyKeys,
    (runs, measured): (&Table, &Measurements),
    laws: &IndexMap<String, Law>,
    warnings: &mut Vec<Warning>,
) -> Result<IndexMap<String, Milling>> {
    let mut fits = IndexMap::new();
    for options in study.fit.iter().filter(|it| it.law == Some(LawKind::Milling)) {
        let name = options.name.as_deref().unwrap_or("milling");
        let mut milling = fit_milling(runs, options).map_err(|error| error.during(format_args!("fit `{name}`")))?;
        let own = milling.warnings.iter().filter(|warning| !runs.warnings.contains(warning));
        warnings.extend(own.map(|it| it.clone().about(format_args!("fit `{name}`"))));
        let forces = Vec::from_iter(milling.axes.values().map(|name| name.trim_start_matches('-')));
        credit_logs(&forces, (&mut milling.source, &mut milling.warnings), measured);
        if laws.contains_key(name) || fits.insert(name.to_string(), milling).is_some() {
            return Err(Error::new(format!("two fits are named `{name}`"), "Give each its own `name`."));
        }
    }
    Ok(fits)
}
