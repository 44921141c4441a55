//! A law as text: the formula first, then its margins, then its runs.

use std::fmt::Write;

use super::grid::Grid;
use crate::law::evidence::{Run, Test};
use crate::law::kienzle::{Kienzle, KienzleOperation};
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

/// What a factor's term is multiplied by. That of a linear term may be of any size.
pub(crate) fn coefficient(factor: &Factor, value: f64) -> String {
    if factor.linear { significant(value, 4) } else { exponent(value) }
}

/// `45`, or `>45` for a run that was stopped.
pub(crate) fn measured(value: f64, censored: bool) -> String {
    format!("{}{}", if censored { ">" } else { "" }, short(value))
}

/// `M = 0.31359 · D^1.0945 · f^0.3952`. With groups, the constant is its symbol.
pub(crate) fn formula(law: &Law) -> String {
    let constant = if law.groups.len() > 1 { law.constant_symbol().into() } else { significant(law.constant.value, 5) };
    let name = if law.response.negative { format!("|{}|", law.response.name) } else { law.response.name.clone() };
    let term = |factor: &Factor| match (coefficient(factor, factor.exponent), factor.linear) {
        (by, true) => format!(" · exp({by}·{})", factor.name),
        (by, false) => format!(" · {}^{by}", factor.name),
    };
    let terms: String = law.factors.iter().map(term).collect();
    format!("{name} = {constant}{terms}{}", if law.curve.is_some() { " · a smooth correction" } else { "" })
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
    if let Some(kienzle) = &law.kienzle {
        let _ = write!(text, "\n{}\n{}", kienzle_form(kienzle), kienzle_grid(kienzle, law.level));
    }
    text + "\n" + &quality(law)
}

/// The summary, and then each run.
pub(crate) fn full(law: &Law) -> String {
    summary(law) + "\n" + &runs(law)
}

pub(crate) fn coefficients(law: &Law) -> Grid {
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
        let name = if factor.linear { format!("{name} (linear)") } else { name };
        let (error, ends) = if factor.fixed {
            ("held".into(), String::new())
        } else {
            (known(factor.std_error, 3), interval(factor.low, factor.high, |end| coefficient(factor, end)))
        };
        grid.row([
            name,
            coefficient(factor, factor.exponent),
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

/// The form, the tool, and the chips that were tested.
pub(super) fn kienzle_form(kienzle: &Kienzle) -> String {
    let edges = words::count(kienzle.teeth as usize, "edge");
    let tool = match kienzle.operation {
        KienzleOperation::Turning => String::new(),
        KienzleOperation::Boring => format!(", boring with {edges}"),
        KienzleOperation::Drilling => format!(", drilling with {edges}"),
    };
    let angle =
        kienzle.approach_angle.map_or(String::new(), |angle| format!(", at an approach angle of {}°", short(angle)));
    let [min, max] = kienzle.thickness.map(|end| significant(end, 3));
    format!("Kienzle's form: F = kc1.1 · b · h^(1−mc){tool}{angle}; h was tested over {min}–{max} mm.")
}

pub(super) fn kienzle_grid(kienzle: &Kienzle, level: f64) -> Grid {
    let mut grid = Grid::new(["", "value", &format!("{} interval", percent(level))]);
    match kienzle.groups.len() {
        0 | 1 => grid.row(estimate_row("kc1.1 [N/mm²]", &kienzle.kc11)),
        _ => kienzle.groups.iter().for_each(|(name, it)| grid.row(estimate_row(&format!("kc1.1 [N/mm²], {name}"), it))),
    }
    grid.row(estimate_row("mc", &kienzle.mc));
    kienzle.width_exponent.iter().for_each(|it| grid.row(estimate_row("power of b, if not held", it)));
    grid
}

/// What sets a law's margins apart from those of a plain fit, a line each.
fn remarks(law: &Law) -> String {
    /// A power law that errs less than this many times as much as the curved one has lost nothing worth a line.
    const NOTABLE: f64 = 1.2;
    let (mut text, share) = (String::new(), |sd: f64| significant(100.0 * sd, 3));
    if let Some(it) = &law.blocks {
        let (between, within) = (share(it.between_sd), share(it.within_sd));
        let _ = writeln!(
            text,
            "{} blocks of {}: scatter {between} % between them and {within} % within one.",
            it.count, it.column
        );
        let dofs =
            law.factors.iter().filter_map(|it| Some(format!("{} for {}", short(words::rounded(it.dof?, 3)), it.name)));
        let _ = writeln!(text, "Degrees of freedom: {}.", words::list(dofs));
    }
    if let Some(it) = &law.censoring {
        let (runs, by) = (words::count(it.runs, "stopped run"), significant(it.widening, 3));
        let _ = writeln!(text, "Maximum likelihood, with {runs}; the intervals are widened {by} times for so few.");
    }
    if let Some(sd) = law.calibration {
        let _ =
            writeln!(text, "The constant's margin includes {} % from calibration; the exponents' do not.", share(sd));
    }
    if law.curve.is_some() {
        text += "The table gives the power law alone; the predictions, R² and the errors include the correction.\n";
    }
    let against = law.diagnostics.as_ref().and_then(|found| found.against_curved);
    if let Some(it) =
        against.filter(|it| law.curve.is_some() || it.plain_percent > (NOTABLE * it.curved_percent).max(1.0))
    {
        let [plain, curved] = [it.plain_percent, it.curved_percent].map(|percent| significant(percent, 3));
        let _ = writeln!(
            text,
            "A condition that is left out is missed by {plain} % by the power law, and {curved} % by the curved law."
        );
    }
    text
}

pub(super) fn quality(law: &Law) -> String {
    let runs = words::count(law.runs, "run");
    let mut text = match (law.origin, law.curve.as_ref().map(|curve| curve.residual_sd).or(law.residual_sd)) {
        (Origin::Measured, Some(sd)) => {
            let scatter = match law.method {
                Method::Direct => words::with_unit(significant(sd, 3), law.response.unit.as_deref()),
                _ => format!("{} %", significant(100.0 * sd, 3)),
            };
            let r_squared = law.r_squared.map_or(String::new(), |share| format!(" R² {};", r_squared(share)));
            format!(
                "{runs}, {} of freedom;{r_squared} scatter of one run {scatter}.\n",
                words::count(law.dof, "degree")
            )
        }
        (Origin::Measured, None) => return format!("{runs}, solved exactly: the margins are unknown.\n"),
        _ => format!("Margins: {}\n", law.margins),
    };
    if let Some(errors) = &law.errors {
        let unit = if law.blocks.is_some() {
            "block"
        } else if law.curve.is_some() {
            "condition"
        } else {
            "run"
        };
        let left_out = errors
            .leave_one_out_max_percent
            .map_or(String::new(), |worst| format!("; {worst:.2} % at worst for a {unit} left out"));
        let _ = writeln!(
            text,
            "Error {:.2} % on average and {:.2} % at worst{left_out}.",
            errors.mean_percent, errors.max_percent
        );
    }
    text += &remarks(law);
    if let Some(found) = law.diagnostics.as_ref().filter(|_| law.curve.is_none()) {
        let tests = [
            ("lack of fit", found.lack_of_fit),
            ("curvature", found.curvature),
            ("trend", found.trend.filter(|_| found.order_follows.is_empty())),
            ("uneven scatter", found.uneven_scatter),
            ("unequal exponents", found.shared_exponents),
        ];
        let made: Vec<String> = tests
            .iter()
            .filter_map(|(name, test)| test.map(|test: Test| format!("{name} p {}", p_value(test.p_value))))
            .collect();
        let hidden = format!("trend unknown, since the order follows {}", words::list(&found.order_follows));
        let made = [made, Vec::from_iter((!found.order_follows.is_empty()).then_some(hidden))].concat();
        if !made.is_empty() {
            let _ = writeln!(text, "Tests of form: {}.", made.join(", "));
        }
    }
    let needless =
        law.factors.iter().filter(|factor| factor.without.as_ref().is_some_and(|test| test.p_value > 1.0 - law.level));
    match words::list(needless.map(|factor| &factor.name)) {
        _ if law.dof == 0 || law.curve.is_some() => {}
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
        shown.retain(|run| !run.censored || run.error_percent < 0.0);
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
        cells.extend(run.at.iter().map(|value| short(*value)));
        let error = if run.censored { "stopped".into() } else { signed_percent(run.error_percent) };
        cells.extend([measured(run.measured, run.censored), significant(run.predicted, 5), error]);
        cells.extend(run.set_aside.then(|| "set aside".into()));
        grid.row(cells);
    }
    grid
}

/// One linear equation for each run, as Vlase's paper sets them out.
pub(crate) fn system(law: &Law) -> String {
    let how = match law.blocks.is_some() || law.censoring.is_some() {
        true => "solved by likelihood",
        false if law.dof == 0 => "solved exactly",
        false => "solved by least squares",
    };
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
            let term = if factor.linear { format!("{}·lg e", short(*value)) } else { format!("lg {}", short(*value)) };
            let _ = write!(text, " + {}·{term}", if factor.fixed { short(factor.exponent) } else { unknown });
        }
        let _ = writeln!(text, " {} lg {}", if run.censored { ">" } else { "=" }, short(run.measured));
    }
    text
}
