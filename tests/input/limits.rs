//! Inputs past a limit are refused. On Linux, the command runs with 400 MB of address space.

use std::io::{Cursor, Read, Write};
use std::process::Command;

use crate::common::Lab;
use crate::{fixture, gzip, lines};

const MIB: usize = 1 << 20;

#[track_caller]
fn refused(bytes: impl AsRef<[u8]>, kind: &str, words: &str) {
    let lab = Lab::new();
    lab.write("data", bytes);
    let mut command = Command::new(env!("CARGO_BIN_EXE_cutfit"));
    // A build with polars is itself about that size.
    if cfg!(all(target_os = "linux", not(feature = "polars"))) {
        command = Command::new("sh");
        command.args(["-c", r#"ulimit -v 400000 && exec "$0" "$@""#, env!("CARGO_BIN_EXE_cutfit")]);
    }
    let output =
        command.args(["inspect", "data", "--threads", "2", "--as", kind]).current_dir(lab.path("")).output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(1) && message.contains("data") && message.contains(words), "{message}");
}

/// The archive with one part replaced by what `edit` makes of it.
fn edited(archive: &[u8], part: &str, edit: impl Fn(String) -> String) -> Vec<u8> {
    let (mut old, mut new) =
        (zip::ZipArchive::new(Cursor::new(archive)).unwrap(), zip::ZipWriter::new(Cursor::new(Vec::new())));
    let mut text = String::new();
    old.by_name(part).unwrap().read_to_string(&mut text).unwrap();
    let replaced = old.index_for_name(part);
    for at in (0..old.len()).filter(|&at| Some(at) != replaced) {
        new.raw_copy_file(old.by_index(at).unwrap()).unwrap();
    }
    new.start_file(part, zip::write::SimpleFileOptions::default().compression_level(Some(1))).unwrap();
    new.write_all(edit(text).as_bytes()).unwrap();
    new.finish().unwrap().into_inner()
}

#[test]
fn long_lines() {
    let rows = lines(30_000, |row| format!("{row},1.5"));
    // Gzip files may be joined, so this is one line of a gigabyte.
    let endless = gzip("1".repeat(MIB)).repeat(1024);
    refused(&endless, "log", "line 1: a line is longer than the limit");
    refused([gzip(&rows), endless.clone()].concat(), "log", "line 30001: a line is longer than the limit");
    refused(rows + &"1".repeat(2 * MIB), "table", "line 30001: a line is longer than the limit");
    refused(endless, "table", "limit of 64 MiB");
}

#[test]
fn many_columns_and_cells() {
    for kind in ["log", "table"] {
        refused(lines(3, |_| "1.5,".repeat(100_000)), kind, "more columns than the limit");
    }
    refused(lines(2100, |_| "1,".repeat(1999) + "1"), "table", "more cells than the limit");
}

#[test]
fn workbooks_that_unpack_to_too_much() {
    let ods = fixture("runs.ods");
    let padded = edited(&ods, "content.xml", |text| text + &" ".repeat(65 * MIB));
    refused(&padded, "table", "unpacks to more than the limit");
    let repeated =
        |text: String| text.replace("<table:table-row ", r#"<table:table-row table:number-rows-repeated="1000000" "#);
    refused(edited(&ods, "content.xml", repeated), "table", "than the limit");

    let mut book = rust_xlsxwriter::Workbook::new();
    book.add_worksheet().write(0, 0, 1).unwrap().write(1_048_575, 16_383, 1).unwrap();
    refused(book.save_to_buffer().unwrap(), "table", "more columns than the limit");
}
