//! A law's factors, found among what the job fixes and frees.

use super::{Entry, Purpose, Space, unsettled};
use crate::law::kienzle::MEAN_DIAMETER;
use crate::optimize::affine::Affine;
use crate::optimize::job::positive;
use crate::units::Quantity::{Depth, Diameter};
use crate::units::{Named, Recipe};
use crate::{Error, Factor, Result, words};

impl Space {
    /// A law's factor, in the law's own unit.
    pub(crate) fn factor(&self, (name, unit): Named) -> Result<Affine> {
        if let Some(meaning) = self.identify((name, unit))? {
            return Ok(self.need(meaning.quantity, "the law")? + -meaning.scale.ln());
        }
        match self.other((name, unit))? {
            Some((entry, scale, 0.0)) => {
                entry.fixed.map(|value| positive(name, value)).transpose()?;
                Ok(entry.form.clone().unwrap_or_default() + scale.ln())
            }
            Some(_) => Err(Error::new(
                format!("`{name}` is on another scale than in the law"),
                format!("Give it in {}.", unit.unwrap_or_default()),
            )),
            None if name == MEAN_DIAMETER => self.mean_diameter(),
            None => Err(unsettled(name, "the law")),
        }
    }

    /// The entry of a name that is no process quantity, and the factor and the shift to the wanted unit.
    fn other(&self, wanted: Named) -> Result<Option<(&Entry, f64, f64)>> {
        let others: Vec<&Entry> = self.entries.iter().filter(|entry| entry.quantity.is_none()).collect();
        let names: Vec<Named> = others.iter().map(|entry| (entry.name.as_str(), entry.unit.as_deref())).collect();
        Ok(match Recipe::find(wanted, &names)? {
            Some(Recipe::Given { at, scale, offset }) => Some((others[at], scale, offset)),
            _ => None,
        })
    }

    /// D − ap, at which a boring tool's force acts.
    pub(in crate::optimize) fn mean_diameter(&self) -> Result<Affine> {
        let diameter = self.need(Diameter, "a boring torque")?;
        let share = Some(self.need(Depth, "a boring torque")? - diameter.clone());
        let share = share.filter(|it| it.is_constant() && it.constant < 0.0).ok_or_else(|| {
            Error::new("a boring torque needs a fixed `ap`, under a fixed `D`", "Put both in [fixed], and sweep `ap`.")
        })?;
        Ok(diameter + (-share.constant.exp()).ln_1p())
    }

    /// The value of a linear term, in the law's own unit.
    pub(crate) fn held(&self, (name, unit): Named) -> Result<f64> {
        let value = match self.identify((name, unit))? {
            Some(_) => Some(self.factor((name, unit))?).filter(Affine::is_constant).map(|form| form.constant.exp()),
            None => self.other((name, unit))?.and_then(|(entry, scale, offset)| Some(entry.fixed? * scale + offset)),
        };
        value.ok_or_else(|| {
            Error::new(
                format!("the law has the linear term `{name}`, which the job must fix"),
                format!("Give `{name}` in [fixed], at the worst value that the limit must hold for."),
            )
        })
    }

    /// What a factor's exponent multiplies in the logarithm of its law.
    pub(crate) fn term(&self, factor: &Factor) -> Result<Affine> {
        if factor.linear { Ok(Affine::default() + self.held(factor.named())?) } else { self.factor(factor.named()) }
    }

    /// Refuses a name that no law has, since it is most likely a slip.
    pub(in crate::optimize) fn refuse_unused(&self, factors: &[&str]) -> Result<()> {
        let unused = |entry: &&Entry| {
            entry.quantity.is_none() && !factors.iter().any(|name| name.to_lowercase() == entry.name.to_lowercase())
        };
        let Some(entry) = self.entries.iter().find(unused).filter(|_| self.purpose == Purpose::Optimum) else {
            return Ok(());
        };
        let known: indexmap::IndexSet<&str> = ["n", "v", "f", "ap", "D", "D_i", "L", "z", "ae", "fz"]
            .into_iter()
            .chain(factors.iter().copied())
            .collect();
        let remedy = words::suggest(&entry.name, "names", &Vec::from_iter(known));
        Err(Error::new(
            format!("unknown key `{}`: it is no process quantity, and no law has such a factor", entry.name),
            remedy,
        ))
    }
}
