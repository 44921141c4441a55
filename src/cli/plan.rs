//! `cutfit plan`.

use std::path::{Path, PathBuf};

use super::{Console, values};
use crate::law::DEFAULT_LEVEL;
use crate::{Aim, Error, Job, Law, Plan, PlanOptions, Result, Study, plan};

const WHERE: &str = "Where to cut";

/// Plan the test cuts that give the narrowest margins
#[derive(clap::Args)]
#[command(after_help = "Examples:
  cutfit plan --range v=40:120,f=0.1:0.3,ap=1:3 --fixed D=80 --runs 12 -o steel
  cutfit plan --range D=12:24,f=0.1:0.3 --steps n=224:355:560 --max torque.json=30
  cutfit plan --range v=40:120,f=0.1:0.3 --scatter 3 --margin 0.05
  cutfit plan --study steel --runs 4 --aim optimum")]
#[command(group(clap::ArgGroup::new("ground").required(true).multiple(true).args(["range", "steps", "job", "study"])))]
pub(super) struct Args {
    /// The range of each factor
    #[arg(long, value_name = "NAME=LOW:HIGH,…", help_heading = WHERE)]
    range: Vec<String>,
    /// A machine's steps, in place of a range
    #[arg(long, value_name = "NAME=A:B:C,…", help_heading = WHERE)]
    steps: Vec<String>,
    /// Conditions that do not vary, such as the diameter
    #[arg(long, value_name = "NAME=VALUE,…", help_heading = WHERE)]
    fixed: Vec<String>,
    /// Keep an earlier law under a bound, with 95 % confidence; may be repeated
    #[arg(long, value_name = "MODEL=VALUE", help_heading = WHERE)]
    max: Vec<String>,
    /// Keep an earlier law over a bound; may be repeated
    #[arg(long, value_name = "MODEL=VALUE", help_heading = WHERE)]
    min: Vec<String>,
    /// The group of those laws, if they were fitted with --by
    #[arg(long, value_name = "NAME", help_heading = WHERE)]
    group: Option<String>,
    /// Take ranges, steps and limits from a job file; the flags above override it
    #[arg(long, value_name = "FILE", conflicts_with = "study", help_heading = WHERE)]
    job: Option<PathBuf>,
    /// Plan the next runs of a study, over its tested ranges and under its limits
    #[arg(long, conflicts_with_all = ["factors", "centre", "repeats", "margin", "response", "blocks", "hard"], help_heading = WHERE)]
    study: Option<PathBuf>,
    /// The number of runs in all [default: about twice the unknowns; 4 for a study]
    #[arg(long, value_name = "N")]
    runs: Option<usize>,
    /// How many of the runs are at the centre, to test for curvature
    #[arg(long, value_name = "N", default_value_t = 0, alias = "center")]
    centre: usize,
    /// How many of the runs repeat another, to measure pure error
    #[arg(long, value_name = "N", default_value_t = 0)]
    repeats: usize,
    /// Lay the runs out in blocks, each with one insert, bar or day [default with --hard: about 6]
    #[arg(long, value_name = "N")]
    blocks: Option<usize>,
    /// Conditions that are hard to change, and so change only between blocks
    #[arg(long, value_name = "NAMES", value_delimiter = ',', alias = "hard-to-change")]
    hard: Vec<String>,
    /// The scatter to expect between blocks, in percent [default: --scatter]
    #[arg(long, value_name = "PERCENT")]
    block_scatter: Option<f64>,
    /// The law's factors [default: all that vary, with v in place of n]
    #[arg(short = 'x', long, value_name = "NAMES", value_delimiter = ',')]
    factors: Vec<String>,
    /// The scatter to expect between runs, in percent
    #[arg(long, value_name = "PERCENT")]
    scatter: Option<f64>,
    /// Find the number of runs that gives every exponent this margin, such as 0.05 for ±0.05
    #[arg(long, requires = "scatter")]
    margin: Option<f64>,
    /// The confidence of the margins
    #[arg(long, default_value_t = DEFAULT_LEVEL)]
    level: f64,
    /// What a study's next runs are for
    #[arg(long, value_enum, default_value_t, requires = "study")]
    aim: Aim,
    /// The seed of the random order
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// The channels that the study is to fit [default: every force and temperature]
    #[arg(short = 'y', long, value_name = "CHANNELS", value_delimiter = ',')]
    response: Vec<String>,
    /// The ending of the logs' names in the run sheet
    #[arg(long, default_value = "csv")]
    extension: String,
    /// Write runs.csv and study.toml to this folder, or only the run sheet if it ends in .csv
    #[arg(short, long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    let typed = args.typed()?;
    let Args { runs, centre, repeats, seed, scatter, margin, level, aim, blocks, block_scatter, .. } = *args;
    let options = PlanOptions {
        runs,
        factors: args.factors.clone(),
        centre,
        repeats,
        seed,
        scatter,
        margin,
        level,
        aim,
        blocks,
        hard: args.hard.clone(),
        block_scatter,
    };
    let plan = match &args.study {
        Some(study) => Study::load(study)?
            .run_showing(&|done, total| console.progress("Reading logs", done, total))?
            .plan(&typed, &options)?,
        None => {
            let mut job = args.job.as_ref().map_or(Ok(Job::default()), Job::load)?;
            job.overlay(&typed);
            plan(&job, &options)?
        }
    };
    if let Some(out) = &args.out {
        args.write(out, &plan, console)?;
    }
    console.show(&plan, &plan.warnings)
}

impl Args {
    /// The job that the flags describe.
    fn typed(&self) -> Result<Job> {
        let mut job = Job::default();
        let settings = &mut job.settings;
        let lists = |arguments: &[String], flag: &str, lengths: std::ops::RangeInclusive<usize>, like: &str| {
            let mut found = indexmap::IndexMap::new();
            for (name, text) in
                arguments.iter().map(|list| values::assignments(list)).collect::<Result<Vec<_>>>()?.concat()
            {
                let numbers: Vec<f64> = text.split(':').map(values::number).collect::<Result<_>>()?;
                if !lengths.contains(&numbers.len()) || found.insert(name.to_string(), numbers).is_some() {
                    return Err(Error::usage(
                        format!("`--{flag} {name}={text}` is not understood, or is given twice"),
                        format!("Write it once, like {like}."),
                    ));
                }
            }
            Ok(found)
        };
        settings.range = lists(&self.range, "range", 2..=2, "f=0.1:0.3")?;
        settings.steps = lists(&self.steps, "steps", 2..=usize::MAX, "n=224:355:560")?;
        settings.fixed =
            lists(&self.fixed, "fixed", 1..=1, "D=80")?.into_iter().map(|(name, values)| (name, values[0])).collect();
        for (argument, is_max) in self.max.iter().map(|it| (it, true)).chain(self.min.iter().map(|it| (it, false))) {
            let (model, bound) = argument.rsplit_once('=').ok_or_else(|| {
                Error::usage(format!("`{argument}` has no bound"), "Write MODEL=VALUE, as in torque.json=30.")
            })?;
            let (law, bound) = (Law::load_or_parse(Path::new(model))?, values::number(bound)?);
            let name = format!("{} {} {bound}", law.response(), if is_max { "≤" } else { "≥" });
            job = if is_max { job.at_most(&name, law, bound) } else { job.at_least(&name, law, bound) };
        }
        Ok(self.group.iter().fold(job, |job, group| job.group(group)))
    }

    fn write(&self, out: &Path, plan: &Plan, console: &Console) -> Result<()> {
        console.note(&match plan.save(out, &self.extension, &self.response)?[..] {
            [_] => format!("Wrote {}.", out.display()),
            _ => format!(
                "Wrote runs.csv and study.toml to {0}. Save each log under its name in the sheet, then: cutfit run {0}",
                crate::words::typed(out)
            ),
        });
        Ok(())
    }
}
