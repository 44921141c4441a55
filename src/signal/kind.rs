//! What a channel measures, from its unit, its name or, failing those, its shape.

use super::options::ChannelKind;
use super::stats::{best, extremes, median, moving_mean};
use crate::units::{Dimension, Unit};

/// Where an unheated thermocouple in a workshop reads, in °C.
pub(super) const ROOM_TEMPERATURE: std::ops::RangeInclusive<f64> = 10.0..=40.0;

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
pub(super) fn declared(name: &str, unit: Option<&str>) -> Option<ChannelKind> {
    use Dimension::*;
    let dimension = unit.and_then(Unit::parse).map(|unit| unit.dimension);
    let name = name.to_lowercase();
    let words = || name.split(|letter: char| !letter.is_alphabetic()).filter(|word| !word.is_empty());
    let starts = |stems: &[&str]| words().any(|word| stems.iter().any(|stem| word.starts_with(stem)));
    let symbol: String = words().collect();
    match dimension {
        Some(Force | Torque) => Some(ChannelKind::Force),
        Some(Temperature) => Some(ChannelKind::Temperature),
        Some(Length | Feed | FeedPerTooth | Speed | Rotation | Time | Angle) => Some(ChannelKind::Other),
        _ if starts(FORCE_WORDS) || FORCE_SYMBOLS.contains(&symbol.as_str()) => Some(ChannelKind::Force),
        _ if starts(TEMPERATURE_WORDS) || symbol == "tc" => Some(ChannelKind::Temperature),
        _ if starts(OTHER_WORDS) => Some(ChannelKind::Other),
        _ => None,
    }
}

/// Whether a channel with no label behaves as a thermocouple does: it starts at room temperature,
/// warms, and cools slowly or not at all, where a force would drop back at the end of the cut.
pub(super) fn looks_like_temperature(name: &str, means: &[f64]) -> bool {
    let count = means.len();
    let smooth = moving_mean(means, count / 100);
    let start = median(&smooth[..count.div_ceil(50)]);
    let end = median(&smooth[count - count.div_ceil(50)..]);
    let (lowest, highest) = extremes(&smooth);
    let rise = highest - start;
    if count < 16 || !ROOM_TEMPERATURE.contains(&start) || start - lowest >= 0.1 * rise || end < start / 2.0 {
        return false;
    }
    // A `T` may be a torque or a thrust, but not one that idles at room temperature.
    if is_bare_t(name) {
        return true;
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
    // A quick sensor is told by the shape of a lag both ways: the second half takes much longer than the first.
    let is_lag = |early: usize, late: usize| late >= 3 && 2 * late > 3 * early;
    let lags = is_lag(first(0.5) - first(0.1), first(0.9) - first(0.5))
        && is_lag(last(0.5) - last(0.9), last(0.1) - last(0.5));
    lags || (early + late) * 4 > hot && (late * 10 > early * 13 || last(0.2) + 1 == count)
}

/// `T`, `T1` or `T_2`.
fn is_bare_t(name: &str) -> bool {
    name.trim_end_matches(|letter: char| !letter.is_alphabetic()) == "T"
}

/// The scale of a temperature whose header leaves it in doubt, and why. `start` is its first reading.
/// A `K` may be kelvin or the thermocouple's type, and only the readings tell which.
pub(super) fn doubtful_scale(name: &str, unit: Option<&str>, start: f64) -> Option<(&'static str, &'static str)> {
    /// Room temperature in kelvin.
    const ROOM_KELVIN: std::ops::RangeInclusive<f64> = 273.0..=320.0;
    let ends_in = |letter: char| {
        let stem = name
            .strip_suffix(letter)
            .or(name.strip_suffix(letter.to_ascii_lowercase()).filter(|stem| stem.ends_with(['_', ' '])));
        stem.is_some_and(|stem| is_bare_t(stem) || declared(stem, None) == Some(ChannelKind::Temperature))
    };
    match unit.map(str::trim) {
        Some("K" | "k") if start < 200.0 => {
            Some(("°C", "it starts far too low for kelvin, so its `K` is taken as the thermocouple's type"))
        }
        Some(_) => None,
        None if ends_in('F') => Some(("°F", "its name ends in F")),
        None if ends_in('K') && ROOM_KELVIN.contains(&start) => {
            Some(("K", "its name ends in K and it starts at room temperature in kelvin"))
        }
        None if ends_in('K') => Some(("°C", "its `K` is taken as the thermocouple's type")),
        None => None,
    }
}
