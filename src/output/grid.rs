//! Aligned columns of text for a terminal.

use std::fmt;

/// Rows of cells. The first column is aligned left, and the others right.
pub(crate) struct Grid {
    rows: Vec<Vec<String>>,
    left: Vec<usize>,
}

impl Grid {
    pub(crate) fn new<T: ToString>(header: impl IntoIterator<Item = T>) -> Self {
        let mut grid = Self { rows: Vec::new(), left: vec![0] };
        grid.row(header);
        grid
    }

    /// Aligns another column left, as suits words.
    pub(crate) fn left(mut self, column: usize) -> Self {
        self.left.push(column);
        self
    }

    /// The header, and then each row.
    pub(crate) fn rows(&self) -> &[Vec<String>] {
        &self.rows
    }

    /// Each row's cells at these positions.
    pub(crate) fn columns<const N: usize>(&self, kept: [usize; N]) -> Vec<[String; N]> {
        self.rows().iter().map(|row| kept.map(|at| row.get(at).cloned().unwrap_or_default())).collect()
    }

    pub(crate) fn is_left(&self, column: usize) -> bool {
        self.left.contains(&column)
    }

    pub(crate) fn row<T: ToString>(&mut self, cells: impl IntoIterator<Item = T>) {
        self.rows.push(cells.into_iter().map(|cell| cell.to_string().replace(char::is_control, " ")).collect());
    }
}

impl fmt::Display for Grid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut widths = vec![0; self.rows.iter().map(Vec::len).max().unwrap_or(0)];
        for row in &self.rows {
            for (width, cell) in widths.iter_mut().zip(row) {
                *width = cell.chars().count().max(*width);
            }
        }
        for row in &self.rows {
            let mut line = String::new();
            for (column, (cell, width)) in row.iter().zip(&widths).enumerate() {
                let padding = " ".repeat(width - cell.chars().count());
                line.extend(if self.left.contains(&column) { ["  ", cell, &padding] } else { ["  ", &padding, cell] });
            }
            writeln!(f, "{}", line.trim_end())?;
        }
        Ok(())
    }
}
