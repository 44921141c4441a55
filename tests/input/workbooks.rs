//! Workbooks. `fixtures/make.py` wrote the .xls and .ods files.

use rust_xlsxwriter::{Format, Workbook};
use serde_json::json;

use crate::common::codes;
use crate::{each, fixture, inspect, table};

#[test]
fn xls_and_ods_pass_over_a_cover_and_a_title() {
    for name in ["runs.xls", "runs.ods"] {
        let found = inspect(fixture(name), "").ok().json();
        assert_eq!(
            [&found["kind"], &found["sheet"], &found["header_line"]],
            [&json!("table"), &json!("Runs"), &json!(3)],
            "{name}"
        );
        assert_eq!(
            (each(&found, "max"), each(&found, "missing")),
            (json!([null, 1400.0, 0.25, 1234.567]), json!([0, 0, 0, 1]))
        );
    }
}

#[test]
fn xlsx_fills_merged_cells_and_names_its_other_sheets() {
    let mut book = Workbook::new();
    for (name, force) in [("Steel", 1.125), ("Brass", 2.5)] {
        let sheet = book.add_worksheet().set_name(name).unwrap();
        sheet.write_row(1, 1, ["tool", "f", "F"]).unwrap();
        sheet.merge_range(2, 1, 3, 1, "A", &Format::new()).unwrap();
        sheet.write_row(2, 2, [0.1, force]).unwrap().write(3, 2, "0,2").unwrap().write(3, 3, force).unwrap();
        sheet.write_row(4, 2, [0.3, force]).unwrap();
    }
    let bytes = book.save_to_buffer().unwrap();
    let first = table(&bytes);
    assert_eq!(
        (each(&first, "max"), each(&first, "text"), codes(&first)),
        (json!([null, 0.3, 1.125]), json!([2, 0, 0]), vec!["assumed"])
    );
    for sheet in ["brass", "2"] {
        let second = inspect(&bytes, &format!("--sheet {sheet}")).ok().json();
        assert_eq!((&second["columns"][2]["max"], codes(&second)), (&json!(2.5), vec![]));
    }
    inspect(&bytes, "--sheet Stel").fails(1, &["Did you mean `Steel`"]);
    inspect(&bytes[..bytes.len() / 2], "").fails(1, &["data.txt", "workbook"]);
}

#[test]
fn a_sheet_may_hold_a_log() {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet().write_row(0, 0, ["Time [ms]", "Fz [N]"]).unwrap();
    for row in 0..=100 {
        sheet.write_row(row + 1, 0, [f64::from(row), 1.125]).unwrap();
    }
    let found = inspect(book.save_to_buffer().unwrap(), "").ok().json();
    assert_eq!((&found["kind"], &found["end_s"], each(&found, "mean")), (&json!("log"), &json!(0.1), json!([1.125])));
}
