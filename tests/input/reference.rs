//! Real instruments' files. The expected means are those of NumPy and npTDMS.
//! `fixtures/reference_means.py` prints them.

use serde_json::{Value, json};

use crate::common::{Lab, near, reference};
use crate::each;

fn inspected(path: &str) -> Value {
    Lab::new().args(&["inspect", &reference(path), "--json"]).ok().json()
}

/// A file, its rows, its channels, and the mean of its last channel.
const LOGS: &[(&str, u64, usize, f64)] = &[
    ("milling-dynoware/6-n6000f300ap3ae25.csv", 10001, 3, 5.572136968450e+01),
    ("turning-lvm/f416_a100.lvm", 65000, 4, -2.057626813846e-02),
    ("drilling-holes/FileName_d1h1.csv", 190, 2, 1.312432463158e+01),
    ("milling-volts/DM_4mm_1_4C.dat", 2000, 2, 7.591483750000e-01),
    ("milling-thermocouples/E1.txt", 18750, 16, -4.625845248053e-02),
    ("labview-waveform/V4.txt", 33200, 2, 8.314929788554e+01),
    ("benchlink/-test run-.csv", 22, 5, 1.943422727273e+01),
    ("benchlink/Level 1 charging v2csv.csv", 1026, 16, 1.684747173489e+01),
    ("picolog-volts/sample_June3.csv", 309, 9, 2.107993527508e-04),
    ("picolog-volts/sample_June3_converted.csv", 309, 9, 2.727494552878e+01),
    ("daqami/USB-TEMP (Device 1) - Analog - 8-9-2024 10-24-07.5 AM.csv", 2994, 8, 2.179893787575e+01),
    ("lvm-samples/long_single_header_multi_ch.lvm", 16384, 3, 2.433447226893e-01),
    ("lvm-samples/multi_time_column.lvm", 3, 2, 5.010466666667e-01),
    ("lvm-samples/no_decimal_separator.lvm", 4, 3, 3.563250000000e-03),
    ("lvm-samples/short.lvm", 10, 2, 1.213870800000e+00),
    ("lvm-samples/short_new_line_end.lvm", 10, 2, 1.213870800000e+00),
    ("lvm-samples/with_comments.lvm", 9, 3, 7.984145555556e+01),
    ("lvm-samples/with_empty_fields.lvm", 7, 7, -1.425185714286e-02),
    ("tdms-samples/Digital_Input.tdms", 20000, 1, 5.000000000000e-01),
    ("tdms-samples/big_endian.tdms", 3500, 2, 7.030651277978e-03),
    ("tdms-samples/raw1.tdms", 2000, 7, 4.904163029878e+00),
    ("tdms-samples/raw_timestamps.tdms", 128, 1, 2.537033083616e-17),
];

#[test]
#[ignore = "needs CUTFIT_REFERENCE_DATA"]
fn logs_give_what_other_readers_give() {
    for &(path, rows, channels, mean) in LOGS {
        let found = inspected(&format!("logs/{path}"));
        let means = each(&found, "mean");
        assert_eq!(
            (&found["kind"], &found["rows"], means.as_array().unwrap().len()),
            (&json!("log"), &json!(rows), channels),
            "{path}"
        );
        near(&means[channels - 1], mean, 1e-10 * mean.abs().max(1e-3));
        assert!(!crate::common::codes(&found).contains(&"dropped-rows"), "{path}");
    }
}

#[test]
#[ignore = "needs CUTFIT_REFERENCE_DATA"]
fn loggers_keep_their_rate_and_lose_their_open_sensors() {
    let daqami = inspected("logs/daqami/USB-TEMP (Device 1) - Analog - 8-9-2024 10-24-07.5 AM.csv");
    assert_eq!(daqami["rate_hz"], 2.0);
    assert!(daqami["channels"][4]["min"].as_f64().unwrap() > -273.0);
    assert_eq!(each(&inspected("logs/benchlink/-test run-.csv"), "missing"), json!([0, 19, 0, 0, 0]));
    near(&inspected("logs/labview-waveform/V4.txt")["rate_hz"], 2000.0, 1e-6);
}

#[test]
#[ignore = "needs CUTFIT_REFERENCE_DATA"]
fn tables_have_their_rows_and_headers() {
    for (path, rows, column, name, unit) in [
        ("ti64-forces.csv", 287, 7, "rn", Some("µm")),
        ("ti64-roughness.csv", 38, 0, "Vc", None),
        ("aisi12l14-roughness.csv", 2448, 4, "ϕ", None),
        ("aisi4340-tool-life.csv", 25, 5, "T_min", None),
        ("aisi1020-surface-temperature.csv", 27, 4, "T_surface", None),
        ("drilling.xlsx", 165, 5, "Torque", Some("Nm")),
        ("lathe-tool-life.txt", 20, 2, "Life", None),
    ] {
        let found = inspected(&format!("tables/{path}"));
        let column = &found["columns"][column];
        assert_eq!(
            json!([found["kind"], found["rows"], column["name"], column["unit"]]),
            json!(["table", rows, name, unit]),
            "{path}"
        );
    }
}
