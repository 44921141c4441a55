//! What the reduction of a log warns of.

use std::fmt::{self, Display};

use crate::warning::{Code, Concern};
use crate::words;

/// A number in a channel's unit.
#[derive(Debug, Clone)]
pub(crate) struct Amount {
    pub(crate) value: f64,
    pub(crate) unit: Option<String>,
}

impl Display for Amount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let number = words::significant(self.value, f.precision().unwrap_or(3));
        f.write_str(&words::with_unit(number, self.unit.as_deref()))
    }
}

/// Why another reading is plausible.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Reason {
    /// Another stretch of the same pass is nearly as steady.
    OtherLevel,
    /// A jam or a dip was left out of the window.
    Broken,
    /// A load was left out that may be a cut.
    LeftOut,
    /// This cut may be none.
    Counted,
    /// The idle may be elsewhere, or nowhere.
    OtherZero,
    /// Pulses that were taken for teeth, at this many seconds, may be cuts.
    Teeth { period: f64 },
    /// This channel puts the cut elsewhere.
    OtherChannel { name: String },
}

#[derive(Debug, Clone)]
pub(crate) enum SignalWarning {
    GuessedScale {
        unit: &'static str,
        why: &'static str,
    },
    GuessedTemperature {
        name: String,
    },
    NotInCelsius {
        unit: String,
    },
    VoltsAsTheyStand,
    TakenAsMillivolts,
    JunctionAtZero,
    BentCalibration {
        share: f64,
    },
    BeyondTable {
        celsius: f64,
        low: f64,
        high: f64,
    },
    ImpossibleVoltages {
        lost: u64,
        held: u64,
    },
    ImpossibleTemperatures {
        lost: u64,
    },
    NoSamples,
    NeverChanges,
    Clipped {
        share: f64,
        rail: Amount,
    },
    Spikes {
        spikes: usize,
        samples: u64,
    },
    ShortCut {
        samples: u64,
    },
    Sloping {
        change: Amount,
        mean: Amount,
    },
    Unsteady,
    NoIdle,
    OneSided,
    ZeroJumps {
        by: Amount,
    },
    /// `cuts` is how many were found. `idle` is that of the other reading, if it has its own.
    SecondReading {
        reason: Reason,
        value: Amount,
        window: (f64, f64),
        idle: Option<Vec<(f64, f64)>>,
        cuts: usize,
    },
    WindowPastTheLog,
    WindowInIdle,
    TooCoarse,
    NoRise,
    NoPlateau,
    Unsettled {
        short_by: Amount,
        margin: Amount,
    },
    LooseLead,
}

/// The options that give a second reading.
pub(crate) fn picks(window: (f64, f64), idle: Option<&[(f64, f64)]>) -> String {
    let stretch = |&(start, end): &(f64, f64)| {
        let (start, end) = words::apart(start, end);
        format!("{start}:{end}")
    };
    let window = format!("⟨window={}⟩", stretch(&window));
    match idle {
        None => window,
        Some([]) => format!("{window} with ⟨idle=⟩"),
        Some(idle) => format!("{window} with ⟨idle={}⟩", Vec::from_iter(idle.iter().map(stretch)).join(",")),
    }
}

fn second_reading(reason: &Reason, value: &Amount, picks: &str, has_idle: bool, cuts: usize) -> String {
    match reason {
        Reason::OtherLevel => {
            format!("another part of the cut is nearly as steady, and gives {value:.4}. Pick it with {picks}.")
        }
        Reason::Broken => format!(
            "the level is broken by what may be a chip jam or a void, which is left out. With it the value is {value:.4}. \
             Pick that with {picks}."
        ),
        Reason::LeftOut => format!(
            "a level of {value:.4} is not counted as a cut, but may be one. ⟨cuts={}⟩ counts it, and {picks} measures it alone.",
            cuts + 1
        ),
        Reason::Counted => format!(
            "this may be no cut, but an entry, an exit or the tool rubbing. The cut beside it gives {value:.4}, and ⟨cuts={}⟩ \
             leaves this one out.",
            cuts - 1
        ),
        Reason::OtherZero if has_idle => {
            format!("the idle may be elsewhere, and the value is then {value:.4}. Pick that with {picks}.")
        }
        Reason::OtherZero => {
            format!("what is taken as idle may be cutting, and the value is then {value:.4}. Pick that with {picks}.")
        }
        Reason::Teeth { period } => format!(
            "pulses every {} s are taken as the teeth of one cut. If each is a cut, of about {value:.4}, give ⟨tooth-period=0⟩.",
            words::significant(*period, 3)
        ),
        Reason::OtherChannel { name } => {
            format!("{name} puts the cut elsewhere, where the value is {value:.4}. Pick that with {picks}.")
        }
    }
}

impl Concern for SignalWarning {
    fn describe(&self) -> (Code, String) {
        let (code, sentence) = self.sentence();
        let can_be_seen = code == Code::Doubtful && !matches!(self, Self::TooCoarse);
        (code, if can_be_seen { sentence + "⟨see-review⟩" } else { sentence })
    }
}

impl SignalWarning {
    fn sentence(&self) -> (Code, String) {
        use SignalWarning::*;
        let plain = |code, text: &str| (code, text.to_string());
        match self {
            GuessedScale { unit, why } => {
                (Code::Assumed, format!("it is read in {unit}, because {why}. If that is wrong, give its ⟨unit⟩."))
            }
            GuessedTemperature { name } => (
                Code::Assumed,
                format!(
                    "it has no unit, and is taken as a temperature in °C because it warms from room temperature and cools \
                 slowly. Settle it with ⟨kind {name}=temperature⟩, which may also be `force`."
                ),
            ),
            NotInCelsius { unit } => (
                Code::Assumed,
                format!(
                    "it is a temperature but is left in `{unit}`. Convert it with ⟨thermocouple⟩, ⟨emf-table⟩, or ⟨scale⟩ and ⟨unit⟩."
                ),
            ),
            VoltsAsTheyStand => plain(
                Code::Assumed,
                "its header says volts, and its numbers are taken to be in the given unit as they stand. If they are \
                 volts, give its ⟨scale⟩.",
            ),
            TakenAsMillivolts => {
                plain(Code::Assumed, "it has no unit, and is taken to be in mV. If it is not, give its ⟨unit⟩.")
            }
            JunctionAtZero => plain(
                Code::Assumed,
                "its cold junction is taken to be at 0 °C. If it was at room temperature the result is about 20 °C low: \
                 give ⟨cold-junction⟩.",
            ),
            BentCalibration { share } => (
                Code::LackOfFit,
                format!(
                    "a calibration point lies {:.1} % of the span off the line through them all. Check the points.",
                    100.0 * share
                ),
            ),
            BeyondTable { celsius, low, high } => (
                Code::Extrapolation,
                format!(
                    "{} °C is outside its calibration table, which covers {} to {} °C. Extend the table.",
                    words::significant(*celsius, 4),
                    words::short(*low),
                    words::short(*high)
                ),
            ),
            ImpossibleVoltages { lost, held } => (
                Code::MissingValues,
                format!(
                    "{lost} of its {held} samples are left out, for voltages that the thermocouple cannot give. \
                 Check the sensor, the unit and any amplifier gain (⟨scale⟩)."
                ),
            ),
            ImpossibleTemperatures { lost } => (
                Code::MissingValues,
                format!(
                    "{} left out, at or beside values that are no temperature. Check the sensor's wiring.",
                    words::count(*lost as usize, "sample")
                ),
            ),
            NoSamples => plain(
                Code::DeadChannel,
                "it has no usable samples in the cut, so it has no value. Check the sensor and its wiring.",
            ),
            NeverChanges => plain(Code::DeadChannel, "it never changes. Check that the sensor is connected."),
            Clipped { share, rail } => (
                Code::Clipped,
                format!(
                    "{:.0} % of the samples in the window sit at {rail:.4}, so the signal is clipped and the value cannot be \
                 trusted. Widen the amplifier's range and repeat the cut.",
                    100.0 * share
                ),
            ),
            Spikes { spikes, samples } => (
                Code::Spikes,
                format!("{spikes} spikes are left out of {samples} samples. Check the cables and the earthing."),
            ),
            ShortCut { samples } => (
                Code::ShortCut,
                format!(
                    "the window is too short to judge its noise ({}). Log faster, cut for longer, or trim the log.",
                    words::count(*samples as usize, "sample")
                ),
            ),
            Sloping { change, mean } => (
                Code::Sloping,
                format!(
                    "the plateau {} by {} across the window, about a mean of {mean}. Look for wear, chip packing or drift, \
                 or choose a part with ⟨window⟩.",
                    if change.value > 0.0 { "rises" } else { "falls" },
                    Amount { value: change.value.abs(), ..change.clone() }
                ),
            ),
            Unsteady => {
                plain(Code::Doubtful, "the level is not steady within the window. Choose a part with ⟨window⟩.")
            }
            NoIdle => plain(
                Code::NoBaseline,
                "the log has no idle, so any offset of the zero is still in the value. Log some idle before and after \
                 the cut, or say where it is with ⟨idle⟩.",
            ),
            OneSided => plain(
                Code::OneSidedBaseline,
                "there is idle on only one side of the cut, so drift of the zero may remain. Log some idle before and after.",
            ),
            ZeroJumps { by } => (
                Code::Doubtful,
                format!(
                    "the zero moves by {by} across the cut, and is taken to move evenly. If one side is not idle, give ⟨idle⟩."
                ),
            ),
            SecondReading { reason, value, window, idle, cuts } => {
                let has_idle = idle.as_ref().is_some_and(|idle| !idle.is_empty());
                (Code::Doubtful, second_reading(reason, value, &picks(*window, idle.as_deref()), has_idle, *cuts))
            }
            WindowPastTheLog => {
                plain(Code::Doubtful, "the window reaches past the log, and is cut short. Check ⟨window⟩.")
            }
            WindowInIdle => plain(
                Code::Doubtful,
                "the window reaches into what is taken as idle. If that is cutting, give ⟨idle⟩ or ⟨no-idle⟩.",
            ),
            TooCoarse => plain(
                Code::Doubtful,
                "its cuts are too short to be made out in one pass, and a stream cannot be read twice. Save it as a file.",
            ),
            NoRise => plain(
                Code::NoBaseline,
                "the temperature does not rise in this log, so the value is its mean. Check that the sensor saw the cut.",
            ),
            NoPlateau => plain(
                Code::NoPlateau,
                "the temperature reaches no plateau, and its curve does not show where it would. The value is its peak, \
                 which depends on the sensor and the length of the cut. Cut for longer to reach a steady temperature.",
            ),
            Unsettled { short_by, margin } => (
                Code::Unsettled,
                format!(
                    "the cut ended with the sensor still moving, about {short_by} short of settling. The value is where its \
                 curve leads, within {margin:.2} by the shapes that fit it. Cut for longer to measure it directly."
                ),
            ),
            LooseLead => plain(Code::Doubtful, "it leaps about as no temperature does. Check for a loose lead."),
        }
    }
}
