//! What a channel measures, from its unit, its name or, failing those, its shape.

use super::Kind;
use super::stats::{best, extremes, median, moving_mean};
use crate::units::{Dimension, Unit};

/// Where an unheated thermocouple in a workshop reads, in °C.
const ROOM_TEMPERATURE: std::ops::RangeInclusive<f64> = 10.0..=40.0;

const TEMPERATURE_WORDS: &[&str] = &["temp", "thermo", "theta", "θ", "темп"];
const OTHER_WORDS: &[&str] = &[
    "tach", "taco", "rpm", "speed", "drehzahl", "trig", "alarm", "encoder", "sync", "pulse", "marker", "status",
    "flag", "digital", "position", "angle", "acc", "vib", "sound", "mic",
];
const FORCE_WORDS: &[&str] = &["force", "thrust", "torque", "moment", "load", "kraft", "fuerza", "сила"];
const FORCE_SYMBOLS: &[&str] = &[
    "f", "fx", "fy", "fz", "fc", "ff", "fp", "fn", "ft", "fr", "fa", "px", "py", "pz", "m", "mx", "my", "mz", "mt",
    "mc", "md",
];

/// The kind that a channel's unit or name declares, if either does.
pub(super) fn declared(name: &str, unit: Option<&str>) -> Option<Kind> {
    use Dimension::*;
    let dimension = unit.and_then(Unit::parse).map(|unit| unit.dimension);
    let name = name.to_lowercase();
    let words = || name.split(|letter: char| !letter.is_alphabetic()).filter(|word| !word.is_empty());
    let starts = |stems: &[&str]| words().any(|word| stems.iter().any(|stem| word.starts_with(stem)));
    let symbol: String = words().collect();
    match dimension {
        Some(Force | Torque) => Some(Kind::Force),
        Some(Temperature) => Some(Kind::Temperature),
        Some(Length | Feed | Speed | Rotation | Time | Angle) => Some(Kind::Other),
        _ if starts(FORCE_WORDS) || FORCE_SYMBOLS.contains(&symbol.as_str()) => Some(Kind::Force),
        _ if starts(TEMPERATURE_WORDS) || symbol == "tc" => Some(Kind::Temperature),
        _ if starts(OTHER_WORDS) => Some(Kind::Other),
        _ => None,
    }
}

/// Whether a channel with no label behaves as a thermocouple does: it starts at room temperature,
/// warms, and cools slowly or not at all, where a force would drop back at the end of the cut.
pub(super) fn looks_like_temperature(means: &[f64]) -> bool {
    let count = means.len();
    let smooth = moving_mean(means, count / 100);
    let start = median(&smooth[..count.div_ceil(50)]);
    let (lowest, highest) = extremes(&smooth);
    let rise = highest - start;
    if count < 16 || !ROOM_TEMPERATURE.contains(&start) || start - lowest >= 0.1 * rise {
        return false;
    }
    let peak = best(0..count, |at| smooth[at]);
    let above = |share: f64| move |value: &f64| *value > start + share * rise;
    let first = |share| smooth.iter().position(above(share)).unwrap_or(peak);
    let last = |share| smooth.iter().rposition(above(share)).unwrap_or(peak);
    let (warming, hot) = (first(0.9) - first(0.3), last(0.7) - first(0.7));
    if last(0.7) + 1 == count {
        return warming * 10 > hot;
    }
    // Cooling slows as it goes; a tool leaving the work does not.
    let (early, late) = (last(0.45) - last(0.7), last(0.2) - last(0.45));
    (early + late) * 4 > hot && (late * 10 > early * 13 || last(0.2) + 1 == count)
}
