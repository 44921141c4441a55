//! Cells that mean "as above": ditto marks, and the blanks under a condition that is typed only when it changes.

use super::row::{Row, names_condition};
use super::spelt::is_ditto;
use crate::input::header::Heading;
use crate::input::text::number::Spelling;
use crate::units::{Dimension, Unit};

fn copy_down(body: &mut [Row], row: usize, column: usize) {
    let (text, is_number) = (body[row - 1].cell(column).to_string(), body[row - 1].is_stored_as_number(column));
    body[row].set(column, text, is_number);
}

/// Longer text is no condition, and copies of it could fill the memory.
const LONGEST: usize = 200;

/// Replaces the ditto marks, and gives the columns that had any.
pub(super) fn fill_dittos(body: &mut [Row], width: usize) -> Vec<usize> {
    let fill = |&column: &usize| {
        let mut any = false;
        for row in 1..body.len() {
            // `same` may be a level beside `opposite`.
            let is_word =
                || body[row].cell(column).eq_ignore_ascii_case("same") && body[row - 1].number(column).is_none();
            if is_ditto(body[row].cell(column))
                && !is_word()
                && (1..LONGEST).contains(&body[row - 1].cell(column).len())
            {
                copy_down(body, row, column);
                any = true;
            }
        }
        any
    };
    (0..width).filter(fill).collect()
}

/// Fills the blanks of each column that is typed only when it changes, and gives the rows filled in each column.
///
/// A value that is simply missing must never be made up, so the column has to be a condition or a label, start with a
/// value, be at least a third blank, and never give one value in two rows running.
pub(super) fn fill_blanks(body: &mut [Row], headings: &[Heading]) -> Vec<Vec<usize>> {
    let is_condition: Vec<bool> = headings.iter().map(|it| names_condition(&it.header)).collect();
    let blanks = |column: usize| Vec::from_iter((0..body.len()).filter(|&row| body[row].cell(column).is_empty()));
    let mut filled: Vec<Vec<usize>> = (0..headings.len()).map(blanks).collect();
    // Whether only labels, run numbers and columns of this kind stand to the left, as in an outline.
    let mut leads = true;
    for (column, heading) in headings.iter().enumerate() {
        let (blanks, later) = (&filled[column], column + 1..headings.len());
        let is_label = body[0].measured(column) == Spelling::Text;
        let repeats = |pair: &[Row]| !pair[0].cell(column).is_empty() && pair[0].cell(column) == pair[1].cell(column);
        let is_sparse = blanks.len() > 1 && blanks.len() * 3 >= body.len() && blanks[0] > 0;
        let written = body.len() - blanks.len();
        let is_regular = || {
            written > 1
                && blanks.iter().all(|row| row % (body.len() / written) != 0)
                && body.len().is_multiple_of(written)
        };
        let is_placed = is_condition[column]
            || later.clone().any(|at| is_condition[at] && filled[at].len() < body.len())
            || (leads && later.clone().any(|at| filled[at].len() < blanks.len()))
            || (is_label && is_regular());
        let is_sound = |row: &Row| {
            row.cell(column).len() < LONGEST
                && (row.cell(column).is_empty() || is_label || row.number(column).is_some())
        };
        let fills = is_sparse
            && is_placed
            && !is_measured(heading)
            && !body.windows(2).any(repeats)
            && body.iter().all(is_sound);
        let counts = || body.windows(2).all(|pair| pair[0].number(column).map(|it| it + 1.0) == pair[1].number(column));
        leads &= fills || is_label || written == 0 || counts();
        if !fills {
            filled[column].clear();
        }
        filled[column].iter().for_each(|&row| copy_down(body, row, column));
    }
    filled
}

/// Whether a blank here is a reading that was not taken, or means something in a run sheet.
fn is_measured(heading: &Heading) -> bool {
    let dimension = heading.unit.as_deref().and_then(Unit::parse).map(|unit| unit.dimension);
    let name = heading.name.to_lowercase();
    let first = name.split(['_', ' ']).next().unwrap_or_default();
    matches!(dimension, Some(Dimension::Force | Dimension::Torque | Dimension::Temperature | Dimension::Power))
        || ["file", "window", "note", "remark", "comment"].iter().any(|word| name.starts_with(word))
        || ["cut", "fc", "ff", "fp", "fx", "fy", "ra", "rz", "vb"].contains(&first) && !names_condition(&heading.header)
        || heading.name == "Fz"
}
