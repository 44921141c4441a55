//! A thermal analysis for the terminal, and as a table.

use std::collections::BTreeSet;

use crate::law::Law;
use crate::output::grid::Grid;
use crate::output::law;
use crate::thermal::{Calibration, Input, Model, Row, Similarity, ThermalResults};
use crate::words::{self, header, short, significant};
use crate::{Table, Values};

/// Up to this many cuts stand side by side, with all their results. More get a line each, with the main ones.
const MOST_SIDE_BY_SIDE: usize = 4;
const MAIN: [&str; 13] = [
    "rake",
    "flank",
    "mean",
    "rake_flux",
    "flank_flux",
    "tool_face",
    "R1",
    "R2",
    "field_peak",
    "speed_group",
    "temperature_group",
    "specific_energy",
    "scaled",
];

fn heading(key: &str, unit: &str) -> String {
    header(key, Some(unit).filter(|unit| !unit.is_empty()))
}

/// A result to the digits that it deserves.
pub(super) fn figure(value: f64, unit: &str) -> String {
    match unit {
        "°C" | "K" => format!("{value:.1}"),
        "%" => format!("{value:.2}"),
        _ => significant(value, 4),
    }
}

/// One quantity of every cut: its heading, and then a cell for each.
fn line(heading: String, rows: &[Row], cell: impl Fn(&Row) -> String) -> Vec<String> {
    std::iter::once(heading).chain(rows.iter().map(cell)).collect()
}

fn results(analysis: &ThermalResults) -> Grid {
    let rows = &analysis.results;
    let side_by_side = rows.len() <= MOST_SIDE_BY_SIDE;
    let mut lines = vec![std::iter::once("cut".into()).chain((1..=rows.len()).map(|at| at.to_string())).collect()];
    if rows.iter().any(|row| row.name.is_some()) {
        lines.push(line("name".into(), rows, |row| row.name.clone().unwrap_or_default()));
    }
    let always = [Input::Speed, Input::Feed, Input::Depth, Input::CuttingForce];
    let derived = [Input::ContactLength, Input::ChipHeatShare].into_iter().filter(|_| side_by_side);
    let shown: BTreeSet<Input> = always.into_iter().chain(analysis.varying.iter().copied()).chain(derived).collect();
    for input in shown.into_iter().filter(|input| rows.iter().any(|row| row.inputs.contains_key(input))) {
        // Five digits keep what was typed, and cut short what was computed.
        let rounded = |value: &f64| short(significant(*value, 5).parse().unwrap_or(*value));
        lines.push(line(input.header(), rows, |row| row.inputs.get(&input).map(rounded).unwrap_or_default()));
    }
    let cooled = rows.iter().any(|row| row.output("film") > 0.0);
    for &(key, unit, _) in &rows[0].outputs.0 {
        let wanted = match key {
            "film" | "p1" | "p2" => cooled && side_by_side,
            "K_o" => cooled,
            "shear_plane" => side_by_side || analysis.model == Model::ShearPlane,
            _ => side_by_side || MAIN.contains(&key),
        };
        if wanted {
            lines.push(line(heading(key, unit), rows, |row| figure(row.output(key), unit)));
        }
    }
    if !side_by_side {
        lines = (0..=rows.len()).map(|at| lines.iter().map(|line: &Vec<String>| line[at].clone()).collect()).collect();
    }
    let mut grid = Grid::new(&lines[0]);
    lines[1..].iter().for_each(|line| grid.row(line));
    grid
}

fn scaling(calibration: &Calibration, response: &str) -> String {
    let Calibration { scale, unscaled_max_percent, max_percent, mean_percent, leave_one_out_max_percent, runs } =
        calibration;
    let mut grid = Grid::new(["run", "v", "f", "ap", "measured [°C]", "computed [°C]", "scaled [°C]", "error"]);
    for (number, run) in (1..).zip(runs) {
        let temperatures = [run.measured, run.computed, run.scaled].map(|value| figure(value, "°C"));
        let conditions = [f64::from(number), run.v, run.f, run.ap].map(short);
        grid.row(conditions.into_iter().chain(temperatures).chain([law::signed_percent(run.error_percent)]));
    }
    let remaining = match (max_percent, mean_percent, leave_one_out_max_percent) {
        (Some(max), Some(mean), Some(left_out)) => {
            format!("{max:.1} % at worst, {mean:.1} % on average, and {left_out:.1} % for a run left out")
        }
        _ => "unknown, since one run is always met".into(),
    };
    format!(
        "Scaled to {}: the rise of `{response}` over ambient is multiplied by {}.\n{grid}  \
         The error of the rise was {unscaled_max_percent:.1} % at worst. What remains is {remaining}.\n",
        words::count(runs.len(), "measured run"),
        significant(*scale, 4),
    )
}

fn computed_law(law: &Law) -> String {
    let error = law.errors.as_ref().map_or(0.0, |errors| errors.max_percent);
    format!(
        "Power law (computed, not measured)\n  {}\n  {}\n  \
         It follows the model within {error:.1} %. That is no confidence margin.\n",
        law::formula(law),
        law::units(law)
    )
}

fn similarity(Similarity { line, exponents }: &Similarity) -> String {
    let slope =
        line.factors.iter().map(|slope| law::interval(slope.low, slope.high, law::exponent)).collect::<String>();
    let r_squared = law::known(line.r_squared, 4);
    let mut text = format!("Gottwein's line\n  {}\n  slope {slope} (95 %), R² {r_squared}\n", law::formula(line));
    if !exponents.is_empty() {
        let mut grid = Grid::new(["factor", "exponent", "95 % interval", "V^0.5·t^0.3"]);
        for it in exponents {
            grid.row([
                it.name.clone(),
                law::exponent(it.exponent),
                law::interval(it.low, it.high, law::exponent),
                short(it.rule),
            ]);
        }
        text += &format!("\nThe rise against speed v and uncut thickness t\n{grid}");
    }
    text
}

pub(crate) fn report(analysis: &ThermalResults) -> String {
    let mut parts = vec![format!("{}\n{}", analysis.model.title(), results(analysis))];
    parts.extend(analysis.calibration.iter().map(|calibration| scaling(calibration, analysis.response)));
    parts.extend(analysis.law.iter().map(computed_law));
    parts.extend(analysis.kronenberg.iter().map(similarity));
    if !analysis.assumptions.is_empty() {
        let mut grid = Grid::new(["key", "value", "basis"]).left(1).left(2);
        analysis.assumptions.iter().for_each(|it| grid.row([&it.name, &it.value, &it.basis]));
        parts.push(format!("Assumptions\n{grid}"));
    }
    parts.join("\n")
}

impl ThermalResults {
    /// A row for each cut, with every input and result in full.
    pub fn table(&self) -> crate::Result<Table> {
        let rows = &self.results;
        let names = || ("name".to_string(), Values::Texts(rows.iter().map(|row| row.name.clone()).collect()));
        let mut columns = Vec::from_iter(rows.iter().any(|row| row.name.is_some()).then(names));
        for input in BTreeSet::from_iter(rows.iter().flat_map(|row| row.inputs.keys())) {
            columns.push((
                input.header(),
                Values::Numbers(rows.iter().map(|row| row.inputs.get(input).copied()).collect()),
            ));
        }
        for (key, unit, _) in &rows[0].outputs.0 {
            columns.push((heading(key, unit), Values::Numbers(rows.iter().map(|row| row.outputs.get(key)).collect())));
        }
        Table::new(columns)
    }
}
