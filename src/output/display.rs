//! Each result as the command prints it.

use std::fmt::{Display, Formatter, Result};

use super::{inspection, law, optimum, plan, prediction, reduction, thermal};
use crate::{
    Check, Comparison, Inspection, Law, Optimum, Plan, Predictions, Reductions, Results, SeparateFits, ThermalResults,
};

impl Law {
    /// The law as an engineer writes it, rounded: `M = 0.31359 · D^1.0945 · f^0.3952`.
    pub fn formula(&self) -> String {
        law::formula(self)
    }
}

/// The alternate form, `{:#}`, starts with the linear equations behind the fit.
impl Display for Law {
    fn fmt(&self, f: &mut Formatter) -> Result {
        if f.alternate() {
            writeln!(f, "{}", law::system(self))?;
        }
        f.write_str(&law::full(self))
    }
}

impl Display for SeparateFits {
    fn fmt(&self, f: &mut Formatter) -> Result {
        self.fits.iter().enumerate().try_for_each(|(at, (group, law))| {
            writeln!(f, "{}== {group} ==", if at > 0 { "\n" } else { "" })?;
            law.fmt(f)
        })
    }
}

/// The alternate form, `{:#}`, adds the inequalities and the closed forms.
impl Display for Optimum {
    fn fmt(&self, f: &mut Formatter) -> Result {
        f.write_str(&optimum::text(self, f.alternate()))
    }
}

impl Display for Results {
    fn fmt(&self, f: &mut Formatter) -> Result {
        let laws = self.laws().map(|(name, law)| format!("== {name} ==\n{}", law::summary(law)));
        let laws = laws.chain(self.milling_fits().map(|(name, milling)| format!("== {name} ==\n{milling}")));
        let optimum = self.optimum.iter().map(|optimum| format!("== optimum ==\n{optimum}"));
        let lives = self.lives.iter().map(|lives| format!("== wear curves ==\n{}\n", super::life::summary(lives)));
        f.write_str(&lives.chain(laws).chain(optimum).collect::<Vec<_>>().join("\n"))
    }
}

impl Display for Reductions {
    fn fmt(&self, f: &mut Formatter) -> Result {
        f.write_str(&reduction::text(&self.logs))
    }
}

impl Display for Predictions {
    fn fmt(&self, f: &mut Formatter) -> Result {
        f.write_str(&prediction::predictions(&self.law, self.level, &self.predictions))
    }
}

impl Display for Check {
    fn fmt(&self, f: &mut Formatter) -> Result {
        f.write_str(&prediction::check(&self.law, self))
    }
}

impl Display for Comparison {
    fn fmt(&self, f: &mut Formatter) -> Result {
        f.write_str(&prediction::comparison(&self.laws[0], &self.laws[1], self))
    }
}

impl Display for Plan {
    fn fmt(&self, f: &mut Formatter) -> Result {
        f.write_str(&plan::text(self))
    }
}

impl Display for Inspection {
    fn fmt(&self, f: &mut Formatter) -> Result {
        f.write_str(&inspection::text(self))
    }
}

impl Display for ThermalResults {
    fn fmt(&self, f: &mut Formatter) -> Result {
        f.write_str(&thermal::text::report(self))
    }
}
