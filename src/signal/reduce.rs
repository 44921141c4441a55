//! The steps from a log to its cuts, in order.

use super::calibrate::{self, Junction};
use super::force::{self, Stretch};
use super::heat::Heat;
use super::layout::{self, Pass};
use super::result::Estimate;
use super::series::{self, Axis, Series};
use super::stats::overlap;
use super::trace::Envelope;
use super::{ChannelOptions, ColdJunction, Cut, Kind, Reading, ReduceOptions, Reduction, Span, Trace, kind, spikes};
use crate::input::log::{Channel, Log};
use crate::units::{Dimension, find_name};
use crate::warning::Code;
use crate::{Error, Result, words};

/// Reduces a log that was read with `options.window`. Its last `hidden` channels are there only as cold junctions.
pub(crate) fn reduce_log(mut log: Log, options: &ReduceOptions, hidden: usize) -> Result<Reduction> {
    let channels = std::mem::take(&mut log.channels);
    let (cuts, doubts, trace) = cuts(&log, channels, options, hidden).map_err(|error| error.in_file(&log.file))?;
    log.warnings.extend(doubts.into_iter().map(|doubt| Code::Doubtful.warn(doubt).about(&log.file)));
    Ok(Reduction { file: log.file, hash: log.hash, cuts, warnings: log.warnings, available: log.available, trace })
}

fn cuts(
    log: &Log,
    channels: Vec<Channel>,
    options: &ReduceOptions,
    hidden: usize,
) -> Result<(Vec<Cut>, Vec<String>, Trace)> {
    if channels.len() <= hidden {
        return Ok(Default::default());
    }
    if log.starts.is_empty() {
        return Err(Error::new("it holds no samples", "Check that the logger was recording."));
    }
    let axis = Axis::new(log);
    let (mut all, mut envelopes): (Vec<Series>, Vec<Envelope>) = prepare(log, channels, options)?.into_iter().unzip();
    all.truncate(all.len() - hidden);
    envelopes.truncate(all.len());
    if all.iter().all(Series::is_empty) {
        let reason = all.iter().flat_map(|series| &series.warnings).find(|warning| warning.is(Code::MissingValues));
        return Err(Error::new(
            format!("there are no usable samples in {}", words::list(all.iter().map(|series| &series.name))),
            reason.map_or("Check the sensor and its wiring.", |warning| &warning.message),
        ));
    }

    let mut idle: Vec<Span> =
        options.idle.iter().map(|&times| given(times, "idle", log, &axis)).collect::<Result<_>>()?;
    idle.sort_by_key(|span| span.start);
    let found = layout::agree(&all.iter().collect::<Vec<_>>(), &axis, options.tooth_period, &idle);
    let heats: Vec<Option<Heat>> = (all.iter())
        .map(|series| {
            let searched = series.kind == Kind::Temperature && options.window.is_none() && !series.is_empty();
            searched.then(|| Heat::new(series, &axis, options.tooth_period))
        })
        .collect();
    let hottest = heats.iter().enumerate().filter_map(|(at, heat)| Some((at, heat.as_ref()?)));
    let hottest = hottest.max_by(|a, b| a.1.swing().total_cmp(&b.1.swing()));
    let period = found.as_ref().and_then(|layout| layout.period);
    if idle.is_empty() {
        idle = found.as_ref().map_or_else(Vec::new, |layout| layout.idle.clone());
    }
    // Nameless channels beside a greater number of thermocouples are no sure guide to the cut.
    let count = |kind: Kind| all.iter().filter(|series| series.kind == kind).count();
    let forces_lead = all.iter().any(|series| series.kind == Kind::Force && series.declared)
        || count(Kind::Force) >= count(Kind::Temperature);
    let loads = found.as_ref().map_or_else(Vec::new, |layout| layout.passes.clone());
    let whole = |span: Span| vec![Pass { window: span.clone(), span, level: 0.0 }];
    // `leader` is the temperature that times the cuts, where no force does.
    let (passes, doubts, leader) = match (options.window, found, hottest) {
        (Some(times), ..) => {
            let overruns = times.0 < log.starts[0] - axis.block_time() || times.1 > log.end + axis.block_time();
            let doubt = overruns.then(|| "the window reaches past the log, and is cut short. Check `--window`.".into());
            let window = given(times, "window", log, &axis)?;
            let at_rest = idle.iter().any(|idle| 2 * overlap(idle, &window).len() > window.len());
            let at_rest =
                at_rest.then(|| "the window lies in what is taken as idle. If that is cutting, give `--idle`.".into());
            (whole(window), doubt.into_iter().chain(at_rest).collect(), None)
        }
        (None, Some(layout), heat) if forces_lead && layout.clarity.is_some() || heat.is_none() => {
            (layout.passes, layout.doubts, None)
        }
        (None, found, Some((at, heat))) if found.is_some() || heat.changes() || count(Kind::Force) == 0 => {
            (heat.passes(), Vec::new(), Some(at))
        }
        _ if all.iter().all(|series| series.kind == Kind::Other) => (whole(axis.all()), Vec::new(), None),
        _ => {
            return Err(Error::new(
                "no cut stands out from the noise",
                "Check that this is the right log and channel. To measure a stretch anyway, give `--window START:END`.",
            ));
        }
    };
    let passes = outside(passes, if options.idle.is_empty() { &[] } else { &idle })?;

    let mut cuts = Vec::with_capacity(passes.len());
    for (at, pass) in passes.iter().enumerate() {
        let mut temperatures: Vec<_> = heats.iter().map(|heat| Some(heat.as_ref()?.measure(&passes, at))).collect();
        let window =
            leader.and_then(|leader| temperatures[leader].as_ref()).map_or(&pass.window, |estimate| &estimate.window);
        let load = loads.iter().filter(|_| leader.is_some()).map(|load| overlap(&load.window, &pass.span));
        let load = load.filter(|load| !load.is_empty()).max_by_key(Span::len);
        let window = window.clone();
        let stretch = Stretch {
            window: load.unwrap_or_else(|| window.clone()),
            exact: options.window.is_some(),
            idle: &idle,
            period,
        };
        let times = |span: &Span| {
            options.window.map_or_else(|| axis.times(span), |(start, end)| (start.max(log.starts[0]), end.min(log.end)))
        };
        let place = if passes.len() > 1 { format!("{}, cut {}", log.file, at + 1) } else { log.file.clone() };
        let mut channels = Vec::with_capacity(all.len());
        for ((series, temperature), envelope) in all.iter().zip(&mut temperatures).zip(&mut envelopes) {
            let estimate = temperature.take().unwrap_or_else(|| {
                let (estimate, baseline) = force::measure(series, &axis, &stretch);
                envelope.baseline.extend(baseline);
                estimate
            });
            channels.push(reading(series, times(&estimate.window), estimate, &log.file, &place));
        }
        let (start_s, end_s) = times(&window);
        cuts.push(Cut { file: log.file.clone(), cut: at + 1, start_s, end_s, channels });
    }
    for envelope in &mut envelopes {
        envelope.baseline.sort_by(|a, b| a.0.total_cmp(&b.0));
        envelope.baseline.dedup();
    }
    Ok((cuts, doubts, Trace::new(log, &axis.middles, envelopes)))
}

/// The blocks of a stretch that the user gave; at least one.
fn given(times: (f64, f64), what: &str, log: &Log, axis: &Axis) -> Result<Span> {
    if times.0 > log.end || times.1 < log.starts[0] {
        let unit = if log.timed { "s" } else { "samples" };
        return Err(Error::new(
            format!("the {what} {}:{} lies outside the log", words::short(times.0), words::short(times.1)),
            format!("The log runs from {} to {} {unit}.", words::short(log.starts[0]), words::short(log.end)),
        ));
    }
    let span = axis.within(times);
    let holder = log.starts.partition_point(|start| *start <= times.0.midpoint(times.1)).saturating_sub(1);
    Ok(if span.is_empty() { holder..holder + 1 } else { span })
}

/// The cuts that do not lie in what the user calls idle.
fn outside(mut passes: Vec<Pass>, idle: &[Span]) -> Result<Vec<Pass>> {
    passes.retain(|pass| idle.iter().all(|idle| overlap(idle, &pass.window).is_empty()));
    if passes.is_empty() {
        return Err(Error::new(
            "the idle that was given overlaps the cut",
            "Correct `--idle`, or give `--window` as well.",
        ));
    }
    Ok(passes)
}

/// Calibrates and cleans every channel: cold junctions first, because thermocouples need them.
fn prepare(log: &Log, channels: Vec<Channel>, options: &ReduceOptions) -> Result<Vec<(Series, Envelope)>> {
    let headers: Vec<String> =
        channels.iter().map(|channel| words::header(&channel.name, channel.unit.as_deref())).collect();
    let names: Vec<(&str, &str)> =
        channels.iter().zip(&headers).map(|(channel, header)| (channel.name.as_str(), header.as_str())).collect();
    let own = |channel: &Channel| {
        options.own(&channel.name, channel.unit.as_deref(), &log.available).cloned().unwrap_or_default()
    };
    let mut junctions = indexmap::IndexMap::new();
    for name in options.cold_junctions() {
        if let Some(at) = find_name(name, &names, "channel")? {
            let settings = ChannelOptions { kind: Some(Kind::Temperature), ..own(&channels[at]) };
            let (mut series, envelope) = clean(channels[at].clone(), settings, None)?;
            if series.is_empty() || series.unit.as_deref().is_some_and(|unit| unit != Dimension::Temperature.standard())
            {
                let remedy = "Calibrate that channel to °C with `scale`, `offset` and `unit`, or give the cold junction as a number.";
                return Err(Error::new(format!("the cold junction `{name}` holds no temperatures"), remedy));
            }
            let junction =
                Junction { celsius: series.means.clone(), in_window: series.window.and_then(|block| block.mean()) };
            series.kind = Kind::Other;
            junctions.insert(name, (at, junction, Some((series, envelope))));
        }
    }
    let mut prepared = Vec::with_capacity(channels.len());
    for (at, channel) in channels.into_iter().enumerate() {
        if let Some(done) = junctions.values_mut().find(|entry| entry.0 == at).and_then(|entry| entry.2.take()) {
            prepared.push(done);
            continue;
        }
        let settings = options.with_defaults(&own(&channel));
        let junction = match &settings.cold_junction {
            Some(_) if !settings.is_thermocouple() && own(&channel).cold_junction.is_some() => {
                let remedy = "Give its `thermocouple` type or its `emf_table` too.";
                return Err(
                    Error::usage("it has a cold junction but is no thermocouple", remedy).in_column(&channel.name)
                );
            }
            Some(ColdJunction::Channel(name)) => {
                Some(junctions.get(name.as_str()).map(|entry| &entry.1).ok_or_else(|| {
                    let available: Vec<&str> = log.available.iter().map(String::as_str).collect();
                    Error::new(
                        format!("there is no channel `{name}` for the cold junction"),
                        words::suggest(name, "channels", &available),
                    )
                })?)
            }
            _ => None,
        };
        prepared.push(clean(channel, settings, junction)?);
    }
    Ok(prepared)
}

fn clean(mut channel: Channel, settings: ChannelOptions, junction: Option<&Junction>) -> Result<(Series, Envelope)> {
    let mut warnings = Vec::new();
    calibrate::calibrate(&mut channel, &settings, junction, &mut warnings)
        .map_err(|error| error.in_column(&channel.name))?;
    let declared = settings.kind.or_else(|| kind::declared(&channel.name, channel.unit.as_deref()));
    let celsius = Dimension::Temperature.standard();
    if declared == Some(Kind::Temperature) {
        match channel.unit.as_deref() {
            Some(unit) if unit != celsius => warnings.push(Code::Assumed.warn(format!(
                "it is a temperature but is left in `{unit}`. Convert it with `--thermocouple`, `--emf-table`, or `--scale` and `--unit`."
            ))),
            _ => {
                channel.unit = Some(celsius.into());
                calibrate::drop_impossible(&mut channel, &mut warnings);
            }
        }
    }
    let envelope = Envelope::of(&channel.blocks);
    let Channel { name, mut unit, mut blocks, window } = channel;
    // A tachometer's pulses are its signal.
    let spikes = if declared == Some(Kind::Other) { Vec::new() } else { spikes::remove(&mut blocks) };
    let means = series::means(&blocks);
    if declared == Some(Kind::Temperature) && kind::only_falls(&means) {
        warnings.push(Code::Doubtful.warn(
            "it falls far below room temperature and only a rise is sought, so the value is not that of the cut. Check the \
             thermocouple's polarity; for cryogenic cooling, give `--window`.",
        ));
    }
    let kind = declared.unwrap_or_else(|| {
        if unit.is_some() || !kind::looks_like_temperature(&name, &means) {
            return Kind::Force;
        }
        unit = Some(celsius.into());
        warnings.push(Code::Assumed.warn(format!(
            "it has no unit, and is taken as a temperature in °C because it warms from room temperature and cools \
             slowly. Settle it with `--kind {name}=temperature` or `--kind {name}=force`."
        )));
        Kind::Temperature
    });
    Ok((
        Series { name, unit, kind, declared: declared.is_some(), settings, blocks, means, spikes, window, warnings },
        envelope,
    ))
}

/// `place` is the file, with the cut's number if it has several.
fn reading(series: &Series, (start_s, end_s): (f64, f64), estimate: Estimate, file: &str, place: &str) -> Reading {
    let finite = |number: Option<f64>| number.filter(|number| number.is_finite() && !series.is_empty());
    let value = finite(estimate.value);
    let (mut general, mut own) = (series.warnings.clone(), estimate.warnings);
    match value {
        None => {
            own = vec![
                Code::DeadChannel
                    .warn("it has no usable samples in the cut, so it has no value. Check the sensor and its wiring."),
            ]
        }
        Some(_) if series.is_constant() && series.kind != Kind::Other && series.blocks.len() > 1 => {
            general.push(Code::DeadChannel.warn("it never changes. Check that the sensor is connected."));
        }
        Some(value) => own.extend(calibrate::beyond_table(&series.settings, value)),
    }
    let general = general.into_iter().map(|warning| warning.about(format_args!("{file}, {}", series.name)));
    Reading {
        name: series.name.clone(),
        unit: series.unit.clone(),
        value,
        std_error: finite(estimate.std_error),
        baseline: finite(estimate.baseline),
        kind: series.kind,
        method: estimate.method,
        start_s,
        end_s,
        spikes: estimate.spikes,
        warnings: general
            .chain(own.into_iter().map(|warning| warning.about(format_args!("{place}, {}", series.name))))
            .collect(),
    }
}
