//! A job's law, typed in or fitted, as a line in the free variables with its uncertainty.

use std::panic::RefUnwindSafe;
use std::sync::Arc;

use super::affine::Affine;
use super::job::Job;
use super::job::{Typed, positive};
use super::limit::{Basis, Bend, Limit, Margin, NEXT_TO_NOTHING, Role, Sense, Side, Spread, bent};
use super::space::Space;
use crate::law::predictor::Predictor;
use crate::law::{Factor, Law, LawKind, Method, Response, root};
use crate::units::{Dimension, Quantity, Unit, find_quantity, split_header};
use crate::{Error, Result, words};

/// What a limit is on, before it has a bound.
#[derive(Debug, Clone)]
pub(crate) struct Term {
    pub(crate) value: Affine,
    pub(super) bend: Option<Bend>,
    pub(super) unit: Option<String>,
    pub(super) margin: Margin,
    pub(crate) basis: Basis,
}

/// A law from its constant and `(factor, exponent)` pairs. A zero exponent needs no factor.
pub(super) fn stated(
    name: &str,
    unit: Option<&str>,
    constant: f64,
    exponents: impl IntoIterator<Item = (impl AsRef<str>, f64)>,
) -> Result<Arc<Law>> {
    let mut factors = Vec::new();
    for (header, exponent) in exponents.into_iter().filter(|(_, exponent)| *exponent != 0.0) {
        let header = header.as_ref();
        if !exponent.is_finite() {
            return Err(Error::new(format!("the exponent of `{header}` is not a number"), "Correct it."));
        }
        let (name, unit) = split_header(header);
        factors.push(Factor { name, unit, exponent, ..Factor::default() });
    }
    let response = Response { name: name.into(), unit: unit.map(String::from), negative: false };
    Ok(Arc::new(Law::stated(response, positive("the law's constant", constant)?, factors)))
}

impl Job {
    pub(super) fn model(&self, name: &str) -> Result<Arc<Law>> {
        let known: Vec<&str> = self.models.keys().map(String::as_str).collect();
        let unknown = || Error::new(format!("there is no law `{name}`"), words::suggest(name, "laws", &known));
        self.models.get(name).ok_or_else(unknown)?.law().cloned().ok_or_else(|| {
            let cause = format!("`{name}` holds milling coefficients, and a power law is needed here");
            Error::new(cause, "Use them in [spindle], or in a [[limit]] on force, torque or power.")
        })
    }

    /// The law that the keys `law` and `model` give; `None` if neither is there.
    pub(super) fn law(&self, name: &str, typed: Option<&Typed>, model: Option<&str>) -> Result<Option<Arc<Law>>> {
        match (typed, model) {
            (None, None) => Ok(None),
            (Some(_), Some(_)) => Err(Error::new("it has both `law` and `model`", "Keep one of them.")),
            (None, Some(model)) => self.model(model).map(Some),
            (Some(Typed::Formula(formula)), None) => Ok(Some(Arc::new(Law::from_formula(formula)?))),
            (Some(Typed::Table(table)), None) => {
                let is_constant = |key: &str| key == "C" || key.starts_with("C_");
                let constants: Vec<f64> =
                    table.iter().filter(|(key, _)| is_constant(key)).map(|(_, value)| *value).collect();
                let [constant] = constants[..] else {
                    return Err(Error::new(
                        "its law needs one constant, `C`",
                        "Write it as { C = 31, v = 0.72, f = 0.53 }.",
                    ));
                };
                stated(
                    name,
                    None,
                    constant,
                    table.iter().filter(|(key, _)| !is_constant(key)).map(|(key, value)| (key.as_str(), *value)),
                )
                .map(Some)
            }
        }
    }
}

/// How a job wants a law to be taken.
#[derive(Clone, Copy)]
pub(super) struct Asked<'a> {
    pub(super) group: Option<&'a str>,
    pub(super) error_percent: Option<f64>,
    /// For a share of all cuts, and not for the next one.
    pub(super) tolerance: bool,
}

/// The logarithm of what `predict` gives for one group of a law.
fn as_predicted(basis: Basis, index: usize) -> impl Fn(&[f64], Side) -> f64 + Send + Sync + RefUnwindSafe {
    move |point, side| {
        let (law, values) = (&*basis.law, basis.values(point));
        let (constant, covariance) =
            law.groups.get(index).map_or((&law.constant, &law.covariance), |it| (&it.constant, &it.covariance));
        let (constant, covariance) = (constant.value, covariance.as_ref());
        let predictor = Predictor { law, group: None, index, constant, covariance, level: law.level, reach: 0.0 };
        let reach =
            side.and_then(|(spread, sign)| predictor.next_quantile(&values, 0.5 + sign * (spread.chance - 0.5)));
        reach.unwrap_or_else(|| predictor.median(&values)).max(NEXT_TO_NOTHING).ln()
    }
}

/// A law's own margin, or else the error that the job states for it.
pub(super) fn margin(spread: Option<Spread>, error_percent: Option<f64>) -> Result<Margin> {
    match (spread, error_percent) {
        (Some(_), Some(_)) => {
            Err(Error::new("`error_percent` is for a law with no margins, and this one has its own", "Remove the key."))
        }
        (Some(spread), None) => Ok(Margin::Fitted(spread)),
        (None, Some(error)) if (0.0..100.0).contains(&error) => Ok(Margin::Stated(error / 100.0)),
        (None, Some(error)) => Err(Error::new(format!("`error_percent` is {error}"), "Give it from 0 to under 100.")),
        (None, None) => Ok(Margin::None),
    }
}

impl Term {
    /// A law at the job's own values of its factors.
    pub(super) fn new(space: &Space, law: Arc<Law>, asked: Asked) -> Result<Self> {
        let mut factors: Vec<Affine> = law.factors.iter().map(|factor| space.term(factor)).collect::<Result<_>>()?;
        // Such a law takes the spindle speed that would give this cutting speed at its own diameter.
        if let Some((tested, diameter)) = law.diameter_of_spindle_speed().zip(space.form(Quantity::Diameter))
            && let Some((at, _)) =
                find_quantity(Quantity::SpindleSpeed, &law.factors.iter().map(Factor::named).collect::<Vec<_>>())?
        {
            factors[at] = factors[at].clone() + diameter + -tested.ln();
        }
        Self::at(law, factors, asked)
    }

    /// `factors` are as in a [`Basis`].
    pub(super) fn at(law: Arc<Law>, factors: Vec<Affine>, asked: Asked) -> Result<Self> {
        let predictor = law.predictor(asked.group, law.level)?;
        let combine = |constant: f64, slopes: &mut dyn Iterator<Item = f64>| {
            factors
                .iter()
                .zip(slopes)
                .fold(Affine::default() + constant, |sum, (factor, slope)| sum + factor.clone() * slope)
        };
        let value = combine(predictor.constant.ln(), &mut law.factors.iter().map(|factor| factor.exponent));
        let spread = |(covariance, scatter): (_, f64)| {
            let row = |row: Vec<f64>| combine(row[0], &mut row[1..].iter().copied()) * law.widening();
            let absolute = (law.method == Method::Direct).then(Affine::default);
            let rows = root(covariance)?.into_iter().map(row).collect();
            Ok(Spread { absolute, ..Spread::new(rows, scatter * law.widening(), law.dof_of_scatter()) })
        };
        let margin = margin(predictor.covariance.zip(law.residual_sd).map(spread).transpose()?, asked.error_percent)?;
        let is_curved = law.curve.is_some();
        if is_curved && asked.tolerance {
            return Err(Error::new("a curved law has no tolerance bound", "Remove `tolerance`, or fit a power law."));
        }
        let (group, index) = (predictor.group.map(String::from), predictor.index);
        let basis = Basis { law: law.clone(), group, factors, caveats: law.caveats() };
        // With blocks or a calibration, Student's t differs from point to point.
        let bend = (is_curved || !(law.has_one_t() || asked.tolerance)).then(|| {
            let mut bend = Bend::new(value.clone(), as_predicted(basis.clone(), index));
            (bend.of_median, bend.is_local) = (is_curved, is_curved);
            bend
        });
        Ok(Self { value, bend, unit: law.response.unit.clone(), margin, basis })
    }

    /// Whether its median is a power law.
    pub(super) fn is_straight(&self) -> bool {
        self.bend.as_ref().is_none_or(|bend| !bend.of_median)
    }

    pub(crate) fn median(&self, point: &[f64]) -> f64 {
        bent(&self.value, self.bend.as_ref(), point, None).exp()
    }

    /// The same, multiplied by something exact whose logarithm is `by`, and so in another unit.
    pub(super) fn times(mut self, by: Affine, unit: &str) -> Self {
        if let Margin::Fitted(Spread { absolute: Some(scale), .. }) = &mut self.margin {
            *scale = scale.clone() + by.clone();
        }
        Self { value: self.value + by, unit: Some(unit.into()), ..self }
    }

    /// Refuses a law that is plainly of something else.
    pub(super) fn of_kind(self, kind: LawKind) -> Result<Self> {
        match self.basis.law.kind.filter(|own| *own != kind) {
            Some(own) => Err(Error::new(
                format!("it needs a {} law, and is given a {} law", kind.name(), own.name()),
                "Check that `model` names the right law.",
            )),
            None => Ok(self),
        }
    }

    pub(super) fn dimension(&self) -> Option<Dimension> {
        Some(Unit::parse(self.unit.as_deref()?)?.dimension)
    }

    /// The same in the standard unit of a dimension, which a law with no unit is taken to be in.
    pub(super) fn in_standard(self, dimension: Dimension) -> Result<Self> {
        let scale = match self.unit.as_deref() {
            None => 1.0,
            Some(unit) => Unit::parse(unit)
                .filter(|unit| unit.dimension == dimension)
                .map(|unit| unit.scale)
                .ok_or_else(|| {
                    Error::new(
                        format!(
                            "its law is in {unit}, which is no unit of {}",
                            format!("{dimension:?}").to_lowercase()
                        ),
                        "Check that `model` names the right law.",
                    )
                })?,
        };
        Ok(self.times(Affine::ln(scale), dimension.standard()))
    }

    pub(super) fn bounded(self, name: &str, role: Role, sense: Sense, bound: Affine) -> Limit {
        Limit {
            name: name.into(),
            role,
            unit: self.unit,
            value: self.value,
            bend: self.bend,
            sense,
            bound,
            margin: self.margin,
            basis: Some(self.basis),
        }
    }
}
