//! `cutfit optimize`.

use std::path::PathBuf;

use super::files::Force;
use super::plot::Plot;
use super::{Console, Outcome, values};
use crate::optimize::variants::MOST_SWEPT;
use crate::{Error, Job, Objective, Result, optimize};

/// Recommend a speed and a feed under limits from typed-in or fitted laws
#[derive(clap::Args)]
#[command(after_help = "Examples (`cutfit example x18h9t-turning` writes these jobs):
  cutfit optimize dry.toml --show-system
  cutfit optimize fluids.toml --sweep ap=1:6:11 -o depth.csv")]
pub(super) struct Args {
    /// The job file (TOML)
    job: PathBuf,
    /// What to make best [default: the job's]
    #[arg(long)]
    objective: Option<Objective>,
    /// The chance that the next cut keeps each fitted limit; 0.5 is the median [default: the job's, or 0.95]
    #[arg(long)]
    confidence: Option<f64>,
    /// Ask this share of all cuts to keep each fitted limit, at that confidence, in place of the next cut
    #[arg(long, value_name = "SHARE")]
    tolerance: Option<f64>,
    /// Ask the confidence of all limits at once
    #[arg(long)]
    joint: bool,
    /// Keep within the ranges that the laws were tested over
    #[arg(long)]
    stay_inside: bool,
    /// Compare the groups of a law fitted with --by, with K_o and K_Π
    #[arg(long)]
    fluids: bool,
    /// Solve again over one input: ap=1,2,4, or T=15:90:6 for six even steps
    #[arg(long, value_name = "NAME=VALUES")]
    sweep: Option<String>,
    /// Print the inequalities with b1…b7, and the closed forms
    #[arg(long)]
    show_system: bool,
    /// Write the result as JSON, or the sweep, the fluids or the front as a table if FILE ends in .csv
    #[arg(short, long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    force: Force,
    #[command(flatten)]
    plot: Plot,
}

pub(super) fn run(args: &Args, console: &Console) -> Result<Outcome> {
    let mut job = Job::load(&args.job)?;
    let writer = args.force.writer(job.inputs());
    args.plot.check(args.out.as_deref(), &writer)?;
    let settings = &mut job.settings;
    settings.objective = args.objective.unwrap_or(settings.objective);
    settings.confidence = args.confidence.or(settings.confidence);
    settings.tolerance = args.tolerance.or(settings.tolerance);
    settings.joint |= args.joint;
    settings.stay_inside |= args.stay_inside;
    if let Some(sweep) = &args.sweep {
        settings.sweep = [swept(sweep)?].into();
    }
    let in_job = |error: Error| error.in_file(args.job.display());
    if args.fluids {
        job = job.compare_groups().map_err(in_job)?;
    }
    let optimum = optimize(&job).map_err(in_job)?;
    if let Some(path) = &args.out {
        console.save(&writer, &[(path, optimum.encode(path)?)])?;
    }
    args.plot.write(console, || optimum.plot())?;
    console.result(&optimum, &optimum.warnings, || {
        if args.show_system { format!("{optimum:#}") } else { optimum.to_string() }
    })?;
    Ok(if optimum.point.is_some() { Outcome::Done } else { Outcome::Infeasible })
}

fn swept(argument: &str) -> Result<(String, Vec<f64>)> {
    let wrong = || {
        Error::usage(
            format!("`{argument}` is no sweep"),
            format!("Write NAME=1,2,4 or NAME=FROM:TO:COUNT, with 2 to {MOST_SWEPT} values."),
        )
    };
    let (name, list) = argument.rsplit_once('=').ok_or_else(wrong)?;
    let numbers = |joint: char| list.split(joint).map(|text| values::number(text.trim())).collect::<Result<Vec<f64>>>();
    if !list.contains(':') {
        return Ok((name.trim().into(), numbers(',')?));
    }
    let (from, to, count) = match numbers(':')?[..] {
        [from, to] => (from, to, 11),
        [from, to, count] if count.fract() == 0.0 && (2.0..=MOST_SWEPT as f64).contains(&count) => {
            (from, to, count as usize)
        }
        _ => return Err(wrong()),
    };
    Ok((name.trim().into(), (0..count).map(|at| from + (to - from) * at as f64 / (count - 1) as f64).collect()))
}
