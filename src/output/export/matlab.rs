//! A function for MATLAB and Octave, which takes arrays.

use super::{CREDIT, Export, allowed, number, numbers, one_line, term};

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

/// The lines that set a matrix.
pub(super) fn matrix(name: &str, rows: &[Vec<f64>], indent: &str) -> Vec<String> {
    let rows = rows.iter().map(|row| format!("{indent}    {}", numbers(row.iter().copied())));
    [format!("{indent}{name} = [")].into_iter().chain(rows).chain([format!("{indent}];")]).collect()
}

/// The lines that return Kienzle's numbers from a call with no arguments.
fn kienzle(export: &Export) -> Vec<String> {
    let each = Vec::from_iter(export.predictors.iter().map(|predictor| export.kienzle(predictor)));
    let field = |(at, (name, ..)): (usize, &super::kienzle::Named)| {
        format!("    value.{name} = [{}];", numbers(each.iter().map(|own| own[at].2.value)))
    };
    let fields = each[0].iter().enumerate().map(field);
    let lines = ["if nargin == 0".into()].into_iter().chain(fields).chain(["    return".into(), "end".into()]);
    lines.filter(|_| export.law.kienzle.is_some()).collect()
}

/// The lines that set `constant`, and what else a group has of its own.
fn coefficients(export: &Export, name: &str) -> Vec<String> {
    let mut lines = Vec::new();
    let indent = if export.has_groups() { "        " } else { "" };
    lines.extend(export.has_groups().then(|| "switch char(group)".to_string()));
    let uneven = export.satterthwaite().filter(|_| export.curve.is_none());
    for (at, predictor) in export.predictors.iter().enumerate() {
        lines
            .extend(predictor.group.filter(|_| export.has_groups()).map(|group| format!("    case {}", string(group))));
        lines.push(format!("{indent}constant = {};", number(predictor.constant)));
        match export.curve {
            Some(_) => lines.extend(export.has_groups().then(|| format!("{indent}place = {at};"))),
            None => lines.extend(predictor.covariance.iter().flat_map(|it| matrix("covariance", it, indent))),
        }
        lines.extend(uneven.iter().flat_map(|it| matrix("doubts", &it.doubts[at], indent)));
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
    let terms = Vec::from_iter(export.arguments().iter().zip(&export.law.factors).map(|(x, it)| term(x, it)));
    let (t, scatter) = (number(export.spread().0), number(export.spread().1));
    let mut lines = columns(&[vec!["1".into()], terms].concat());
    lines.push("variance = reshape(max(sum((x * covariance) .* x, 2), 0), size(value));".into());
    lines.push(format!(
        "next_variance = variance + ({scatter}{}) .^ 2;",
        if export.is_additive() { " ./ value" } else { "" }
    ));
    lines.extend(match export.satterthwaite() {
        None => vec![format!("[t, next_t] = deal({t});")],
        Some(it) => vec![
            "% Student's t at Satterthwaite's degrees of freedom, from a Chebyshev series of its logarithm.".into(),
            format!("series = [{}];", numbers(it.series.iter().copied())),
            format!("inverse = @(v, doubt) ((v(:) - {}) .^ 2 / {} + doubt .^ 2) ./ v(:) .^ 2;", number(it.stated), number(it.dof)),
            "student = @(u) reshape(exp(cos(acos(2 * min(max(u, 1e-6), 1) - 1) * (0:numel(series) - 1)) * series'), size(value));".into(),
            "doubt = sum((x * doubts) .* x, 2);".into(),
            "t = student(inverse(variance, doubt));".into(),
            format!("next_t = student(inverse(next_variance, doubt + {}));", number(it.of_scatter)),
        ],
    });
    let next = match export.is_additive() {
        true => ["next_low = value .* max(1 - reach, 0);", "next_high = value .* (1 + reach);"],
        false => ["next_low = value .* exp(-reach);", "next_high = value .* exp(reach);"],
    };
    let own = [
        "low = value .* exp(-t .* sqrt(variance));",
        "high = value .* exp(t .* sqrt(variance));",
        "reach = next_t .* sqrt(next_variance);",
    ];
    lines.extend(own.into_iter().chain(next).map(String::from));
    lines
}

/// The lines that set `x`, with a row for each cut.
fn columns(each: &[String]) -> Vec<String> {
    let each = Vec::from_iter(each.iter().map(|it| format!("reshape({it} .* shape, [], 1)")));
    vec!["shape = ones(size(value));".into(), format!("x = [{}];", each.join(", "))]
}

fn curved(export: &Export, curve: &super::Curve) -> Vec<String> {
    let parts = [
        columns(&export.design_row(|at| format!("(place == {at})"))),
        vec!["% The noise, the miss of the power law, and the row of the design.".into()],
        matrix("conditions", &curve.conditions, ""),
        vec![
            "% The weight, the variance, the correction's ratio to it, and a rate for each column of the design."
                .into(),
        ],
        matrix("points", &curve.grid, ""),
        vec![format!("[dof, stated, level] = deal({}, {});", curve.dof, numbers([curve.stated, export.law.level]))],
        include_str!("matlab_curved.txt").lines().map(String::from).collect(),
    ];
    parts.concat()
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
    notes.extend(
        export.law.kienzle.iter().map(|_| "With no arguments, it returns Kienzle's numbers as a struct.".into()),
    );
    let mut lines = [kienzle(export), coefficients(export, name)].concat();
    for (x, factor) in arguments.iter().zip(&export.law.factors) {
        lines.push(format!("{x} = double({x});"));
        lines.extend(
            (!factor.linear).then(|| format!("assert(all({x}(:) > 0), 'cutfit:domain', '{x} must be positive.');")),
        );
        if let Some((min, max)) = allowed(factor) {
            lines.push(format!("if any({x}(:) < {} | {x}(:) > {})", number(min), number(max)));
            lines.push(format!("    warning('cutfit:extrapolation', '{x} is outside its tested range.');"));
            lines.push("end".into());
        }
    }
    let powers = arguments.iter().zip(&export.law.factors).map(|(x, it)| match it.linear {
        true => format!(" .* exp({} * {x})", number(it.exponent)),
        false => format!(" .* {x} .^ ({})", number(it.exponent)),
    });
    lines.push(format!("value = constant{};", powers.collect::<String>()));
    lines.extend(export.curve.as_ref().map_or_else(|| intervals(export), |curve| curved(export, curve)));
    let group = if export.has_groups() { ", group" } else { "" };
    file(&format!("{name}({}{group})", arguments.join(", ")), &notes, &lines)
}

pub(super) fn file(call: &str, notes: &[String], lines: &[String]) -> String {
    format!(
        "function [value, low, high, next_low, next_high] = {call}\n{}{}end\n",
        notes.iter().map(|note| format!("% {note}").trim_end().to_string() + "\n").collect::<String>(),
        lines.iter().map(|line| format!("    {line}\n")).collect::<String>()
    )
}
