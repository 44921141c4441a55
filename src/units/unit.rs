//! Units as people spell them, and their conversion to the standard unit of each dimension.

use std::collections::HashMap;
use std::sync::LazyLock;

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
    FeedPerTooth,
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
            FeedPerTooth => "mm/tooth",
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

/// Symbols whose letter case decides what they are, as `tidy` leaves them. `С` and `К` are Cyrillic.
const CASED: &[(&str, Dimension, f64)] = &[
    ("nm", Length, 1e-6),
    ("нм", Length, 1e-6),
    ("mN", Force, 1e-3),
    ("MN", Force, 1e6),
    ("MNm", Torque, 1e6),
    ("MW", Power, 1e3),
    ("mW", Power, 1e-6),
    ("mPa", Pressure, 1e-9),
    ("С", Temperature, 1.0),
];

/// Every other spelling, in lower case, since instruments write `KN`, `DEGC` and `mS`.
const UNITS: &[(Dimension, f64, &str)] = &[
    (Force, 1.0, "n newton н 牛"),
    (Force, 10.0, "dan"),
    (Force, 1e3, "kn kilonewton кн"),
    (Force, KGF, "kgf kp kg kilogramforce kilopond кгс"),
    (Force, KGF * 1e-3, "gf gramforce"),
    (Force, LBF, "lbf lb lbs pound poundforce poundsforce"),
    (Force, LBF / 16.0, "ozf ounceforce"),
    (Force, LBF * 1e3, "kip klbf"),
    (Torque, 1.0, "nm newtonmeter newtonmetre нм"),
    (Torque, 1e-2, "ncm cnm danmm"),
    (Torque, 1e-3, "nmm mnm"),
    (Torque, 1e-1, "dancm dnm"),
    (Torque, 10.0, "danm"),
    (Torque, 1e3, "knm"),
    (Torque, KGF, "kgfm kgm kpm"),
    (Torque, KGF * 1e-2, "kgfcm kgcm kpcm"),
    (Torque, KGF * 1e-3, "kgfmm kgmm"),
    (Torque, LBF * FOOT, "lbfft ftlbf lbft ftlb ftlbs footpound poundfoot poundfeet"),
    (Torque, LBF * INCH * 1e-3, "lbfin inlbf lbin inlb inlbs inchpound poundinch poundinches"),
    (Torque, LBF * INCH * 1e-3 / 16.0, "ozfin inozf ozin inoz inchounce ounceinch"),
    (Temperature, 1.0, "°c c c° degc celsius °celsius degcelsius centigrade gradc oc ℃ °с 摄氏度"),
    (Voltage, 1.0, "v volt vdc в"),
    (Voltage, 1e-3, "mv millivolt mvolt mvdc мв"),
    (Voltage, 1e-6, "uv microvolt"),
    (Length, 1.0, "mm millimeter millimetre мм"),
    (Length, 1e-3, "um micron micrometer micrometre мкм"),
    (Length, 10.0, "cm"),
    (Length, 1e3, "m meter metre"),
    (Length, INCH, "in inch inches \""),
    (Length, INCH * 1e-3, "thou mil"),
    (Length, INCH * 1e-6, "uin"),
    (Length, FOOT * 1e3, "ft foot feet"),
    (Feed, 1.0, "mm/rev mmpr мм/об"),
    (Feed, 1e-3, "um/rev"),
    (Feed, 1e3, "m/rev"),
    (Feed, INCH, "in/rev inch/rev ipr"),
    (FeedPerTooth, 1.0, "mm/tooth mmpt мм/зуб"),
    (FeedPerTooth, 1e-3, "um/tooth"),
    (FeedPerTooth, INCH, "in/tooth inch/tooth ipt"),
    (Speed, 1.0, "m/min mpm smm м/мин"),
    (Speed, 60.0, "m/s m/sec"),
    (Speed, 1e-3, "mm/min мм/мин"),
    (Speed, 0.06, "mm/s mm/sec"),
    (Speed, FOOT, "ft/min sfm sfpm fpm"),
    (Speed, FOOT * 60.0, "ft/s"),
    (Speed, INCH * 1e-3, "in/min inch/min ipm"),
    (Rotation, 1.0, "rev/min rpm 1/min /min об/мин /мин"),
    (Rotation, 60.0, "rev/s rps 1/s /s"),
    (Rotation, 60.0 / std::f64::consts::TAU, "rad/s"),
    (Time, 1.0, "s sec secs second sek sekunde sekunden seg segundo seconde с сек 秒"),
    (Time, 1e-3, "ms msec millisecond millisec millis мс 毫秒"),
    (Time, 1e-6, "us usec microsecond micros мкс"),
    (Time, 1e-9, "ns nsec nanosec nanosecond"),
    (Time, 60.0, "min mins minute minuten мин"),
    (Time, 3600.0, "h hr hrs hour"),
    (Time, 86_400.0, "day days"),
    (Power, 1.0, "kw"),
    (Power, 1e-3, "w watt"),
    (Power, 550.0 * LBF * FOOT * 1e-3, "hp"),
    (Pressure, 1.0, "mpa n/mm2"),
    (Pressure, 1e3, "gpa kn/mm2"),
    (Pressure, KGF, "kgf/mm2 kp/mm2"),
    (Pressure, 1e-3, "kpa"),
    (Pressure, 1e-6, "pa pascal n/m2"),
    (Pressure, 0.1, "bar"),
    (Pressure, LBF / (INCH * INCH), "psi"),
    (Angle, 1.0, "° deg"),
    (Angle, 180.0 / std::f64::consts::PI, "rad radian"),
];

/// "Revolution" in English, Romanian, German, French, Italian and Slovene.
const REVOLUTION: &[&str] = &["r", "rot", "revolution", "u", "tr", "giro", "vrt"];

/// "Tooth" in English, German, French, Italian, Spanish and Romanian.
const TOOTH: &[&str] = &["t", "z", "th", "teeth", "flute", "edge", "zahn", "dent", "dente", "diente", "dinte"];

/// Marks a difference of temperatures, as in `Δ°F`, which converts with no offset.
pub(crate) const DIFFERENCE: char = 'Δ';

static SPELLINGS: LazyLock<HashMap<&str, Unit>> = LazyLock::new(|| {
    let shifted = [
        (1.0, -273.15, "k °k kelvin degk degkelvin к"),
        (5.0 / 9.0, -160.0 / 9.0, "°f f f° degf fahrenheit °fahrenheit degfahrenheit ℉"),
        (5.0 / 9.0, -273.15, "°r degr rankine"),
    ];
    let shifted = shifted.map(|(scale, offset, all)| (Unit { dimension: Temperature, scale, offset }, all));
    let units = UNITS.iter().map(|&(dimension, scale, all)| (Unit { dimension, scale, offset: 0.0 }, all));
    units.chain(shifted).flat_map(|(unit, all)| all.split(' ').map(move |spelling| (spelling, unit))).collect()
});

/// A spelling with no marks of multiplication, and with its exponent in plain signs: `m·min⁻¹` is `mmin-1`.
fn tidy(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut letters = text.chars().peekable();
    while let Some(letter) = letters.next() {
        match letter {
            '-' | '−' | '–' | '⁻' | '‐' | '‑' => {
                plain.extend(letters.peek().filter(|next| "12¹²".contains(**next)).map(|_| '-'));
            }
            '·' | '⋅' | '∙' | '•' | '・' | '*' | '×' | '.' | '^' | '{' | '}' => {}
            '¹' => plain.push('1'),
            '²' => plain.push('2'),
            'µ' | 'μ' => plain.push('u'),
            'º' | '˚' | '゜' | '∘' => plain.push('°'),
            other if other.is_whitespace() => {}
            other => plain.push(other),
        }
    }
    plain
}

/// The unit of a tidy spelling in lower case.
fn look_up(spelling: &str) -> Option<Unit> {
    let known = |spelling: &str| SPELLINGS.get(spelling).copied();
    let ratio = |above: &str, below: &str| {
        let [above, below] = [above, below].map(|part| if REVOLUTION.contains(&part) { "rev" } else { part });
        known(&format!("{above}/{}", if TOOTH.contains(&below) { "tooth" } else { below }))
    };
    let singular = || known(spelling.strip_suffix('s').filter(|word| word.len() > 3)?);
    // `mmin-1` does not show where its last symbol starts, but only one place makes a unit.
    let inverse = || {
        let (symbols, power) = spelling.split_once('-').filter(|(_, power)| ["1", "2"].contains(power))?;
        let power = power.trim_start_matches('1');
        symbols.char_indices().find_map(|(at, _)| ratio(&symbols[..at], &format!("{}{power}", &symbols[at..])))
    };
    known(spelling)
        .or_else(singular)
        .or_else(|| spelling.split_once('/').and_then(|(above, below)| ratio(above, below)))
        .or_else(inverse)
}

/// A value in one spelt unit, in another; unchanged if either is not stated. `None` if they do not convert.
pub(crate) fn convert(value: f64, from: Option<&str>, to: Option<&str>) -> Option<f64> {
    match from.zip(to).filter(|(from, to)| from != to) {
        Some((from, to)) => Unit::parse(from)?.convert(value, Unit::parse(to)?),
        None => Some(value),
    }
}

/// Whether a spelt unit is made of inches or feet.
pub(crate) fn is_in_inches(text: &str) -> bool {
    let is_decimal = |unit: Unit| [1.0, 60.0].iter().any(|it| ((unit.scale / it).log10().abs() + 1e-9).fract() < 1e-6);
    Unit::parse(text)
        .is_some_and(|unit| matches!(unit.dimension, Length | Feed | FeedPerTooth | Speed) && !is_decimal(unit))
}

/// The factor and the shift from one spelt unit to another. `None` if they do not convert.
pub(crate) fn conversion(from: &str, to: &str) -> Option<(f64, f64)> {
    if from == to {
        return Some((1.0, 0.0));
    }
    let (from, to) = (Unit::parse(from)?, Unit::parse(to)?);
    Some((from.scale / to.scale, from.convert(0.0, to)?))
}

impl Unit {
    /// The unit that `text` spells, if it is a known one.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        /// No spelling is longer, and most texts that are tried are no unit.
        const LONGEST: usize = 40;
        if let Some(rest) = text.strip_prefix(DIFFERENCE) {
            let unit = Self::parse(rest.trim_start_matches(DIFFERENCE)).filter(|unit| unit.dimension == Temperature)?;
            return Some(Self { offset: 0.0, ..unit });
        }
        let symbol = tidy(&Some(text).filter(|text| text.len() <= LONGEST)?.replace(" per ", "/"));
        // No prefix stands apart from its symbol, so `n·m` is a torque.
        let is_product = symbol.chars().count() == 2 && text.trim().chars().count() > 2 && !text.ends_with('.');
        match CASED.iter().find(|(cased, ..)| *cased == symbol && !is_product) {
            Some(&(_, dimension, scale)) => Some(Self { dimension, scale, offset: 0.0 }),
            None => look_up(&symbol.to_lowercase().replace("degrees", "deg").replace("degree", "deg")),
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
            (1.0, "Pounds", 4.448222),
            (1.0, "Inch Pounds", 0.1129848),
            (1.0, "Foot Pounds", 1.355818),
            (1.0, "oz-in", 0.007061552),
            (373.15, "Kelvins", 100.0),
            (671.67, "Deg R", 100.0),
            (180.0, "Δ°F", 100.0),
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
        for (usual, spellings) in [
            ("m/min", &["m min-1", "m·min⁻¹", "m.min−1", "m min^{-1}"][..]),
            ("mm/rev", &["mm rev-1", "mm·r⁻¹"]),
            ("m/s", &["m s-1", "ms^-1"]),
            ("MPa", &["N mm-2", "N/mm²", "N/mm^2", "MPA"]),
            ("°C", &["Deg C", "DEGREE C", "degrees Celsius", "ºC", "℃", "С"]),
        ] {
            spellings.iter().for_each(|spelling| assert_eq!(Unit::parse(spelling), Unit::parse(usual), "{spelling}"));
        }
        ["furlong", "", "m s-2", "mm-1", "ΔN"].iter().for_each(|text| assert_eq!(Unit::parse(text), None, "{text}"));
    }

    #[test]
    fn letter_case_tells_symbols_apart() {
        let dimensions = ["nm", "Nm", "n·m", "с", "С"].map(|symbol| Unit::parse(symbol).unwrap().dimension);
        assert_eq!(dimensions, [Length, Torque, Torque, Time, Temperature]);
        assert_eq!(["mN", "MN", "mN·m", "KN"].map(|symbol| standard(1.0, symbol)), [1e-3, 1e6, 1e-3, 1e3]);
    }
}
