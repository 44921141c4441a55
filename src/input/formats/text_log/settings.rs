//! Reading the settings above a log's rows, and beside them, into its [`Preamble`].

use super::layout::Layout;
use super::preamble::{LVM, PLAIN, Preamble, UNIT_KEYS};
use crate::input::Decimal;
use crate::input::header::settings::{StatedTime, is_among, plain_key};
use crate::input::text::number::parse_number;
use crate::input::time::column::FieldType;

/// A line's key and value: `Sampling rate [Hz]:,10000`, `Scan Rate: 2`, `# fs = 25 kHz` or `Unit⇥°C`.
fn setting(cells: &[String]) -> Option<(String, String)> {
    let line = cells[..cells.len().min(6)].join(" ");
    let mut depth = 0;
    let end = line.find(|letter: char| {
        depth += i32::from("[(".contains(letter)) - i32::from("])".contains(letter));
        depth == 0 && (letter.is_ascii_digit() || ":=".contains(letter))
    });
    let (key, value) = match end {
        // A number starts at its sign or its point.
        Some(end) => line.split_at(line[..end].trim_end_matches(['-', '+', '.']).len()),
        None => line.split_at(cells.first()?.len()),
    };
    (key.len() <= 80).then(|| (key.trim().into(), value.trim_start_matches([':', '=', ' ']).into()))
}

fn format_of(lines: &[Vec<String>], names: &[String]) -> &'static str {
    let starts = |prefix: &str| lines.iter().any(|cells| cells.first().is_some_and(|key| key.starts_with(prefix)));
    let named = |part: &str| names.iter().any(|name| name.contains(part));
    if starts("DynoWare") {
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
    }
}

impl Layout<'_> {
    /// `lines` are those above the rows, and `rows` the first rows, if settings may stand beside them.
    pub(super) fn read_settings(&mut self, lines: Vec<Vec<String>>, rows: &[Vec<String>]) {
        let format = format_of(&lines, &self.names);
        let mut settings: Vec<(String, String)> = lines.iter().filter_map(|cells| setting(cells)).collect();
        let is_word = |cell: &String| cell.starts_with(char::is_alphabetic);
        if format != LVM {
            // A line may hold several settings, and a table of them has its keys over their values.
            for (at, cells) in lines.iter().enumerate().filter(|(_, cells)| cells.len() > 1) {
                let keys = (1..cells.len())
                    .filter(|&at| is_word(&cells[at]) && !is_word(&cells[at - 1]) || cells[at].contains([':', '=']));
                settings.extend(keys.filter_map(|at| setting(&cells[at..])));
                if let Some(below) =
                    lines.get(at + 1).filter(|below| below.len() == cells.len() && cells.iter().all(is_word))
                {
                    settings.extend(cells.iter().cloned().zip(below.iter().cloned()));
                }
            }
            settings.extend(self.take_from_header());
            settings.extend(self.take_from_side(rows));
        }
        let stated = |mark: &str| settings.iter().any(|(key, value)| key == "Decimal_Separator" && value == mark);
        let decimal = [(".", Decimal::Point), (",", Decimal::Comma)].into_iter().find(|(mark, _)| stated(mark));
        self.preamble = Preamble { format, time: StatedTime::read(&settings), decimal: decimal.map(|it| it.1), lines };
    }

    /// Names past the last column that have a number in place of a unit are settings, as `Start` and `Increment` are.
    fn take_from_header(&mut self) -> Vec<(String, String)> {
        let width = self.required();
        if !self.units.get(width..).is_some_and(|rest| rest.iter().any(|cell| parse_number(cell).is_some())) {
            return Vec::new();
        }
        self.names.drain(width.min(self.names.len())..).zip(self.units.drain(width..)).collect()
    }

    /// Settings in two spare columns of the first rows. Those on the left name the values that follow them.
    fn take_from_side(&mut self, rows: &[Vec<String>]) -> Vec<(String, String)> {
        let is_value = |at: usize| self.types.get(at).is_some_and(|held| held.is_value());
        let mut settings = Vec::new();
        for (at, pair) in rows.iter().flat_map(|cells| cells.windows(2).enumerate()) {
            let [key, value] = [&pair[0], &pair[1]];
            let is_key = !is_value(at) && (at == 0 || self.types.get(at - 1) != Some(&FieldType::Text));
            if !is_key || is_value(at + 1) || !key.starts_with(char::is_alphabetic) || value.is_empty() {
                continue;
            }
            settings.push((key.clone(), value.clone()));
            let column = (at..self.types.len()).skip_while(|&at| !is_value(at)).take_while(|&at| is_value(at)).last();
            let cells = match plain_key(key) {
                key if key == "source" => &mut self.names,
                key if is_among(&key, UNIT_KEYS) => &mut self.units,
                _ => continue,
            };
            if let Some(column) = column.filter(|&column| cells.get(column).is_none_or(String::is_empty)) {
                cells.resize(cells.len().max(column + 1), String::new());
                cells[column].clone_from(value);
            }
        }
        settings
    }
}
