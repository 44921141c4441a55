//! Whether two laws' exponents differ by more than their margins.
//!
//! The laws come from separate runs, so their variances add: Welch's t test, with
//! Satterthwaite's degrees of freedom. Bonferroni's rule keeps the level for all exponents together.

use serde::Serialize;

use super::distribution::{t_reach, t_tails};
use super::predict::check_level;
use super::warning::LawWarning;
use super::{Factor, Law};
use crate::units::{Recipe, convert};
use crate::{Error, Result, Warning, words};

/// Two laws' exponents, side by side.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The confidence of the intervals.
    pub level: f64,
    /// Those that both laws have.
    pub factors: Vec<Difference>,
    /// Whether any exponent differs, allowing for how many were tested.
    pub differ: Option<bool>,
    /// What the reader should know.
    pub warnings: Vec<Warning>,
    #[serde(skip)]
    pub(crate) laws: [Law; 2],
}

/// One factor's exponent in two laws. The test is `None` if neither law has margins.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// The factor.
    pub name: String,
    /// Its exponent in the first law.
    pub a: f64,
    /// Its exponent in the second.
    pub b: f64,
    /// b − a.
    pub difference: f64,
    /// Of the difference.
    pub std_error: Option<f64>,
    /// The low end of the difference's interval.
    pub low: Option<f64>,
    /// Its high end.
    pub high: Option<f64>,
    /// The chance of a difference this large if there were none.
    pub p_value: Option<f64>,
    /// Whether the interval leaves out zero.
    pub differs: Option<bool>,
}

/// Tests whether the exponents of two laws, fitted to separate runs, differ at a confidence such as 0.95.
pub fn compare(a: &Law, b: &Law, level: f64) -> Result<Comparison> {
    check_level(level)?;
    let (from, to) = (a.response.unit.as_deref(), b.response.unit.as_deref());
    if convert(0.0, from, to).is_some_and(|zero| zero != 0.0) {
        let cause = format!(
            "one law is in {} and the other in {}, whose zeros differ, and that alone changes every exponent",
            from.unwrap_or_default(),
            to.unwrap_or_default()
        );
        return Err(Error::new(cause, "Fit both in the same unit."));
    }
    let theirs: Vec<_> = b.factors.iter().map(Factor::named).collect();
    let mut factors = Vec::new();
    for factor in &a.factors {
        // An exponent does not depend on its factor's unit, but a linear term does.
        if let Some(Recipe::Given { at, scale, .. }) = Recipe::find(factor.named(), &theirs)?
            && factor.linear == b.factors[at].linear
            && (!factor.linear || scale == 1.0)
        {
            factors.push(difference((factor, a), (&b.factors[at], b), level));
        }
    }
    let lists = format!("one has {}, and the other {}", words::list(a.factor_names()), words::list(b.factor_names()));
    if factors.is_empty() {
        return Err(Error::new(format!("the laws share no factor: {lists}"), "Fit both against the same factors."));
    }
    let about = |law: &Law, name: &'static str| law.caveats().into_iter().map(move |warning| warning.about(name));
    let mut warnings: Vec<Warning> = about(a, "A").chain(about(b, "B")).collect();
    if convert(1.0, from, to).is_none() || a.kind.zip(b.kind).is_some_and(|(a, b)| a != b) {
        warnings
            .push(Warning::new(LawWarning::OtherResponses { a: a.response.name.clone(), b: b.response.name.clone() }));
    }
    if factors.len() < a.factors.len().max(b.factors.len()) {
        let [a, b] = [a, b].map(|law| law.factors.iter().map(|factor| factor.name.clone()).collect());
        warnings.push(Warning::new(LawWarning::OtherFactors { a, b }));
    }
    let tested: Vec<f64> = factors.iter().filter_map(|factor| factor.p_value).collect();
    let differ = (!tested.is_empty()).then(|| tested.iter().any(|p| p * (tested.len() as f64) < 1.0 - level));
    Ok(Comparison { level, factors, differ, warnings, laws: [a.clone(), b.clone()] })
}

/// An exponent with no margin is taken as exact, and the warnings say so.
fn difference(a: (&Factor, &Law), b: (&Factor, &Law), level: f64) -> Difference {
    let parts = [a, b].map(|(factor, law)| {
        ((factor.std_error.unwrap_or(0.0) * law.widening()).powi(2), factor.dof.unwrap_or(law.least_dof()).max(1.0))
    });
    let variance = parts[0].0 + parts[1].0;
    let dof = variance * variance / parts.iter().map(|(variance, dof)| variance * variance / dof).sum::<f64>();
    let difference = b.0.exponent - a.0.exponent;
    let std_error = (variance > 0.0 && dof.is_finite()).then(|| variance.sqrt());
    let p_value = std_error.map(|error| t_tails(difference / error, dof));
    let end = |side: f64| std_error.map(|error| difference + side * t_reach(level, dof) * error);
    Difference {
        name: a.0.name.clone(),
        a: a.0.exponent,
        b: b.0.exponent,
        difference,
        std_error,
        low: end(-1.0),
        high: end(1.0),
        p_value,
        differs: p_value.map(|p| p < 1.0 - level),
    }
}
