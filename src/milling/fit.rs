//! Mean forces to the coefficients, by least squares over all feeds, depths and immersions.
//!
//! Each axis is weighted by its scatter about a first, unweighted fit, and the estimate is K = Σₐ Gₐ·yₐ over the axes a.
//! The axes also scatter together, since a harder spot raises them all. With S the covariance of a run's residuals,
//! that of K is Σₐᵦ Sₐᵦ·Gₐ·Gᵦᵀ. Each axis spends two degrees of freedom. At one immersion this is a straight line for
//! each axis, which no weight changes, and the intervals are exact.

use std::borrow::Cow;

use indexmap::IndexMap;
use ndarray::{Array1, Array2, s};

use super::axes::Axes;
use super::cut::dot;
use super::file::{FORMAT, VERSION};
use super::reading::Reader;
use super::warning::MillingWarning;
use super::{Coefficient, Cut, FORCES, Milling, NAMES, Run, units};
use crate::fit::solve::{Solution, solve};
use crate::input::table::{Cell, Column};
use crate::law::distribution::{t_reach, t_tails};
use crate::law::evidence::{Source, Test};
use crate::law::predict::check_level;
use crate::units::{Quantity, find_quantity};
use crate::{Error, FitOptions, Result, Table, Warning, words};

/// Feeds that differ by less than this share are one feed.
const SAME_FEED: f64 = 0.02;
/// Krc/Ktc is about this in most metals, which decides between axes that both make sense.
const USUAL_RATIO: f64 = 0.35;
/// The chance that a test warns of sound runs.
const FALSE_ALARM: f64 = 0.01;
/// A miss under this share of the forces is not worth a word, however sure it is.
const SLIGHT: f64 = 0.02;

const EVEN: [f64; 3] = [1.0; 3];

/// A row of the table, from 0, with its cut and its forces.
pub(super) type Measured = (usize, Cut, Vec<f64>);

/// The rows that have a whole cut and every force, and then the others.
pub(super) fn gather(
    table: &Table,
    (rows, cuts): (&[usize], &[Option<Cut>]),
    axes: &Axes,
) -> Result<(Vec<Measured>, Vec<usize>)> {
    let (mut runs, mut dropped) = (Vec::new(), Vec::new());
    for (&row, cut) in rows.iter().zip(cuts) {
        match cut.zip(axes.forces(table, row)?) {
            Some((cut, forces)) => runs.push((row, cut, forces)),
            None => dropped.push(row),
        }
    }
    if runs.is_empty() {
        return Err(Error::new("no row has both its conditions and its forces", "Fill them in."));
    }
    Ok((runs, dropped))
}

/// Fits the milling coefficients to the mean forces of a table's runs.
///
/// Of the options it takes `axes`, `direction`, `teeth`, `level`, `rows` and `conditions`.
pub fn fit_milling(table: &Table, options: &FitOptions) -> Result<Milling> {
    check_level(options.level)?;
    refuse_others(options)?;
    let mut table = Cow::Borrowed(table);
    if let Some(teeth) = options.teeth {
        if find_quantity(Quantity::Teeth, &table.named())?.is_some() {
            return Err(Error::usage("both ⟨teeth⟩ and a column give the number of teeth", "Keep one of them."));
        }
        let column = Column::new("teeth", vec![Cell::number(Some(teeth.into())); table.rows()]);
        table.to_mut().columns.push(column);
    }
    fitted(&table, options).map_err(|error| if error.is_usage() { error } else { error.in_file(&table.file) })
}

fn refuse_others(options: &FitOptions) -> Result<()> {
    let [given, unset] = [options, &FitOptions::default()].map(|it| serde_json::to_value(it).unwrap_or_default());
    let is_taken = |key: &str| ["name", "law", "axes", "direction", "teeth", "level", "rows", "where"].contains(&key);
    let others = given.as_object().into_iter().flatten().filter(|(key, value)| !is_taken(key) && **value != unset[key]);
    match words::list(others.map(|(key, _)| format!("⟨{}⟩", key.replace('_', "-")))) {
        others if others.is_empty() => Ok(()),
        others => Err(Error::usage(
            format!("the milling coefficients cannot be fitted with {others}"),
            "Leave that out. ⟨axes⟩ names the forces, and ⟨where⟩ takes the runs of one cutter or material.",
        )),
    }
}

fn fitted(table: &Table, options: &FitOptions) -> Result<Milling> {
    let rows = table.select(options.rows.as_deref(), &options.conditions)?;
    let reader = Reader::new(&table.named())?;
    let cuts = reader.rows(table, &rows, options.direction)?;
    let unstated = |advice: String| Error::usage("the axes of the forces are not stated", advice);
    let axes = match options.axes.is_empty() {
        false => Axes::stated(table, &options.axes, &reader.sources())?,
        true => Axes::as_named(table, &reader.sources()).ok_or_else(|| {
            unstated("Name the force along the feed, across it and along the tool: ⟨axes=x=F1,y=-F2,z=F3⟩.".into())
        })?,
    };
    let (runs, dropped) = gather(table, (&rows, &cuts), &axes)?;
    let (solution, weights) = weighted(&runs)?;
    let (tangential, radial) = (solution.coefficients[0], solution.coefficients[2]);
    let sound = || sound_axes(table, (&rows, &cuts), &axes);
    if options.axes.is_empty() {
        return Err(unstated(advice(&sound())));
    }
    if tangential <= 0.0 {
        let value = words::significant(tangential, 4);
        let cause = format!("with the axes {axes}, Ktc is {value} N/mm², and a negative Ktc means wrong axes");
        return Err(Error::new(cause, advice(&sound())));
    }
    let mut milling = assemble(&runs, (&solution, &weights), options.level);
    milling.axes = axes.pairs().collect();
    milling.source = Some(Source {
        software: format!("cutfit {}", env!("CARGO_PKG_VERSION")),
        file: table.file.clone(),
        sha256: table.sha256.clone(),
        options: options.describe(),
        ..Source::default()
    });
    if let Some(fault) = milling.fault() {
        return Err(Error::new(format!("the fit failed: {fault}"), "Look for a slip in the table."));
    }
    let chosen = Vec::from_iter(options.conditions.iter().filter_map(|condition| condition.split(['=', '!']).next()));
    let mut doubts = doubts(&milling, &runs, &solution.leverages(), table);
    if !is_sound(&solution) {
        doubts.insert(0, MillingWarning::Ratio { ratio: radial / tangential, advice: advice(&sound()) });
    }
    milling.warnings = table.warnings_given(&chosen);
    milling.warnings.extend(table.dropped_warning(&dropped).into_iter().chain(doubts.into_iter().map(Warning::new)));
    Ok(milling)
}

/// The rows are those of x for every run, then those of y, and then of z.
fn least_squares(runs: &[Measured], weights: &[f64]) -> Result<Solution> {
    let (count, (_, first, forces)) = (runs.len(), &runs[0]);
    if runs.iter().all(|(_, cut, _)| (cut.feed / first.feed - 1.0).abs() < SAME_FEED) {
        return Err(Error::new(
            format!(
                "every run has the same feed, `fz` = {} mm, and a single feed cannot tell cutting from edge forces",
                words::short(first.feed)
            ),
            "Cut at three feeds or more.",
        ));
    }
    let (axes, shares) = (forces.len(), Vec::from_iter(runs.iter().map(|(_, cut, _)| cut.mean())));
    let x =
        Array2::from_shape_fn((axes * count, 2 * axes), |(i, j)| shares[i % count][i / count][j] * weights[i / count]);
    solve(&x, &Array1::from_shape_fn(axes * count, |i| runs[i % count].2[i / count] * weights[i / count])).ok_or_else(
        || {
            Error::new(
                "these runs cannot tell cutting from edge forces",
                "Cut at three feeds or more at one immersion.",
            )
        },
    )
}

/// The weighted solution, and the weight of each axis.
fn weighted(runs: &[Measured]) -> Result<(Solution, Vec<f64>)> {
    let misses = least_squares(runs, &EVEN)?.residuals.to_vec();
    let sizes = Vec::from_iter(misses.chunks(runs.len()).map(|axis| dot(axis, axis).sqrt()));
    // An axis that fits exactly must not outweigh the others without end.
    let most = sizes.iter().copied().fold(1e-9, f64::max);
    let weights = Vec::from_iter(sizes.iter().map(|size| most / size.max(1e-3 * most)));
    Ok((least_squares(runs, &weights)?, weights))
}

/// A tooth is pushed back harder than it is pushed in.
fn is_sound(solution: &Solution) -> bool {
    (0.0..solution.coefficients[0]).contains(&solution.coefficients[2])
}

/// The arrangements of these channels that make physical sense, the likeliest first, each with Ktc and Krc.
fn sound_axes(table: &Table, cuts: (&[usize], &[Option<Cut>]), axes: &Axes) -> Vec<(Axes, f64, f64)> {
    let solved = |axes: Axes| Some((least_squares(&gather(table, cuts, &axes).ok()?.0, &EVEN).ok()?, axes));
    let mut all = Vec::from_iter(axes.arrangements().into_iter().filter_map(solved));
    // Over several immersions a mirrored arrangement fits far worse. At one, all eight fit alike.
    let least = all.iter().map(|(it, _)| it.sum_of_squares()).fold(f64::INFINITY, f64::min);
    all.retain(|(it, _)| is_sound(it) && it.sum_of_squares() <= 2.0 * least + 1e-12);
    // The edge forces oppose the tooth too, and a mirror often turns one of them round.
    let oddness = |it: &Solution| {
        let k = &it.coefficients;
        (k[2] / k[0] - USUAL_RATIO).abs() + f64::from(k[1] < 0.0) + f64::from(k[3] < 0.0)
    };
    all.sort_by(|a, b| oddness(&a.0).total_cmp(&oddness(&b.0)));
    all.into_iter().map(|(it, axes)| (axes, it.coefficients[0], it.coefficients[2])).collect()
}

fn advice(sound: &[(Axes, f64, f64)]) -> String {
    let one = |(axes, tangential, radial): &(Axes, f64, f64)| {
        let [tangential, radial] = [tangential, radial].map(|it| words::significant(*it, 4));
        format!("⟨axes={axes}⟩ (Ktc {tangential}, Krc {radial} N/mm²)")
    };
    let frame = "x is along the feed, and the forces act on the tool";
    match sound {
        [] => {
            format!("No way of laying these channels makes physical sense: check the direction and the feeds; {frame}.")
        }
        [only] => format!("{} makes physical sense. Check it against the set-up: {frame}.", one(only)),
        [first, second, ..] => {
            format!("{} makes most physical sense, and {} some. The set-up decides: {frame}.", one(first), one(second))
        }
    }
}

fn assemble(runs: &[Measured], (solution, weights): (&Solution, &[f64]), level: f64) -> Milling {
    let (count, axes, dof) = (runs.len(), runs[0].2.len(), runs.len() - 2);
    let misses =
        Array2::from_shape_fn((axes, count), |(axis, run)| solution.residuals[axis * count + run] / weights[axis]);
    let scatter = (dof > 0).then(|| misses.dot(&misses.t()) / dof as f64);
    let influence = solution.r_inverse.dot(&solution.q.t());
    let of = |axis: usize| &influence.slice(s![.., axis * count..(axis + 1) * count]) * weights[axis];
    let covariance = scatter.as_ref().map(|scatter| {
        let zeros = Array2::<f64>::zeros((2 * axes, 2 * axes));
        let sum = scatter.indexed_iter().fold(zeros, |sum, ((a, b), share)| sum + of(a).dot(&of(b).t()) * *share);
        (&sum + &sum.t()) / 2.0
    });
    let coefficient = |(at, &value): (usize, &f64)| {
        let std_error = covariance.as_ref().map(|it| it[[at, at]].max(0.0).sqrt());
        let [low, high] = [-1.0, 1.0].map(|side| std_error.map(|it| value + side * t_reach(level, dof as f64) * it));
        (NAMES[at].to_string(), Coefficient { value, low, high, std_error, unit: units(at).0.into() })
    };
    let mut tested = IndexMap::<String, [f64; 2]>::new();
    for (quantity, value) in runs.iter().flat_map(|(_, cut, _)| cut.conditions()) {
        let [min, max] = tested.entry(quantity.symbol().into()).or_insert([value; 2]);
        (*min, *max) = (min.min(value), max.max(value));
    }
    let record = |(run, (row, cut, measured)): (usize, &Measured)| Run {
        row: row + 1,
        at: *cut,
        measured: measured.clone(),
        predicted: measured.iter().zip(misses.column(run)).map(|(force, miss)| force - miss).collect(),
    };
    let by_rows = |matrix: &Array2<f64>| matrix.rows().into_iter().map(|row| row.to_vec()).collect();
    Milling {
        format: FORMAT.into(),
        version: VERSION,
        level,
        coefficients: solution.coefficients.iter().enumerate().map(coefficient).collect(),
        covariance: covariance.as_ref().map(by_rows),
        relative_scatter: scatter.as_ref().map(|it| (it[[0, 0]] + it[[1, 1]]).sqrt() / usual_force(runs)),
        scatter: scatter.as_ref().map(by_rows),
        runs: count,
        dof,
        axes: IndexMap::new(),
        tested,
        residuals: runs.iter().enumerate().map(record).collect(),
        source: None,
        warnings: Vec::new(),
    }
}

/// The root mean square of the force in the plane of the cut.
fn usual_force(runs: &[Measured]) -> f64 {
    (runs.iter().map(|(.., it)| it[0].powi(2) + it[1].powi(2)).sum::<f64>() / runs.len() as f64).sqrt()
}

fn doubts(milling: &Milling, runs: &[Measured], leverages: &[f64], table: &Table) -> Vec<MillingWarning> {
    let Some(scatter) = &milling.scatter else { return vec![MillingWarning::NoMargins] };
    let (count, dof, slight) = (runs.len(), milling.dof as f64, SLIGHT * usual_force(runs));
    let mut doubts = Vec::new();
    doubts.extend((milling.coefficients[0].low <= Some(0.0)).then_some(MillingWarning::Weak));
    for (name, edge) in [1, 3].map(|at| (NAMES[at], &milling.coefficients[at])) {
        let is_negative = edge.high < Some(0.0) && edge.value < -1e-6 * milling.coefficients[0].value;
        doubts.extend(is_negative.then_some(MillingWarning::NegativeEdge { name }));
    }
    // A run is judged by the scatter of the others, and all runs and axes share the chance of a false alarm.
    let is_outlier = |at: &usize| {
        let (run, room) = (&milling.residuals[at % count], 1.0 - leverages[*at]);
        let miss = run.measured[at / count] - run.predicted[at / count];
        let others = (scatter[at / count][at / count] * dof - miss * miss / room).max(0.0) / (dof - 1.0);
        dof > 1.0
            && room > 1e-6
            && (miss / room).abs() > slight
            && t_tails(miss / (others * room).sqrt(), dof - 1.0) * (leverages.len() as f64) < FALSE_ALARM
    };
    let outlier =
        |at: usize| MillingWarning::Outlier { run: table.name_rows(&[runs[at % count].0]), force: FORCES[at / count] };
    doubts.extend((0..leverages.len()).filter(is_outlier).map(outlier));
    doubts.extend(immersions_differ(runs, slight).then_some(MillingWarning::ImmersionsDiffer));
    doubts
}

/// Whether each immersion needs its own coefficients, as it seems to if a direction or an axis is mirrored.
fn immersions_differ(runs: &[Measured], slight: f64) -> bool {
    let mut sets = IndexMap::<_, Vec<Measured>>::new();
    for (row, cut, forces) in runs {
        sets.entry(<[f64; 2]>::from(cut.arc()).map(f64::to_bits)).or_default().push((*row, *cut, forces[..2].to_vec()));
    }
    let apart = Vec::from_iter(sets.values().filter_map(|set| least_squares(set, &EVEN).ok()));
    let (left, left_dof) =
        (apart.iter().map(Solution::sum_of_squares).sum::<f64>(), apart.iter().map(Solution::dof).sum::<usize>());
    let whole = least_squares(runs, &EVEN).map_or(0.0, |it| it.residuals.slice(s![..2 * runs.len()]).pow2().sum());
    // Half the degrees of freedom, so that the test holds even if all the scatter lies along one line (Box).
    let test = Test::of(whole - left, (runs.len() - 2).saturating_sub(left_dof / 2), left, left_dof / 2);
    test.is_some_and(|it| it.p_value < FALSE_ALARM) && ((whole - left) / runs.len() as f64).sqrt() > slight
}
