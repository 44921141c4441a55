//! A job built in code.

use serde::Serialize;

use super::job::{Custom, Job, Objective};
use crate::input::toml_file;
use crate::{Law, Milling, Result};

impl Job {
    /// Sets what to make best.
    pub fn objective(mut self, objective: Objective) -> Self {
        self.settings.objective = objective;
        self
    }

    /// Sets the chance that the next cut keeps each fitted limit. It is 0.95 by default, and 0.5 is the median.
    pub fn confidence(mut self, confidence: f64) -> Self {
        self.settings.confidence = Some(confidence);
        self
    }

    /// Asks this share of all cuts to keep each fitted limit, at the job's confidence, in place of the next cut.
    pub fn tolerance(mut self, share: f64) -> Self {
        self.settings.tolerance = Some(share);
        self
    }

    /// Holds a condition, named like `D` or `v [ft/min]`.
    pub fn fixed(mut self, name: &str, value: f64) -> Self {
        self.settings.fixed.insert(name.into(), value);
        self
    }

    /// Frees a condition between two ends.
    pub fn range(mut self, name: &str, low: f64, high: f64) -> Self {
        self.settings.range.insert(name.into(), vec![low, high]);
        self
    }

    /// Frees a condition over a machine's steps.
    pub fn steps(mut self, name: &str, steps: &[f64]) -> Self {
        self.settings.steps.insert(name.into(), steps.into());
        self
    }

    /// Adds a limit of this name, which keeps a law under a bound in the law's unit.
    pub fn at_most(self, name: &str, law: Law, bound: f64) -> Self {
        self.limit(name, law, Custom { max: Some(bound), ..Custom::default() })
    }

    /// Adds a limit of this name, which keeps a law over a bound in the law's unit.
    pub fn at_least(self, name: &str, law: Law, bound: f64) -> Self {
        self.limit(name, law, Custom { min: Some(bound), ..Custom::default() })
    }

    fn limit(mut self, name: &str, law: Law, bound: Custom) -> Self {
        // Under a name of its own, so that it replaces no law that another limit or a study's fit goes by.
        let model = format!("law of `{name}`");
        self.settings.limit.push(Custom { name: Some(name.into()), model: Some(model.clone()), ..bound });
        self.with_law(&model, law)
    }

    /// Picks the group of each limit so far whose law has groups, and which names none.
    pub fn group(mut self, group: &str) -> Self {
        for limit in &mut self.settings.limit {
            if limit
                .model
                .as_ref()
                .and_then(|model| self.models.get(model)?.law())
                .is_some_and(|law| !law.groups.is_empty())
            {
                limit.group.get_or_insert(group.into());
            }
        }
        self
    }

    /// Solves the job again at each of these values of one input, such as `ap` or `T`.
    pub fn sweep(mut self, input: &str, values: &[f64]) -> Self {
        self.settings.sweep = [(input.into(), values.into())].into();
        self
    }

    /// Gives the law that a `model` key of this name means.
    pub fn with_law(mut self, name: &str, law: Law) -> Self {
        self.models.insert(name.into(), law.into());
        self
    }

    /// Gives the milling coefficients that a `model` key of this name means.
    pub fn with_milling(mut self, name: &str, milling: Milling) -> Self {
        self.models.insert(name.into(), milling.into());
        self
    }

    /// Sets any key of a job file, such as `joint`, `tool_life` or `cost`, in place of its present value.
    pub fn with_key(self, key: &str, value: impl Serialize) -> Result<Self> {
        Ok(Self { settings: toml_file::with_key(&self.settings, key, value)?, ..self })
    }
}
