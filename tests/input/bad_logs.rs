//! Logs that are damaged.

use serde_json::json;

use crate::common::{Lab, codes};
use crate::{gzip, inspect, lines, log};

/// A log whose row at `row`, on line `row + 2`, is replaced where `odd` says so.
fn with(count: usize, odd: impl Fn(usize) -> Option<&'static str>) -> String {
    format!(
        "t,Fx,Fz\n{}",
        lines(count, |row| odd(row).map_or(format!("{:.3},1.25,100.25", row as f64 / 1e3), String::from))
    )
}

#[test]
fn a_file_with_no_rows_is_named() {
    let noise: Vec<u8> = (0..5000_u32).map(|at| (at.wrapping_mul(2_654_435_761) >> 13) as u8).collect();
    for arguments in ["", "--as log", "--as table"] {
        inspect("", arguments).fails(1, &["data.txt", "empty"]);
        inspect(gzip(" \n"), arguments).fails(1, &["data.txt", "empty"]);
        inspect(&noise, arguments).fails(1, &["data.txt", "binary"]);
        inspect([0; 4096], arguments).fails(1, &["data.txt", "binary"]);
        inspect("Time,Fz\n", arguments).fails(1, &["data.txt", "no rows"]);
    }
    let stamps = lines(30, |at| format!("10:00:{at:02},"));
    Lab::new().write("log.csv", format!("Time,Load\n{stamps}")).run("reduce log.csv").fails(1, &["no usable samples"]);
    Lab::new().run("inspect absent.csv").fails(1, &["absent.csv", "no such file"]);
    Lab::new().write("logs/a", "").run("inspect logs").fails(1, &["logs", "folder"]);
}

#[test]
fn time_that_runs_backwards_is_an_error_at_its_line() {
    let text = with(90_000, |row| match row {
        100 | 70_000 => Some(""),
        80_000 => Some("0.5,1,1"),
        _ => None,
    });
    inspect(&text, "").fails(1, &["data.txt, line 80002", "backwards", "--rate"]);
    assert_eq!(inspect(&text, "--rate 1000").ok().json()["rows"], 89_998);
    inspect("Time,T\n10:00:00,1\n10:00:05,1\n10:00:03,1\n", "").fails(1, &["line 4", "backwards"]);
    inspect("Time,T\n2024-03-02 10:00:00,1\n2024-03-01 10:00:05,1\n", "").fails(1, &["line 3", "backwards"]);
}

#[test]
fn a_torn_last_line_is_skipped() {
    for torn in ["0.050,1.2", "0.050,1.25,10", "0.050,1.25,100.2", "0.0", "0.050,1.25,", "0.050,1.25,1\0\0\0\0"] {
        let found = log(with(50, |_| None) + torn);
        assert_eq!(
            (&found["rows"], &found["channels"][1]["min"], codes(&found)),
            (&json!(50), &json!(100.25), vec!["dropped-rows"]),
            "{torn}"
        );
    }
}

#[test]
fn a_few_broken_rows_are_counted_and_many_are_an_error() {
    let found = log(with(1000, |row| match row {
        0 => Some("0.000,1.2x5,7"),
        300 => Some("0.300,1.25"),
        500 => Some("0.500,1.25,100.250.501,1.25,100.25"),
        700 => Some("buffer overrun"),
        _ => None,
    }));
    assert_eq!((&found["rows"], &found["channels"][1]["mean"]), (&json!(996), &json!(100.25)));
    assert!(
        found["warnings"][0]["message"]
            .as_str()
            .unwrap()
            .contains("4 torn or broken rows of 1000, on lines 2, 302, 502 and 702")
    );
    inspect(with(1000, |row| (row % 10 == 5).then_some("0.1,oops")), "")
        .fails(1, &["line 7", "100 of 1000", "0.1,oops"]);
}

#[test]
fn a_header_may_come_again_but_not_change() {
    assert!(codes(&log(with(100, |row| (row == 50).then_some("t,Fx,Fz")))).is_empty());
    inspect(with(100, |row| (row == 50).then_some("t,Fz,Fx")), "").fails(1, &["line 52", "other columns"]);
}

#[test]
fn a_gzip_file_that_is_cut_short_is_an_error() {
    let packed = gzip(with(60_000, |_| None));
    inspect(&packed[..packed.len() - 2000], "--as log").fails(1, &["data.txt", "cannot be read to its end"]);
}
