//! An optimum as text: the conditions first, then what holds them there.

use std::fmt::Write;

use super::grid::Grid;
use super::law::{interval, percent};
use crate::input::table::{Cell, Column};
use crate::optimize::job::Objective;
use crate::optimize::limit::{Limit, Margin, Role, Sense};
use crate::optimize::papers::Papers;
use crate::optimize::variants::Variant;
use crate::optimize::{FrontPoint, Optimum, Point};
use crate::units::Quantity;
use crate::words::{self, short, significant, with_unit};
use crate::{Result, Table};

fn four(value: f64) -> String {
    short(words::rounded(value, 4))
}

/// `n = 157.8 rev/min, f = 0.8777 mm/rev, v = 49.58 m/min`.
pub(crate) fn speeds_and_feed(point: &Point) -> String {
    let all = [
        ("n", point.spindle_speed, "rev/min"),
        ("fz", point.others.get("fz").copied(), "mm/tooth"),
        ("f", point.feed, "mm/rev"),
        ("v", point.cutting_speed, "m/min"),
    ];
    all.iter()
        .filter_map(|(name, value, unit)| Some(format!("{name} = {} {unit}", four((*value)?))))
        .collect::<Vec<_>>()
        .join(", ")
}

/// `ap = 2 mm, D = 100 mm`, and whatever else the job settles.
pub(crate) fn other_conditions(point: &Point) -> String {
    let lengths = [("ap", point.depth_of_cut), ("D", point.diameter)]
        .into_iter()
        .filter_map(|(name, value)| Some((name, value?)));
    // A milling machine is set by its table's feed.
    let is_shown = |name: &str| name != "fz" && (name != "vf" || point.others.contains_key("fz"));
    let others = point.others.iter().filter(|(name, _)| is_shown(name)).map(|(name, value)| (name.as_str(), *value));
    let one = |(name, value): (&str, f64)| {
        let unit = ["ap", "ae", "D", "D_i", "L"].contains(&name).then_some("mm").or((name == "vf").then_some("mm/min"));
        format!("{name} = {}", with_unit(four(value), unit))
    };
    lengths.chain(others).map(one).collect::<Vec<_>>().join(", ")
}

/// The objective and the other figures of the cut, as phrases.
pub(crate) fn figures(optimum: &Optimum) -> Vec<String> {
    let (goal, it) = (&optimum.programme.goal, &optimum.figures);
    let all = [
        (goal.name, optimum.objective, goal.unit),
        ("machining time", it.machining_time, Some("min")),
        ("removal rate", it.removal_rate.filter(|_| optimum.goal != Objective::RemovalRate), Some("cm³/min")),
        ("tool life", it.tool_life, Some("min")),
        ("time a piece", it.time_per_piece.filter(|_| optimum.goal != Objective::Time), Some("min")),
        ("cost of a piece", it.cost.filter(|_| optimum.goal != Objective::Cost), None),
        ("economic tool life", it.economic_tool_life, Some("min")),
    ];
    all.into_iter()
        .filter_map(|(name, value, unit)| Some(format!("{name} {}", with_unit(significant(value?, 5), unit))))
        .collect()
}

/// What the confidence means and what it costs, as sentences.
pub(crate) fn confidence(optimum: &Optimum) -> Vec<String> {
    let fitted = optimum.programme.limits.iter().filter(|limit| matches!(limit.margin, Margin::Fitted(_))).count();
    let level = percent(optimum.confidence);
    let keeps =
        optimum.tolerance.map_or("The next cut keeps".into(), |it| format!("At least {} of cuts keep", percent(it)));
    let mut sentences = Vec::from_iter(match fitted {
        _ if optimum.point.is_none() => None,
        0 if optimum.confidence == 0.5 => {
            Some("Every law is at its median, so half of all cuts would break a binding limit.".to_string())
        }
        0 => None,
        2.. if optimum.joint && optimum.tolerance.is_some() => Some(format!(
            "{keeps} each fitted limit, and that holds of all limits at once with at least {level} confidence."
        )),
        _ if optimum.joint => Some(format!("{keeps} all fitted limits at once with at least {level} confidence.")),
        1 => Some(format!("{keeps} the fitted limit with {level} confidence; the confidence is per limit.")),
        _ => Some(format!(
            "{keeps} each fitted limit with {level} confidence. That is per limit; `--joint` asks it of all at once."
        )),
    });
    if let Some(safety) = &optimum.safety {
        let median = speeds_and_feed(&safety.median_point);
        sentences.push(match safety.cost_percent {
            Some(cost) => format!("The margins cost {cost:.2} % against the optimum at the medians ({median})."),
            None => format!("The margins alone cause this: at the medians there is an optimum ({median}). More runs would narrow them."),
        });
        if let Some(most) = safety.limits.first().filter(|most| most.gain_percent > 0.0) {
            sentences.push(format!(
                "The uncertainty of `{}` costs most: knowing that law exactly would gain {:.2} %.",
                most.name, most.gain_percent
            ));
        }
    }
    sentences
}

/// `equations` adds the papers' inequalities and closed forms.
pub(crate) fn text(optimum: &Optimum, equations: bool) -> String {
    let mut text = match &optimum.point {
        Some(point) => {
            let fluid = optimum
                .fluids
                .first()
                .and_then(|fluid| fluid.name.as_ref())
                .map_or(String::new(), |name| format!(" ({name})"));
            let details = [other_conditions(point), figures(optimum).join("; ")];
            let details: String =
                details.iter().filter(|line| !line.is_empty()).map(|line| format!("  {line}\n")).collect();
            format!("Cut at {}{fluid}\n{details}\n{}", speeds_and_feed(point), limits(optimum))
        }
        None => conflict(optimum),
    };
    let sentences = confidence(optimum);
    if !sentences.is_empty() {
        let _ = write!(text, "\n{}\n", sentences.join("\n"));
    }
    if equations {
        let _ = write!(text, "\n{}", papers(&optimum.papers));
    }
    match optimum.front.len() {
        0 => {}
        1 => text += "\nThe quickest conditions are also the cheapest.\n",
        _ => text += &format!("\nFrom the quickest piece to the cheapest:\n{}", front(optimum)),
    }
    if !optimum.fluids.is_empty() {
        let _ = write!(
            text,
            "\nFluids, with K_o at the first one's optimum:\n{}",
            variants(optimum, None, &optimum.fluids)
        );
    }
    if let Some(sweep) = &optimum.sweep {
        let _ = write!(text, "\nSweep of {}:\n{}", sweep.input, variants(optimum, Some(&sweep.input), &sweep.rows));
    }
    text
}

pub(super) fn limits(optimum: &Optimum) -> Grid {
    let margins = optimum.programme.limits.iter().any(Limit::has_margin);
    let values: &[&str] = if margins { &["median", "with margin"] } else { &["value"] };
    let mut grid =
        Grid::new([&["limit"], values, &["bound", ""]].concat()).left(values.len() + 1).left(values.len() + 2);
    let shown = optimum.limits.iter().zip(&optimum.programme.limits);
    for (state, limit) in shown.filter(|(state, limit)| {
        state.binding || !state.stops.is_empty() || !matches!(limit.role, Role::Range | Role::Tested)
    }) {
        let mut cells = vec![state.name.clone(), four(state.median)];
        cells.extend(margins.then(|| if limit.has_margin() { four(state.value) } else { String::new() }));
        cells.push(format!(
            "{} {}",
            if state.sense == Sense::Max { "≤" } else { "≥" },
            with_unit(four(state.bound), state.unit.as_deref())
        ));
        let more = if state.sense == Sense::Max { "more" } else { "less" };
        cells.push(match state.binding {
            true if state.gain_percent > 0.0 => format!("binds: 1 % {more} would gain {:.2} %", state.gain_percent),
            true => "binds".into(),
            false if state.stops.is_empty() => String::new(),
            false => format!("rules out {}", words::list(&state.stops)),
        });
        grid.row(cells);
    }
    grid
}

fn conflict(optimum: &Optimum) -> String {
    let (why, grid) = clashes(optimum);
    format!("{why}\n{grid}")
}

/// Why there is no feasible point, and the limits that clash.
pub(crate) fn clashes(optimum: &Optimum) -> (String, Grid) {
    let mut grid = Grid::new(["limit", "loosen by a factor of", ""]).left(2);
    for clash in &optimum.conflict {
        let factor = clash.relax_by.map_or("none is enough".into(), |factor| significant(factor, 5));
        grid.row([
            clash.name.as_str(),
            &factor,
            if clash.enough || clash.relax_by.is_none() { "" } else { "(another clash would remain)" },
        ]);
    }
    let why = if optimum.between_steps { "These leave room only between the machine's steps" } else { "These clash" };
    (format!("No conditions keep every limit. {why}; loosening any one would clear that:"), grid)
}

fn papers(papers: &Papers) -> String {
    let mut grid = Grid::new(["limit", "", "", ""]).left(3);
    for row in &papers.system {
        let term = |(name, value): (&String, &f64)| {
            if *value == 1.0 { format!("ln {name}") } else { format!("{}·ln {name}", four(*value)) }
        };
        let left = row
            .coefficients
            .iter()
            .filter(|(_, value)| **value != 0.0)
            .map(term)
            .collect::<Vec<_>>()
            .join(" + ")
            .replace("+ -", "− ");
        let sign = if row.sense == Sense::Max { "≤" } else { "≥" };
        grid.row([
            row.name.clone(),
            if left.is_empty() { "0".into() } else { left },
            sign.into(),
            format!("{} = {:.4}", row.symbol, row.b),
        ]);
    }
    let mut text = format!("The linear programme, at the laws' medians:\n{grid}");
    if let Some(forms) = &papers.closed_forms {
        let mut grid = Grid::new([
            "S_o".into(),
            significant(forms.feed, 6),
            "mm/rev".into(),
            "the feed that the insert allows".into(),
        ])
        .left(2)
        .left(3);
        grid.row([
            "V_o",
            &significant(forms.speed_by_temperature, 6),
            "m/min",
            "the speed that temperature allows at S_o",
        ]);
        grid.row(["V_oCF", &significant(forms.speed_by_life, 6), "m/min", "the speed that tool life allows at S_o"]);
        grid.row([
            "t_o",
            &forms.boundary_depth.map_or("none".into(), |depth| significant(depth, 6)),
            "mm",
            "the depth at which the two speeds are equal",
        ]);
        let verdict = if forms.apply {
            "which give that optimum"
        } else {
            "which do not give the optimum here, because something else decides it"
        };
        let _ = write!(text, "\nClosed forms, {verdict}:\n{grid}");
    }
    text
}

type Reader = fn(&Variant) -> Option<f64>;

/// The numeric columns that any of the rows has.
fn columns(optimum: &Optimum, input: Option<&str>, rows: &[Variant]) -> Vec<(String, Reader)> {
    let goal = &optimum.programme.goal;
    let all: [(String, Reader); 9] = [
        (input.unwrap_or_default().into(), |row| row.value),
        ("n [rev/min]".into(), |row| row.point.as_ref()?.spindle_speed),
        ("f [mm/rev]".into(), |row| row.point.as_ref()?.feed),
        ("fz [mm/tooth]".into(), |row| row.point.as_ref()?.others.get("fz").copied()),
        ("v [m/min]".into(), |row| row.point.as_ref()?.cutting_speed),
        ("ap [mm]".into(), |row| row.point.as_ref()?.depth_of_cut),
        (words::header(goal.name, goal.unit), |row| row.objective),
        ("K_o".into(), |row| Some(row.cooling?.value)),
        ("K_Π".into(), |row| row.gain),
    ];
    let fixed_depth = optimum.programme.space.variable(Quantity::Depth).is_none();
    all.into_iter()
        .filter(|(name, read)| rows.iter().any(|row| read(row).is_some()) && !(fixed_depth && name == "ap [mm]"))
        .collect()
}

fn verdict(row: &Variant) -> String {
    let binding = if row.point.is_some() { row.binding.join(", ") } else { "infeasible".into() };
    if row.extrapolated { binding + " (extrapolated)" } else { binding }
}

pub(super) fn variants(optimum: &Optimum, input: Option<&str>, rows: &[Variant]) -> Grid {
    let columns = columns(optimum, input, rows);
    let fluid = rows.iter().any(|row| row.name.is_some()).then_some("fluid");
    let headers: Vec<&str> =
        fluid.into_iter().chain(columns.iter().map(|(name, _)| name.as_str())).chain(["binds"]).collect();
    let mut grid = Grid::new(&headers).left(headers.len() - 1);
    for row in rows {
        let cell = |(name, read): &(String, Reader)| match row.cooling.filter(|it| name == "K_o" && it.low < it.high) {
            Some(it) => {
                format!("{} ({})", significant(it.value, 4), interval(it.low, it.high, |end| significant(end, 4)))
            }
            None => read(row).map_or(String::new(), |value| significant(value, 5)),
        };
        grid.row(row.name.iter().cloned().chain(columns.iter().map(cell)).chain([verdict(row)]));
    }
    grid
}

/// The front's columns, less any that the job does not settle.
fn front_columns(optimum: &Optimum) -> Vec<(String, Vec<f64>)> {
    let column = |header: &str, read: &dyn Fn(&FrontPoint) -> Option<f64>| {
        Some((header.to_string(), optimum.front.iter().map(read).collect::<Option<_>>()?))
    };
    let space = &optimum.programme.space;
    let own = [
        column("time a piece [min]", &|it| Some(it.time)),
        column("cost of a piece", &|it| Some(it.cost)),
        column("tool life [min]", &|it| Some(it.tool_life)),
        column("n [rev/min]", &|it| it.point.spindle_speed),
        column("f [mm/rev]", &|it| it.point.feed),
        column("v [m/min]", &|it| it.point.cutting_speed),
        column("ap [mm]", &|it| space.variable(Quantity::Depth).and(it.point.depth_of_cut)),
        column("D [mm]", &|it| space.variable(Quantity::Diameter).and(it.point.diameter)),
    ];
    let others = space.variables.iter().map(|variable| {
        let header = words::header(&variable.name, variable.quantity.map(Quantity::unit));
        column(&header, &|it| it.point.others.get(&variable.name).copied())
    });
    own.into_iter().chain(others).flatten().collect()
}

pub(super) fn front(optimum: &Optimum) -> Grid {
    let columns = front_columns(optimum);
    let mut grid = Grid::new(columns.iter().map(|(header, _)| header));
    (0..optimum.front.len()).for_each(|row| grid.row(columns.iter().map(|(_, values)| significant(values[row], 5))));
    grid
}

/// The sweep, or else the fluids, or else the front, as a table; `None` if the job has none of them.
pub(crate) fn table(optimum: &Optimum) -> Option<Result<Table>> {
    if optimum.sweep.is_none() && optimum.fluids.is_empty() && !optimum.front.is_empty() {
        let columns = front_columns(optimum);
        return Some(Table::from_columns(columns.iter().map(|(header, values)| (header.as_str(), values.clone()))));
    }
    let (input, rows) =
        optimum.sweep.as_ref().map_or((None, &optimum.fluids), |sweep| (Some(sweep.input.as_str()), &sweep.rows));
    let words = |header: &str, read: fn(&Variant) -> String| {
        Column::new(header, rows.iter().map(|row| Cell::text(read(row))).collect())
    };
    let fluid = rows.first()?.name.is_some().then(|| words("fluid", |row| row.name.clone().unwrap_or_default()));
    let numbers = columns(optimum, input, rows)
        .into_iter()
        .map(|(header, read)| Column::new(&header, rows.iter().map(|row| Cell::number(read(row))).collect()));
    Some(Table::assemble("sweep", fluid.into_iter().chain(numbers).chain([words("binds", verdict)]).collect()))
}
