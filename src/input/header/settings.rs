//! What a file's settings say of its time: lines above a log's rows, attributes, or variables beside it.

use super::unbracketed;
use crate::input::options::seconds_in;
use crate::input::text::clock::{NANOSECONDS, Stamp};
use crate::input::text::number::parse_number;

// Keys, as `plain_key` leaves them. A value's unit may make a rate of a step's key, and the reverse.
const RATES: &str = "rate fs sr srate fsample fsamp samplerate samplingrate scanrate acquisitionrate datarate \
    samplingfrequency samplefrequency samplingfreq samplefreq samplespersecond abtastrate abtastfrequenz messrate \
    частотадискретизации 采样率 采样频率 サンプリング周波数";
const STEPS: &str = "deltat deltax dt interval sampleinterval samplinginterval sampleperiod samplingperiod timestep \
    sampletime samplingtime timeinterval timeincrement scaninterval recordinginterval logginginterval loginterval \
    increment xincrement xinc wfincrement hresolution abtastzeit messintervall 采样间隔 サンプリング周期 測定間隔";
/// Keys that give a rate or a step only with a unit.
const WITH_UNIT: &str = "sampling ts";
/// The key of the first row's time, and that of the step which it goes with.
const STARTS: [(&str, &str); 5] = [
    ("start", "increment interval"),
    ("hoffset", "hresolution"),
    ("xorigin", "xincrement xinc"),
    ("xorg", "xinc"),
    ("wfstartoffset", "wfincrement"),
];
/// An oscilloscope's `Horizontal Units` is not among these, since it may be that of the screen.
const TIME_UNITS: &str = "hunit xunit xunits timeunit timeunits";

/// Evenly spaced samples, as a setting states them.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct StatedRate {
    pub(crate) start: f64,
    pub(crate) rate: f64,
    /// The setting, in words.
    pub(crate) key: String,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct StatedTime {
    pub(crate) rate: Option<StatedRate>,
    /// The seconds in the unit of the time column.
    pub(crate) seconds: Option<f64>,
}

/// A key in lower case with letters only, less any bracket.
pub(crate) fn plain_key(key: &str) -> String {
    let letters = key.chars().take_while(|letter| !"[(".contains(*letter)).filter(|letter| letter.is_alphabetic());
    letters.flat_map(char::to_lowercase).collect()
}

pub(crate) fn is_among(key: &str, keys: &str) -> bool {
    keys.split(' ').any(|known| known == key)
}

impl StatedTime {
    /// From pairs of a key and its value, of which the first counts.
    pub(crate) fn read(settings: &[(String, String)]) -> Self {
        let value = |keys: &str| settings.iter().find(|(key, _)| is_among(&plain_key(key), keys)).map(|it| it.1.trim());
        let seconds = value(TIME_UNITS).and_then(seconds_in);
        let stated = |(key, text): &(String, String)| {
            let rate = rate(key, text, seconds.unwrap_or(1.0)).filter(|rate| (1e-12..=1e15).contains(rate))?;
            let start = STARTS.iter().filter(|(_, steps)| is_among(&plain_key(key), steps));
            let start = start.filter_map(|(key, _)| parse_number(value(key)?.split(' ').next()?)).next();
            let key = key.split(['[', '(']).next()?.trim_matches(|letter: char| !letter.is_alphanumeric());
            let start = start.filter(|start| start.abs() < 1e15).unwrap_or(0.0) * seconds.unwrap_or(1.0);
            Some(StatedRate { start, rate, key: format!("`{key}`") })
        };
        Self { rate: settings.iter().find_map(stated), seconds }
    }
}

/// Reads `Sampling rate [Hz]:` and `10000`, `fs` and `25 kHz`, `fs_kHz` and `25`, or `Interval` and `00:00:01`.
fn rate(key: &str, text: &str, seconds: f64) -> Option<f64> {
    let (key, suffix) = match key.rsplit_once(['_', ' ']) {
        Some((key, unit)) if hertz_in(unit).or(seconds_in(unit)).is_some() && unit != "second" => (key, Some(unit)),
        _ => (key, None),
    };
    let plain = plain_key(key);
    let plain = plain.trim_end_matches("perchannel");
    let is_rate = is_among(plain, RATES) || ["samplerate", "samplingrate"].iter().any(|end| plain.ends_with(end));
    let is_step = is_among(plain, STEPS);
    if !is_rate && !is_step && !is_among(plain, WITH_UNIT) {
        return None;
    }
    let text = text.trim();
    if let Some(stamp) = Stamp::parse(text.split(' ').next()?.as_bytes()).filter(|it| it.date.is_none()) {
        return (!stamp.minutes_first).then(|| NANOSECONDS / stamp.nanoseconds);
    }
    let (number, after) = text.split_at(
        text.find(|letter: char| !letter.is_ascii_digit() && !".,eE+-".contains(letter)).unwrap_or(text.len()),
    );
    let number = number.trim_end_matches(',');
    // `25,000 Hz` and `25 000 Hz` would be read as 25.
    let grouped =
        number.len() > 4 && !number.starts_with('0') && number.rfind(',').is_some_and(|at| at + 4 == number.len());
    if grouped || after.starts_with(" 000") {
        return None;
    }
    let value = parse_number(number)?;
    let written =
        after.split([' ', ',', ';']).find(|word| !word.is_empty()).map(|word| unbracketed(word).unwrap_or(word));
    let bracketed = key.split(['[', '(', ']', ')']).nth(1).filter(|unit| !unit.is_empty());
    match bracketed.or(suffix).or(written.filter(|word| word.starts_with(char::is_alphabetic))) {
        Some(unit) => hertz_in(unit).map(|hertz| value * hertz).or_else(|| Some(1.0 / (value * seconds_in(unit)?))),
        None if is_rate => Some(value),
        None => is_step.then(|| 1.0 / (value * seconds)),
    }
}

fn hertz_in(unit: &str) -> Option<f64> {
    match unit.to_lowercase().as_str() {
        "hz" | "гц" | "s/s" | "sa/s" | "sps" | "1/s" | "samples/s" | "samples/sec" | "samples/second" => Some(1.0),
        "khz" | "кгц" | "ks/s" | "ksa/s" | "ksps" => Some(1e3),
        _ => ["MHz", "MS/s", "MSa/s"].contains(&unit).then_some(1e6),
    }
}
