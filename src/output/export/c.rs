//! A header for C99 and C++, with no state and no allocation.

use sha2::{Digest, Sha256};

use super::{CREDIT, Export, Naming, allowed, identifier, number, numbers, one_line, term};

/// A line of a block comment. Nothing in it ends the comment, opens another, or joins it to the next line.
fn comment(text: &str) -> String {
    let text = text.replace('\\', "/").replace("*/", "* /").replace("/*", "/ *").replace("??", "? ? ");
    format!(" * {}", one_line(&text)).trim_end().to_string() + "\n"
}

/// The names of the groups' enumerators.
fn enumerators(export: &Export, prefix: &str) -> Vec<String> {
    let name = |(at, group): (usize, Option<&str>)| {
        identifier(&format!("{prefix}_group{}", at + 1), group.unwrap_or_default())
    };
    export.predictors.iter().map(|predictor| predictor.group).enumerate().map(name).collect()
}

/// The rows of an array's initialiser.
pub(super) fn rows(matrix: &[Vec<f64>], indent: &str) -> String {
    matrix.iter().map(|row| format!("{indent}{{{}}},\n", numbers(row.iter().copied()))).collect()
}

fn kienzle(export: &Export, prefix: &str) -> String {
    let mut lines = String::new();
    for (predictor, group) in export.predictors.iter().zip(enumerators(export, prefix)) {
        let owner = if export.has_groups() { &group } else { prefix };
        let line = |(name, _, it): super::kienzle::Named| format!("\n#define {owner}_{name} ({})", number(it.value));
        lines.extend(export.kienzle(predictor).into_iter().map(line));
    }
    if lines.is_empty() { lines } else { lines + "\n" }
}

fn curved(export: &Export, curve: &super::Curve, prefix: &str, (parameters, call): (&str, &str)) -> String {
    let row = export.design_row(|at| format!("(int)group == {at} ? 1.0 : 0.0"));
    let places = [
        ("@ROW@", row.join(", ")),
        (
            "@SIZES@",
            format!(
                "N = {}, P = {}, POINTS = {}, DOF = {}",
                curve.conditions.len(),
                row.len(),
                curve.grid.len(),
                curve.dof
            ),
        ),
        ("@CONDITIONS@", rows(&curve.conditions, "        ")),
        ("@GRID@", rows(&curve.grid, "        ")),
        ("@STATED@", number(curve.stated)),
        ("@LEVEL@", number(export.law.level)),
        ("@PARAMETERS@", parameters.into()),
        ("@CALL@", call.into()),
        ("@PREFIX@", prefix.into()),
    ];
    places.iter().fold(include_str!("c_curved.txt").into(), |code, (place, text)| code.replace(place, text))
}

fn intervals(export: &Export, prefix: &str, parameters: &str, call: &str) -> Option<String> {
    let (size, groups) = (export.law.factors.len() + 1, export.predictors.len());
    let group = if export.has_groups() { "value > 0 ? (int)group : 0" } else { "0" };
    // A table for each group, and the lines that make xᵀ·table·x.
    let form = |table: &str, result: &str, matrices: Vec<&Vec<Vec<f64>>>| {
        let each: String =
            matrices.iter().map(|it| format!("        {{\n{}        }},\n", rows(it, "            "))).collect();
        format!(
            "    static const double {table}[{groups}][{size}][{size}] = {{\n{each}    }};\n    double {result} = 0.0;
    for (int i = 0; i < {size}; i++)
        for (int j = 0; j < {size}; j++)
            {result} += x[i] * {table}[{group}][i][j] * x[j];\n"
        )
    };
    let variance = form("covariance", "variance", export.covariances()?);
    let terms: String =
        export.arguments().iter().zip(&export.law.factors).map(|(x, it)| format!(", {}", term(x, it))).collect();
    let (t, scatter) = (number(export.spread().0), number(export.spread().1));
    let (share, next) = match export.is_additive() {
        true => (" / value", "ends[2] = reach > 1 ? 0.0 : value * (1 - reach);\n    ends[3] = value * (1 + reach);"),
        false => ("", "ends[2] = value * exp(-reach);\n    ends[3] = value * exp(reach);"),
    };
    let (student, both) = match export.satterthwaite() {
        None => (String::new(), format!("    const double t = {t}, next_t = t;")),
        Some(it) => (
            format!(
                "
/* Student's t at Satterthwaite's degrees of freedom, from a Chebyshev series of its logarithm. */
static inline double {prefix}_t(double variance, double doubt)
{{
    static const double series[] = {{{}}};
    const double inverse = (pow(variance - {}, 2) / {} + doubt * doubt) / (variance * variance);
    double sum = 0.0;
    for (int k = 0; k < {}; k++)
        sum += series[k] * cos(k * acos(2 * fmin(fmax(inverse, 1e-6), 1.0) - 1));
    return exp(sum);
}}
",
                numbers(it.series.iter().copied()),
                number(it.stated),
                number(it.dof),
                it.series.len()
            ),
            format!(
                "{}    const double t = {prefix}_t(variance, doubt);
    const double next_t = {prefix}_t(variance + scatter * scatter, doubt + {});",
                form("doubts", "doubt", it.doubts.iter().collect()),
                number(it.of_scatter)
            ),
        ),
    };
    Some(format!(
        "{student}
/* Fills ends with the low and high ends of the law's interval, and then those of the next cut's. */
static inline void {prefix}_intervals({parameters}, double ends[4])
{{
    const double value = {prefix}_predict({call}), scatter = {scatter}{share};
    const double x[{size}] = {{1.0{terms}}};
    /* Of ln C and the exponents. */
{variance}    variance = fmax(variance, 0.0);
{both}
    const double reach = next_t * sqrt(variance + scatter * scatter);
    ends[0] = value * exp(-t * sqrt(variance));
    ends[1] = value * exp(t * sqrt(variance));
    {next}
}}
"
    ))
}

fn is_tested(export: &Export, prefix: &str, parameters: &str) -> Option<String> {
    let within = export.arguments().into_iter().zip(&export.law.factors).map(|(argument, factor)| {
        let (min, max) = allowed(factor)?;
        Some(format!("{argument} >= {} && {argument} <= {}", number(min), number(max)))
    });
    Some(format!(
        "\n/* Whether every factor is within its tested range. */\nstatic inline int {prefix}_is_tested({parameters})\n\
         {{\n    return {};\n}}\n",
        within.collect::<Option<Vec<_>>>()?.join("\n        && ")
    ))
}

/// The comment at the top, and the functions.
fn definitions(export: &Export, prefix: &str) -> (Vec<String>, String) {
    let arguments = export.arguments();
    let factors = arguments.iter().map(|argument| format!("double {argument}")).collect::<Vec<_>>().join(", ");
    let (mut parameters, mut call) = (factors.clone(), arguments.join(", "));
    let mut valid: Vec<String> = arguments
        .iter()
        .zip(&export.law.factors)
        .map(|(x, it)| if it.linear { format!("isfinite({x})") } else { format!("{x} > 0") })
        .collect();
    let mut notes =
        [vec![CREDIT.into(), String::new()], export.notes(), vec![String::new()], export.argument_notes()].concat();
    let constants = numbers(export.predictors.iter().map(|predictor| predictor.constant));
    let (mut enumeration, mut table, mut constant) = (String::new(), String::new(), constants.clone());
    if export.has_groups() {
        let names = enumerators(export, prefix);
        notes.extend(
            names
                .iter()
                .zip(&export.predictors)
                .map(|(name, it)| format!("  {name}: {}", it.group.unwrap_or_default())),
        );
        enumeration = format!("\nenum {prefix}_group {{\n    {}\n}};\n", names.join(",\n    "));
        table = format!("    static const double constants[] = {{{constants}}};\n");
        constant = "constants[group]".into();
        parameters += &format!(", enum {prefix}_group group");
        call += ", group";
        valid.push(format!("(unsigned)group < {}u", names.len()));
    }
    let powers = arguments.iter().zip(&export.law.factors).map(|(x, it)| match it.linear {
        true => format!("\n        * exp({} * {x})", number(it.exponent)),
        false => format!("\n        * pow({x}, {})", number(it.exponent)),
    });
    let name = if export.curve.is_some() { "power_law" } else { "predict" };
    let margins = match &export.curve {
        Some(curve) => Some(curved(export, curve, prefix, (&parameters, &call))),
        None => intervals(export, prefix, &parameters, &call),
    };
    let code = format!(
        "{}{enumeration}
/* The median of the power law; NAN unless every factor that has an exponent is positive. */
static inline double {prefix}_{name}({parameters})
{{
{table}    if (!({}))
        return (double)NAN;
    return {constant}{};
}}
{}{}",
        kienzle(export, prefix),
        valid.join(" && "),
        powers.collect::<String>(),
        is_tested(export, prefix, &factors).unwrap_or_default(),
        margins.unwrap_or_default(),
    );
    (notes, code)
}

/// The same functions as `cutfit_predict` and so on. Only one law of a program can have those names, so beside
/// another law each use of them draws a warning.
fn plain_names(export: &Export, own: &str) -> String {
    let warning = "several laws are included, and this calls the first; call each by its own name";
    let each = |line: &dyn Fn(&str) -> String| ["predict", "intervals", "is_tested"].map(line).concat();
    format!(
        "
/* The same law under the plain names, for a program with one law. With several, call {own}_predict. */
#ifndef CUTFIT_LAW_H
#define CUTFIT_LAW_H
{}
#elif defined(__GNUC__)
{}#elif defined(_MSC_VER)
#pragma deprecated(cutfit_predict, cutfit_intervals, cutfit_is_tested)
#endif
",
        definitions(export, "cutfit").1,
        each(&|it| format!(
            "#define cutfit_{it}(...) _Pragma(\"GCC warning \\\"{warning}\\\"\") cutfit_{it}(__VA_ARGS__)\n"
        )),
    )
}

pub(super) fn header(export: &Export, naming: Naming) -> String {
    let own = match naming.given {
        Some(name) if name != "cutfit" => name.into(),
        _ => identifier("cutfit", naming.stem.unwrap_or(&export.law.response.name)),
    };
    let (notes, code) = definitions(export, &own);
    let plain = if own == "cutfit" || naming.given == Some(&own) { String::new() } else { plain_names(export, &own) };
    guarded(&notes, &own, &code, &plain)
}

/// A whole header. `plain` follows the code, and is no part of what tells two laws apart.
pub(super) fn guarded(notes: &[String], own: &str, code: &str, plain: &str) -> String {
    let notes: String = notes.iter().map(|note| comment(note)).collect();
    // A guard made of the name would skip a second law of that name in silence.
    let guard: String = Sha256::digest(code).iter().take(8).map(|byte| format!("{byte:02X}")).collect();
    let marker = if own == "cutfit" { "CUTFIT_LAW_H".into() } else { format!("{own}_IS_A_CUTFIT_LAW") };
    format!(
        "/*\n{notes} */
#ifndef CUTFIT_{guard}_H
#define CUTFIT_{guard}_H

#ifdef {marker}
#error \"Another law is named {own}. Export one of them under another name.\"
#endif
#define {marker}

#include <math.h>
{code}{plain}
#endif
"
    )
}
