//! The feasible region with its limits and its optimum, and how the optimum moves in a sweep.

use indexmap::IndexMap;

use super::law::MOST_GROUPS;
use crate::optimize::limit::{Limit, Role};
use crate::optimize::plane::Plane;
use crate::optimize::programme::Programme;
use crate::optimize::variants::Variant;
use crate::output::chart::{Axis, Chart, Colour, Marker, Series};
use crate::units::Quantity;
use crate::words::rounded;
use crate::words::short;
use crate::{Job, Optimum, Result};

/// Green is the region's own.
const LIMIT_COLOURS: [Colour; 5] = [Colour::VERMILION, Colour::BLUE, Colour::ORANGE, Colour::PURPLE, Colour::SKY];
/// More steps than this would be a grey wash.
const MOST_STEPS: usize = 2500;

fn axis(plane: &Plane, which: usize) -> Axis {
    let variable = &plane.programme.space.variables[plane.axes[which]];
    let (low, high) = plane.span(which);
    Axis::log(&variable.name, variable.quantity.map(Quantity::unit)).range(low, high)
}

/// `n = 157.8`.
fn setting(plane: &Plane, variable: usize) -> String {
    let name = &plane.programme.space.variables[variable].name;
    format!("{name} = {}", short(rounded(plane.through[variable].exp(), 4)))
}

fn is_range(limit: &Limit) -> bool {
    matches!(limit.role, Role::Range | Role::Tested)
}

/// The limits that are no ends of ranges.
fn coloured<'a>(plane: &Plane<'a>) -> impl Iterator<Item = (&'a Limit, Colour)> {
    plane.programme.limits.iter().filter(|limit| !is_range(limit)).zip(LIMIT_COLOURS.into_iter().cycle())
}

/// Each limit that is no end of a range: solid with its margin, and dashed at its median.
fn draw_limits(chart: &mut Chart, plane: &Plane, curve: impl Fn(&Limit) -> Vec<(f64, f64)>) {
    for (limit, colour) in coloured(plane) {
        let line = curve(limit);
        let name = match line.is_empty() {
            false => limit.name.clone(),
            true if limit.excess(&plane.through) > 1e-6 => format!("{} (broken everywhere here)", limit.name),
            true => format!("{} (kept everywhere here)", limit.name),
        };
        chart.add(Series::line(line).colour(colour).named(name));
        let median = if limit.has_margin() { curve(&limit.at_median()) } else { Vec::new() };
        if !median.is_empty() {
            chart.add(Series::line(median).colour(colour).dashed().thin().named(format!("{}, no margin", limit.name)));
        }
    }
}

/// `found` says whether the plane runs through an optimum.
fn in_plane(plane: &Plane, found: bool) -> Chart {
    let held: Vec<_> =
        (0..plane.through.len()).filter(|at| !plane.axes.contains(at)).map(|at| setting(plane, at)).collect();
    let region = plane.feasible();
    let what = match (found, region.is_empty()) {
        (true, _) => "Feasible region",
        (false, false) => "No feasible point",
        (false, true) => "No feasible point: each limit holds on its shaded side",
    };
    let title = if held.is_empty() { what.into() } else { format!("{what}, at {}", held.join(", ")) };
    let mut chart = Chart::new(title, axis(plane, 0), axis(plane, 1));
    if !region.is_empty() {
        let name = if found { "feasible" } else { "feasible, but between the steps" };
        chart.add(Series::polygon(region).colour(Colour::GREEN).named(name));
    } else if !found {
        for (limit, colour) in coloured(plane) {
            chart.add(Series::polygon(plane.allowed(limit)).colour(colour));
        }
    }
    for limit in plane.programme.limits.iter().filter(|limit| is_range(limit)) {
        chart.add(Series::line(plane.boundary(limit)).colour(Colour::GREY).thin().named("ends of the ranges"));
    }
    match [0, 1].map(|axis| plane.steps(axis).count()) {
        [across, 0] if across <= MOST_STEPS => plane.steps(0).for_each(|x| {
            chart.add(Series::vertical(x).colour(Colour::GREEN).thin().named("steps"));
        }),
        [0, up] if up <= MOST_STEPS => plane.steps(1).for_each(|y| {
            chart.add(Series::horizontal(y).colour(Colour::GREEN).thin().named("steps"));
        }),
        [across, up] if (1..=MOST_STEPS).contains(&(across * up)) && found => {
            chart.add(Series::markers(plane.allowed_steps(), Marker::Dot).colour(Colour::GREEN).named("allowed steps"));
        }
        _ => {}
    }
    if let Some(mut corners) = plane.tested() {
        let name = if corners.is_empty() { "tested ranges (none here)" } else { "tested ranges" };
        corners.extend(corners.first().copied());
        chart.add(Series::line(corners).colour(Colour::BLACK).dashed().named(name));
    }
    draw_limits(&mut chart, plane, |limit| plane.boundary(limit));
    if found {
        let (best, name) = (plane.place(&plane.through), format!("the same {}", plane.programme.goal.name));
        chart.add(Series::line(plane.level()).colour(Colour::GREEN).dashed().thin().named(name));
        let name = format!("optimum: {}, {}", setting(plane, plane.axes[0]), setting(plane, plane.axes[1]));
        chart.add(Series::markers([best], Marker::Ring).colour(Colour::BLACK));
        chart.add(Series::markers([best], Marker::Dot).colour(Colour::BLACK).named(name));
    }
    chart
}

/// With one free variable there is no plane, so each limit's use is drawn against it.
fn on_line(plane: &Plane, found: bool) -> Chart {
    let title = if found { "How near each limit is" } else { "No feasible point" };
    let mut chart =
        Chart::new(title, axis(plane, 0), Axis::linear("share of the limit used", Some("%")).range(0.0, 160.0));
    chart.add(Series::horizontal(100.0).colour(Colour::BLACK));
    for limit in plane.programme.limits.iter().filter(|limit| is_range(limit)) {
        let usage = plane.usage(limit);
        let crossing = usage.windows(2).find(|pair| (pair[0].1 > 100.0) != (pair[1].1 > 100.0));
        if let Some(pair) = crossing {
            chart.add(Series::vertical(pair[0].0.midpoint(pair[1].0)).named("ends of the ranges"));
        }
    }
    draw_limits(&mut chart, plane, |limit| plane.usage(limit));
    if found {
        let name = format!("optimum: {}", setting(plane, plane.axes[0]));
        chart.add(Series::vertical(plane.place(&plane.through).0).colour(Colour::GREEN).dashed().named(name));
    }
    chart
}

/// The region of one programme. `None` if it frees nothing.
pub(crate) fn region(programme: &Programme, optimum: Option<&[f64]>) -> Option<Chart> {
    let plane = Plane::new(programme, optimum)?;
    Some(if plane.axes[0] == plane.axes[1] {
        on_line(&plane, optimum.is_some())
    } else {
        in_plane(&plane, optimum.is_some())
    })
}

/// The job's region. With fluids, that of each, and then K_o against speed.
pub(crate) fn regions(job: &Job, optimum: &Optimum) -> Result<Vec<Chart>> {
    let own = region(&optimum.programme, optimum.position.as_deref());
    let (Some((first, others)), Some(plane)) =
        (job.settings.fluid.split_first(), Plane::new(&optimum.programme, optimum.position.as_deref()))
    else {
        return Ok(Vec::from_iter(own));
    };
    let mut charts = Vec::from_iter(own.map(|chart| chart.about(&first.name)));
    let held =
        (0..plane.through.len()).filter(|at| *at != plane.axes[0]).map(|at| format!(", {}", setting(&plane, at)));
    let y = Axis::linear(&format!("temperature over that of {}", first.name), None);
    let mut cooling = Chart::new(format!("K_o{}", held.collect::<String>()), axis(&plane, 0), y);
    cooling.add(Series::horizontal(1.0).colour(Colour::nth(0)).named(&first.name));
    let mut cooled = false;
    for (at, fluid) in (1..MOST_GROUPS).zip(others) {
        let programme = Programme::new(job, Some(fluid))?;
        let best = programme.best(&programme.limits)?.map(|best| best.solved.point);
        charts.extend(region(&programme, best.as_deref()).map(|chart| chart.about(&fluid.name)));
        if let Some(curve) = plane.cooling(&programme) {
            cooling.add(Series::line(curve).colour(Colour::nth(at)).named(&fluid.name));
            cooled = true;
        }
    }
    charts.extend(cooled.then_some(cooling));
    Ok(charts)
}

/// One result of a sweep against its input, with a curve for each fluid. `None` if no row has it.
pub(crate) fn swept(
    rows: &[Variant],
    x: Axis,
    (name, unit): (&str, Option<&str>),
    read: fn(&Variant) -> Option<f64>,
) -> Option<Chart> {
    rows.iter().find_map(read)?;
    let mut curves = IndexMap::<&str, Vec<(f64, f64)>>::new();
    for row in rows {
        // Unrounded, a result that does not move would get an axis as fine as the solver's error.
        let point = (row.value?, read(row).map_or(f64::NAN, |value| rounded(value, 6)));
        curves.entry(row.name.as_deref().unwrap_or_default()).or_default().push(point);
    }
    let mut chart = Chart::new(format!("{name} at the optimum"), x, Axis::linear(name, unit));
    for (at, (fluid, mut points)) in curves.into_iter().enumerate().take(MOST_GROUPS) {
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        chart.add(Series::line(points.clone()).colour(Colour::nth(at)).named(fluid));
        chart.add(Series::markers(points, Marker::nth(at)).colour(Colour::nth(at)).named(fluid));
    }
    Some(chart)
}

/// The objective, the speed, the feed and K_Π against a sweep's input.
pub(crate) fn sweep(optimum: &Optimum) -> Vec<Chart> {
    let Some(sweep) = &optimum.sweep else { return Vec::new() };
    let (name, unit) = crate::units::split_header(&sweep.input);
    let known = Quantity::of((&name, None)).map(Quantity::unit);
    let x = || Axis::linear(&name, unit.as_deref().or(known).or((name == "T").then_some("min")));
    let goal = &optimum.programme.goal;
    let charts = [
        swept(&sweep.rows, x(), (goal.name, goal.unit), |row| row.objective),
        swept(&sweep.rows, x(), ("v", Some("m/min")), |row| row.point.as_ref()?.cutting_speed),
        swept(&sweep.rows, x(), ("f", Some("mm/rev")), |row| row.point.as_ref()?.feed),
        swept(&sweep.rows, x(), ("K_Π", None), |row| row.gain),
    ];
    charts.into_iter().flatten().collect()
}

/// The cost of a piece against its time, from the quickest conditions to the cheapest.
pub(crate) fn front(optimum: &Optimum) -> Option<Chart> {
    let [quickest, .., cheapest] = &optimum.front[..] else { return None };
    let (x, y) = (Axis::linear("time a piece", Some("min")), Axis::linear("cost of a piece", None));
    let (mut chart, points) =
        (Chart::new("Cost against time", x, y), optimum.front.iter().map(|it| (it.time, it.cost)));
    chart.add(Series::line(points.clone()).colour(Colour::GREY));
    chart.add(Series::markers(points, Marker::Dot).colour(Colour::GREY));
    for (name, end, colour) in [("quickest", quickest, Colour::VERMILION), ("cheapest", cheapest, Colour::BLUE)] {
        let speed = end.point.cutting_speed.map_or(String::new(), |it| format!("v = {}, ", short(rounded(it, 4))));
        let name = format!("{name}: {speed}life {} min", short(rounded(end.tool_life, 3)));
        chart.add(Series::markers([(end.time, end.cost)], Marker::Ring).colour(colour).named(name));
    }
    Some(chart)
}
