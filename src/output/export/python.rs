//! A Python module. The law is data at its head, and `python.txt` is the code that every module shares.

use super::{CREDIT, Export, is_unprintable, number, numbers};
use crate::law::tested::RANGE_SLACK;

fn string(text: &str) -> String {
    let letter = |letter: char| match letter {
        '"' | '\\' => format!("\\{letter}"),
        _ if is_unprintable(letter) => format!("\\u{:04x}", u32::from(letter)),
        _ => letter.into(),
    };
    format!("\"{}\"", text.chars().map(letter).collect::<String>())
}

fn optional(text: Option<&str>) -> String {
    text.map_or("None".into(), string)
}

pub(super) fn matrix(rows: &[Vec<f64>], indent: &str) -> String {
    let rows = rows.iter().map(|row| format!("{indent}    [{}],\n", numbers(row.iter().copied())));
    format!("[\n{}{indent}]", rows.collect::<String>())
}

/// The data and the code that depend on the kind of law.
fn particulars(export: &Export) -> (String, String) {
    let by_group = |each: &dyn Fn(usize) -> String| -> String {
        export
            .predictors
            .iter()
            .enumerate()
            .map(|(at, it)| format!("    {}: {},\n", optional(it.group), each(at)))
            .collect()
    };
    if let Some(curve) = &export.curve {
        let free = export.law.factors.iter().map(|it| if it.fixed { "False" } else { "True" });
        let own = |at: usize| {
            numbers((0..export.law.groups.len().max(1)).map(|it| f64::from(it == export.predictors[at].index)))
        };
        let data = format!(
            "# A row of the design is its group's part, and then the term of each free factor.\n\
             GROUP_PARTS: dict[str | None, list[float]] = {{\n{}}}\nFREE = [{}]\n\
             # The noise, the miss of the power law, and the row of the design.\nCONDITIONS = {}\n\
             # The weight, the variance, the correction's ratio to it, and a rate for each column of the design.\n\
             GRID = {}\nDOF = {}\nCALIBRATION_VARIANCE = {}\n",
            by_group(&|at| format!("[{}]", own(at))),
            Vec::from_iter(free).join(", "),
            matrix(&curve.conditions, ""),
            matrix(&curve.grid, ""),
            curve.dof,
            number(curve.stated)
        );
        return (data, include_str!("python_curved.txt").into());
    }
    let mut data = String::new();
    if export.law.kienzle.is_some() {
        let pair = |(name, _, it): super::kienzle::Named| format!("\"{name}\": {}", number(it.value));
        let each = |at: usize| {
            format!("{{{}}}", Vec::from_iter(export.kienzle(&export.predictors[at]).into_iter().map(pair)).join(", "))
        };
        data += &match export.has_groups() {
            true => format!("KIENZLE = {{\n{}}}\n", by_group(&each)),
            false => format!("KIENZLE = {}\n", each(0)),
        };
    }
    let Some(it) = export.satterthwaite() else {
        return (
            data,
            include_str!("python_plain.txt").replace("@OF_LAW@", "STUDENT_T").replace("@OF_NEXT@", "STUDENT_T"),
        );
    };
    data += &format!(
        "# The degrees of freedom of a variance v are v²/((v - CALIBRATION_VARIANCE)²/DOF + doubt²), after Satterthwaite.\n\
         DOF = {}\nCALIBRATION_VARIANCE = {}\nDOUBTS: dict[str | None, list[list[float]]] = {{\n{}}}\n\
         DOUBT_OF_SCATTER = {}\n# ln t, as a Chebyshev series in 2/dof - 1.\nT_SERIES = [{}]\n",
        number(it.dof),
        number(it.stated),
        by_group(&|at| matrix(&it.doubts[at], "    ")),
        number(it.of_scatter),
        numbers(it.series.iter().copied())
    );
    let next =
        "_t(variance + (SCATTER / value if ADDITIVE else SCATTER) ** 2, _form(DOUBTS[group], x) + DOUBT_OF_SCATTER)";
    let code = include_str!("python_plain.txt")
        .replace("@OF_LAW@", "_t(variance, _form(DOUBTS[group], x))")
        .replace("@OF_NEXT@", next);
    (data, code + STUDENT)
}

const STUDENT: &str = "

def _t(variance: float, doubt: float) -> float:
    inverse = ((variance - CALIBRATION_VARIANCE) ** 2 / DOF + doubt**2) / max(variance**2, 1e-300)
    angle = math.acos(2 * min(max(inverse, 1e-6), 1.0) - 1)
    return math.exp(sum(part * math.cos(k * angle) for k, part in enumerate(T_SERIES)))
";

pub(super) fn module(export: &Export) -> String {
    let law = export.law;
    let notes: String = export.notes().iter().map(|note| format!("# | {note}\n")).collect();
    let factors = law.factors.iter().map(|factor| {
        let tested = factor.range().map_or("None".into(), |(min, max)| format!("({})", numbers([min, max])));
        let linear = if factor.linear { ", linear=True" } else { "" };
        let (name, unit) = (string(&factor.name), optional(factor.unit.as_deref()));
        format!("    {name}: Factor(unit={unit}, exponent={}, tested={tested}{linear}),\n", number(factor.exponent))
    });
    let constants =
        export.predictors.iter().map(|it| format!("    {}: {},\n", optional(it.group), number(it.constant)));
    let covariances = export.predictors.iter().filter_map(|predictor| {
        let rows = predictor.covariance?.iter().map(|row| format!("        [{}],\n", numbers(row.iter().copied())));
        Some(format!("    {}: [\n{}    ],\n", optional(predictor.group), rows.collect::<String>()))
    });
    let (t, scatter) = export.spread();
    let data = format!(
        "{notes}RESPONSE = {}\nUNIT: str | None = {}\nFACTORS = {{\n{}}}\n\
         # By group; None if the law has none.\nCONSTANTS: dict[str | None, float] = {{\n{}}}\n\
         # Of ln C and the exponents. It is empty if the margins are unknown.\n\
         COVARIANCES: dict[str | None, list[list[float]]] = {{\n{}}}\n\
         LEVEL = {}\nSTUDENT_T = {}\n# The scatter of one run: in the response's unit if ADDITIVE, or else in natural logs.\n\
         SCATTER = {}\nADDITIVE = {}\n# A value may pass its tested range by this share, as a rounded speed does.\nSLACK = {}\n",
        string(&law.response.name),
        optional(law.response.unit.as_deref()),
        factors.collect::<String>(),
        constants.collect::<String>(),
        covariances.collect::<String>(),
        number(law.level),
        number(t),
        number(scatter),
        if export.is_additive() { "True" } else { "False" },
        number(RANGE_SLACK),
    );
    let (more, code) = particulars(export);
    let data = data + &more;
    // The data go in last, so that nothing in a name is taken for a place to fill.
    include_str!("python.txt").replacen("@CREDIT@", CREDIT, 1).replacen("@DATA@\n", &data.replace("{\n}", "{}"), 1)
        + &code
}
