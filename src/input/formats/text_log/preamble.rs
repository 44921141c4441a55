//! What the lines above a log's rows, and the settings beside them, say: which program wrote it, its
//! rate, and the names and units of its channels.

use crate::input::Decimal;
use crate::input::header::settings::{StatedTime, is_among, plain_key};
use crate::input::header::{is_unit, unbracketed};
use crate::input::options::seconds_in;
use crate::input::text::number::parse_number;

pub(super) const PLAIN: &str = "delimited text";
pub(super) const LVM: &str = "LabVIEW measurement (.lvm)";

// Keys of lines that have a value for each channel, as `plain_key` leaves them.
pub(super) const UNIT_KEYS: &str = "unit units unitname vunit verticalunit verticalunits yunit yunits engineeringunits \
    einheit einheiten unité unidad unidades 单位 単位";
pub(super) const TITLE_KEYS: &str = "tracename channeltitle channelname channelnames signalname";
/// These may name the test as well as a channel.
const NAME_KEYS: &str = "source name names label channel channels";

#[derive(Debug, Default)]
pub(super) struct Preamble {
    pub(super) format: &'static str,
    pub(super) time: StatedTime,
    pub(super) decimal: Option<Decimal>,
    /// The cells of each line above the rows, but for the header.
    pub(super) lines: Vec<Vec<String>>,
}

impl Preamble {
    /// The unit of each channel, whose columns are `positions`, if lines with a key give them.
    pub(super) fn units(&self, positions: &[usize]) -> Option<Vec<String>> {
        let is_measure = |unit: &String| is_unit(unit) && seconds_in(unbracketed(unit).unwrap_or(unit)).is_none();
        let units = self.by_channel(UNIT_KEYS, positions).or_else(|| {
            // One unit holds for all.
            let [only] = &self.keyed(UNIT_KEYS).concat()[..] else { return None };
            Some(vec![only.clone(); positions.len()])
        });
        units.filter(|units| units.iter().any(is_measure))
    }

    pub(super) fn names(&self, positions: &[usize]) -> Option<Vec<String>> {
        let named = |names: &Vec<String>| names.iter().all(|name| parse_number(name).is_none());
        // With one channel, nothing tells its name from the test's.
        let likely = if positions.len() > 1 { NAME_KEYS } else { "source" };
        self.by_channel(TITLE_KEYS, positions).or_else(|| self.by_channel(likely, positions).filter(named))
    }

    /// The cells after the key, for each line that has one of these.
    fn keyed(&self, keys: &str) -> Vec<Vec<String>> {
        let values = |cells: &Vec<String>| {
            let (key, own) = cells.first().map(|first| first.split_once([':', '=']).unwrap_or((first, "")))?;
            let own = Some(own.trim().to_string()).filter(|own| !own.is_empty());
            is_among(&plain_key(key), keys).then(|| own.into_iter().chain(cells[1..].iter().cloned()).collect())
        };
        self.lines.iter().filter_map(values).collect()
    }

    /// A value for each channel: in order on one line or on a line each, or else over its column.
    fn by_channel(&self, keys: &str, positions: &[usize]) -> Option<Vec<String>> {
        let lines = self.keyed(keys);
        let in_order = |cells: &[String]| {
            let filled: Vec<String> = cells.iter().filter(|cell| !cell.is_empty()).cloned().collect();
            (filled.len() == positions.len()).then_some(filled)
        };
        let last = lines.last()?;
        let over = |&at: &usize| Some(last.get(at.checked_sub(1)?).cloned().unwrap_or_default());
        in_order(last)
            .or_else(|| in_order(&lines.concat()))
            .or_else(|| positions.iter().map(over).collect::<Option<_>>().filter(|_| last.len() > 1))
    }
}
