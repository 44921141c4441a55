//! Logs in delimited text, read in one pass and in flat memory.
//!
//! The first rows give the [`Layout`]. Threads then take pieces of the file, parse them side by
//! side, and hand the numbers in the file's order to one [`Collector`].

mod batch;
mod collector;
mod columns;
mod decoded;
mod layout;
mod names;
mod pieces;
mod preamble;
mod rows;
#[cfg(test)]
mod tests;
#[cfg(target_arch = "x86_64")]
mod vector;
mod votes;
#[cfg(target_arch = "x86_64")]
mod wide;

use crate::Result;
use crate::input::ReadOptions;
use crate::input::form::Form;
use crate::input::limits::PREAMBLE_BYTES;
use crate::input::log::{Log, LogRequest};
use crate::input::source::Opened;
use crate::input::source::Progress;
use crate::input::time::timeline::{Recorder, choose};
use collector::Collector;
use decoded::Decoded;
use layout::Layout;
use rows::Plan;

pub(crate) fn read(
    opened: Opened,
    file: &str,
    options: &ReadOptions,
    request: &LogRequest,
    progress: Progress,
) -> Result<(Log, Form)> {
    let mut text = Decoded::new(opened, options)?;
    let layout = loop {
        let last_try = text.ended || text.head.len() >= PREAMBLE_BYTES;
        match Layout::find(&text, file, options) {
            Ok(layout) if last_try || layout.is_well_founded() => break layout,
            Err(error) if last_try => return Err(error),
            _ => text.read_more()?,
        }
    };
    let mut roles = columns::roles(&layout, file, options)?;
    let chosen = choose(&roles.offers, request)?;
    columns::follow_channels(&layout, &mut roles, &chosen, options)?;
    let plan = Plan::new(&layout, &roles, &chosen);
    let recorder = Recorder::new(roles.axis, &roles.offers, &chosen, request, options);
    let mut collector = Collector::new(&plan, recorder, layout.lines_above);
    let form = Form {
        gzip: text.gzip,
        encoding: Some(layout.encoding.name()),
        separator: Some(layout.separator.name()),
        decimal: layout.decimal,
        header_line: layout.header_line,
        first_line: Some(layout.first_line),
        time: Some(roles.time_in_words),
        ignored: roles.ignored,
        logs_only: layout.preamble.format != preamble::PLAIN,
        ..Form::new(layout.preamble.format)
    };
    let (start, mut warnings) = (layout.start, layout.warnings);
    warnings.extend(roles.warnings);

    let hash = pieces::read_all(text, start, &plan, &mut collector, progress)?;
    let (recorder, dropped) = collector.finish(file)?;
    let mut log = recorder.finish(file, &roles.offers)?;
    log.hash = hash;
    log.warnings.splice(0..0, warnings.into_iter().chain(dropped));
    Ok((log, form))
}
