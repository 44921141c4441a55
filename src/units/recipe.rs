//! How to get a wanted value from the ones at hand: by name, by another name or unit, or from
//! the ties between the process quantities.

use super::Quantity::{self, *};
use super::{Meaning, Unit, cutting_speed, spindle_speed};
use crate::{Error, Result, words};

/// A name and its unit, if that is known.
pub(crate) type Named<'a> = (&'a str, Option<&'a str>);

/// A way to one value from a list of others.
#[derive(Debug, Clone)]
pub(crate) enum Recipe {
    /// `given[at] · scale + offset`.
    Given { at: usize, scale: f64, offset: f64 },
    /// `tie(given[at₀]·scale₀, given[at₁]·scale₁, …) · scale`.
    Tied { tie: Tie, from: Vec<(usize, f64)>, scale: f64 },
}

type Tie = fn(&[f64]) -> f64;

/// Each quantity that others settle. The first tie whose sources are at hand counts.
const TIES: [(Quantity, &[Quantity], Tie); 11] = [
    (CuttingSpeed, &[Diameter, SpindleSpeed], |it| cutting_speed(it[0], it[1])),
    (SpindleSpeed, &[Diameter, CuttingSpeed], |it| spindle_speed(it[0], it[1])),
    (Feed, &[FeedRate, SpindleSpeed], |it| it[0] / it[1]),
    (Feed, &[FeedPerTooth, Teeth], |it| it[0] * it[1]),
    (FeedRate, &[Feed, SpindleSpeed], |it| it[0] * it[1]),
    (FeedRate, &[FeedPerTooth, Teeth, SpindleSpeed], |it| it[0] * it[1] * it[2]),
    (FeedPerTooth, &[FeedRate, SpindleSpeed, Teeth], |it| it[0] / (it[1] * it[2])),
    (FeedPerTooth, &[FeedRate, Diameter, CuttingSpeed, Teeth], |it| it[0] / (spindle_speed(it[1], it[2]) * it[3])),
    (FeedPerTooth, &[Feed, Teeth], |it| it[0] / it[1]),
    (Depth, &[Diameter, InnerDiameter], |it| (it[0] - it[1]) / 2.0),
    (InnerDiameter, &[Diameter, Depth], |it| it[0] - 2.0 * it[1]),
];

fn meaning((name, unit): Named) -> Option<Meaning> {
    Quantity::identify(name, unit).ok().flatten()
}

/// The one given value that is this quantity, and the factor to the quantity's own unit.
pub(crate) fn find_quantity(quantity: Quantity, given: &[Named]) -> Result<Option<(usize, f64)>> {
    let scale = |at: usize| meaning(given[at]).filter(|found| found.quantity == quantity).map(|found| found.scale);
    let found: Vec<(usize, f64)> = (0..given.len()).filter_map(|at| Some((at, scale(at)?))).collect();
    match (&found[..], found.iter().find(|(at, _)| given[*at].0 == quantity.symbol())) {
        (_, Some(&only)) | (&[only], _) => Ok(Some(only)),
        ([], _) => Ok(None),
        _ => Err(Error::new(
            format!(
                "{} could each be `{}`",
                words::list(found.iter().map(|(at, _)| format!("`{}`", given[*at].0))),
                quantity.symbol()
            ),
            format!("Rename the one you mean to `{}`.", quantity.symbol()),
        )),
    }
}

impl Recipe {
    /// A recipe for `wanted`. A given value of the same name and no unit is taken to be in the wanted unit.
    pub(crate) fn find(wanted: Named, given: &[Named]) -> Result<Option<Self>> {
        let exact = given.iter().position(|(name, _)| *name == wanted.0);
        if let Some(recipe) = exact.and_then(|at| Self::converting(at, given[at], wanted)) {
            return Ok(Some(recipe));
        }
        if let Some(Meaning { quantity, scale }) = meaning(wanted) {
            if let Some((at, from)) = find_quantity(quantity, given)? {
                return Ok(Some(Self::Given { at, scale: from / scale, offset: 0.0 }));
            }
            if let Some(recipe) = Self::tied(quantity, 1.0 / scale, given)? {
                return Ok(Some(recipe));
            }
        }
        let lower = wanted.0.to_lowercase();
        let Some(at) = exact.or_else(|| given.iter().position(|(name, _)| name.to_lowercase() == lower)) else {
            return Ok(None);
        };
        Self::converting(at, given[at], wanted).map(Some).ok_or_else(|| {
            let to = wanted.1.or(meaning(wanted).map(|it| it.quantity.unit()));
            let (from, to) = (given[at].1.unwrap_or_default(), to.unwrap_or_default());
            Error::new(
                format!("`{}` is in {from}, which cannot be converted to the law's {to}", given[at].0),
                format!("Give it in {to}."),
            )
        })
    }

    /// A quantity from others, times `scale`.
    pub(crate) fn tied(quantity: Quantity, scale: f64, given: &[Named]) -> Result<Option<Self>> {
        for &(_, sources, tie) in TIES.iter().filter(|(result, ..)| *result == quantity) {
            if let Some(from) = sources.iter().map(|it| find_quantity(*it, given)).collect::<Result<_>>()? {
                return Ok(Some(Self::Tied { tie, from, scale }));
            }
        }
        Ok(None)
    }

    /// The given value `at`, in the wanted unit, if the units allow that.
    pub(crate) fn converting(at: usize, given: Named, wanted: Named) -> Option<Self> {
        // A process quantity with no unit is in its standard one, which a known unit must be brought to.
        let standard = meaning(wanted).filter(|it| it.scale == 1.0 && given.1.and_then(Unit::parse).is_some());
        let wanted = (wanted.0, wanted.1.or(standard.map(|it| it.quantity.unit())));
        let (scale, offset) = match (given.1.zip(wanted.1), meaning(given).zip(meaning(wanted))) {
            (None, _) => (1.0, 0.0),
            (Some((from, to)), _) if from == to => (1.0, 0.0),
            (_, Some((from, to))) => (from.quantity == to.quantity).then_some((from.scale / to.scale, 0.0))?,
            (Some((from, to)), None) => {
                // If either name says that it is a difference, neither unit has an offset.
                let unit = |unit| Unit::parse(&super::unit_for(given.0, &super::unit_for(wanted.0, unit)));
                let (from, to) = (unit(from)?, unit(to)?);
                (from.scale / to.scale, from.convert(0.0, to)?)
            }
        };
        Some(Self::Given { at, scale, offset })
    }

    /// The positions of the given values that this recipe reads.
    pub(crate) fn sources(&self) -> Vec<usize> {
        match self {
            Self::Given { at, .. } => vec![*at],
            Self::Tied { from, .. } => from.iter().map(|(at, _)| *at).collect(),
        }
    }

    /// The wanted value; `None` if one that it needs is missing.
    pub(crate) fn apply(&self, given: impl Fn(usize) -> Result<Option<f64>>) -> Result<Option<f64>> {
        Ok(match *self {
            Self::Given { at, scale, offset } => given(at)?.map(|value| value * scale + offset),
            Self::Tied { tie, ref from, scale } => {
                let sources = from.iter().map(|&(at, scale)| Ok(given(at)?.map(|value| value * scale)));
                sources.collect::<Result<Option<Vec<f64>>>>()?.map(|values| tie(&values) * scale)
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn get(wanted: Named, given: &[(Named, f64)]) -> Result<Option<f64>> {
        let names: Vec<Named> = given.iter().map(|(name, _)| *name).collect();
        Recipe::find(wanted, &names)?.map_or(Ok(None), |recipe| recipe.apply(|at| Ok(Some(given[at].1))))
    }

    #[test]
    fn converts_derives_and_refuses() {
        let close = |got: Result<Option<f64>>, expected: f64| assert!((got.unwrap().unwrap() - expected).abs() < 1e-9);
        close(get(("v", Some("ft/min")), &[(("vc", Some("m/min")), 30.48)]), 100.0);
        close(get(("v", Some("ft/min")), &[(("v", None), 100.0)]), 100.0);
        close(get(("v", None), &[(("rpm", None), 1000.0), (("D", Some("in")), 1.0)]), 25.4 * std::f64::consts::PI);
        close(get(("f", Some("mm/min")), &[(("f", Some("mm/rev")), 0.2), (("n", None), 500.0)]), 100.0);
        close(get(("v", None), &[(("v", Some("ft/min")), 100.0)]), 30.48);
        assert!(get(("f", None), &[(("F", Some("N")), 1.0)]).is_err());
        close(get(("ap", None), &[(("D", None), 24.0), (("D_i", None), 16.0)]), 4.0);
        close(get(("T0", Some("K")), &[(("t0", Some("°C")), 20.0)]), 293.15);
        assert_eq!(get(("v", None), &[(("n", None), 1.0)]).unwrap(), None);
        assert!(get(("HB", Some("MPa")), &[(("HB", Some("N")), 1.0)]).is_err());
    }
}
