//! One run's part of a file that holds a campaign, as its row of the run sheet names it.

use crate::input::log::{Log, LogRequest};
use crate::input::table::Value;
use crate::{ReadOptions, Result, Table};

/// The default is the whole file.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Part {
    /// A struct, a group or a sheet.
    within: Option<String>,
    channels: Vec<Alias>,
}

/// The study's name for a channel, the file's, and the unit to take if the file states none.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
struct Alias {
    name: String,
    stored: String,
    unit: Option<String>,
}

impl Alias {
    /// Whether a channel that was read is this one, which may have been named by its path.
    fn is(&self, channel: &str) -> bool {
        let parts = |path: &str| Vec::from_iter(path.to_lowercase().split(['.', '/']).map(String::from));
        parts(&self.stored).ends_with(&parts(channel)) || crate::units::split_header(&self.stored).0 == channel
    }
}

impl Part {
    /// From the cell in the column `within`, and the names in columns such as `channel Fz [N]` or `channel_Fz`.
    pub(super) fn of(table: &Table, row: usize, within: Option<usize>) -> Self {
        let alias = |column: &crate::input::table::Column| {
            let (word, name) = column.name.split_once([' ', '_'])?;
            let cell = Some(&column.cells[row])
                .filter(|cell| cell.value == Value::Text && word.eq_ignore_ascii_case("channel"))?;
            Some(Alias { name: name.into(), stored: cell.text.clone(), unit: column.unit.clone() })
        };
        Self {
            within: within.and_then(|column| table.label(row, column)),
            channels: table.columns.iter().filter_map(alias).collect(),
        }
    }

    /// What tells it from the other parts of its file.
    pub(super) fn names(&self) -> impl Iterator<Item = String> {
        self.within.clone().into_iter().chain(self.channels.iter().map(|alias| alias.stored.clone()))
    }

    /// Reads this part with `read`, and gives its channels the study's names.
    pub(super) fn read(
        &self,
        options: &ReadOptions,
        request: &LogRequest,
        read: impl FnOnce(&ReadOptions, &LogRequest) -> Result<Log>,
    ) -> Result<Log> {
        if *self == Self::default() {
            return read(options, request);
        }
        let mut options = options.clone();
        for option in [&mut options.within, &mut options.tdms_group, &mut options.sheet] {
            *option = self.within.clone().or(option.take());
        }
        let named = |name: &String| self.channels.iter().find(|alias| alias.name.eq_ignore_ascii_case(name));
        let mut asked = request.channels.clone();
        if asked.is_empty() {
            asked.extend(self.channels.iter().map(|alias| alias.name.clone()));
        }
        let channels = asked.iter().map(|name| named(name).map_or(name, |alias| &alias.stored).clone()).collect();
        let mut log = read(&options, &LogRequest { channels, ..request.clone() })?;
        let mut done = Vec::new();
        for alias in asked.iter().filter_map(named) {
            let found = (0..log.channels.len()).find(|at| !done.contains(at) && alias.is(&log.channels[*at].name));
            // Another log of the row may have it.
            let Some(at) = found else { continue };
            let channel = &mut log.channels[at];
            (channel.name, channel.unit) = (alias.name.clone(), channel.unit.take().or(alias.unit.clone()));
            log.available.push(alias.name.clone());
            done.push(at);
        }
        Ok(log)
    }
}
