//! What reading a table can warn of.

use crate::warning::{Code, Concern};
use crate::words;

pub(crate) enum TableWarning {
    Swallowed {
        lines: Vec<u64>,
    },
    OtherSheet {
        read: String,
        other: String,
    },
    Transposed,
    /// The first and the last line of each, and the line of the header that was read.
    OtherTables {
        lines: Vec<(u64, u64)>,
        read: Option<u64>,
    },
    Decoded {
        column: String,
        levels: Vec<f64>,
    },
    /// `stated` are the columns that the titles gave besides.
    Joined {
        column: String,
        titles: Vec<String>,
        stated: Vec<String>,
    },
    UnitFromAbove {
        columns: Vec<String>,
        unit: String,
        heading: String,
    },
    ColumnNumbers {
        line: u64,
    },
    NoRuns {
        lines: Vec<u64>,
    },
    LikeMeans {
        line: u64,
    },
    ShortRows {
        lines: Vec<u64>,
    },
    Dittos {
        columns: Vec<String>,
    },
    Blanks {
        columns: Vec<String>,
    },
    Margins {
        column: String,
    },
    UnitFromCells {
        column: String,
        unit: String,
    },
    Percent {
        column: String,
    },
    PercentUnknown {
        column: String,
    },
    Grouped {
        line: u64,
        column: String,
        text: String,
        value: f64,
    },
    Repeats {
        name: String,
        columns: Vec<String>,
        readings: usize,
        geometric: bool,
    },
    RepeatsUnused {
        name: String,
        columns: Vec<String>,
    },
    Twins {
        column: String,
        twins: Vec<(String, String)>,
    },
    /// `rows` is as `Table::name_rows` gives it.
    Incomplete {
        rows: String,
    },
}

fn quoted(names: &[String]) -> String {
    words::list(names.iter().map(|name| format!("`{name}`")))
}

fn lines(lines: &[u64]) -> String {
    format!("line{} {}", if lines.len() == 1 { "" } else { "s" }, words::list(lines))
}

impl TableWarning {
    pub(super) fn sentence(&self) -> String {
        match self {
            Self::Swallowed { lines: at } => format!("a quotation mark on {} opens a cell that takes in the rows after it, which are then no runs. If it is a ditto or an inch mark, remove it.", lines(at)),
            Self::OtherSheet { read, other } => format!("sheet `{read}` was read, and `{other}` holds numbers too. ⟨sheet⟩ picks one."),
            Self::Transposed => "the table is transposed: its names run down the first column, so each other column was read as a run. A `line` in a message counts those columns. ⟨header LINE⟩ reads it as it stands.".into(),
            Self::OtherTables { lines, read } => format!(
                "left out another table, such as one of levels, on lines {}. The runs are {}; ⟨header LINE⟩ picks another table.",
                words::list(lines.iter().map(|(first, last)| format!("{first}–{last}"))),
                read.map_or("the rest".into(), |line| format!("those under line {line}"))
            ),
            Self::Decoded { column, levels } => format!("`{column}` holds the numbers of its levels, which were read as {} from the table of levels.", words::list(levels)),
            Self::Joined { column, titles, stated } => format!(
                "{} tables were joined: {}. Their titles are in the column `{column}`{}. If they differ in more than their columns say, give each its own constant with ⟨by={column}⟩.",
                titles.len(),
                quoted(titles),
                if stated.is_empty() { String::new() } else { format!(", and gave {}", quoted(stated)) }
            ),
            Self::UnitFromAbove { columns, unit, heading } => format!("the unit {unit} of {} was taken from `{heading}` above. A unit in a column's own header overrides it.", quoted(columns)),
            Self::ColumnNumbers { line } => format!("left out line {line}, which numbers the columns."),
            Self::NoRuns { lines: at } => format!(
                "left out {} a note, a summary such as the means, or a row marked as a comment: {}.",
                if at.len() == 1 { "the line that holds" } else { "the lines that hold" },
                words::list(at)
            ),
            Self::LikeMeans { line } => format!("line {line} was taken as a run, though it equals the means of the rows above it. If it is no run, label it `mean`."),
            Self::ShortRows { lines: at } => format!("too few fields on {}. The last columns were taken to be the empty ones; check that no separator is missing.", lines(at)),
            Self::Dittos { columns } => format!("a ditto mark in {} was read as the value above it.", quoted(columns)),
            Self::Blanks { columns } => format!("a blank cell in {} was read as the value above it, since a value is typed there only when it changes. Type `-` where one is missing.", quoted(columns)),
            Self::Margins { column } => format!("in `{column}`, the first number of a cell was read, and the margin after it (±) was not used. To weight the runs, put their standard errors in a column for ⟨std-errors⟩."),
            Self::UnitFromCells { column, unit } => format!("the `{unit}` after numbers of `{column}` was taken as the unit of the whole column."),
            Self::Percent { column } => format!("`{column}` is shown in percent, and was read as shown: 5 % is 5, and not 0.05."),
            Self::PercentUnknown { column } => format!("`{column}` is in %, and no value is above 1. An .xls file stores a cell shown as 5 % as 0.05, and it was read so. Save the file as .xlsx to have it read as shown."),
            Self::Grouped { line, column, text, value } => format!("`{text}` on line {line}, column {column}, was read as {value}, because the other numbers have the other decimal mark. ⟨decimal⟩ settles it."),
            Self::Repeats { name, columns, readings, geometric } => format!(
                "{} were taken as repeats side by side, {readings} readings in all, and `{name}` is their {}mean in each run. If each reading is a cut of its own, give it a row.",
                quoted(columns),
                if *geometric { "geometric " } else { "" }
            ),
            Self::RepeatsUnused { name, columns } => format!("only `{name}` was used, though {} may be repeats of it. To average them, number every one: `{name} 1`, `{name} 2`.", quoted(columns)),
            Self::Twins { column, twins } => format!(
                "in `{column}`, these were kept apart though they are nearly the same: {}. If they are one group, spell them alike.",
                words::list(twins.iter().map(|(a, b)| format!("`{a}` from `{b}`")))
            ),
            Self::Incomplete { rows } => format!("a value is missing in {rows}: left out. Fill in the cells to use them; a ditto mark (\") repeats the value above."),
        }
    }
}

impl Concern for TableWarning {
    fn describe(&self) -> (Code, String) {
        let code = match self {
            Self::Swallowed { .. }
            | Self::OtherTables { .. }
            | Self::ColumnNumbers { .. }
            | Self::NoRuns { .. }
            | Self::Incomplete { .. } => Code::DroppedRows,
            Self::ShortRows { .. } => Code::MissingValues,
            _ => Code::Assumed,
        };
        (code, self.sentence())
    }
}
