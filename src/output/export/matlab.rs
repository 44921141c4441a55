//! A function for MATLAB and Octave, which takes arrays.

use super::{CREDIT, Export, number, numbers, one_line};
use crate::law::tested::RANGE_SLACK;

/// A quoted text cannot hold a line's end, so control letters are spliced in by their codes.
fn string(text: &str) -> String {
    let letter = |letter: char| match letter {
        '\'' => "''".into(),
        _ if letter.is_ascii_control() => format!("' char({}) '", u32::from(letter)),
        _ => letter.to_string(),
    };
    let quoted = format!("'{}'", text.chars().map(letter).collect::<String>());
    if text.contains(|letter: char| letter.is_ascii_control()) { format!("[{quoted}]") } else { quoted }
}

/// The lines that set `constant`, and `covariance` if it is known.
fn coefficients(export: &Export, name: &str) -> Vec<String> {
    let mut lines = Vec::new();
    let indent = if export.has_groups() { "        " } else { "" };
    lines.extend(export.has_groups().then(|| "switch char(group)".to_string()));
    for predictor in &export.predictors {
        lines
            .extend(predictor.group.filter(|_| export.has_groups()).map(|group| format!("    case {}", string(group))));
        lines.push(format!("{indent}constant = {};", number(predictor.constant)));
        if let Some(matrix) = predictor.covariance {
            lines.push(format!("{indent}covariance = ["));
            lines.extend(matrix.iter().map(|row| format!("{indent}    {}", numbers(row.iter().copied()))));
            lines.push(format!("{indent}];"));
        }
    }
    if export.has_groups() {
        let refusal = format!("        error('cutfit:group', 'The law has no such group; see help {name}.');");
        lines.extend(["    otherwise".into(), refusal, "end".into()]);
    }
    lines
}

fn intervals(export: &Export) -> Vec<String> {
    if export.covariances().is_none() {
        return vec!["[low, high, next_low, next_high] = deal(NaN(size(value)));".into()];
    }
    let logs: String = export.arguments().iter().map(|x| format!(", reshape(log({x}) .* shape, [], 1)")).collect();
    let next: [&str; 3] = if export.is_additive() {
        [
            "reach = t * sqrt(value .^ 2 .* variance + scatter ^ 2);",
            "next_low = max(value - reach, 0);",
            "next_high = value + reach;",
        ]
    } else {
        [
            "reach = t * sqrt(variance + scatter ^ 2);",
            "next_low = value .* exp(-reach);",
            "next_high = value .* exp(reach);",
        ]
    };
    let lines = [
        &format!("t = {};", number(export.spread().0)),
        &format!("scatter = {};", number(export.spread().1)),
        "shape = ones(size(value));",
        &format!("x = [shape(:){logs}];"),
        "variance = reshape(max(sum((x * covariance) .* x, 2), 0), size(value));",
        "low = value .* exp(-t * sqrt(variance));",
        "high = value .* exp(t * sqrt(variance));",
    ];
    lines.into_iter().chain(next).map(String::from).collect()
}

pub(super) fn function(export: &Export, name: &str) -> String {
    let arguments = export.arguments();
    let mut notes =
        [vec![CREDIT.into(), String::new()], export.notes(), vec![String::new()], export.argument_notes()].concat();
    if export.has_groups() {
        let groups: Vec<_> = export.predictors.iter().map(|it| string(it.group.unwrap_or_default())).collect();
        notes.push(one_line(&format!("  group: {}", groups.join(", "))));
    }
    notes.push("Factors may be arrays. low and high bound the law, and next_low and next_high the next cut.".into());
    let mut lines = coefficients(export, name);
    for (x, factor) in arguments.iter().zip(&export.law.factors) {
        lines.push(format!("{x} = double({x});"));
        lines.push(format!("assert(all({x}(:) > 0), 'cutfit:domain', '{x} must be positive.');"));
        if let Some((min, max)) = factor.range() {
            let (min, max, slack) = (number(min), number(max), number(RANGE_SLACK));
            lines.push(format!("if any({x}(:) < {min} * (1 - {slack}) | {x}(:) > {max} * (1 + {slack}))"));
            lines.push(format!("    warning('cutfit:extrapolation', '{x} is outside its tested range.');"));
            lines.push("end".into());
        }
    }
    let powers =
        arguments.iter().zip(&export.law.factors).map(|(x, it)| format!(" .* {x} .^ ({})", number(it.exponent)));
    lines.push(format!("value = constant{};", powers.collect::<String>()));
    lines.extend(intervals(export));
    format!(
        "function [value, low, high, next_low, next_high] = {name}({}{})\n{}{}end\n",
        arguments.join(", "),
        if export.has_groups() { ", group" } else { "" },
        notes.iter().map(|note| format!("% {note}").trim_end().to_string() + "\n").collect::<String>(),
        lines.iter().map(|line| format!("    {line}\n")).collect::<String>()
    )
}
