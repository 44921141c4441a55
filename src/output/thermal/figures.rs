//! Sweeps, Gottwein's diagram and isotherms.

use indexmap::IndexMap;

use crate::output::chart::{Axis, Chart, Colour, Contours, Marker, Mesh, Panels, Point, Series};
use crate::output::law::exponent;
use crate::thermal::{Calibration, Input, Model, Row, Similarity, ThermalResults};
use crate::words::{self, significant};

/// As many as there are colours. A sweep with more shows this many, evenly picked.
const MOST_CURVES: usize = 7;
/// A curve of more points than this needs no markers.
const MOST_MARKED: usize = 8;

/// Every chart that the analysis calls for, in one picture.
pub(crate) fn all(analysis: &ThermalResults) -> Panels {
    let mut charts = isotherms(analysis);
    if let Some(similarity) = &analysis.kronenberg {
        charts.push(gottwein(&analysis.results, similarity));
    } else if charts.is_empty() {
        let swept: Vec<Input> = analysis.swept.iter().copied().filter(|it| analysis.varying.contains(it)).collect();
        for &input in &swept {
            charts.push(temperature(analysis, input));
            if analysis.model == Model::HeatBalance {
                charts.push(fluxes(analysis, input));
            }
            if analysis.results.iter().any(|row| row.output("film") > 0.0) {
                charts.push(cooling(analysis, input));
            }
        }
        if swept.is_empty() {
            charts.push(by_cut(analysis));
        }
    }
    charts.extend(analysis.calibration.iter().map(agreement));
    Panels::new(charts, 2)
}

/// What sets a row apart: its name and its values of these inputs.
fn label(row: &Row, inputs: impl Iterator<Item = Input>) -> String {
    let values = inputs.filter_map(|input| Some(format!("{} = {}", input.key(), input.show(*row.inputs.get(&input)?))));
    row.name.iter().cloned().chain(values).collect::<Vec<_>>().join(", ")
}

/// The rows of a sweep, as curves along one input, each with its label.
fn curves(analysis: &ThermalResults, along: Input) -> Vec<(String, Vec<&Row>)> {
    let others = || analysis.swept.iter().copied().filter(|input| *input != along && analysis.varying.contains(input));
    let several = analysis.results.iter().any(|row| row.variant > 0);
    let mut curves = IndexMap::<(usize, String), Vec<&Row>>::new();
    for row in analysis.results.iter().filter(|row| row.inputs.contains_key(&along)) {
        let mut name = label(row, others());
        if several && row.name.is_none() {
            name = format!("set {} {name}", row.variant + 1);
        }
        curves.entry((row.variant, name)).or_default().push(row);
    }
    curves.values_mut().for_each(|rows| rows.sort_by(|a, b| a.input(along).total_cmp(&b.input(along))));
    let (count, kept) = (curves.len(), curves.len().min(MOST_CURVES));
    let picked = (0..kept).filter_map(|at| curves.get_index(at * (count - 1) / (kept - 1).max(1)));
    picked.map(|((_, name), rows)| (name.clone(), rows.clone())).collect()
}

/// Draws the result `key` along each curve.
fn draw(chart: &mut Chart, analysis: &ThermalResults, along: Input, key: &str, dashed: bool) {
    for (index, (name, rows)) in curves(analysis, along).into_iter().enumerate() {
        let points: Vec<Point> = rows.iter().map(|row| (row.input(along), row.output(key))).collect();
        let line = Series::line(points.clone()).colour(Colour::nth(index));
        chart.add(if dashed { line.dashed() } else { line.named(&name) });
        if points.len() <= MOST_MARKED && !dashed {
            chart.add(Series::markers(points, Marker::nth(index)).colour(Colour::nth(index)).named(name));
        }
    }
}

fn axis(input: Input) -> Axis {
    Axis::linear(&input.key().replace('_', " "), input.unit())
}

pub(super) fn temperature(analysis: &ThermalResults, along: Input) -> Chart {
    let scaled = analysis.calibration.is_some();
    let how = if scaled { "scaled to the measured runs" } else { "computed" };
    let title = format!("Temperature ({}), {how}", analysis.response.replace('_', " "));
    let mut chart = Chart::new(title, axis(along), Axis::linear("temperature", Some("°C")));
    draw(&mut chart, analysis, along, if scaled { "scaled" } else { analysis.response }, false);
    chart
}

pub(super) fn fluxes(analysis: &ThermalResults, along: Input) -> Chart {
    let title = "Heat into the tool: rake face (solid) and flank (dashed)";
    let mut chart = Chart::new(title, axis(along), Axis::linear("heat flux", Some("MW/m²")));
    chart.add(Series::horizontal(0.0).thin());
    draw(&mut chart, analysis, along, "rake_flux", false);
    draw(&mut chart, analysis, along, "flank_flux", true);
    chart
}

pub(super) fn cooling(analysis: &ThermalResults, along: Input) -> Chart {
    let mut chart = Chart::new("Cooled over dry temperature", axis(along), Axis::linear("K_o", None).including(1.0));
    draw(&mut chart, analysis, along, "K_o", false);
    chart
}

fn by_cut(analysis: &ThermalResults) -> Chart {
    let rows = &analysis.results;
    let names = (1..).zip(rows).map(|(number, row): (usize, _)| row.name.clone().unwrap_or_else(|| number.to_string()));
    let y = Axis::linear("temperature", Some("°C")).including(0.0);
    let mut chart = Chart::new(analysis.model.title(), Axis::categories("cut", names), y);
    for (index, key) in analysis.model.responses().iter().enumerate() {
        let points = rows.iter().enumerate().map(|(at, row)| (at as f64, row.output(key)));
        chart.add(Series::markers(points, Marker::nth(index)).colour(Colour::nth(index)).named(key.replace('_', " ")));
    }
    chart
}

fn agreement(calibration: &Calibration) -> Chart {
    let runs = || calibration.runs.iter();
    let title = format!("The model against the measured runs: scale {}", significant(calibration.scale, 3));
    let mut chart = Chart::new(title, Axis::linear("measured", Some("°C")), Axis::linear("model", Some("°C")));
    let (least, most) = Input::Temperature.range();
    chart.add(Series::line([(least, least), (most, most)]).colour(Colour::GREY).thin().outside_range().named("equal"));
    let computed = Series::markers(runs().map(|run| (run.measured, run.computed)), Marker::Square);
    chart.add(computed.colour(Colour::ORANGE).named("as computed"));
    chart.add(Series::markers(runs().map(|run| (run.measured, run.scaled)), Marker::Dot).named("scaled"));
    chart
}

pub(super) fn gottwein(rows: &[Row], similarity: &Similarity) -> Chart {
    let law = &similarity.line;
    let mut chart = Chart::new("Gottwein's diagram", Axis::log("A·V²·(ρC)²/k²", None), Axis::log("θ·ρC/k_c", None));
    for slope in &law.factors {
        let ends = [slope.min, slope.max].into_iter().flatten();
        let points = ends.filter_map(|x| Some((x, law.predict(&[(&slope.name, x)]).ok()?.value)));
        chart.add(Series::line(points).colour(Colour::VERMILION).named(format!("slope {}", exponent(slope.exponent))));
    }
    let points = rows.iter().map(|row| (row.output("speed_group"), row.output("temperature_group")));
    chart.add(Series::markers(points, Marker::Dot).named(words::count(rows.len(), "run")));
    chart
}

/// A chart for each field, all on one colour scale.
pub(super) fn isotherms(analysis: &ThermalResults) -> Vec<Chart> {
    let fields = || analysis.results.iter().filter_map(|row| Some((row, row.field.as_ref()?)));
    let range = fields().map(|(_, field)| field.range).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default();
    let chart = |(row, field): (&Row, &crate::thermal::field::Field)| {
        let telling =
            analysis.varying.iter().copied().filter(|it| ![Input::CuttingForce, Input::ThrustForce].contains(it));
        let name = Some(label(row, telling)).filter(|name| !name.is_empty()).unwrap_or_else(|| "Isotherms".into());
        let [low, high] = field.view;
        let x = Axis::linear("along the cut", Some("mm")).range(low.0, high.0);
        let y = Axis::linear("above the cut surface", Some("mm")).range(low.1, high.1);
        let meshes = field.grids.iter().map(|(columns, nodes)| Mesh::grid(*columns, nodes.iter().copied())).collect();
        let mut chart = Chart::new(format!("{name}: peak {:.0} °C", field.range.1), x, y)
            .equal_aspect()
            .contours(Contours::new("temperature", Some("°C"), meshes, range));
        for outline in &field.outlines {
            chart.add(Series::line(outline.clone()).colour(Colour::BLACK).thin());
        }
        chart.add(Series::line(field.shear_plane).colour(Colour::BLUE).dashed().thin().named("shear plane"));
        chart.add(Series::labels(field.bodies.map(|(at, name)| (at, name.to_string()))));
        chart
    };
    fields().map(chart).collect()
}
