//! From a text log's layout to the roles of its columns.

use super::layout::Layout;
use super::preamble::LVM;
use crate::input::header::Heading;
use crate::input::text::clock::Stamp;
use crate::input::text::dialect::Field;
use crate::input::text::number::{Spelling, plain};
use crate::input::time::roles::{Kind, Roles, Sampled, TimeColumn};
use crate::input::time::timeline::Axis;
use crate::input::{Decimal, ReadOptions};
use crate::warning::Code;
use crate::{Error, Result, words};

pub(super) fn roles(layout: &Layout, file: &str, options: &ReadOptions) -> Result<Roles> {
    let Layout { kinds, names, preamble, .. } = layout;
    // A separator at the end of each row makes no column.
    let width = if options.names.len() >= layout.required() {
        options.names.len().min(kinds.len().max(names.len()))
    } else {
        kinds.len().max(names.len())
    };
    let mut headings = Heading::all(width, names, &layout.units, &options.names)?;
    // LabVIEW's label is that of the input, such as `Volts`; a unit in the channel's name is the user's.
    for (heading, label) in headings.iter_mut().zip(&preamble.units).filter(|(_, label)| !label.is_empty()) {
        if heading.unit.as_deref().is_some_and(|unit| crate::units::Unit::parse(unit).is_none() && unit != label) {
            (heading.name, heading.unit) = (heading.header.clone(), None);
        }
        heading.unit.get_or_insert_with(|| label.clone());
    }
    let decimal = layout.decimal.unwrap_or(Decimal::Point);
    let sample = |(at, heading): (usize, Heading)| {
        let numbers = |rows: &[Vec<Field>]| {
            rows.iter()
                .filter_map(|row| {
                    row.get(at)
                        .and_then(|field| plain(field, decimal.byte()).or_else(|| Spelling::of(field).with(decimal)))
                })
                .collect()
        };
        let named = [names, &options.names].iter().any(|names| names.get(at).is_some_and(|name| !name.is_empty()));
        Sampled {
            heading,
            named,
            kind: kinds.get(at).copied().unwrap_or(Kind::Empty),
            opening: numbers(&layout.opening),
            later: numbers(&layout.later),
        }
    };
    let columns: Vec<Sampled> = headings.into_iter().enumerate().map(sample).collect();
    let stated =
        preamble.rate.as_ref().map(|(rate, key)| (Axis::Even { start: preamble.start, rate: *rate }, key.as_str()));
    let mut roles = Roles::assign(&columns, stated, file, options)?;

    if let Some(TimeColumn { at, seconds: None }) = roles.time
        && let Some(field) = layout.opening.first().and_then(|row| row.get(at))
        && Stamp::parse(field)
            .is_some_and(|stamp| stamp.minutes_first && !field.iter().any(|byte| b".,".contains(byte)))
    {
        roles.warnings.push(Code::Assumed.warn(format!(
            "{file}: times such as `{}` were read as minutes and seconds. If they are hours and minutes, give `--rate`.",
            String::from_utf8_lossy(field)
        )));
    }
    Ok(roles)
}

/// Each channel of an .lvm file has its own step, and perhaps its own time column. Makes the log's
/// time that of the chosen channels, which must agree.
pub(super) fn follow_channels(
    layout: &Layout,
    roles: &mut Roles,
    chosen: &[usize],
    options: &ReadOptions,
) -> Result<()> {
    if layout.preamble.format != LVM || options.rate.is_some() || options.time.is_some() {
        return Ok(());
    }
    let step = |&offer: &usize| Some((offer, layout.preamble.steps.get(roles.positions[offer]).copied()??));
    let steps: Vec<(usize, f64)> = chosen.iter().filter_map(step).collect();
    let Some(&(first, step)) = steps.first() else { return Ok(()) };
    // LabVIEW gives a single value a step of one second, and measures the step of slow channels.
    if steps.iter().any(|&(_, other)| other != 1.0 && step != 1.0 && (other / step - 1.0).abs() > 0.01) {
        let each = steps.iter().map(|&(offer, step)| format!("{} every {step} s", roles.offers[offer].name));
        return Err(Error::new(
            format!("the channels were sampled at different rates: {}", words::list(each)),
            "Choose channels of one rate with `--channels`.",
        ));
    }
    let own = (0..roles.positions[first]).rfind(|&at| {
        layout.names.get(at).is_some_and(|name| name == "X_Value") && layout.kinds.get(at) == Some(&Kind::Number)
    });
    match (&mut roles.time, &mut roles.axis, own) {
        (Some(time), _, Some(own)) => time.at = own,
        (None, Axis::Even { rate, .. }, _) if step > 0.0 && step.is_normal() => *rate = step.recip(),
        _ => {}
    }
    Ok(())
}
