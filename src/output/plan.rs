//! A plan as text.

use std::fmt::Write;

use super::grid::Grid;
use super::law::percent;
use crate::plan::Plan;
use crate::words::{self, short, significant};

pub(crate) fn text(plan: &Plan) -> String {
    let headers = plan.units.iter().map(|(name, unit)| words::header(name, unit.as_deref()));
    let mut grid = Grid::new(["run".to_string()].into_iter().chain(headers));
    for (number, run) in (plan.first..).zip(&plan.runs) {
        grid.row([number.to_string()].into_iter().chain(run.values().map(|value| short(words::rounded(*value, 5)))));
    }
    let mut text = format!(
        "Cut {} in this order, {} (seed {}):\n{grid}",
        words::count(plan.runs.len(), "run"),
        if plan.has_blocks { "with a new insert, bar or set-up for each block" } else { "which is random" },
        plan.seed
    );
    if let Some(efficiency) = plan.d_efficiency {
        let _ =
            writeln!(text, "\nD-efficiency {:.1} % of an orthogonal design over the same spans.", 100.0 * efficiency);
    }
    if plan.exponents.iter().any(|exponent| exponent.margin.is_some()) {
        let studied = plan.exponents.iter().any(|exponent| exponent.fit.is_some());
        let mut grid =
            Grid::new(if studied { &["exponent of", "now", "after"][..] } else { &["exponent of", "margin"] });
        let margin =
            |margin: Option<f64>| margin.map_or("unknown".into(), |margin| format!("±{}", significant(margin, 2)));
        for it in &plan.exponents {
            let name = it.fit.as_ref().map_or(it.name.clone(), |fit| format!("{} in {fit}", it.name));
            grid.row([name].into_iter().chain(studied.then(|| margin(it.margin_now))).chain([margin(it.margin)]));
        }
        let _ = write!(text, "\nMargins to expect, at {}:\n{grid}", percent(plan.level));
    } else {
        text += "`--scatter PERCENT` gives the margins to expect.\n";
    }
    if let Some(runs) = plan.runs_needed {
        let _ = writeln!(text, "The wanted margin needs {}.", words::count(runs, "run"));
    }
    if let Some((cost, gain)) = plan.cost_percent_now.zip(plan.gain_percent) {
        let _ = writeln!(
            text,
            "\nUncertainty now costs {cost:.2} % at the optimum. Expect these runs to make the optimum {gain:.2} % better."
        );
    }
    text
}
