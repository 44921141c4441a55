//! Units as people spell them, and their conversion to the standard unit of each dimension.

/// What a unit measures.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dimension {
    Force,
    Torque,
    Temperature,
    Voltage,
    Length,
    /// Length a revolution.
    Feed,
    /// Cutting speed and feed rate alike.
    Speed,
    Rotation,
    Time,
    Power,
    Pressure,
    Angle,
}

impl Dimension {
    /// The unit that cutfit calculates and reports in.
    pub(crate) fn standard(self) -> &'static str {
        match self {
            Force => "N",
            Torque => "N·m",
            Temperature => "°C",
            Voltage => "V",
            Length => "mm",
            Feed => "mm/rev",
            Speed => "m/min",
            Rotation => "rev/min",
            Time => "s",
            Power => "kW",
            Pressure => "MPa",
            Angle => "°",
        }
    }
}

/// A known unit: `standard = value · scale + offset`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Unit {
    pub(crate) dimension: Dimension,
    pub(crate) scale: f64,
    pub(crate) offset: f64,
}

use Dimension::*;

// Exact by definition (NIST Special Publication 811, appendix B).
const KGF: f64 = 9.80665;
const LBF: f64 = 4.448_221_615_260_5;
const INCH: f64 = 25.4;
const FOOT: f64 = 0.3048;

/// Spellings as `normalise` leaves them. Letter case is ignored, because no two units that a
/// machining laboratory uses differ by case alone.
const UNITS: &[(Dimension, f64, &str)] = &[
    (Force, 1.0, "n newton newtons н"),
    (Force, 10.0, "dan"),
    (Force, 1e3, "kn кн"),
    (Force, KGF, "kgf kp kg кгс"),
    (Force, LBF, "lbf lb lbs"),
    (Torque, 1.0, "nm newtonmeter newtonmeters newtonmetre newtonmetres нм"),
    (Torque, 1e-2, "ncm danmm"),
    (Torque, 1e-3, "nmm mnm"),
    (Torque, 1e-1, "dancm"),
    (Torque, 10.0, "danm"),
    (Torque, 1e3, "knm"),
    (Torque, KGF, "kgfm kgm kpm"),
    (Torque, KGF * 1e-2, "kgfcm kgcm kpcm"),
    (Torque, KGF * 1e-3, "kgfmm kgmm"),
    (Torque, LBF * FOOT, "lbfft ftlbf lbft ftlb ftlbs"),
    (Torque, LBF * INCH * 1e-3, "lbfin inlbf lbin inlb inlbs"),
    (Temperature, 1.0, "°c c degc celsius degreesc degreescelsius oc ℃ °с"),
    (Voltage, 1.0, "v volt volts vdc"),
    (Voltage, 1e-3, "mv millivolt millivolts mvdc"),
    (Voltage, 1e-6, "uv microvolt microvolts"),
    (Length, 1.0, "mm мм"),
    (Length, 1e-3, "um micron microns мкм"),
    (Length, 10.0, "cm"),
    (Length, 1e3, "m"),
    (Length, INCH, "in inch inches \""),
    (Length, INCH * 1e-3, "thou mil"),
    (Length, INCH * 1e-6, "uin"),
    (Length, FOOT * 1e3, "ft"),
    (Feed, 1.0, "mm/rev mmpr мм/об"),
    (Feed, 1e-3, "um/rev"),
    (Feed, 1e3, "m/rev"),
    (Feed, INCH, "in/rev inch/rev ipr"),
    (Speed, 1.0, "m/min mpm smm м/мин"),
    (Speed, 60.0, "m/s m/sec"),
    (Speed, 1e-3, "mm/min мм/мин"),
    (Speed, 0.06, "mm/s mm/sec"),
    (Speed, FOOT, "ft/min sfm sfpm fpm"),
    (Speed, FOOT * 60.0, "ft/s"),
    (Speed, INCH * 1e-3, "in/min inch/min ipm"),
    (Rotation, 1.0, "rev/min rpm 1/min /min min^-1 min⁻¹ об/мин"),
    (Rotation, 60.0, "rev/s rps 1/s s^-1 s⁻¹"),
    (Rotation, 60.0 / std::f64::consts::TAU, "rad/s"),
    (Time, 1.0, "s sec secs second seconds с"),
    (Time, 1e-3, "ms msec millisecond milliseconds мс"),
    (Time, 1e-6, "us usec microsecond microseconds"),
    (Time, 1e-9, "ns"),
    (Time, 60.0, "min mins minute minutes мин"),
    (Time, 3600.0, "h hr hour hours"),
    (Time, 86_400.0, "day days"),
    (Power, 1.0, "kw"),
    (Power, 1e-3, "w watt watts"),
    (Power, 550.0 * LBF * FOOT * 1e-3, "hp"),
    (Pressure, 1.0, "mpa n/mm2 n/mm² n/mm^2"),
    (Pressure, 1e3, "gpa"),
    (Pressure, 1e-3, "kpa"),
    (Pressure, 1e-6, "pa"),
    (Pressure, 0.1, "bar"),
    (Pressure, LBF / (INCH * INCH), "psi"),
    (Angle, 1.0, "° deg degree degrees"),
    (Angle, 180.0 / std::f64::consts::PI, "rad"),
];

/// "Revolution" in English, Romanian, German, French, Italian and Slovene.
const REVOLUTION: &[&str] = &["r", "rot", "revolution", "u", "tr", "giro", "vrt"];

fn normalise(text: &str) -> String {
    let lower = text.trim().to_lowercase().replace(" per ", "/").replace("-1", "^-1").replace("^^", "^");
    let mut plain = String::with_capacity(lower.len());
    for letter in lower.chars() {
        match letter {
            '-' if plain.ends_with('^') => plain.push('-'),
            ' ' | '·' | '⋅' | '•' | '*' | '.' | '-' | '\u{a0}' => {}
            'µ' | 'μ' => plain.push('u'),
            'º' | '˚' => plain.push('°'),
            other => plain.push(other),
        }
    }
    let parts: Vec<&str> = plain.split('/').collect();
    if parts.len() != 2 {
        return plain;
    }
    parts.iter().map(|part| if REVOLUTION.contains(part) { "rev" } else { part }).collect::<Vec<_>>().join("/")
}

/// A value in one spelt unit, in another; unchanged if either is not stated. `None` if they do not convert.
pub(crate) fn convert(value: f64, from: Option<&str>, to: Option<&str>) -> Option<f64> {
    match from.zip(to).filter(|(from, to)| from != to) {
        Some((from, to)) => Unit::parse(from)?.convert(value, Unit::parse(to)?),
        None => Some(value),
    }
}

impl Unit {
    /// The unit that `text` spells, if it is a known one.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let spelling = normalise(text);
        let temperature = |scale, offset| Some(Self { dimension: Temperature, scale, offset });
        match spelling.as_str() {
            "k" | "°k" | "kelvin" | "degk" => temperature(1.0, -273.15),
            "°f" | "f" | "degf" | "fahrenheit" | "degreesf" | "℉" => temperature(5.0 / 9.0, -160.0 / 9.0),
            _ => UNITS
                .iter()
                .find(|(_, _, spellings)| spellings.split(' ').any(|known| known == spelling))
                .map(|&(dimension, scale, _)| Self { dimension, scale, offset: 0.0 }),
        }
    }

    /// A value in this unit, in the standard unit of its dimension.
    pub(crate) fn to_standard(self, value: f64) -> f64 {
        value * self.scale + self.offset
    }

    /// A value in this unit, in another one. `None` if they measure different things.
    pub(crate) fn convert(self, value: f64, to: Unit) -> Option<f64> {
        if self == to {
            return Some(value);
        }
        (self.dimension == to.dimension).then(|| (self.to_standard(value) - to.offset) / to.scale)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn standard(value: f64, unit: &str) -> f64 {
        Unit::parse(unit).expect(unit).to_standard(value)
    }

    /// The factors are those of NIST Special Publication 811, appendix B.8.
    #[test]
    fn conversions_match_the_nist_guide() {
        for (value, unit, expected) in [
            (1.0, "lbf·ft", 1.355818),
            (1.0, "in-lb", 0.1129848),
            (1.0, "kgf", 9.80665),
            (1.0, "HP", 0.7456999),
            (212.0, "deg F", 100.0),
            (373.15, "K", 100.0),
            (5.562, "daN mm", 0.05562),
            (100.0, "SFM", 30.48),
        ] {
            assert!((standard(value, unit) / expected - 1.0).abs() < 1e-6, "{unit}");
        }
    }

    #[test]
    fn spellings_of_one_unit_agree() {
        for spelling in ["rpm", "rot/min", "U/min", "1/min", "min-1", "min^-1", "REV/MIN", "tr/min"] {
            assert_eq!(Unit::parse(spelling), Unit::parse("rev/min"), "{spelling}");
        }
        for spelling in ["mm/rot", "mm/U", "mm per rev", "mm/r"] {
            assert_eq!(Unit::parse(spelling), Unit::parse("mm/rev"), "{spelling}");
        }
        assert_eq!(Unit::parse("furlong"), None);
        assert_eq!(Unit::parse(""), None);
    }
}
