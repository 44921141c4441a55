//! Logs in delimited text, read in one pass and in flat memory.
//!
//! The first rows give the [`Layout`]. Threads then take pieces of the file, parse them side by
//! side, and hand the numbers in the file's order to one [`Collector`].

mod batch;
mod collector;
mod columns;
mod decoded;
mod dress;
mod index;
mod layout;
mod lines;
mod long_block;
mod lvm;
mod monitor;
mod names;
mod pieces;
mod preamble;
mod rows;
mod settings;
mod stamps;
mod survey;
#[cfg(test)]
mod tests;
mod timing;
mod vector;
mod votes;

use crate::Result;
use crate::input::ReadOptions;
use crate::input::form::Form;
use crate::input::header::is_unit;
use crate::input::limits::PREAMBLE_BYTES;
use crate::input::log::{Log, LogRequest};
use crate::input::source::Opened;
use crate::input::source::Progress;
use crate::input::time::recorder::Recorder;
use crate::input::time::roles::choose;
use collector::Collector;
use columns::Columns;
use decoded::Decoded;
use layout::Layout;
use lvm::Segments;
use rows::RowRules;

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
        match Layout::find(&text, options) {
            Ok(layout) if last_try || layout.is_well_founded() => break layout,
            Err(error) if last_try => return Err(error),
            _ => text.read_more()?,
        }
    };
    let mut columns = Columns::of(&layout, options)?;
    let chosen = choose(&columns.roles.offers, request)?;
    let wanted: Vec<usize> = chosen.iter().map(|&offer| columns.roles.positions[offer]).collect();
    let timing = timing::settle(&mut columns, &wanted, options)?;
    let rules = RowRules::new(&layout, &columns, &wanted, &timing);
    let Columns { roles, tags, mut doubts, .. } = columns;
    let headings: Vec<_> = chosen.iter().map(|&offer| &roles.offers[offer]).collect();
    let segments = tags.map(|tags| Segments::new(&layout, tags, wanted.clone(), &headings));
    let recorder = Recorder::new(roles.axis, &roles.offers, &chosen, request, options);
    let mut collector = Collector::new(&rules, recorder, timing, segments, layout.lines_above);
    let mut form = Form {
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
    warnings.extend(rules.time.iter().map(|time| &time.at).chain(&wanted).filter_map(|&at| doubts[at].take()));

    let hash = pieces::read_all(text, start, &rules, &mut collector, progress)?;
    let (mut recorder, dropped) = collector.finish()?;
    // A column with no numbers and no unit was one for events.
    let mut offers = roles.offers;
    let is_spare =
        |at: &usize| rules.spare.contains(&wanted[*at]) && !offers[chosen[*at]].unit.as_deref().is_some_and(is_unit);
    for channel in Vec::from_iter((0..wanted.len()).rev().filter(is_spare).filter(|_| request.channels.is_empty())) {
        if offers.len() > 1 && recorder.drop_if_empty(channel) {
            form.ignored.push(offers.remove(chosen[channel]).name);
        }
    }
    let mut log = recorder.finish(file, &offers)?;
    log.hash = hash;
    log.warnings.splice(0..0, warnings.into_iter().chain(dropped).map(|warning| warning.in_file(file)));
    Ok((log, form))
}
