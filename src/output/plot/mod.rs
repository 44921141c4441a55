//! What each result looks like as charts. The report, `--plot` and the papers' pages share them.

pub(crate) mod law;
pub(crate) mod log;
pub(crate) mod milling;
pub(crate) mod optimum;
pub(crate) mod sweep;

use super::chart::{Chart, Panels};
use crate::{Law, Optimum, Reduction, Reductions, Result, SeparateFits, ThermalResults};

/// One picture holds this many charts and stays legible.
pub(crate) const MOST_PANELS: usize = 24;

/// The charts of a result, as one picture. It holds the first 24.
pub struct Picture {
    pub(crate) panels: Panels,
    pub(crate) count: usize,
}

impl Picture {
    /// How many charts the result has in all; none, if there is nothing to draw.
    pub fn charts(&self) -> usize {
        self.count
    }

    /// As SVG, which loads nothing.
    pub fn to_svg(&self) -> String {
        self.panels.to_svg()
    }

    /// As PNG.
    pub fn to_png(&self) -> Vec<u8> {
        self.panels.to_png()
    }

    /// The bytes of a file of this name, which ends in `.svg` or `.png`.
    pub fn encode(&self, name: impl AsRef<std::path::Path>) -> Result<Vec<u8>> {
        self.panels.encode(name.as_ref())
    }
}

impl Law {
    /// The law against its runs, its residuals, and its curve along each factor.
    pub fn plot(&self) -> Picture {
        of_laws(&[("", self)])
    }
}

impl crate::Milling {
    /// The mean forces against the feed, and the force that the heaviest run is predicted to take in a revolution.
    pub fn plot(&self) -> Picture {
        panels(milling::charts(self), 2, (480, 260))
    }
}

impl SeparateFits {
    /// Each law against its runs.
    pub fn plot(&self) -> Picture {
        of_laws(&Vec::from_iter(self.fits.iter().map(|(group, law)| (group.as_str(), law))))
    }
}

impl Reduction {
    /// Each channel, with its baseline and its steady windows.
    pub fn plot(&self) -> Picture {
        of_logs(std::slice::from_ref(self))
    }
}

impl Reductions {
    /// Each channel of each log. Logs with warnings come first if not all fit.
    pub fn plot(&self) -> Picture {
        of_logs(&self.logs)
    }
}

impl ThermalResults {
    /// The temperatures against what varies, and any isotherms.
    pub fn plot(&self) -> Picture {
        let panels = super::thermal::figures::all(self);
        Picture { count: panels.len(), panels }
    }
}

pub(super) fn panels(charts: Vec<Chart>, columns: usize, (width, height): (u32, u32)) -> Picture {
    let count = charts.len();
    let charts = charts.into_iter().take(MOST_PANELS).map(|chart| chart.size(width, height));
    Picture { panels: Panels::new(charts.collect(), columns), count }
}

/// Every channel of every log. Logs with warnings come first if not all fit.
fn of_logs(reductions: &[Reduction]) -> Picture {
    let count = reductions.iter().map(|log| log.trace.channels.len()).sum();
    let mut logs: Vec<&Reduction> = reductions.iter().collect();
    if count > MOST_PANELS {
        logs.sort_by_cached_key(|log| log.all_warnings().is_empty());
    }
    let channels = logs.into_iter().flat_map(|log| (0..log.trace.channels.len()).map(move |channel| (log, channel)));
    let look = log::Look { alone: true, wide: true, most_cuts: log::MOST_CUTS };
    let charts = channels.filter_map(|(log, channel)| log::channel(log, channel, &[], look));
    let (columns, size) = if count <= 4 { (1, (840, 200)) } else { (2, (560, 160)) };
    Picture { count, ..panels(charts.take(MOST_PANELS).collect(), columns, size) }
}

/// One law with all its charts, or the first charts of each of several that were fitted apart.
fn of_laws(laws: &[(&str, &Law)]) -> Picture {
    let charts = match laws {
        [(_, only)] => {
            let runs = law::Runs::of(only);
            [runs.overview(), runs.residuals(), sweep::sweeps(only), Vec::from_iter(sweep::shared_ratios(only))]
                .concat()
        }
        _ => {
            let each =
                laws.iter().flat_map(|(name, law)| law::Runs::of(law).overview().into_iter().map(|it| it.about(name)));
            sweep::separate_ratios(laws).into_iter().chain(each).collect()
        }
    };
    panels(charts, 3, (400, 230))
}

impl Optimum {
    /// The feasible region, with the fluids, the front and the sweep if the job has them.
    pub fn plot(&self) -> Result<Picture> {
        let charts =
            [optimum::regions(&self.job, self)?, Vec::from_iter(optimum::front(self)), optimum::sweep(self)].concat();
        let size = if charts.len() == 1 { (680, 440) } else { (540, 340) };
        Ok(panels(charts, 2, size))
    }
}
