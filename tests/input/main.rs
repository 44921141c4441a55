//! The readers, through `cutfit inspect`. All data made here are synthetic.

#[path = "../common/mod.rs"]
mod common;

mod arrays;
mod bad_logs;
mod columnar;
mod exports;
mod faults;
mod instruments;
mod layouts;
mod limits;
mod logs;
mod reference;
mod tables;
mod tdms;
mod workbooks;

use std::io::Write;

use common::{Lab, Ran};
use serde_json::Value;

/// Runs `cutfit inspect --json` on these bytes, with more arguments.
fn inspect(bytes: impl AsRef<[u8]>, arguments: &str) -> Ran {
    Lab::new().write("data.txt", bytes).run(&format!("inspect data.txt --json {arguments}"))
}

#[track_caller]
fn log(bytes: impl AsRef<[u8]>) -> Value {
    inspect(bytes, "--as log").ok().json()
}

#[track_caller]
fn table(bytes: impl AsRef<[u8]>) -> Value {
    inspect(bytes, "--as table").ok().json()
}

/// One key of each channel or column.
fn each(inspection: &Value, key: &str) -> Value {
    let items = inspection["channels"].as_array().or(inspection["columns"].as_array()).unwrap();
    items.iter().map(|item| item[key].clone()).collect()
}

/// A line for each of `count` rows.
fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|row| line(row) + "\n").collect()
}

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(common::project(&format!("tests/input/fixtures/{name}"))).unwrap()
}

fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes.as_ref()).unwrap();
    packer.finish().unwrap()
}

fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}
