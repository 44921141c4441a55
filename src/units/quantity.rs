//! The process quantities, and what a name with a unit means among them.

use std::f64::consts::PI;

use super::{Dimension, Named, Unit, split_header, unit_in_name};
use crate::{Error, Result};

/// Cutting speed in m/min at a diameter in mm and a spindle speed in rev/min.
pub(crate) fn cutting_speed(diameter: f64, spindle_speed: f64) -> f64 {
    PI * diameter * spindle_speed / 1000.0
}

/// Spindle speed in rev/min at a diameter in mm and a cutting speed in m/min.
pub(crate) fn spindle_speed(diameter: f64, cutting_speed: f64) -> f64 {
    1000.0 * cutting_speed / (PI * diameter)
}

/// A quantity that describes a cut.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Quantity {
    CuttingSpeed,
    SpindleSpeed,
    Feed,
    /// `vf = n·f`.
    FeedRate,
    Depth,
    Diameter,
    /// The hole before boring: `ap = (D − D_i)/2`.
    InnerDiameter,
    Length,
    /// `f = z·fz`.
    FeedPerTooth,
    Teeth,
    /// The radial depth of a milling cut.
    Width,
}

use Quantity::*;

/// A name's quantity, and the factor that takes its values to that quantity's own unit.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Meaning {
    pub(crate) quantity: Quantity,
    pub(crate) scale: f64,
}

/// What a name may mean, and whether the first meaning holds when no unit decides.
fn candidates(name: &str) -> (&'static [Quantity], bool) {
    let plain: String = name.chars().filter(|letter| !" _-.".contains(*letter)).collect();
    match plain.to_lowercase().as_str() {
        "v" | "vc" | "cuttingspeed" | "surfacespeed" | "cuttingvelocity" | "velocity" | "sfm" => {
            (&[CuttingSpeed], true)
        }
        "n" | "nc" | "rpm" | "spindle" | "spindlespeed" | "rotationalspeed" | "spindlerpm" => (&[SpindleSpeed], true),
        "speed" => (&[CuttingSpeed, SpindleSpeed], false),
        "f" | "feed" | "feedrate" => (&[Feed, FeedRate, FeedPerTooth], true),
        "fn" | "fr" | "feedperrev" | "ipr" => (&[Feed], true),
        "s" => (&[Feed, FeedRate, SpindleSpeed], true),
        "vf" | "tablefeed" | "feedspeed" => (&[FeedRate], true),
        "ap" | "depth" | "doc" | "depthofcut" | "cuttingdepth" | "axialdepth" | "axialdepthofcut" | "adoc" => {
            (&[Depth], true)
        }
        "d" if plain == "D" => (&[Diameter], true),
        "d" => (&[Depth, Diameter], false),
        // The papers' depth, but a time or a thickness elsewhere: only a unit of length decides.
        "t" if plain == "t" => (&[Depth], false),
        "dc" | "dia" | "diam" | "diameter" | "drilldiameter" | "tooldiameter" | "ø" => (&[Diameter], true),
        "di" | "innerdiameter" => (&[InnerDiameter], true),
        "l" | "length" | "lengthofcut" => (&[Length], true),
        // `Fz` is a force and `AE` acoustic emission, unless a unit says otherwise.
        "fz" if plain != "fz" => (&[FeedPerTooth], false),
        "ae" if plain == "AE" => (&[Width], false),
        "fz" | "sz" | "feedpertooth" | "toothfeed" | "chipload" | "fpt" | "ipt" => (&[FeedPerTooth], true),
        "z" | "zc" | "teeth" | "flutes" | "numberofteeth" | "numberofflutes" => (&[Teeth], true),
        "ae" | "radialdepth" | "radialdepthofcut" | "rdoc" | "woc" | "stepover" => (&[Width], true),
        _ => (&[], true),
    }
}

impl Quantity {
    pub(crate) fn symbol(self) -> &'static str {
        match self {
            CuttingSpeed => "v",
            SpindleSpeed => "n",
            Feed => "f",
            FeedRate => "vf",
            Depth => "ap",
            Diameter => "D",
            InnerDiameter => "D_i",
            Length => "L",
            FeedPerTooth => "fz",
            Teeth => "z",
            Width => "ae",
        }
    }

    pub(crate) fn unit(self) -> &'static str {
        match self {
            CuttingSpeed => "m/min",
            SpindleSpeed => "rev/min",
            Feed => "mm/rev",
            FeedRate => "mm/min",
            Depth | Diameter | InnerDiameter | Length | Width => "mm",
            FeedPerTooth => "mm/tooth",
            Teeth => "teeth",
        }
    }

    /// The factor from `unit` to this quantity's own, if `unit` can measure it.
    fn scale_from(self, unit: Unit) -> Option<f64> {
        // A feed is often written as a bare length.
        if self == Feed && unit.dimension == Dimension::Length {
            return Some(unit.scale);
        }
        unit.convert(1.0, Unit::parse(self.unit())?)
    }

    /// Whether only a milling cutter has it.
    pub(crate) fn is_of_cutter(self) -> bool {
        matches!(self, FeedPerTooth | Teeth | Width)
    }

    /// As `identify`, for the name of such a quantity. Other things share those names, so no doubt is an error.
    fn of_cutter(self, sure: bool, unit: Option<&str>) -> Option<Meaning> {
        use Dimension as Of;
        let scale = match (self, unit.map(Unit::parse)) {
            (_, None) | (Teeth, Some(None)) => sure.then_some(1.0)?,
            (FeedPerTooth, Some(Some(unit))) if sure && matches!(unit.dimension, Of::Length | Of::Feed) => unit.scale,
            (_, Some(unit)) => self.scale_from(unit?)?,
        };
        Some(Meaning { quantity: self, scale })
    }

    /// The quantity that a name and a unit plainly mean; `None` for any other factor, and for a doubtful name.
    pub(crate) fn of((name, unit): Named) -> Option<Self> {
        Some(Self::identify(name, unit).ok()??.quantity)
    }

    /// As `of`, for a key or a header that may hold its unit.
    pub(crate) fn of_header(header: &str) -> Option<Self> {
        let (name, unit) = split_header(header);
        Self::of((&name, unit.as_deref()))
    }

    /// The process quantity that a name and a unit mean; `None` for any other factor.
    /// A name that could mean two things, or a unit that does not fit, is an error.
    pub(crate) fn identify(name: &str, unit: Option<&str>) -> Result<Option<Meaning>> {
        let written = unit_in_name(name).filter(|_| candidates(name).0.is_empty());
        let stem = written.as_ref().map_or(name, |(stem, _)| stem);
        let (options, sure) = candidates(stem);
        let Some(&first) = options.first() else { return Ok(None) };
        let named_by_unit = matches!(stem.to_lowercase().as_str(), "sfm" | "ipr" | "ipt").then_some(stem);
        let unit = unit.or(written.as_ref().map(|(_, unit)| unit.as_str())).or(named_by_unit);
        if first.is_of_cutter() {
            return Ok(first.of_cutter(sure, unit));
        }
        let ambiguous = || {
            let symbols: Vec<_> = options.iter().map(|quantity| format!("`{}`", quantity.symbol())).collect();
            let other = if options.len() == 1 { " or something else" } else { "" };
            Error::new(
                format!("the name `{name}` is ambiguous: it could mean {}{other}", symbols.join(" or ")),
                format!("Rename it to {}.", symbols.join(" or ")),
            )
        };
        let Some(unit) = unit else {
            return if sure { Ok(Some(Meaning { quantity: first, scale: 1.0 })) } else { Err(ambiguous()) };
        };
        let fits: Vec<Meaning> = options
            .iter()
            .filter_map(|&quantity| Some(Meaning { quantity, scale: quantity.scale_from(Unit::parse(unit)?)? }))
            .collect();
        match fits[..] {
            [only] => Ok(Some(only)),
            // `F [N]` and `t [s]` are simply other things.
            [] if Unit::parse(unit).is_some() && stem.chars().count() == 1 => Ok(None),
            [] => Err(Error::new(
                format!("`{name}` is in `{unit}`, which cannot be converted to {}", first.unit()),
                format!("Give it in {}, or rename it if it is not `{}`.", first.unit(), first.symbol()),
            )),
            _ => Err(ambiguous()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn meaning(name: &str, unit: Option<&str>) -> (Quantity, f64) {
        let meaning = Quantity::identify(name, unit).unwrap().unwrap();
        (meaning.quantity, meaning.scale)
    }

    #[test]
    fn names_and_units_decide_together() {
        assert_eq!(meaning("Vc", Some("ft/min")), (CuttingSpeed, 0.3048));
        assert_eq!(meaning("S", None), (Feed, 1.0));
        assert_eq!(meaning("S", Some("rpm")), (SpindleSpeed, 1.0));
        assert_eq!(meaning("feed", Some("mm/min")), (FeedRate, 1.0));
        assert_eq!(meaning("f_mm_rev", None), (Feed, 1.0));
        assert_eq!(meaning("t", Some("in")), (Depth, 25.4));
        assert_eq!(Quantity::identify("F", Some("N")).unwrap(), None);
        assert_eq!(Quantity::identify("HRC", None).unwrap(), None);
    }

    #[test]
    fn a_cutters_names_are_told_from_channels() {
        assert_eq!(meaning("f_z", None), (FeedPerTooth, 1.0));
        assert_eq!(meaning("Fz", Some("in/tooth")), (FeedPerTooth, 25.4));
        assert_eq!(meaning("feed", Some("mm/Zahn")), (FeedPerTooth, 1.0));
        assert_eq!(meaning("AE", Some("in")), (Width, 25.4));
        assert_eq!(meaning("z", Some("-")), (Teeth, 1.0));
        for (name, unit) in [("Fz", None), ("fz", Some("N")), ("AE", None), ("ae", Some("V")), ("z", Some("mm"))] {
            assert_eq!(Quantity::identify(name, unit).unwrap(), None, "{name}");
        }
    }

    #[test]
    fn doubtful_names_are_errors() {
        for (name, unit) in [("d", Some("mm")), ("speed", None), ("t", None), ("feed", Some("mm/stroke"))] {
            assert!(Quantity::identify(name, unit).is_err(), "{name}");
        }
    }
}
