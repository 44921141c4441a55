//! Logs and tables, from files and from Python's memory.

use std::path::PathBuf;

use cutfit::{Recording, Table, Values};
use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;

use crate::call::{options, raised, work};
use crate::held::{Column, Held};

/// A log that has not been read yet.
#[pyclass(frozen, from_py_object)]
#[derive(Clone)]
pub struct Log(pub Recording);

#[pymethods]
impl Log {
    #[staticmethod]
    fn file(path: PathBuf) -> Self {
        Self(Recording::file(path))
    }

    #[staticmethod]
    fn content(name: &str, bytes: &[u8]) -> Self {
        Self(Recording::bytes(name, bytes))
    }

    /// The samples are copied, since another thread may change an array while the lock is released.
    #[staticmethod]
    fn columns(py: Python, name: &str, columns: Vec<(String, PyBuffer<f64>)>) -> PyResult<Self> {
        let copied = columns.into_iter().map(|(header, samples)| Ok((header, samples.to_vec(py)?)));
        Ok(Self(Recording::columns(name, copied.collect::<PyResult<Vec<_>>>()?)))
    }
}

#[pyfunction]
pub fn table_of(columns: Vec<(String, Column)>) -> PyResult<Held> {
    let values = |(header, column)| match column {
        Column::Numbers(numbers) => (header, Values::Numbers(numbers)),
        Column::Texts(texts) => (header, Values::Texts(texts)),
    };
    Table::new(columns.into_iter().map(values)).map(Held::from).map_err(raised)
}

#[pyfunction]
pub fn read_table(py: Python, path: PathBuf, read: &str) -> PyResult<Held> {
    let read = options(read)?;
    work(py, move || Table::read(path, &read)).map(Held::from)
}

#[pyfunction]
pub fn parse_table(py: Python, name: String, bytes: Vec<u8>, read: &str) -> PyResult<Held> {
    let read = options(read)?;
    work(py, move || Table::from_bytes(&name, bytes, &read)).map(Held::from)
}
