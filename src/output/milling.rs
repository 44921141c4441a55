//! The milling coefficients, their predictions and their checks as text.

use std::fmt::{Display, Formatter, Result};

use super::grid::Grid;
use super::law::{interval, known, p_value, percent};
use crate::milling::FORCES;
use crate::words::{self, rounded, short, significant};
use crate::{Milling, MillingCheck, MillingPrediction, MillingPredictions};

pub(super) const MODEL: &str = "Ft = ap·(Ktc·h + Kte), and likewise Fr and Fa, with h = fz·sin φ";
/// More cuts than this are shown a row each.
const MOST_IN_FULL: usize = 3;

const MEANINGS: [&str; 6] =
    ["tangential, cutting", "tangential, edge", "radial, cutting", "radial, edge", "axial, cutting", "axial, edge"];

fn four(value: f64) -> String {
    significant(value, 4)
}

pub(crate) fn coefficients(milling: &Milling) -> Grid {
    let level = format!("{} interval", percent(milling.level));
    let mut grid = Grid::new(["", "value", "std error", &level, "unit", ""]).left(4).left(5);
    for ((name, it), meaning) in milling.coefficients.iter().zip(MEANINGS) {
        let ends = interval(it.low, it.high, four);
        grid.row([name, &significant(it.value, 5), &known(it.std_error, 3), &ends, &it.unit, meaning]);
    }
    grid
}

/// The runs, their axes, their scatter and their ranges, a line each.
pub(super) fn basis(milling: &Milling) -> Vec<String> {
    let axes = Vec::from_iter(milling.axes.iter().map(|(letter, name)| format!("{letter} = {name}"))).join(", ");
    let freedom = words::count(milling.dof, "degree");
    let mut lines = vec![format!("{}, {freedom} of freedom. Axes: {axes}.", words::count(milling.runs, "run"))];
    lines.extend(milling.scatter.iter().map(|scatter| {
        let each = (0..scatter.len())
            .map(|at| format!("{} N in {}", significant(scatter[at][at].sqrt(), 3), ["x", "y", "z"][at]));
        format!("One run's mean force scatters by {}.", words::list(each))
    }));
    lines.extend((!milling.tested.is_empty()).then(|| tested(milling)));
    lines
}

pub(super) fn tested(milling: &Milling) -> String {
    let range = |(name, ends): (&String, &[f64; 2])| match ends.map(|end| short(rounded(end, 4))) {
        [min, max] if min == max => format!("{name} {min}"),
        [min, max] => format!("{name} {min}–{max}"),
    };
    format!("Tested at {}.", words::list(milling.tested.iter().map(range)))
}

/// Each run's mean forces, and how far the model misses them.
pub(super) fn runs(milling: &Milling) -> Grid {
    let forces = FORCES[..milling.axis_count()].iter().flat_map(|name| [format!("{name} [N]"), "error".into()]);
    let mut grid = Grid::new(["row", "fz", "ap", "ae", "direction"].map(String::from).into_iter().chain(forces));
    for run in &milling.residuals {
        let lengths = [run.at.feed, run.at.depth, run.at.width].map(|it| short(rounded(it, 4)));
        let forces =
            run.measured.iter().zip(&run.predicted).flat_map(|(it, model)| [four(*it), format!("{:+.2}", model - it)]);
        let direction = run.at.direction.map_or("slot", |it| it.word()).to_string();
        grid.row([run.row.to_string()].into_iter().chain(lengths).chain([direction]).chain(forces));
    }
    grid
}

impl Display for Milling {
    fn fmt(&self, f: &mut Formatter) -> Result {
        writeln!(f, "{MODEL}\n\n{}\n{}", coefficients(self), basis(self).join("\n"))
    }
}

fn conditions(prediction: &MillingPrediction) -> String {
    let values = prediction.at.iter().map(|(name, value)| format!("{name} = {}", short(rounded(*value, 4))));
    let direction = prediction.direction.map_or("a slot".into(), |it| format!("{} milling", it.word()));
    format!("{}, {direction}", Vec::from_iter(values).join(", "))
}

impl Display for MillingPredictions {
    fn fmt(&self, f: &mut Formatter) -> Result {
        let level = percent(self.level);
        let made = (1..).zip(&self.predictions).filter_map(|(row, it): (usize, _)| Some((row, it.as_ref()?)));
        if self.predictions.len() > MOST_IN_FULL {
            const SHOWN: [&str; 4] = ["mean_force", "peak_force", "mean_torque", "mean_power"];
            let mut grid =
                Grid::new(["row", "mean force [N]", "peak force [N]", "torque [N·m]", "power [kW]", ""]).left(5);
            for (row, it) in made {
                let cell = |key: &str| {
                    let load = it.loads.get(key)?;
                    Some(format!("{} ({})", four(load.value), interval(load.next_low, load.next_high, four)))
                };
                let cells = SHOWN.map(|key| cell(key).unwrap_or_default());
                grid.row(
                    [row.to_string()]
                        .into_iter()
                        .chain(cells)
                        .chain(it.extrapolation.as_ref().map(|_| "extrapolated".into())),
                );
            }
            writeln!(f, "{grid}\nIn brackets, the {level} interval of the next cut.")?;
        } else {
            for (_, it) in made {
                let mut grid =
                    Grid::new(["", "value", &format!("{level}, the model"), &format!("{level}, the next cut"), ""])
                        .left(4);
                for (key, load) in &it.loads {
                    let [own, next] =
                        [(load.low, load.high), (load.next_low, load.next_high)].map(|it| interval(it.0, it.1, four));
                    grid.row([key.replace('_', " "), four(load.value), own, next, load.unit.into()]);
                }
                writeln!(f, "At {}:\n{grid}", conditions(it))?;
            }
        }
        writeln!(f, "Forces act on the tool, x along the feed. Peaks are those of straight teeth with no runout.")
    }
}

impl Display for MillingCheck {
    fn fmt(&self, f: &mut Formatter) -> Result {
        let mut grid = Grid::new(["mean force", "bias [N]", "worst error [N]", "p"]);
        for (name, it) in &self.forces {
            grid.row([name.to_string(), four(it.bias), four(it.worst), it.p_value.map_or("unknown".into(), p_value)]);
        }
        write!(f, "Predicted less measured, over {}:\n{grid}", words::count(self.runs, "run"))
    }
}
