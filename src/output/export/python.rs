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

pub(super) fn module(export: &Export) -> String {
    let law = export.law;
    let notes: String = export.notes().iter().map(|note| format!("# | {note}\n")).collect();
    let factors = law.factors.iter().map(|factor| {
        let tested = factor.range().map_or("None".into(), |(min, max)| format!("({})", numbers([min, max])));
        let (name, unit) = (string(&factor.name), optional(factor.unit.as_deref()));
        format!("    {name}: Factor(unit={unit}, exponent={}, tested={tested}),\n", number(factor.exponent))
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
    // The data go in last, so that nothing in a name is taken for a place to fill.
    include_str!("python.txt").replacen("@CREDIT@", CREDIT, 1).replacen("@DATA@\n", &data.replace("{\n}", "{}"), 1)
}
