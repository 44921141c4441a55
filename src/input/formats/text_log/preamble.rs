//! What the lines above a log's header say: which program wrote it, its rate and its units.

use crate::input::options::seconds_in;
use crate::input::text::number::parse_number;

pub(super) const PLAIN: &str = "delimited text";
pub(super) const LVM: &str = "LabVIEW measurement (.lvm)";

/// Keys of a rate and of a time step, in lower case with letters only.
const RATE_KEYS: &[&str] = &[
    "samplingrate",
    "samplerate",
    "scanrate",
    "samplingfrequency",
    "samplefrequency",
    "samplingfreq",
    "acquisitionrate",
    "datarate",
    "rate",
    "fs",
    "abtastrate",
    "messrate",
];
const STEP_KEYS: &[&str] =
    &["deltat", "deltax", "dt", "sampleinterval", "samplinginterval", "sampleperiod", "samplingperiod", "timestep"];

#[derive(Debug, Default)]
pub(super) struct Preamble {
    pub(super) format: &'static str,
    /// Samples a second, and the key that gave them.
    pub(super) rate: Option<(f64, String)>,
    /// An .lvm file's `X0`, `Y_Unit_Label` and `Delta_X`; the last two by column.
    pub(super) start: f64,
    pub(super) units: Vec<String>,
    pub(super) steps: Vec<Option<f64>>,
}

impl Preamble {
    pub(super) fn read(lines: &[Vec<String>], names: &[String]) -> Self {
        let starts = |prefix: &str| lines.iter().any(|cells| cells.first().is_some_and(|key| key.starts_with(prefix)));
        let row = |key: &str| lines.iter().rfind(|cells| cells.first().is_some_and(|first| first == key));
        let named = |part: &str| names.iter().any(|name| name.contains(part));
        let format = if starts("DynoWare") {
            "Kistler DynoWare"
        } else if starts("LabVIEW Measurement") {
            LVM
        } else if starts("waveform") && starts("delta t") {
            "LabVIEW waveform text"
        } else if starts("&Instrument") || (starts("Acquisition Date") && named("Scan")) {
            "Keysight BenchLink"
        } else if starts("Device:") && starts("Scan Rate") {
            "MCC DAQami"
        } else if names.first().is_some_and(String::is_empty) && (named(" Ave. (") || named(" Last (")) {
            "PicoLog"
        } else {
            PLAIN
        };
        let mut preamble = Self { format, rate: lines.iter().find_map(|cells| rate(cells)), ..Self::default() };
        if format == LVM {
            preamble.start = row("X0").and_then(|cells| parse_number(cells.get(1)?)).unwrap_or(0.0);
            preamble.units = row("Y_Unit_Label").cloned().unwrap_or_default();
            preamble.units.iter_mut().take(1).for_each(String::clear);
            preamble.steps = row("Delta_X").into_iter().flatten().map(|cell| parse_number(cell)).collect();
            // A channel with no samples has a step of one second.
            for (step, samples) in preamble.steps.iter_mut().zip(row("Samples").into_iter().flatten()) {
                *step = step.filter(|_| samples != "0");
            }
        }
        preamble
    }
}

/// Reads `Sampling rate [Hz]:,10000`, `Scan Rate: 2`, `# fs = 25 kHz` or `delta t⇥0,0005`.
fn rate(cells: &[String]) -> Option<(f64, String)> {
    let first = cells.first()?;
    if first.len() > 60 {
        return None;
    }
    let line = cells.iter().take(6).map(String::as_str).collect::<Vec<_>>().join(" ");
    let (label, rest) = line.split_at(line.find(|letter: char| letter.is_ascii_digit() || letter == '.')?);
    let (key, bracketed) = label.split_once(['[', '(']).unwrap_or((label, ""));
    let plain: String =
        key.chars().filter(char::is_ascii_alphabetic).map(|letter| letter.to_ascii_lowercase()).collect();
    let is_rate = RATE_KEYS.contains(&plain.as_str());
    if !is_rate && !STEP_KEYS.contains(&plain.as_str()) {
        return None;
    }
    let (number, after) = rest.split_at(
        rest.find(|letter: char| !letter.is_ascii_digit() && !".,eE+-".contains(letter)).unwrap_or(rest.len()),
    );
    // `25,000 Hz` and `25 000 Hz` would be read as 25.
    let grouped = number.len() > 4
        && !number.starts_with('0')
        && number.get(number.len() - 4..).is_some_and(|end| end.starts_with(','));
    if grouped || after.starts_with(" 000") {
        return None;
    }
    let value = parse_number(number)?;
    let written = after.split_whitespace().next().filter(|word| word.starts_with(char::is_alphabetic));
    let unit = bracketed.split([']', ')']).next().filter(|unit| !unit.is_empty()).or(written);
    let rate = match (is_rate, unit.map(str::to_lowercase).as_deref()) {
        (true, None | Some("hz" | "s/s" | "sa/s" | "sps" | "1/s" | "samples/s")) => value,
        (true, Some("khz" | "ks/s" | "ksa/s")) => value * 1e3,
        (true, Some(_)) => return None,
        (false, None) => 1.0 / value,
        (false, Some(unit)) => 1.0 / (value * seconds_in(unit)?),
    };
    let key = key.trim_matches(|letter: char| !letter.is_alphanumeric());
    (1e-12..=1e15).contains(&rate).then(|| (rate, key.to_string()))
}
