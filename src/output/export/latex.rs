//! An equation and a table to `\input`, which need no package. They are rounded for print; the comments have every digit.

use super::{CREDIT, Export, number, one_line};
use crate::output::law::{exponent, r_squared};
use crate::words::{short, significant};

/// α to ω, and Α to Ω. Those that look like Latin letters have no command.
const GREEK: [&str; 25] = [
    "\\alpha",
    "\\beta",
    "\\gamma",
    "\\delta",
    "\\varepsilon",
    "\\zeta",
    "\\eta",
    "\\theta",
    "\\iota",
    "\\kappa",
    "\\lambda",
    "\\mu",
    "\\nu",
    "\\xi",
    "o",
    "\\pi",
    "\\rho",
    "\\varsigma",
    "\\sigma",
    "\\tau",
    "\\upsilon",
    "\\varphi",
    "\\chi",
    "\\psi",
    "\\omega",
];
const CAPITALS: [&str; 25] = [
    "A",
    "B",
    "\\Gamma",
    "\\Delta",
    "E",
    "Z",
    "H",
    "\\Theta",
    "I",
    "K",
    "\\Lambda",
    "M",
    "N",
    "\\Xi",
    "O",
    "\\Pi",
    "P",
    "\\Sigma",
    "\\Sigma",
    "T",
    "\\Upsilon",
    "\\Phi",
    "X",
    "\\Psi",
    "\\Omega",
];
/// Letters that LaTeX reads from UTF-8 and sets in its default font encoding.
const ACCENTED: &str =
    "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿĂăĆćČčĎďĚěĞğİıŁłŃńŇňŐőŒœŘřŚśŞşŠšŢţŤťŮůŰűŹźŻżŽžȘșȚț";

fn letter(letter: char) -> String {
    let maths = |command: &str| format!("\\ensuremath{{{command}}}");
    match letter {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{letter}"),
        '\\' => maths("\\backslash"),
        '<' | '>' | '|' => maths(&letter.to_string()),
        '^' | '~' => format!("\\{letter}{{}}"),
        '"' => "\\texttt{\\char34}".into(),
        // Braces keep these from joining their neighbours, and from being read as an option of `\\`.
        '[' | ']' | '*' | '-' | '`' | '\'' => format!("{{{letter}}}"),
        '·' | '⋅' => maths("\\cdot"),
        '°' => maths("{}^\\circ"),
        '²' => maths("{}^2"),
        '³' => maths("{}^3"),
        '−' => maths("-"),
        '–' => "--".into(),
        '±' => maths("\\pm"),
        'µ' => maths("\\mu"),
        'ϑ' => maths("\\vartheta"),
        'α'..='ω' => maths(GREEK[letter as usize - 'α' as usize]),
        'Α'..='Ω' => maths(CAPITALS[letter as usize - 'Α' as usize]),
        _ if letter.is_ascii() || ACCENTED.contains(letter) => letter.into(),
        // pdfLaTeX stops at a letter that no package has declared. XeLaTeX and LuaLaTeX take any.
        _ => format!("\\ifdefined\\Umathchar {letter}\\else{{[U+{:04X}]}}\\fi{{}}", u32::from(letter)),
    }
}

fn text(raw: &str) -> String {
    one_line(raw).chars().map(letter).collect()
}

/// A name in an equation.
fn symbol(name: &str) -> String {
    if name.len() == 1 && name.starts_with(|it: char| it.is_ascii_alphabetic()) {
        return name.into();
    }
    format!("\\mbox{{\\textit{{{}}}}}", text(name))
}

/// `1.2e-7` as `1.2 \times 10^{-7}`.
pub(super) fn scientific(digits: String) -> String {
    digits.split_once('e').map_or(digits.clone(), |(front, power)| format!("{front} \\times 10^{{{power}}}"))
}

pub(super) fn between(low: Option<f64>, high: Option<f64>, show: impl Fn(f64) -> String) -> String {
    low.zip(high)
        .map_or("---".into(), |(low, high)| format!("${}$ to ${}$", scientific(show(low)), scientific(show(high))))
}

pub(super) fn error(value: Option<f64>) -> String {
    value.map_or("---".into(), |value| format!("${}$", scientific(significant(value, 3))))
}

/// A linear term's coefficient has a unit, and so may be of any size.
fn shown(factor: &crate::Factor) -> fn(f64) -> String {
    if factor.linear { |value| significant(value, 4) } else { exponent }
}

fn kienzle_rows(export: &Export) -> Vec<[String; 5]> {
    let Some(kienzle) = &export.law.kienzle else { return Vec::new() };
    let row = |name: String, it: crate::Estimate, tested: String| {
        let (value, ends) = (scientific(significant(it.value, 5)), between(it.low, it.high, |end| significant(end, 4)));
        [name, format!("${value}$"), "---".into(), ends, tested]
    };
    let each = export.predictors.iter().flat_map(|predictor| {
        let group = predictor.group.map_or(String::new(), |it| format!(", {}", text(it)));
        let own = export.kienzle(predictor).into_iter().filter(|(name, ..)| name.starts_with("kc11"));
        own.map(move |(_, unit, it)| row(format!("$k_{{c1.1}}$ in {}{group}", text(unit)), it, String::new()))
    });
    let [min, max] = kienzle.thickness.map(Some);
    each.chain([row("$m_c$".into(), kienzle.mc, format!("$h$ from {} mm", between(min, max, |it| significant(it, 3))))])
        .collect()
}

fn rows(export: &Export) -> Vec<[String; 5]> {
    let constants = export.predictors.iter().map(|predictor| {
        let (it, group) =
            (export.constant(predictor), predictor.group.map_or(String::new(), |it| format!(", {}", text(it))));
        let value = format!("${}$", scientific(significant(it.value, 5)));
        let ends = between(it.low, it.high, |end| significant(end, 4));
        [format!("Constant ${}${group}", export.law.constant_symbol()), value, error(it.std_error), ends, String::new()]
    });
    let exponents = export.law.factors.iter().map(|it| {
        let unit = it.unit.as_ref().map_or(String::new(), |unit| format!(" {}", text(unit)));
        let show = shown(it);
        let (error, ends) = if it.fixed {
            ("held".into(), "---".into())
        } else {
            (error(it.std_error), between(it.low, it.high, show))
        };
        let tested = between(it.min, it.max, short) + if it.range().is_some() { &unit } else { "" };
        let role = if it.linear { "Coefficient" } else { "Exponent" };
        [
            format!("{role} of ${}$", symbol(&it.name)),
            format!("${}$", scientific(show(it.exponent))),
            error,
            ends,
            tested,
        ]
    });
    constants.chain(exponents).chain(kienzle_rows(export)).collect()
}

fn caption(export: &Export, response: &str) -> String {
    let law = export.law;
    let named = [(law.response.name.as_str(), law.response.unit.as_deref())]
        .into_iter()
        .chain(law.factors.iter().map(|it| it.named()));
    let units: Vec<_> =
        named.filter_map(|(name, unit)| Some(format!("${}$ in {}", symbol(name), text(unit?)))).collect();
    let units = if units.is_empty() { String::new() } else { format!(", with {}", units.join(", ")) };
    let basis = match (export.covariances(), law.r_squared) {
        (Some(_), Some(share)) => format!("{} runs, $R^2 = {}$", law.runs, r_squared(share)),
        (Some(_), None) => format!("{} runs", law.runs),
        (None, _) => "The margins are unknown".into(),
    };
    format!("The law of ${response}${units}. {basis}.")
}

pub(super) fn fragment(export: &Export) -> String {
    let law = export.law;
    let groups = export.predictors.iter().filter(|_| export.has_groups());
    let constants =
        groups.map(|it| one_line(&format!("C = {} for {}", number(it.constant), it.group.unwrap_or_default())));
    let notes: String =
        [CREDIT.into()].into_iter().chain(export.notes()).chain(constants).map(|note| format!("% {note}\n")).collect();
    let response =
        if law.response.negative { format!("|{}|", symbol(&law.response.name)) } else { symbol(&law.response.name) };
    let constant = match export.has_groups() {
        true => law.constant_symbol().into(),
        false => scientific(significant(export.predictors[0].constant, 5)),
    };
    let terms = law.factors.iter().map(|it| match it.linear {
        true => format!(" \\cdot e^{{{} \\cdot {}}}", scientific(shown(it)(it.exponent)), symbol(&it.name)),
        false => format!(" \\cdot {}^{{{}}}", symbol(&it.name), exponent(it.exponent)),
    });
    let form = law
        .kienzle
        .iter()
        .map(|_| "\n\\end{equation}\n\\begin{equation}\n  F = k_{c1.1} \\cdot b \\cdot h^{1 - m_c}".to_string());
    let terms = terms.chain(form);
    format!(
        r"{notes}\begin{{equation}}
  {response} = {constant}{}
\end{{equation}}

\begin{{table}}[htbp]
  \centering
  \caption[Coefficients of the power law]{{{}}}
  \smallskip\small
  \begin{{tabular}}{{lrrcc}}
    \hline
    & Value & Std.\ error & {}\,\% interval & Tested range \\
    \hline
{}    \hline
  \end{{tabular}}
\end{{table}}
",
        terms.collect::<String>(),
        caption(export, &response),
        short(100.0 * law.level),
        rows(export).iter().map(|cells| format!("    {} \\\\\n", cells.join(" & "))).collect::<String>()
    )
}
