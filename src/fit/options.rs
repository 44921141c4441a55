//! What to fit, and how: the options of `cutfit fit`, and the keys of a study's `[[fit]]`.

use serde::{Deserialize, Deserializer, Serialize};

use crate::Error;
use crate::law::{DEFAULT_LEVEL, LawKind, Method};

/// What to fit, and how.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[cfg_attr(feature = "cli", command(about = None, long_about = None))]
#[non_exhaustive]
pub struct FitOptions {
    /// A study's name for the fit and its file.
    #[cfg_attr(feature = "cli", arg(skip))]
    pub(crate) name: Option<String>,
    /// The column that the law predicts
    #[cfg_attr(feature = "cli", arg(short = 'y', long, value_name = "COLUMN", required_unless_present = "law"))]
    pub response: Option<String>,
    /// The columns that it depends on; v may follow from D and n
    #[cfg_attr(
        feature = "cli",
        arg(short = 'x', long, value_name = "COLUMNS", value_delimiter = ',', required_unless_present = "law")
    )]
    pub factors: Vec<String>,
    /// A usual law, which picks the columns
    #[cfg_attr(feature = "cli", arg(long, value_name = "LAW"))]
    pub law: Option<LawKind>,
    /// How to fit
    #[cfg_attr(feature = "cli", arg(long, value_enum, default_value_t))]
    pub method: Method,
    /// The confidence of every interval
    #[cfg_attr(feature = "cli", arg(long, default_value_t = DEFAULT_LEVEL))]
    pub level: f64,
    /// Hold an exponent, named by its factor or its symbol: v=0 or z=0
    #[cfg_attr(feature = "cli", arg(long, value_name = "NAME=VALUE", value_delimiter = ','))]
    #[serde(deserialize_with = "assignments")]
    pub fix: Vec<String>,
    /// Take only these rows, counted from 1 below the header: 1-5,8
    #[cfg_attr(feature = "cli", arg(long, value_name = "LIST"))]
    pub rows: Option<String>,
    /// Take only rows with this value (or COLUMN!=VALUE); may be repeated
    #[cfg_attr(feature = "cli", arg(long = "where", value_name = "COLUMN=VALUE"))]
    #[serde(rename = "where", deserialize_with = "assignments")]
    pub conditions: Vec<String>,
    /// Average the rows of each run that this column names
    #[cfg_attr(feature = "cli", arg(long, value_name = "COLUMN"))]
    pub per: Option<String>,
    /// Give each group in this column its own constant, with shared exponents
    #[cfg_attr(feature = "cli", arg(long, value_name = "COLUMN"))]
    pub by: Option<String>,
    /// Fit each group of --by alone, with its own exponents
    #[cfg_attr(feature = "cli", arg(long, requires = "by"))]
    pub(crate) separate: bool,
    /// Weight each run by this column: twice the weight counts as two runs
    #[cfg_attr(feature = "cli", arg(long, value_name = "COLUMN", conflicts_with = "std_errors"))]
    pub weights: Option<String>,
    /// Weight each run by the standard error of its response, such as Fz_se
    #[cfg_attr(feature = "cli", arg(long, value_name = "COLUMN"))]
    pub std_errors: Option<String>,
    /// The order of cutting, for the tests of a drift [default: the rows']
    #[cfg_attr(feature = "cli", arg(long, value_name = "COLUMN"))]
    pub order: Option<String>,
    /// Runs with one value here share an insert, a bar or a log
    #[cfg_attr(feature = "cli", arg(long, value_name = "COLUMN"))]
    pub block: Option<String>,
    /// Terms that are not logged and may be zero, such as wear
    #[cfg_attr(feature = "cli", arg(long, value_name = "COLUMNS", value_delimiter = ','))]
    #[serde(deserialize_with = "assignments")]
    pub linear: Vec<String>,
    /// A calibration's standard uncertainty: Fz=1.5%
    #[cfg_attr(feature = "cli", arg(long, value_name = "NAME=PCT", value_delimiter = ','))]
    #[serde(deserialize_with = "assignments")]
    pub uncertainty: Vec<String>,
    /// For Kienzle's form: from the edge to the feed
    #[cfg_attr(feature = "cli", arg(long, value_name = "DEGREES"))]
    pub approach_angle: Option<f64>,
    /// The number of cutting edges
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub teeth: Option<u32>,
    /// For --law milling, the forces along the feed, across it and along the tool: x=Fy,y=-Fx,z=Fz
    #[cfg_attr(feature = "cli", arg(long, value_name = "LIST", hide_short_help = true))]
    #[serde(deserialize_with = "assignments")]
    pub axes: Vec<String>,
    /// For --law milling, unless every cut is a slot
    #[cfg_attr(feature = "cli", arg(long, hide_short_help = true))]
    pub direction: Option<crate::Direction>,
}

impl Default for FitOptions {
    fn default() -> Self {
        Self {
            name: None,
            response: None,
            factors: Vec::new(),
            law: None,
            method: Method::Log,
            level: DEFAULT_LEVEL,
            fix: Vec::new(),
            rows: None,
            conditions: Vec::new(),
            per: None,
            by: None,
            separate: false,
            weights: None,
            std_errors: None,
            order: None,
            block: None,
            linear: Vec::new(),
            uncertainty: Vec::new(),
            approach_angle: None,
            teeth: None,
            axes: Vec::new(),
            direction: None,
        }
    }
}

impl FitOptions {
    /// A log fit of this response against these factors, at 95 %.
    pub fn new(response: &str, factors: &[&str]) -> Self {
        Self {
            response: Some(response.into()),
            factors: factors.iter().map(|name| name.to_string()).collect(),
            ..Self::default()
        }
    }

    /// Refuses options that do not go together.
    pub(super) fn check(&self) -> crate::Result<()> {
        if self.block.is_some() && self.method != Method::Log {
            return Err(Error::usage("only the log method fits blocks", "Leave out either ⟨block⟩ or ⟨method⟩."));
        }
        if self.weights.is_some() && self.std_errors.is_some() {
            return Err(Error::usage("both weights and standard errors are given", "Keep one of them."));
        }
        self.check_kienzle()
    }

    /// The options that chose, averaged or weighted the rows, as on a command line.
    pub(crate) fn describe(&self) -> Vec<String> {
        let single = [
            ("rows", &self.rows),
            ("per", &self.per),
            ("weights", &self.weights),
            ("std-errors", &self.std_errors),
            ("order", &self.order),
        ];
        let given = single.into_iter().filter_map(|(flag, value)| Some((flag, value.as_ref()?)));
        given
            .chain(self.uncertainty.iter().map(|value| ("uncertainty", value)))
            .chain(self.conditions.iter().map(|value| ("where", value)))
            .map(|(flag, value)| format!("--{flag} {value}"))
            .collect()
    }
}

/// `"a=1"`, `["a=1", "b=2"]` and `{ a = 1, b = 2 }` all mean the same in a study.
pub(crate) fn assignments<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<String>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "a table such as { v = 0 }, or text such as \"v=0\"")]
    enum Written {
        One(String),
        Number(f64),
        Many(Vec<String>),
        Table(indexmap::IndexMap<String, serde_json::Value>),
    }
    Ok(match Written::deserialize(deserializer)? {
        Written::One(text) => vec![text],
        Written::Number(number) => vec![number.to_string()],
        Written::Many(texts) => texts,
        Written::Table(table) => table
            .iter()
            .map(|(name, value)| format!("{name}={}", value.as_str().map_or_else(|| value.to_string(), String::from)))
            .collect(),
    })
}
