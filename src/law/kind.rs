//! The usual laws of machining: their columns, and the papers' symbols.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Factor, Law};
use crate::units::Quantity::{self, *};
use crate::units::{Dimension, Named, Unit, unit_in_name};

/// One of the usual laws.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[schemars(rename = "Kind")]
#[non_exhaustive]
pub enum LawKind {
    /// M = C_M · D^x · f^y · ap^u · v^z
    Torque,
    /// Θ = C_t · v^z · f^y · ap^x
    Temperature,
    /// F = C_P · ap^x · f^y · v^z
    Force,
    /// T = C_T · v^z · f^y · ap^x
    Life,
    /// F = kc1.1 · b · h^(1−mc), from a force or a torque
    #[schemars(skip)]
    Kienzle,
    /// Ktc, Kte, Krc, Kre, Kac and Kae, from mean forces; needs the axes
    #[schemars(skip)]
    Milling,
}

impl LawKind {
    const ALL: [Self; 4] = [Self::Torque, Self::Temperature, Self::Force, Self::Life];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Torque => "torque",
            Self::Temperature => "temperature",
            Self::Force => "force",
            Self::Life => "life",
            Self::Kienzle => "kienzle",
            Self::Milling => "milling",
        }
    }

    /// The factors in the papers' order, each with the symbol of its exponent.
    pub(crate) fn factors(self) -> &'static [(Quantity, &'static str)] {
        match self {
            Self::Torque => &[(Diameter, "x"), (Feed, "y"), (Depth, "u"), (CuttingSpeed, "z")],
            Self::Temperature | Self::Life => &[(CuttingSpeed, "z"), (Feed, "y"), (Depth, "x")],
            Self::Force => &[(Depth, "x"), (Feed, "y"), (CuttingSpeed, "z")],
            Self::Kienzle | Self::Milling => &[],
        }
    }

    /// The factor that published laws of this kind often do without.
    pub(crate) fn optional(self) -> Option<Quantity> {
        match self {
            Self::Torque | Self::Kienzle | Self::Milling => None,
            Self::Temperature | Self::Life => Some(Depth),
            Self::Force => Some(CuttingSpeed),
        }
    }

    /// The symbol of a factor's exponent.
    pub(crate) fn symbol(self, factor: Named) -> Option<&'static str> {
        let quantity = Quantity::of(factor)?;
        self.factors().iter().find(|(known, _)| *known == quantity).map(|(_, symbol)| *symbol)
    }

    fn dimension(self) -> Dimension {
        match self {
            Self::Torque => Dimension::Torque,
            Self::Temperature => Dimension::Temperature,
            Self::Force | Self::Kienzle | Self::Milling => Dimension::Force,
            Self::Life => Dimension::Time,
        }
    }

    fn names(self) -> &'static [&'static str] {
        match self {
            Self::Torque => &["m", "mz", "mt", "mc", "md", "torque", "moment"],
            Self::Temperature => &["θ", "ϑ", "theta", "temp", "temperature", "cuttingtemperature", "t"],
            Self::Force | Self::Kienzle => &["fc", "pz", "fz", "force", "cuttingforce", "p"],
            Self::Life => &["life", "toollife", "tl", "t"],
            Self::Milling => &[],
        }
    }

    /// How surely a column is this law's response: 3 by name and unit, 2 by name, 1 by unit, 0 not.
    pub(crate) fn likeness(self, (name, unit): Named) -> u8 {
        // `Fz_se` is the standard error that `reduce` writes beside `Fz`.
        if name.ends_with("_se") {
            return 0;
        }
        let written = unit_in_name(name);
        let stem = written.as_ref().map_or(name, |(stem, _)| stem);
        let unit = unit.or(written.as_ref().map(|(_, unit)| unit.as_str())).and_then(Unit::parse);
        let plain = stem.to_lowercase().replace([' ', '_', '-'], "");
        // A small t is the papers' depth of cut, or a time axis.
        let named = self.names().contains(&plain.as_str()) && stem != "t";
        match unit.map(|unit| unit.dimension == self.dimension()) {
            Some(true) if named => 3,
            // Many things besides a tool's life are timed.
            Some(true) => u8::from(self != Self::Life),
            Some(false) => 0,
            None => 2 * u8::from(named),
        }
    }

    /// The one kind that a response can be, if it is plain.
    pub(crate) fn of(response: Named) -> Option<Self> {
        let mut kinds = Self::ALL.into_iter().filter(|kind| kind.likeness(response) > 0);
        kinds.next().filter(|_| kinds.next().is_none())
    }
}

impl Law {
    /// The papers' symbol for the constant.
    pub(crate) fn constant_symbol(&self) -> &'static str {
        match self.kind {
            Some(LawKind::Torque) => "C_M",
            Some(LawKind::Temperature) => "C_t",
            Some(LawKind::Force) => "C_P",
            Some(LawKind::Life) => "C_T",
            Some(LawKind::Kienzle | LawKind::Milling) | None => "C",
        }
    }

    /// The papers' symbol for a factor's exponent, if they have one.
    pub(crate) fn exponent_symbol(&self, factor: &Factor) -> Option<&'static str> {
        self.kind.filter(|_| !factor.linear)?.symbol(factor.named())
    }
}
