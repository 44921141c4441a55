//! From the numbers in the file to newtons, newton metres and degrees Celsius.

use super::its90::Thermocouple;
use super::kind;
use super::options::{ChannelOptions, ColdJunction};
use super::stats::interpolate;
use super::warning::SignalWarning;
use crate::input::log::{Block, Channel};
use crate::units::{Dimension, Unit, unit_in_name};
use crate::{Error, Result, Warning};

/// A calibration point further than this share of the span from the line deserves a look.
const MOST_NONLINEARITY: f64 = 0.02;
/// No thermocouple reads outside these °C; loggers write such numbers (−9999, 9.9e37) for an open sensor.
const POSSIBLE_CELSIUS: std::ops::RangeInclusive<f64> = -273.15..=3000.0;

/// Calibrates a channel in place. `junction` is its cold junction's channel, if it has one, in °C.
pub(super) fn calibrate(
    channel: &mut Channel,
    settings: &ChannelOptions,
    junction: Option<&Junction>,
    warnings: &mut Vec<Warning>,
) -> Result<()> {
    let (mut scale, mut offset) = line(settings, warnings);
    let rescaled = scale.abs() != 1.0;
    let written = channel
        .unit
        .take()
        .or_else(|| unit_in_name(&channel.name).map(|(_, unit)| unit).filter(|unit| is_measure(unit)));
    let start = channel
        .blocks
        .iter()
        .find_map(Block::mean)
        .filter(|_| *settings == ChannelOptions { kind: settings.kind, ..Default::default() });
    let guess = start.and_then(|start| kind::doubtful_scale(&channel.name, written.as_deref(), start));
    warnings.extend(guess.map(|(unit, why)| Warning::new(SignalWarning::GuessedScale { unit, why })));
    let written = guess.map(|(unit, _)| unit.into()).or(written);
    let is_voltage = written.as_deref().and_then(Unit::parse).is_some_and(|unit| unit.dimension == Dimension::Voltage);
    if is_voltage
        && settings.scale.is_none()
        && settings.points.is_empty()
        && settings.unit.as_deref().is_some_and(is_measure)
    {
        warnings.push(Warning::new(SignalWarning::VoltsAsTheyStand));
    }
    // Volts times a scale are no longer volts, unless the scale only undoes a thermocouple's amplifier.
    let kept = written.filter(|unit| !rescaled || settings.is_thermocouple() || is_measure(unit));
    channel.unit = settings.unit.clone().or(kept);
    let unit = channel.unit.as_deref().and_then(Unit::parse);
    let to_standard = match unit {
        Some(unit) if settings.is_thermocouple() && unit.dimension == Dimension::Voltage => {
            Some((unit.scale * 1e3, 0.0))
        }
        _ if settings.is_thermocouple() => {
            if let Some(unit) = &channel.unit {
                return Err(Error::new(
                    format!("it is in `{unit}`, but a thermocouple's signal is a voltage"),
                    "Leave out the thermocouple for this channel, or give its ⟨unit⟩ as V, mV or µV.",
                ));
            }
            warnings.push(Warning::new(SignalWarning::TakenAsMillivolts));
            None
        }
        Some(unit) if channel.unit.as_deref().is_some_and(is_measure) => {
            channel.unit = Some(unit.dimension.standard().into());
            Some((unit.scale, unit.offset))
        }
        _ => None,
    };
    if let Some((factor, shift)) = to_standard {
        (scale, offset) = (scale * factor, offset * factor + shift);
    }
    if (scale, offset) != (1.0, 0.0) {
        for block in channel.blocks.iter_mut().chain(&mut channel.window) {
            *block = mapped(block, |value| Some(scale * value + offset)).unwrap_or(Block::EMPTY);
        }
    }
    if settings.is_thermocouple() { to_celsius(channel, settings, junction, warnings) } else { Ok(()) }
}

/// Whether this is a unit of force, torque or temperature.
fn is_measure(unit: &str) -> bool {
    Unit::parse(unit)
        .is_some_and(|unit| matches!(unit.dimension, Dimension::Force | Dimension::Torque | Dimension::Temperature))
}

/// The scale and the offset, as given or by least squares through the calibration points.
fn line(settings: &ChannelOptions, warnings: &mut Vec<Warning>) -> (f64, f64) {
    let points = &settings.points;
    if points.is_empty() {
        return (settings.scale.unwrap_or(1.0), settings.offset.unwrap_or(0.0));
    }
    let average =
        |term: &dyn Fn(f64, f64) -> f64| points.iter().map(|&(x, y)| term(x, y)).sum::<f64>() / points.len() as f64;
    let (reading, value) = (average(&|x, _| x), average(&|_, y| y));
    let scale = average(&|x, y| (x - reading) * (y - value)) / average(&|x, _| (x - reading).powi(2));
    let offset = value - scale * reading;
    let (low, high) = super::stats::extremes(&points.iter().map(|point| point.1).collect::<Vec<_>>());
    let worst = points.iter().map(|&(x, y)| (scale * x + offset - y).abs() / (high - low)).fold(0.0, f64::max);
    if worst > MOST_NONLINEARITY {
        warnings.push(Warning::new(SignalWarning::BentCalibration { share: worst }));
    }
    (scale, offset)
}

/// A logged cold junction, in °C.
pub(super) struct Junction {
    /// One for each block.
    pub(super) celsius: Vec<f64>,
    pub(super) in_window: Option<f64>,
}

/// `t = E⁻¹(measured + E(cold junction))`: the law of intermediate temperatures.
fn to_celsius(
    channel: &mut Channel,
    settings: &ChannelOptions,
    junction: Option<&Junction>,
    warnings: &mut Vec<Warning>,
) -> Result<()> {
    let table = settings.sorted_table();
    let mut inverse: Vec<(f64, f64)> = table.iter().map(|&(voltage, celsius)| (celsius, voltage)).collect();
    inverse.sort_by(|a, b| a.0.total_cmp(&b.0));
    let fixed = match settings.cold_junction {
        Some(ColdJunction::Celsius(celsius)) => Some(celsius),
        _ => None,
    };
    if settings.thermocouple.is_some() && settings.cold_junction.is_none() {
        warnings.push(Warning::new(SignalWarning::JunctionAtZero));
    }
    let convert = |block: &Block, cold: Option<f64>| match settings.thermocouple {
        Some(kind) => {
            let shift = kind.millivolts(cold.unwrap_or(0.0))?;
            // Type B gives next to no voltage until it is hot; it then reads as its cold junction.
            let cold_b =
                |voltage: f64| (kind == Thermocouple::B && voltage.abs() < 0.05).then_some(cold.unwrap_or(0.0));
            mapped(block, |voltage| kind.celsius(voltage + shift).or_else(|| cold_b(voltage)))
        }
        None => {
            let shift = cold.map_or(0.0, |celsius| interpolate(&inverse, celsius));
            mapped(block, |voltage| Some(interpolate(&table, voltage + shift)))
        }
    };
    let (mut held, mut lost) = (0, 0);
    for (at, block) in channel.blocks.iter_mut().enumerate() {
        let cold = junction.and_then(|junction| junction.celsius.get(at).copied()).or(fixed);
        held += block.count;
        *block = convert(block, cold).unwrap_or_else(|| {
            lost += block.count;
            Block::EMPTY
        });
    }
    if let Some(block) = &mut channel.window {
        *block = convert(block, junction.and_then(|junction| junction.in_window).or(fixed)).unwrap_or(Block::EMPTY);
    }
    channel.unit = Some(Dimension::Temperature.standard().into());
    if lost > 0 {
        warnings.push(Warning::new(SignalWarning::ImpossibleVoltages { lost, held }));
    }
    Ok(())
}

/// Warns of a temperature beyond the ends of a tool–work calibration table.
pub(super) fn beyond_table(settings: &ChannelOptions, celsius: f64) -> Option<Warning> {
    let (low, high) = super::stats::extremes(&settings.emf_table.iter().map(|pair| pair.1).collect::<Vec<_>>());
    (low < high && !(low..=high).contains(&celsius))
        .then(|| Warning::new(SignalWarning::BeyondTable { celsius, low, high }))
}

/// Empties the blocks of a temperature that hold an open-sensor code.
pub(super) fn drop_impossible(channel: &mut Channel, warnings: &mut Vec<Warning>) {
    let impossible =
        |block: &Block| block.count > 0 && ![block.min, block.max].iter().all(|t| POSSIBLE_CELSIUS.contains(t));
    channel.window.take_if(|block| impossible(block));
    let blocks = channel.blocks.iter_mut().filter(|block| impossible(block));
    let lost: u64 = blocks.map(|block| std::mem::replace(block, Block::EMPTY).count).sum();
    if lost > 0 {
        warnings.push(Warning::new(SignalWarning::ImpossibleTemperatures { lost }));
    }
}

/// The block of the converted samples. This is exact for a straight line; a curve is taken as
/// straight across the few degrees that one block spans. `None` if an extreme does not convert.
fn mapped(block: &Block, convert: impl Fn(f64) -> Option<f64>) -> Option<Block> {
    let mean = convert(block.mean()?)?;
    let (from_min, from_max) =
        if block.min < block.max { (convert(block.min)?, convert(block.max)?) } else { (mean, mean) };
    let slope = if block.min < block.max { (from_max - from_min) / (block.max - block.min) } else { 0.0 };
    let count = block.count as f64;
    let (at_min, at_max) = if slope < 0.0 { (block.at_max, block.at_min) } else { (block.at_min, block.at_max) };
    Some(Block {
        count: block.count,
        sum: count * mean,
        sum_of_squares: count * (mean * mean + slope * slope * super::sums::variance(block)),
        min: from_min.min(from_max),
        max: from_min.max(from_max),
        at_min,
        at_max,
    })
}
