//! A law as text: the formula first, then its margins, then its runs.

use std::fmt::Write;

use super::grid::Grid;
use crate::law::evidence::{Run, Test};
use crate::law::taylor::Taylor;
use crate::law::{Estimate, Factor, Law, Method, Origin};
use crate::words::{self, short, significant};

/// More runs than this would push the law off the screen, so only the worst are listed.
const MOST_RUNS: usize = 30;
const WORST_RUNS: usize = 10;

/// `95 %`.
pub(crate) fn percent(share: f64) -> String {
    format!("{} %", short(100.0 * share))
}

/// `+0.36 %`, with no sign on a zero.
pub(crate) fn signed_percent(value: f64) -> String {
    if value.abs() < 0.005 { "0.00 %".into() } else { format!("{value:+.2} %") }
}

/// A number to `digits` significant digits, or `unknown`.
pub(crate) fn known(value: Option<f64>, digits: usize) -> String {
    value.map_or("unknown".into(), |value| significant(value, digits))
}

/// `0.97 to 1.22`, or `unknown`.
pub(crate) fn interval(low: Option<f64>, high: Option<f64>, show: impl Fn(f64) -> String) -> String {
    low.zip(high).map_or("unknown".into(), |(low, high)| format!("{} to {}", show(low), show(high)))
}

/// An exponent to four decimals.
pub(crate) fn exponent(value: f64) -> String {
    format!("{:.4}", if value.abs() < 5e-5 { 0.0 } else { value })
}

/// R², with enough decimals that a close fit does not pass for a perfect one.
pub(crate) fn r_squared(share: f64) -> String {
    if share > 0.99999 { format!("{share:.7}") } else { format!("{share:.5}") }
}

/// A p value, with no false precision near zero.
pub(crate) fn p_value(p: f64) -> String {
    if p < 1e-4 { "<0.0001".into() } else { format!("{p:.4}") }
}

/// `M = 0.31359 · D^1.0945 · f^0.3952`. With groups, the constant is its symbol.
pub(crate) fn formula(law: &Law) -> String {
    let constant = if law.groups.len() > 1 { law.constant_symbol().into() } else { significant(law.constant.value, 5) };
    let name = if law.response.negative { format!("|{}|", law.response.name) } else { law.response.name.clone() };
    let terms: String =
        law.factors.iter().map(|factor| format!(" · {}^{}", factor.name, exponent(factor.exponent))).collect();
    format!("{name} = {constant}{terms}")
}

/// `M in N·m, D in mm`, for the units that are known.
pub(crate) fn units(law: &Law) -> String {
    let all = [(law.response.name.as_str(), law.response.unit.as_deref())]
        .into_iter()
        .chain(law.factors.iter().map(Factor::named));
    all.filter_map(|(name, unit)| Some(format!("{name} in {}", unit?))).collect::<Vec<_>>().join(", ")
}

/// The formula, its margins, and how well it fits.
pub(crate) fn summary(law: &Law) -> String {
    let mut text = formula(law) + "\n";
    if !units(law).is_empty() {
        let _ = writeln!(text, "  {}", units(law));
    }
    let _ = write!(text, "\n{}", coefficients(law));
    if law.groups.len() > 1 {
        let _ = write!(text, "\n{}", groups(law));
    }
    if let Some(taylor) = &law.taylor {
        let _ = write!(text, "\nTaylor's form: v = C_V / (T^m · ap^x_v · f^y_v)\n{}", taylor_grid(taylor, law.level));
    }
    text + "\n" + &quality(law)
}

/// The summary, and then each run.
pub(crate) fn full(law: &Law) -> String {
    summary(law) + "\n" + &runs(law)
}

pub(super) fn coefficients(law: &Law) -> Grid {
    let level = format!("{} interval", percent(law.level));
    let mut grid = Grid::new(["", "value", "std error", &level, "F", "p", "VIF", "tested"]);
    if law.groups.len() < 2 {
        let constant = &law.constant;
        let ends = interval(constant.low, constant.high, |end| significant(end, 4));
        grid.row([law.constant_symbol().into(), significant(constant.value, 5), known(constant.std_error, 3), ends]);
    }
    for factor in &law.factors {
        let name =
            law.exponent_symbol(factor).map_or(factor.name.clone(), |symbol| format!("{symbol} ({})", factor.name));
        let (error, ends) = if factor.fixed {
            ("held".into(), String::new())
        } else {
            (known(factor.std_error, 3), interval(factor.low, factor.high, exponent))
        };
        grid.row([
            name,
            exponent(factor.exponent),
            error,
            ends,
            factor.without.as_ref().map_or(String::new(), |test| significant(test.f, 4)),
            factor.without.as_ref().map_or(String::new(), |test| p_value(test.p_value)),
            factor.vif.map_or(String::new(), |vif| significant(vif, 3)),
            factor.range().map_or(String::new(), |(min, max)| format!("{}–{}", short(min), short(max))),
        ]);
    }
    grid
}

fn estimate_row(name: &str, estimate: &Estimate) -> [String; 3] {
    [name.into(), significant(estimate.value, 5), interval(estimate.low, estimate.high, |end| significant(end, 4))]
}

pub(super) fn groups(law: &Law) -> Grid {
    let (level, ratio) = (format!("{} interval", percent(law.level)), format!("ratio to {}", law.groups[0].name));
    let mut grid = Grid::new([
        law.grouped_by.as_deref().unwrap_or("group"),
        "runs",
        law.constant_symbol(),
        &level,
        &ratio,
        &level,
    ]);
    for (at, group) in law.groups.iter().enumerate() {
        let constant = Estimate { value: group.constant.value, low: group.constant.low, high: group.constant.high };
        let ([name, value, ends], [_, ratio, ratio_ends]) =
            (estimate_row(&group.name, &constant), estimate_row("", &group.ratio));
        grid.row([name, group.runs.to_string(), value, ends, ratio, if at == 0 { String::new() } else { ratio_ends }]);
    }
    grid
}

pub(super) fn taylor_grid(taylor: &Taylor, level: f64) -> Grid {
    let mut grid = Grid::new(["", "value", &format!("{} interval", percent(level))]);
    let all = [("C_V", Some(taylor.constant)), ("m", Some(taylor.m)), ("x_v", taylor.x_v), ("y_v", taylor.y_v)];
    all.iter()
        .filter_map(|(name, estimate)| Some(estimate_row(name, estimate.as_ref()?)))
        .for_each(|row| grid.row(row));
    grid
}

pub(super) fn quality(law: &Law) -> String {
    let runs = words::count(law.runs, "run");
    let mut text = match (law.origin, law.residual_sd) {
        (Origin::Measured, Some(sd)) => {
            let scatter = match law.method {
                Method::Direct => words::with_unit(significant(sd, 3), law.response.unit.as_deref()),
                _ => format!("{} %", significant(100.0 * sd, 3)),
            };
            let r_squared = law.r_squared.map_or("unknown".into(), r_squared);
            format!(
                "{runs}, {} of freedom; R² {r_squared}; scatter of one run {scatter}.\n",
                words::count(law.dof, "degree")
            )
        }
        (Origin::Measured, None) => return format!("{runs}, solved exactly: the margins are unknown.\n"),
        _ => format!("Margins: {}\n", law.margins),
    };
    if let Some(errors) = &law.errors {
        let left_out = errors
            .leave_one_out_max_percent
            .map_or(String::new(), |worst| format!("; {worst:.2} % at worst for a run left out"));
        let _ = writeln!(
            text,
            "Error {:.2} % on average and {:.2} % at worst{left_out}.",
            errors.mean_percent, errors.max_percent
        );
    }
    if let Some(found) = &law.diagnostics {
        let tests = [
            ("lack of fit", found.lack_of_fit),
            ("curvature", found.curvature),
            ("trend", found.trend),
            ("uneven scatter", found.uneven_scatter),
            ("unequal exponents", found.shared_exponents),
        ];
        let made: Vec<String> = tests
            .iter()
            .filter_map(|(name, test)| test.map(|test: Test| format!("{name} p {}", p_value(test.p_value))))
            .collect();
        if !made.is_empty() {
            let _ = writeln!(text, "Tests of form: {}.", made.join(", "));
        }
    }
    let needless =
        law.factors.iter().filter(|factor| factor.without.as_ref().is_some_and(|test| test.p_value > 1.0 - law.level));
    match words::list(needless.map(|factor| &factor.name)) {
        _ if law.dof == 0 => {}
        names if names.is_empty() => text += "F and p test the law without each factor: every one belongs.\n",
        names => text += &format!("F and p test the law without each factor: these runs show no effect of {names}.\n"),
    }
    text
}

fn runs(law: &Law) -> String {
    let mut shown: Vec<&Run> = law.residuals.iter().collect();
    let mut heading = String::new();
    if shown.len() > MOST_RUNS {
        heading = format!("The {WORST_RUNS} worst of {} runs; --json has them all:\n", shown.len());
        shown.sort_by(|a, b| b.error_percent.abs().total_cmp(&a.error_percent.abs()));
        shown.truncate(WORST_RUNS);
    }
    format!("{heading}{}", run_grid(law, shown))
}

pub(super) fn run_grid<'a>(law: &Law, shown: impl IntoIterator<Item = &'a Run>) -> Grid {
    let names = ["row"].into_iter().chain(law.grouped_by.as_deref()).chain(law.factor_names());
    let mut grid = Grid::new(names.chain([law.response.name.as_str(), "law", "error"]));
    for run in shown {
        let mut cells: Vec<String> = [run.row.to_string()].into_iter().chain(run.group.clone()).collect();
        cells.extend(run.at.iter().chain([&run.measured]).map(|value| short(*value)));
        cells.extend([significant(run.predicted, 5), signed_percent(run.error_percent)]);
        cells.extend(run.set_aside.then(|| "set aside".into()));
        grid.row(cells);
    }
    grid
}

/// One linear equation for each run, as Vlase's paper sets them out.
pub(crate) fn system(law: &Law) -> String {
    let how = if law.dof == 0 { "solved exactly" } else { "solved by least squares" };
    let mut text = format!("The equations, {how} (lg is the logarithm to base 10):\n");
    for run in law.residuals.iter().filter(|run| !run.set_aside) {
        let _ = write!(
            text,
            "  lg {}{}",
            law.constant_symbol(),
            run.group.as_ref().map_or(String::new(), |name| format!("[{name}]"))
        );
        for (factor, value) in law.factors.iter().zip(&run.at) {
            let unknown = law.exponent_symbol(factor).map_or(format!("e_{}", factor.name), String::from);
            let _ =
                write!(text, " + {}·lg {}", if factor.fixed { short(factor.exponent) } else { unknown }, short(*value));
        }
        let _ = writeln!(text, " = lg {}", short(run.measured));
    }
    text
}
