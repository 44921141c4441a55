//! A log's channels to series: calibrated, told apart by kind, and cleaned of spikes.

use super::calibrate::{self, Junction};
use super::options::{ChannelKind, ChannelOptions, ColdJunction, ReduceOptions};
use super::series::Series;
use super::trace::Envelope;
use super::warning::SignalWarning;
use super::{kind, spikes, sums};
use crate::input::log::{Channel, Log};
use crate::units::{Dimension, find_name};
use crate::{Error, Result, Warning, words};

/// Calibrates and cleans every channel: cold junctions first, because thermocouples need them. An envelope has at
/// most `points` points.
pub(super) fn prepare(
    log: &Log,
    channels: Vec<Channel>,
    options: &ReduceOptions,
    points: usize,
) -> Result<Vec<(Series, Envelope)>> {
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
            let settings = ChannelOptions { kind: Some(ChannelKind::Temperature), ..own(&channels[at]) };
            let (mut series, envelope) = clean(channels[at].clone(), settings, None, points)?;
            if series.is_empty() || series.unit.as_deref().is_some_and(|unit| unit != Dimension::Temperature.standard())
            {
                let remedy = "Calibrate that channel to °C with ⟨scale⟩, ⟨offset⟩ and ⟨unit⟩, or give the cold junction as a number.";
                return Err(Error::new(format!("the cold junction `{name}` holds no temperatures"), remedy));
            }
            let junction =
                Junction { celsius: series.means.clone(), in_window: series.window.and_then(|block| block.mean()) };
            series.kind = ChannelKind::Other;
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
                let remedy = "Give its ⟨thermocouple⟩ type or its ⟨emf-table⟩ too.";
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
        prepared.push(clean(channel, settings, junction, points)?);
    }
    Ok(prepared)
}

fn clean(
    mut channel: Channel,
    settings: ChannelOptions,
    junction: Option<&Junction>,
    points: usize,
) -> Result<(Series, Envelope)> {
    let mut warnings = Vec::new();
    calibrate::calibrate(&mut channel, &settings, junction, &mut warnings)
        .map_err(|error| error.in_column(&channel.name))?;
    let declared = settings.kind.or_else(|| kind::declared(&channel.name, channel.unit.as_deref()));
    let celsius = Dimension::Temperature.standard();
    if declared == Some(ChannelKind::Temperature) {
        match channel.unit.as_deref() {
            Some(unit) if unit != celsius => {
                warnings.push(Warning::new(SignalWarning::NotInCelsius { unit: unit.into() }))
            }
            _ => {
                channel.unit = Some(celsius.into());
                calibrate::drop_impossible(&mut channel, &mut warnings);
            }
        }
    }
    let envelope = Envelope::of(&channel.blocks, points);
    let Channel { name, mut unit, mut blocks, window } = channel;
    // A tachometer's pulses are its signal.
    let spikes = if declared == Some(ChannelKind::Other) { Vec::new() } else { spikes::remove(&mut blocks) };
    let means = sums::means(&blocks);
    let kind = declared.unwrap_or_else(|| {
        if unit.is_some() || !kind::looks_like_temperature(&name, &means) {
            return ChannelKind::Force;
        }
        unit = Some(celsius.into());
        warnings.push(Warning::new(SignalWarning::GuessedTemperature { name: name.clone() }));
        ChannelKind::Temperature
    });
    Ok((
        Series { name, unit, kind, declared: declared.is_some(), settings, blocks, means, spikes, window, warnings },
        envelope,
    ))
}
