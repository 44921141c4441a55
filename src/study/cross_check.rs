//! What the other runs of a study say of one log. They may raise a doubt, but never choose a value.

use super::log_warning::LogsWarning;
use crate::signal::{ChannelKind, Reading};
use crate::warning::Code;
use crate::{Error, Law, Reduction, Result, Warning};

/// A log is like the others' idle if it is no more than this many times as rough as that usually is,
const LIKE_IDLE: f64 = 2.0;
/// and lies within their zeros, give or take this share of their lightest cut.
const NEAR_ZERO: f64 = 0.25;
/// A run is an outlier beyond this many standard errors, and a value within as many would fit.
const FITS: f64 = 3.0;

fn forces(log: &Reduction) -> impl Iterator<Item = &Reading> {
    log.cuts.iter().flat_map(|cut| &cut.channels).filter(|reading| reading.kind == ChannelKind::Force)
}

/// What the idle of one channel is like, in the logs that show it.
struct Idle {
    zeros: (f64, f64),
    roughness: Vec<f64>,
    lightest_cut: f64,
}

/// A log with no idle of its own is taken for steady cutting. If each of its forces looks like the other logs'
/// idle, the tool never touched the work, and its result becomes an error. `is_searched` picks logs by position.
pub(super) fn refuse_cuts_in_air(results: &mut [Result<Reduction>], is_searched: impl Fn(usize) -> bool) {
    let mut idle = std::collections::HashMap::<String, Idle>::new();
    for reading in results.iter().flatten().flat_map(forces) {
        let (Some(zero), Some(value), Some(rough)) = (reading.baseline, reading.value, reading.clues.idle_roughness)
        else {
            continue;
        };
        let known = idle.entry(reading.name.clone()).or_insert(Idle {
            zeros: (zero, zero),
            roughness: Vec::new(),
            lightest_cut: f64::INFINITY,
        });
        known.zeros = (known.zeros.0.min(zero), known.zeros.1.max(zero));
        known.lightest_cut = known.lightest_cut.min(value.abs());
        known.roughness.push(rough);
    }
    idle.values_mut().for_each(|known| known.roughness.sort_by(f64::total_cmp));
    let is_idle = |reading: &Reading| {
        let (Some(known), Some(value), None) = (idle.get(&reading.name), reading.value, reading.baseline) else {
            return false;
        };
        let slack = NEAR_ZERO * known.lightest_cut;
        (known.zeros.0 - slack..=known.zeros.1 + slack).contains(&value)
            && reading.clues.roughness <= LIKE_IDLE * known.roughness[known.roughness.len() / 2]
    };
    for (_, result) in results.iter_mut().enumerate().filter(|(at, _)| is_searched(*at)) {
        if let Ok(log) = result
            && forces(log).next().is_some()
            && forces(log).all(is_idle)
        {
            *result = Err(Error::new(
                "it looks like the idle of the other logs throughout, so the tool seems to have cut air",
                "Repeat the cut. If it did cut, give its window in a column `window` of the run sheet.",
            )
            .in_file(&log.file));
        }
    }
}

/// Says so if the run in this row is an outlier of the law, and another reading of its log would not be.
pub(super) fn second_reading(law: &Law, row: usize, reading: &Reading) -> Option<Warning> {
    law.warnings.iter().find(|warning| warning.is(Code::Outlier))?;
    let run = law.residuals.iter().find(|run| run.row == row)?;
    let miss = if run.set_aside { run.error_percent } else { run.leave_one_out_percent? };
    // In logarithms: where the other runs put this one, and one standard error of that.
    let (expected, taken) = ((miss / 100.0).ln_1p(), reading.value?);
    let error = match run.set_aside {
        true => law
            .residuals
            .iter()
            .filter(|run| !run.set_aside)
            .map(|run| run.error_percent.abs() / 100.0)
            .fold(0.0, f64::max),
        false => (expected / run.studentized?).abs(),
    };
    let off = |value: f64| ((value / taken).ln() - expected).abs();
    let fits = reading
        .clues
        .others
        .iter()
        .filter(|other| off(other.value) <= FITS * error && off(other.value) < 0.5 * expected.abs());
    let other = fits.min_by(|a, b| off(a.value).total_cmp(&off(b.value))).filter(|_| expected.abs() > FITS * error)?;
    Some(Warning::new(LogsWarning::SecondReadingFits { row, taken, other: other.clone(), unit: reading.unit.clone() }))
}
