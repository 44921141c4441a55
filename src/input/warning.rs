//! What the readers of logs warn of.

use crate::warning::{Code, Concern};
use crate::{Error, Warning, words};

pub(crate) enum LogWarning {
    /// A word that the guess may have misspelt.
    GuessedEncoding {
        encoding: &'static str,
        word: String,
    },
    /// What `inspect` says of a cell that a fit would refuse.
    AmbiguousCell(Error),
    CommaAsSeparator,
    CommaAsDecimal {
        first: f64,
    },
    GroupedThousands {
        field: String,
    },
    UnfitHeader {
        line: u64,
        names: usize,
        fields: usize,
    },
    /// A heading over several columns gave them its unit.
    SpreadUnit {
        heading: String,
        columns: Vec<String>,
    },
    /// Rows as wide as the log's that stand above its header.
    EarlierRows {
        rows: usize,
        header_line: u64,
    },
    /// A column of labels that take turns, as when each row is one sensor's.
    TakingTurns {
        column: String,
        labels: Vec<String>,
    },
    NumbersInText {
        column: String,
        first: String,
    },
    BrokenRows {
        broken: u64,
        rows: u64,
        first_lines: Vec<u64>,
    },
    TornSegment,
    MissingSamples {
        rows: u64,
        gaps: Vec<(u64, String)>,
    },
    UnitsDisagree {
        channel: String,
        used: String,
        other: String,
    },
    UnitChanges {
        channel: String,
        first: String,
        later: String,
    },
    OneGroup {
        group: String,
        groups: usize,
    },
    OtherLengths {
        length: u64,
        left_out: Vec<String>,
    },
    /// Vectors whose names repeat in several groups.
    SeveralRuns {
        first: String,
        last: String,
    },
    /// Arrays of a type that is not read.
    Unreadable {
        names: Vec<String>,
    },
    RateOverTime {
        given: f64,
        own: f64,
    },
    RatesDisagree {
        column: String,
        key: String,
        stated: f64,
        own: f64,
        column_used: bool,
    },
    SerialDates {
        column: String,
    },
    GuessedTime {
        column: String,
    },
    MinutesFirst {
        stamp: String,
    },
    NoTime,
    Gap {
        length: f64,
        end: f64,
        mean_step: f64,
    },
}

impl LogWarning {
    pub(crate) fn in_file(self, file: &str) -> Warning {
        Warning::new(self).in_file(file)
    }
}

impl Concern for LogWarning {
    fn describe(&self) -> (Code, String) {
        let code = match self {
            Self::EarlierRows { .. } | Self::BrokenRows { .. } | Self::TornSegment => Code::DroppedRows,
            Self::MissingSamples { .. } => Code::MissingValues,
            Self::NoTime => Code::NoTime,
            Self::Gap { .. } => Code::UnevenTime,
            _ => Code::Assumed,
        };
        let sentence = match self {
            Self::GuessedEncoding { encoding, word } => format!(
                "the text is not UTF-8, and was read as {encoding}. If `{word}` is misspelt, name the encoding with ⟨encoding⟩."
            ),
            Self::AmbiguousCell(error) => error.place() + &error.quoted(),
            Self::CommaAsSeparator => {
                "the comma was read as parting two columns. If it is the decimal mark, give ⟨decimal=comma⟩.".into()
            }
            Self::CommaAsDecimal { first } => format!(
                "the comma was read as the decimal mark, which makes the first value {first}. If it groups thousands, \
                 give ⟨decimal=point⟩."
            ),
            Self::GroupedThousands { field } => format!(
                "the mark in `{field}` was read as grouping thousands, because other numbers have the other decimal \
                 mark. ⟨decimal⟩ settles it."
            ),
            Self::UnfitHeader { line, names, fields } => format!(
                "line {line} was not taken as the header, because it has {} over rows of {}. ⟨header={line}⟩ takes it, \
                 and ⟨names⟩ names the columns.",
                words::count(*names, "name"),
                words::count(*fields, "field")
            ),
            Self::SpreadUnit { heading, columns } => format!(
                "the unit of `{heading}` was taken to hold for {}. If it does not, give the headers with ⟨names⟩.",
                words::list(columns)
            ),
            Self::EarlierRows { rows, header_line } => format!(
                "{} of numbers above the header on line {header_line} were taken for settings. If they are samples, \
                 split the file there.",
                words::count(*rows, "row")
            ),
            Self::TakingTurns { column, labels } => format!(
                "the rows take turns between {} in column {column}, and were read as one series. If they are different \
                 sensors, save each in a column of its own.",
                words::list(labels)
            ),
            Self::NumbersInText { column, first } => format!(
                "column {column} was not read, because its numbers stand in text such as `{first}`. If they are a \
                 measurement or the time, save them in a column of their own, or try another ⟨separator⟩."
            ),
            Self::BrokenRows { broken, rows, first_lines } => {
                let more = broken - first_lines.len() as u64;
                let lines = first_lines.iter().map(u64::to_string).chain((more > 0).then(|| format!("{more} more")));
                format!(
                    "skipped {} of {rows}, on line{} {}.",
                    words::count(*broken as usize, "torn or broken row"),
                    if *broken == 1 { "" } else { "s" },
                    words::list(lines)
                )
            }
            Self::TornSegment => "the file stops in the middle of a segment, and was read as far as it goes.".into(),
            Self::MissingSamples { rows, gaps } => format!(
                "of {rows} samples, some are empty or the code of an open sensor, and were left out: {}.",
                words::list(gaps.iter().map(|(gap, channel)| format!("{gap} in {channel}")))
            ),
            Self::UnitsDisagree { channel, used, other } => format!(
                "the file gives {channel} two units, `{used}` and `{other}`, and it was read in `{used}`. If that is \
                 wrong, give its header with ⟨names⟩."
            ),
            Self::UnitChanges { channel, first, later } => format!(
                "the unit of {channel} changes from `{first}` to `{later}`, and the later samples were converted to \
                 `{first}`. Check that the numbers change with it."
            ),
            Self::OneGroup { group, groups } => format!(
                "of the file's {groups} groups, only `{group}` was read. ⟨tdms-group⟩ picks another, by name or by position."
            ),
            Self::OtherLengths { length, left_out } => format!(
                "the vectors of {length} values were read, and not {}, of other lengths. ⟨within⟩ picks a group or a struct, and ⟨channels⟩ the vectors of a log.",
                words::list(left_out)
            ),
            Self::SeveralRuns { first, last } => format!(
                "the vectors from {first} to {last} were read as the channels of one log. If they are different runs, \
                 pick one with ⟨within⟩ or ⟨channels⟩."
            ),
            Self::Unreadable { names } => format!(
                "left out {}: only real vectors and matrices, text, structs and cells are read. In MATLAB, \
                 `table2struct(T, 'ToScalar', true)` makes a table readable.",
                words::list(names)
            ),
            Self::RateOverTime { given, own } => format!(
                "the given rate of {given} Hz was used, though the time column suggests {} Hz.",
                words::short(*own)
            ),
            Self::RatesDisagree { column, key, stated, own, column_used } => format!(
                "{key} gives {} Hz, and column {column}, if it is in seconds, {} Hz. The {} was used; ⟨rate⟩ or \
                 ⟨time-unit⟩ settles it.",
                words::short(*stated),
                words::short(*own),
                if *column_used { "column" } else { "first" }
            ),
            Self::SerialDates { column } => format!(
                "column {column} was read as a spreadsheet's or MATLAB's dates, which count days. ⟨time-unit=s⟩ reads it as seconds."
            ),
            Self::GuessedTime { column } => format!(
                "column {column} was read as the time, in seconds. ⟨time-unit=ms⟩ changes its unit, and ⟨time=none⟩ makes \
                 it a channel."
            ),
            Self::MinutesFirst { stamp } => format!(
                "times such as `{stamp}` were read as minutes and seconds. If they are hours and minutes, give ⟨rate⟩."
            ),
            Self::NoTime => "the log has no time column, so times are counts of samples. Give the samples a second \
                             with ⟨rate⟩, or name the column with ⟨time⟩."
                .into(),
            Self::Gap { length, end, mean_step } => format!(
                "no samples for {} s before {} s, where the mean step is {} s. Means are over samples, not over time.",
                words::short(*length),
                words::short(*end),
                words::short(*mean_step)
            ),
        };
        (code, sentence)
    }
}
