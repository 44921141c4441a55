//! A law for other tools: one small file a format.
//!
//! Users' names reach code only as escaped strings, as one-line comments, or as identifiers made here. Numbers are
//! written with the fewest digits that read back to the same bits.

mod c;
mod csv;
mod freecad;
mod kienzle;
mod latex;
mod matlab;
pub(crate) mod milling;
mod naming;
mod python;
mod uneven;
mod xlsx;

use std::path::Path;

pub use freecad::ToolMaterial;
pub(crate) use naming::Naming;

use super::law::percent;
use super::plot::law::response_name;
use crate::law::evidence::Source;
use crate::law::predict::Predictor;
use crate::law::tested::RANGE_SLACK;
use crate::law::{Constant, Factor, Matrix, Method};
use crate::{Error, ExportOptions, Law, Result, words};
use uneven::Curve;

/// What a law can be exported as.
#[derive(Debug, serde::Deserialize, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ExportFormat {
    /// A module that needs only the standard library
    #[cfg_attr(feature = "cli", value(alias = "py"))]
    #[serde(alias = "py")]
    Python,
    /// A header for C99 and C++
    C,
    /// A function for MATLAB and Octave
    #[cfg_attr(feature = "cli", value(alias = "octave"))]
    #[serde(alias = "octave")]
    Matlab,
    /// A row for each coefficient
    Csv,
    /// An Excel workbook with a live formula
    #[cfg_attr(feature = "cli", value(alias = "excel"))]
    #[serde(alias = "excel")]
    Xlsx,
    /// An equation and a table
    #[cfg_attr(feature = "cli", value(alias = "tex"))]
    #[serde(alias = "tex")]
    Latex,
    /// A material card, from Kienzle's or the milling coefficients
    #[cfg_attr(feature = "cli", value(alias = "fcmat"))]
    #[serde(alias = "fcmat")]
    Freecad,
}

impl ExportFormat {
    /// The format that a file's ending asks for.
    pub(crate) fn of(path: &Path) -> Option<Self> {
        Some(match path.extension()?.to_str()?.to_lowercase().as_str() {
            "py" => Self::Python,
            "h" | "hpp" | "c" => Self::C,
            "m" => Self::Matlab,
            "csv" => Self::Csv,
            "xlsx" => Self::Xlsx,
            "tex" => Self::Latex,
            "fcmat" => Self::Freecad,
            _ => return None,
        })
    }
}

/// A law, with the groups that are exported.
pub(crate) struct Export<'a> {
    law: &'a Law,
    /// At least one.
    predictors: Vec<Predictor<'a>>,
    curve: Option<Curve>,
}

impl<'a> Export<'a> {
    /// The whole law, or one group of it.
    pub(crate) fn new(law: &'a Law, group: Option<&str>) -> Result<Self> {
        let predictors =
            if group.is_some() { vec![law.predictor(group, law.level)?] } else { law.predictors(law.level) };
        Ok(Self { law, predictors, curve: Curve::of(law)? })
    }

    pub(crate) fn to(&self, target: ExportFormat, naming: Naming, options: &ExportOptions) -> Result<Vec<u8>> {
        Ok(match target {
            ExportFormat::Csv | ExportFormat::Xlsx | ExportFormat::Latex if self.curve.is_some() => {
                return Err(Error::new(
                    "a curved law is no table of coefficients, and they alone would give other values",
                    "Export it as python, c or matlab, or publish the power law that a fit without ⟨method=curved⟩ gives.",
                ));
            }
            ExportFormat::Freecad => freecad::of_law(self, naming, options)?.into_bytes(),
            ExportFormat::Python => python::module(self).into_bytes(),
            ExportFormat::C => c::header(self, naming).into_bytes(),
            ExportFormat::Matlab => matlab::function(self, naming.matlab_function()).into_bytes(),
            ExportFormat::Csv => csv::table(csv::rows(self)),
            ExportFormat::Xlsx => xlsx::workbook(self)?,
            ExportFormat::Latex => latex::fragment(self).into_bytes(),
        })
    }

    /// Whether a caller has to name a group.
    fn has_groups(&self) -> bool {
        self.predictors.len() > 1
    }

    /// The covariance for each group, if the margins are known.
    fn covariances(&self) -> Option<Vec<&'a Matrix>> {
        self.predictors.iter().map(|predictor| predictor.covariance).collect()
    }

    /// Student's t, and the scatter of one run.
    fn spread(&self) -> (f64, f64) {
        (self.predictors[0].reach, self.law.residual_sd.unwrap_or_default())
    }

    /// Whether the scatter is in the response's unit, and not in logs.
    fn is_additive(&self) -> bool {
        self.law.method == Method::Direct
    }

    fn constant(&self, predictor: &Predictor) -> &'a Constant {
        let group = self.law.groups.iter().find(|group| Some(group.name.as_str()) == predictor.group);
        group.map_or(&self.law.constant, |group| &group.constant)
    }

    /// `M [N·m] = 0.3135… * D^1.0945…`, in full.
    fn formula(&self) -> String {
        let constant = if self.has_groups() { "C".into() } else { number(self.predictors[0].constant) };
        let terms = self.law.factors.iter().map(|it| match it.linear {
            true => format!(" * exp({} * {})", number(it.exponent), it.name),
            false => format!(" * {}^{}", it.name, number(it.exponent)),
        });
        let terms = terms.chain(self.curve.iter().map(|_| " * a smooth correction".to_string()));
        let response = words::header(&response_name(self.law), self.law.response.unit.as_deref());
        format!("{response} = {constant}{}", terms.collect::<String>())
    }

    /// What a reader of any export should know, a line each.
    fn notes(&self) -> Vec<String> {
        let law = self.law;
        let mut notes = vec![self.formula()];
        if let [Predictor { group: Some(group), .. }] = self.predictors[..] {
            notes.push(format!("For the group {group}."));
        }
        notes.extend(self.kienzle_notes());
        notes.extend(law.source.iter().map(|source| provenance(source, law.runs)));
        if self.covariances().is_some() {
            notes.push(format!("The value is the median. Intervals are two-sided, at {}.", percent(law.level)));
        }
        notes.extend(law.caveats().iter().map(|warning| format!("Warning: {}", warning.message)));
        notes.iter().map(|note| one_line(note)).collect()
    }

    /// Identifiers for the factors. The position keeps each apart from the others, and from any keyword or macro.
    fn arguments(&self) -> Vec<String> {
        self.law
            .factors
            .iter()
            .enumerate()
            .map(|(at, factor)| identifier(&format!("x{}", at + 1), &factor.name))
            .collect()
    }

    /// A line for each argument: its factor, its unit and its tested range.
    fn argument_notes(&self) -> Vec<String> {
        let note = |(argument, factor): (String, &Factor)| {
            let tested = factor
                .range()
                .map_or("tested range unknown".into(), |(min, max)| format!("tested from {min} to {max}"));
            one_line(&format!("  {argument}: {}, {tested}", words::header(&factor.name, factor.unit.as_deref())))
        };
        self.arguments().into_iter().zip(&self.law.factors).map(note).collect()
    }
}

/// It starts with a fixed text, so that no user's text is on a file's first lines, where some languages read settings.
const CREDIT: &str = concat!("A machining power law, exported by cutfit ", env!("CARGO_PKG_VERSION"), ".");

fn provenance(source: &Source, runs: usize) -> String {
    let hash = source.sha256.as_ref().map_or(String::new(), |hash| format!(" (SHA-256 {hash})"));
    format!("Fitted to {} of {}{hash}.", words::count(runs, "run"), source.file)
}

/// A factor's tested range, with room for a rounded speed.
fn allowed(factor: &Factor) -> Option<(f64, f64)> {
    factor.range().map(|(min, max)| (min - RANGE_SLACK * min.abs(), max + RANGE_SLACK * max.abs()))
}

/// What a factor's exponent multiplies, in C and in MATLAB.
fn term(argument: &str, factor: &Factor) -> String {
    if factor.linear { argument.into() } else { format!("log({argument})") }
}

/// A literal that every one of the languages reads as this double.
fn number(value: f64) -> String {
    format!("{value:?}")
}

fn numbers(values: impl IntoIterator<Item = f64>) -> String {
    values.into_iter().map(number).collect::<Vec<_>>().join(", ")
}

/// Whether a letter could end a line, or turn the text round in an editor.
fn is_unprintable(letter: char) -> bool {
    letter.is_control()
        || matches!(letter, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{200E}' | '\u{200F}' | '\u{FEFF}' | '\u{FFFE}' | '\u{FFFF}')
}

fn one_line(text: &str) -> String {
    text.replace(is_unprintable, " ")
}

/// `prefix`, and then the ASCII words of a name.
fn identifier(prefix: &str, name: &str) -> String {
    /// MATLAB's names end at 63 letters.
    const MOST_LETTERS: usize = 40;
    let words = name.split(|letter: char| !letter.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let tail: String = words.flat_map(|word| "_".chars().chain(word.chars())).take(MOST_LETTERS).collect();
    format!("{prefix}{tail}")
}
