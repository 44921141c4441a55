//! Every numeric input of the models, with its key, its unit and its range.
//!
//! The ranges are wide enough for any metal cutting, and narrow enough to catch a value in the wrong unit.

use crate::units::Unit;
use crate::{Error, Result, words};

macro_rules! inputs {
    ($($variant:ident = $key:literal, $unit:literal, $least:literal ..= $most:literal, $meaning:literal;)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) enum Input { $($variant,)* }

        impl Input {
            pub(crate) const ALL: &[Input] = &[$(Self::$variant,)*];

            pub(crate) fn key(self) -> &'static str {
                match self { $(Self::$variant => $key,)* }
            }

            /// `None` for a pure number.
            pub(crate) fn unit(self) -> Option<&'static str> {
                Some(match self { $(Self::$variant => $unit,)* }).filter(|unit| !unit.is_empty())
            }

            pub(crate) fn range(self) -> (f64, f64) {
                match self { $(Self::$variant => ($least, $most),)* }
            }

            pub(crate) fn meaning(self) -> &'static str {
                match self { $(Self::$variant => $meaning,)* }
            }
        }
    };
}

inputs! {
    Speed = "v", "m/min", 0.1..=2e4, "the cutting speed";
    SpindleSpeed = "n", "rev/min", 0.1..=2e5, "the spindle speed";
    Diameter = "D", "mm", 0.1..=2e4, "the diameter that is cut";
    Feed = "f", "mm/rev", 0.002..=10.0, "the feed";
    Depth = "ap", "mm", 0.01..=100.0, "the depth of cut";
    ApproachAngle = "approach_angle", "°", 10.0..=120.0, "the angle between the edge and the feed";
    RakeAngle = "rake_angle", "°", -45.0..=40.0, "the rake angle";
    ClearanceAngle = "clearance_angle", "°", 1.0..=25.0, "the clearance angle";
    FlankWear = "flank_wear", "mm", 0.005..=3.0, "the width of the flank wear land";
    CuttingForce = "cutting_force", "N", 0.1..=5e5, "the force along the cutting speed";
    ThrustForce = "thrust_force", "N", -5e5..=5e5, "the force square to the speed and to the edge";
    Friction = "friction", "", 0.01..=3.0, "the friction coefficient of the rake face";
    FlankStress = "flank_stress", "MPa", 0.0..=3e3, "the shear stress on the wear land";
    ChipRatio = "chip_ratio", "", 0.05..=1.5, "the uncut thickness over the chip's";
    ChipCompression = "chip_compression", "", 0.65..=20.0, "the chip's thickness over the uncut one";
    ChipThickness = "chip_thickness", "mm", 0.002..=50.0, "the chip's thickness";
    ContactLength = "contact_length", "mm", 0.002..=50.0, "the length of the chip's contact with the rake face";
    ChipHeatShare = "chip_heat_share", "", 0.01..=1.0, "the share of the shear heat that the chip takes";
    Preheating = "preheating", "", 0.0..=1.0, "the heat left from the last revolution, as a share of the shear heat";
    FlankHeatShare = "flank_heat_share", "", 0.0..=1.0, "the share of the shear temperature that reaches the flank";
    Ambient = "ambient", "°C", -200.0..=1000.0, "the temperature of work, tool and fluid before the cut";
    WorkConductivity = "work_conductivity", "W/(m·K)", 1.0..=500.0, "the work's thermal conductivity";
    WorkHeatCapacity = "work_heat_capacity", "J/(m³·K)", 5e5..=1e7, "the work's density times its specific heat";
    WorkDiffusivity = "work_diffusivity", "m²/s", 2e-7..=3e-4, "the work's thermal diffusivity";
    ToolConductivity = "tool_conductivity", "W/(m·K)", 1.0..=2500.0, "the tool's thermal conductivity";
    ToolLength = "tool_length", "mm", 0.1..=500.0, "the distance from the edge at which the tool is at ambient";
    ShankWidth = "shank_width", "mm", 2.0..=200.0, "the shank's width";
    ShankHeight = "shank_height", "mm", 2.0..=200.0, "the shank's height";
    FilmCoefficient = "film_coefficient", "W/(m²·K)", 0.0..=1e6, "the film coefficient of the fluid; 0 is dry";
    FlowSpeed = "flow_speed", "m/s", 0.01..=100.0, "the fluid's speed over the tool";
    FluidConductivity = "fluid_conductivity", "W/(m·K)", 0.01..=2.0, "the fluid's thermal conductivity";
    FluidViscosity = "fluid_viscosity", "m²/s", 1e-7..=1e-3, "the fluid's kinematic viscosity";
    FluidDiffusivity = "fluid_diffusivity", "m²/s", 1e-8..=1e-4, "the fluid's thermal diffusivity";
    NusseltConstant = "nusselt_constant", "", 0.001..=10.0, "C in Nu = C·Re^m·Pr^n";
    ReynoldsExponent = "reynolds_exponent", "", 0.2..=1.0, "m in Nu = C·Re^m·Pr^n";
    PrandtlExponent = "prandtl_exponent", "", 0.2..=0.6, "n in Nu = C·Re^m·Pr^n";
    Temperature = "temperature", "°C", -200.0..=2500.0, "the measured temperature";
}

impl Input {
    pub(crate) fn from_key(key: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|input| input.key() == key)
    }

    /// `v [m/min]`.
    pub(crate) fn header(self) -> String {
        words::header(self.key(), self.unit())
    }

    /// `60 m/min`, or `20°`.
    pub(crate) fn show(self, value: f64) -> String {
        match self.unit() {
            Some("°") => format!("{}°", words::short(value)),
            unit => words::with_unit(words::short(value), unit),
        }
    }

    /// The factor from this input's unit to SI, with angles in radians and a feed as a length.
    pub(super) fn si(self) -> f64 {
        match self.unit() {
            Some("mm" | "mm/rev") => 1e-3,
            Some("m/min") => 1.0 / 60.0,
            Some("°") => std::f64::consts::PI / 180.0,
            Some("MPa") => 1e6,
            _ => 1.0,
        }
    }

    /// A value written in `unit`, in this input's own.
    pub(crate) fn convert(self, value: f64, unit: &str) -> Result<f64> {
        let own = self.unit().unwrap_or("-");
        let converted = match (Unit::parse(unit), Unit::parse(own)) {
            // A feed is often written as a bare length.
            (Some(from), Some(to)) => from
                .convert(value, to)
                .or_else(|| from.convert(value, Unit::parse("mm").filter(|_| self == Self::Feed)?)),
            _ => thermal_unit(unit).zip(thermal_unit(own)).filter(|(a, b)| a.0 == b.0).map(|(from, _)| value * from.1),
        };
        converted.ok_or_else(|| {
            let remedy = self.unit().map_or("It is a pure number.".into(), |own| format!("Give it in {own}."));
            Error::new(format!("`{}` cannot be in `{unit}`", self.key()), remedy)
        })
    }

    pub(crate) fn check(self, value: f64) -> Result<f64> {
        let (least, most) = self.range();
        if (least..=most).contains(&value) {
            return Ok(value);
        }
        Err(Error::new(
            format!("`{}` is {}, outside {} to {}", self.key(), self.show(value), words::short(least), self.show(most)),
            format!("It is {}. Check the value and its unit.", self.meaning()),
        ))
    }
}

/// The units that only these models use: which kind each is, and its factor to SI.
fn thermal_unit(text: &str) -> Option<(&'static str, f64)> {
    let plain = text.to_lowercase().replace("°c", "k").replace('²', "2").replace('³', "3");
    Some(match plain.replace([' ', '(', ')', '·', '*', '.', '^', '/'], "").as_str() {
        "-" | "1" | "" => ("number", 1.0),
        "wmk" => ("conductivity", 1.0),
        "jm3k" => ("capacity", 1.0),
        "kjm3k" => ("capacity", 1e3),
        "mjm3k" | "jcm3k" => ("capacity", 1e6),
        "m2s" => ("diffusivity", 1.0),
        "cm2s" => ("diffusivity", 1e-4),
        "mm2s" | "cst" => ("diffusivity", 1e-6),
        "wm2k" => ("film", 1.0),
        "kwm2k" => ("film", 1e3),
        _ => return None,
    })
}
