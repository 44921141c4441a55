//! A header for C99 and C++, with no state and no allocation.

use sha2::{Digest, Sha256};

use super::{CREDIT, Export, Naming, identifier, number, numbers, one_line};
use crate::law::tested::RANGE_SLACK;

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

fn intervals(export: &Export, prefix: &str, parameters: &str, call: &str) -> Option<String> {
    let rows = |matrix: &Vec<Vec<f64>>| -> String {
        matrix.iter().map(|row| format!("            {{{}}},\n", numbers(row.iter().copied()))).collect()
    };
    let matrices: String =
        export.covariances()?.into_iter().map(|it| format!("        {{\n{}        }},\n", rows(it))).collect();
    let (size, groups) = (export.law.factors.len() + 1, export.predictors.len());
    let logs: String = export.arguments().iter().map(|argument| format!(", log({argument})")).collect();
    let group = if export.has_groups() { "value > 0 ? (int)group : 0" } else { "0" };
    let (t, scatter) = (number(export.spread().0), number(export.spread().1));
    let next = if export.is_additive() {
        "    const double reach = t * sqrt(value * value * variance + scatter * scatter);\n    \
         ends[2] = value < reach ? 0.0 : value - reach;\n    ends[3] = value + reach;"
    } else {
        "    const double reach = t * sqrt(variance + scatter * scatter);\n    \
         ends[2] = value * exp(-reach);\n    ends[3] = value * exp(reach);"
    };
    Some(format!(
        "
/* Fills ends with the low and high ends of the law's interval, and then those of the next cut's. */
static inline void {prefix}_intervals({parameters}, double ends[4])
{{
    /* Of ln C and the exponents. */
    static const double covariance[{groups}][{size}][{size}] = {{
{matrices}    }};
    const double t = {t}, scatter = {scatter};
    const double value = {prefix}_predict({call});
    const double x[{size}] = {{1.0{logs}}};
    double variance = 0.0;
    for (int i = 0; i < {size}; i++)
        for (int j = 0; j < {size}; j++)
            variance += x[i] * covariance[{group}][i][j] * x[j];
    variance = fmax(variance, 0.0);
    ends[0] = value * exp(-t * sqrt(variance));
    ends[1] = value * exp(t * sqrt(variance));
{next}
}}
"
    ))
}

fn is_tested(export: &Export, prefix: &str, parameters: &str) -> Option<String> {
    let within = export.arguments().into_iter().zip(&export.law.factors).map(|(argument, factor)| {
        let (min, max) = factor.range()?;
        Some(format!("{argument} >= {} * (1 - slack) && {argument} <= {} * (1 + slack)", number(min), number(max)))
    });
    Some(format!(
        "\n/* Whether every factor is within its tested range. */\nstatic inline int {prefix}_is_tested({parameters})\n\
         {{\n    const double slack = {};\n    return {};\n}}\n",
        number(RANGE_SLACK),
        within.collect::<Option<Vec<_>>>()?.join("\n        && ")
    ))
}

/// The comment at the top, and the functions.
fn definitions(export: &Export, prefix: &str) -> (String, String) {
    let arguments = export.arguments();
    let factors = arguments.iter().map(|argument| format!("double {argument}")).collect::<Vec<_>>().join(", ");
    let (mut parameters, mut call) = (factors.clone(), arguments.join(", "));
    let mut valid: Vec<String> = arguments.iter().map(|argument| format!("{argument} > 0")).collect();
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
    let powers = arguments
        .iter()
        .zip(&export.law.factors)
        .map(|(x, it)| format!("\n        * pow({x}, {})", number(it.exponent)));
    let code = format!(
        "{enumeration}
/* The median of the response; NAN unless every factor is positive. */
static inline double {prefix}_predict({parameters})
{{
{table}    if (!({}))
        return (double)NAN;
    return {constant}{};
}}
{}{}",
        valid.join(" && "),
        powers.collect::<String>(),
        is_tested(export, prefix, &factors).unwrap_or_default(),
        intervals(export, prefix, &parameters, &call).unwrap_or_default(),
    );
    (notes.iter().map(|note| comment(note)).collect(), code)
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
    // A guard made of the name would skip a second law of that name in silence.
    let guard: String = Sha256::digest(&code).iter().take(8).map(|byte| format!("{byte:02X}")).collect();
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
