//! `cutfit reduce`.

use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::Console;
use super::files::{self, Force};
use super::plot::Plot;
use crate::input::{ReadOptions, Table};
use crate::output;
use crate::signal::{ChannelOptions, ColdJunction, Kind, ReduceOptions, Thermocouple};
use crate::study::reductions::reduce_showing;
use crate::{Error, Recording, Result, words};

const CALIBRATION: &str = "Channels (each flag takes CHANNEL=VALUE, or VALUE for every channel, and may be repeated)";

/// Find the cuts in dynamometer and thermocouple logs, and their steady values
#[derive(clap::Args)]
#[command(after_help = "Examples:
  cutfit reduce cut.csv
  cutfit reduce logs/*.lvm --channels Fz,Mz -o cuts.csv
  cutfit reduce volts.dat --scale 200 --unit N
  cutfit reduce tc.csv --thermocouple K --cold-junction 22.5")]
pub(super) struct Args {
    /// The logs
    #[arg(required = true, value_name = "LOG")]
    logs: Vec<PathBuf>,
    /// The channels to reduce, such as Fz,Mz [default: all]
    #[arg(long, value_delimiter = ',', value_name = "NAMES")]
    channels: Vec<String>,
    /// The steady window in seconds, such as 2.0:5.5 [default: found]
    #[arg(long, value_name = "START:END", value_parser = pair, allow_hyphen_values = true)]
    window: Option<(f64, f64)>,
    /// Where the tool is not cutting, such as 0:0.8,6:7 [default: found]
    #[arg(long, value_name = "START:END", value_parser = pair, value_delimiter = ',', allow_hyphen_values = true)]
    idle: Vec<(f64, f64)>,
    /// The log has no idle: take no zero off
    #[arg(long)]
    no_idle: bool,
    /// How many cuts each log holds [default: found]
    #[arg(long, value_name = "N")]
    cuts: Option<usize>,
    /// The time from one tooth to the next; 0 makes every pulse a cut [default: found]
    #[arg(long, value_name = "SECONDS")]
    tooth_period: Option<f64>,
    /// Carry on without the logs that cannot be reduced
    #[arg(long)]
    skip_bad: bool,
    /// Write the cuts as a run table: CSV, JSON, or Parquet or Arrow in a build with polars
    #[arg(long = "out", short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    force: Force,
    #[command(flatten)]
    plot: Plot,
    /// force, temperature or other [default: from the unit, the name and the shape]
    #[arg(long, value_name = "KIND", help_heading = CALIBRATION)]
    kind: Vec<String>,
    /// The unit after scaling, such as N, daN·mm, °F or mV
    #[arg(long, value_name = "UNIT", help_heading = CALIBRATION)]
    unit: Vec<String>,
    /// Multiply the readings by this, such as 200 for 200 N/V
    #[arg(long, value_name = "NUMBER", allow_negative_numbers = true, help_heading = CALIBRATION)]
    scale: Vec<String>,
    /// Add this after scaling
    #[arg(long, value_name = "NUMBER", allow_negative_numbers = true, help_heading = CALIBRATION)]
    offset: Vec<String>,
    /// Fit the scale and offset to READING:VALUE,READING:VALUE,… or to a file of those two columns
    #[arg(long, value_name = "POINTS", allow_hyphen_values = true, help_heading = CALIBRATION)]
    points: Vec<String>,
    /// Convert the voltage of a thermocouple of type B, E, J, K, N, R, S or T
    #[arg(long, value_name = "TYPE", help_heading = CALIBRATION)]
    thermocouple: Vec<String>,
    /// The cold junction: its °C, or the channel that logs it
    #[arg(long, value_name = "°C|CHANNEL", allow_negative_numbers = true, help_heading = CALIBRATION)]
    cold_junction: Vec<String>,
    /// Convert a tool–work thermocouple by MV:°C,MV:°C,… or by a file of those two columns
    #[arg(long, value_name = "POINTS", allow_hyphen_values = true, help_heading = CALIBRATION)]
    emf_table: Vec<String>,
    #[command(flatten)]
    read: ReadOptions,
}

fn number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite())
}

fn pair(text: &str) -> std::result::Result<(f64, f64), String> {
    let numbers = text.split_once(':').and_then(|(first, second)| number(first).zip(number(second)));
    numbers.ok_or_else(|| "write two numbers with a colon between them, such as 2.0:5.5".into())
}

/// Pairs typed on the command line, or the two columns of a file, which then joins `inputs`.
fn pairs(text: &str, inputs: &mut Vec<PathBuf>) -> Result<Option<Vec<(f64, f64)>>> {
    if !Path::new(text).is_file() {
        return Ok(text.split(',').map(|text| pair(text).ok()).collect());
    }
    inputs.push(text.into());
    Table::read(text, &ReadOptions::default())?.pairs().map(Some)
}

impl Args {
    fn options(&self, inputs: &mut Vec<PathBuf>) -> Result<ReduceOptions> {
        let mut options = ReduceOptions {
            channels: self.channels.iter().map(|name| name.trim().to_string()).collect(),
            window: self.window,
            idle: self.idle.clone(),
            no_idle: self.no_idle,
            cuts: self.cuts,
            tooth_period: self.tooth_period,
            ..ReduceOptions::default()
        };
        type Set<'a> = &'a mut dyn FnMut(&mut ChannelOptions, &str) -> Result<Option<()>>;
        let mut apply = |flag: &str, values: &[String], expected: &str, set: Set| {
            // `Fx=200,Fy=200` is two settings; the commas of a list of points are not.
            let several = |text: &str| text.split(',').all(|part| part.contains('='));
            for text in values.iter().flat_map(|text| text.splitn(if several(text) { usize::MAX } else { 1 }, ',')) {
                let (name, value) = text.split_once('=').unwrap_or((ReduceOptions::EVERY_CHANNEL, text));
                set(options.channel.entry(name.trim().into()).or_default(), value.trim())?.ok_or_else(|| {
                    Error::usage(
                        format!("`--{flag} {text}` is not understood"),
                        format!("Give {expected}, alone or after `CHANNEL=`."),
                    )
                })?;
            }
            Ok(())
        };
        apply("kind", &self.kind, "force, temperature or other", &mut |channel, text| {
            Ok(Kind::from_str(text, true).ok().map(|kind| channel.kind = Some(kind)))
        })?;
        apply("unit", &self.unit, "a unit", &mut |channel, text| {
            Ok((!text.is_empty()).then(|| channel.unit = Some(text.into())))
        })?;
        apply("scale", &self.scale, "a number", &mut |channel, text| {
            Ok(number(text).map(|scale| channel.scale = Some(scale)))
        })?;
        apply("offset", &self.offset, "a number", &mut |channel, text| {
            Ok(number(text).map(|offset| channel.offset = Some(offset)))
        })?;
        apply("points", &self.points, "pairs such as 0:0,2.5:500, or a file", &mut |channel, text| {
            Ok(pairs(text, inputs)?.map(|points| channel.points = points))
        })?;
        apply("thermocouple", &self.thermocouple, "B, E, J, K, N, R, S or T", &mut |channel, text| {
            Ok(Thermocouple::from_str(text, true).ok().map(|kind| channel.thermocouple = Some(kind)))
        })?;
        apply("cold-junction", &self.cold_junction, "a temperature or a channel", &mut |channel, text| {
            let junction = number(text).map_or_else(|| ColdJunction::Channel(text.into()), ColdJunction::Celsius);
            Ok((!text.is_empty()).then(|| channel.cold_junction = Some(junction)))
        })?;
        apply("emf-table", &self.emf_table, "pairs such as 0:20,8.1:600, or a file", &mut |channel, text| {
            Ok(pairs(text, inputs)?.map(|table| channel.emf_table = table))
        })?;
        options.check()?;
        Ok(options)
    }
}

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    let logs = files::expand(&args.logs)?;
    let mut inputs = logs.clone();
    let options = args.options(&mut inputs)?;
    let writer = args.force.writer(&inputs);
    if let Some(target) = &args.output {
        writer.check(target)?;
        output::saving::check_name_for_cuts(target)?;
    }
    args.plot.check(args.output.as_deref(), &writer)?;
    let logs = Vec::from_iter(logs.iter().map(Recording::file));
    let progress = |done, total| console.progress("Reading logs", done, total);
    let result = reduce_showing(&logs, &args.read, &options, args.skip_bad, &progress)?;
    if let Some(target) = &args.output {
        writer.write(target, &result.encode(target)?)?;
        console.note(&format!("Wrote {} to {}.", words::count(result.cuts().count(), "cut"), target.display()));
    }
    args.plot.write(console, || Ok(result.plot()))?;
    console.result(&result, &result.warnings, || if args.output.is_some() { String::new() } else { result.to_string() })
}
