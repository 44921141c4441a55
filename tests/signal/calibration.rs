//! Scales, units and thermocouple voltages.

use cutfit::signal::Thermocouple::{self, *};

use crate::common::{Lab, near, reference};
use crate::synthetic::{has_values, has_warnings, lagged, log, on, readings, reduce};

fn pulse(header: &str, idle: f64, cutting: f64) -> String {
    log(header, 1000, |t, _| [idle + (cutting - idle) * on(t, 2.0, 8.0)])
}

#[track_caller]
fn gives(text: &str, flags: &str, value: f64, tolerance: f64, unit: &str) {
    let result = reduce(text, flags);
    let reading = &result["cuts"][0]["channels"][0];
    near(&reading["value"], value, tolerance);
    assert_eq!(reading["unit"], unit);
}

#[test]
fn a_scale_or_a_line_through_points_calibrates() {
    gives(&pulse("Fy [V]", 0.1, 2.6), "--scale 200 --unit N", 500.0, 1e-9, "N");
    gives(&pulse("Fy [V]", 0.1, 2.6), "--scale 7 --scale fy=-200 --unit N", -500.0, 1e-9, "N");
    // Vlase's dynamometer: 5.562 daN·mm a division.
    gives(&pulse("M", 0.0, 100.0), "--scale M=5.562 --unit M=daN·mm", 5.562, 1e-9, "N·m");
    // The least-squares slope of these points is 201.
    gives(&pulse("Fy [V]", 0.1, 2.6), "--points Fy=0:0,1:199,2:402 --unit N", 502.5, 1e-9, "N");
    let lab = Lab::new();
    lab.write("log.csv", pulse("Fy [V]", 0.1, 2.6)).write("weights.csv", "volts;kgf\n0;0\n1;10,5\n2;21\n");
    has_values(&lab.json("reduce log.csv --points weights.csv --unit kgf"), "Fy", &[26.25 * 9.80665], 1e-9);
    assert!(reduce(&pulse("Fy [V]", 0.0, 1.0), "--scale 200")["cuts"][0]["channels"][0]["unit"].is_null());
    has_warnings(&reduce(&pulse("Fy", 0.0, 1.0), "--points 0:0,1:150,2:400"), &["lack-of-fit"]);
}

/// The factors are those of NIST Special Publication 811.
#[test]
fn units_become_newtons_and_degrees_celsius() {
    gives(&pulse("F [daN]", 0.0, 50.0), "", 500.0, 1e-9, "N");
    gives(&pulse("F (lbf)", 0.0, 100.0), "", 444.8222, 1e-4, "N");
    gives(&pulse("M [Ncm]", 0.0, 250.0), "", 2.5, 1e-9, "N·m");
    gives(&pulse("M [lbf·in]", 0.0, 100.0), "", 11.29848, 1e-5, "N·m");
    gives(&pulse("T [K]", 293.15, 773.15), "", 500.0, 1e-6, "°C");
    gives(&pulse("T [°F]", 68.0, 932.0), "", 500.0, 1e-6, "°C");
}

/// NIST's table for type K: 1.000 mV at 25 °C and 20.644 mV at 500 °C.
#[test]
fn a_thermocouple_is_compensated_for_its_cold_junction() {
    gives(&pulse("E [mV]", 0.0, 19.644), "--thermocouple K --cold-junction 25", 500.0, 0.03, "°C");
    gives(&pulse("E [V]", 0.0, 1.9644), "--thermocouple k --scale 0.01 --cold-junction 25", 500.0, 0.03, "°C");
    let logged = log("E [mV],CJ [°F]", 1000, |t, _| [19.644 * lagged(t, 1.0, 8.0, 0.2), 77.0]);
    for channels in ["", "--channels E"] {
        gives(&logged, &format!("--thermocouple K --cold-junction CJ {channels}"), 500.0, 0.03, "°C");
    }
    assert!(readings(&reduce(&logged, "--thermocouple K --cold-junction CJ --channels E"), "CJ").is_empty());
    let bare = reduce(&pulse("E [mV]", 1.0, 20.644), "--thermocouple K");
    has_values(&bare, "E", &[500.0], 1e-4);
    has_warnings(&bare, &["assumed"]);
}

#[test]
fn a_tool_work_thermocouple_follows_its_table() {
    let table = "--emf-table 0:0,4:400,10:700";
    gives(&pulse("E [mV]", 0.0, 7.0), table, 550.0, 1e-6, "°C");
    // 20 °C is 0.2 mV on this table.
    gives(&pulse("E [mV]", 0.0, 7.0), &format!("{table} --cold-junction 20"), 560.0, 1e-6, "°C");
    has_warnings(&reduce(&pulse("E [mV]", 0.0, 12.0), table), &["extrapolation"]);
}

#[test]
fn settings_that_cannot_hold_are_refused() {
    let lab = Lab::new();
    lab.write("log.csv", pulse("Fz [N]", 0.0, 500.0));
    for (flags, code, words) in [
        ("--scale 0", 2, "scale of 0"),
        ("--scale Fz=much", 2, "--scale Fz=much"),
        ("--scale Fzz=2", 2, "Did you mean `Fz`?"),
        ("--points 1:1,1:2", 2, "do not make a line"),
        ("--points 0:0,1:2 --scale 3", 2, "one or the other"),
        ("--thermocouple Q", 2, "B, E, J"),
        ("--emf-table 0:0,1:50,2:40", 2, "one temperature for each voltage"),
        ("--cold-junction 20", 2, "no thermocouple"),
        ("--thermocouple K", 1, "a voltage"),
        ("--thermocouple K --unit mV --offset 100", 1, "voltages that the thermocouple cannot give"),
        ("--thermocouple K --unit mV --cold-junction CJ", 1, "`CJ`"),
    ] {
        lab.run(&format!("reduce log.csv {flags}")).fails(code, &[words]);
    }
}

/// One point a type from the tables of NIST Monograph 175.
#[test]
fn each_type_meets_its_table() {
    for (kind, celsius, millivolts) in [
        (B, 1000.0, 4.834),
        (E, 500.0, 37.005),
        (J, 500.0, 27.393),
        (K, -100.0, -3.554),
        (N, 1000.0, 36.256),
        (R, 1000.0, 10.506),
        (S, 1000.0, 9.587),
        (T, 200.0, 9.288),
    ] {
        assert!((kind.millivolts(celsius).unwrap() - millivolts).abs() <= 0.0005, "{kind:?}");
        assert!((kind.celsius(millivolts).unwrap() - celsius).abs() <= 0.06, "{kind:?}");
        assert_eq!((kind.millivolts(2000.0), kind.celsius(100.0)), (None, None));
    }
}

/// The points (°C, mV) of one of NIST's tables.
fn nist_table(kind: Thermocouple) -> Vec<(f64, f64)> {
    let bytes = std::fs::read(reference(&format!("nist/its90/type_{kind:?}.tab").to_lowercase())).unwrap();
    let (mut points, mut step) = (Vec::new(), 1.0);
    for line in String::from_utf8_lossy(&bytes).lines().take_while(|line| !line.starts_with('*')) {
        match line.split_whitespace().map(str::parse).collect::<Result<Vec<f64>, _>>() {
            Ok(row) => {
                points.extend(row.iter().skip(1).enumerate().map(|(at, &voltage)| (row[0] + step * at as f64, voltage)))
            }
            Err(_) if line.contains("10") => step = if line.contains("-10") { -1.0 } else { 1.0 },
            Err(_) => {}
        }
    }
    points
}

#[test]
#[ignore = "needs CUTFIT_REFERENCE_DATA"]
fn every_point_of_the_nist_tables_is_met() {
    let mut degrees = 0;
    for kind in [B, E, J, K, N, R, S, T] {
        let mut points = nist_table(kind);
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        points.dedup();
        degrees += points.len();
        for (celsius, printed) in points {
            let exact = kind.millivolts(celsius).unwrap();
            assert!((exact - printed).abs() <= 0.0005 + 1e-9, "{kind:?} at {celsius}: {exact}, not {printed}");
            if kind != B || celsius >= 50.0 {
                assert!((kind.celsius(exact).unwrap() - celsius).abs() < 1e-3, "{kind:?} at {celsius}");
                let back = kind.millivolts(kind.celsius(printed).unwrap()).unwrap();
                assert!((back - printed).abs() <= 0.0005, "{kind:?} at {printed} mV");
            }
        }
    }
    // Every whole degree of the eight ranges.
    assert_eq!(degrees, 1821 + 1271 + 1411 + 1643 + 1571 + 1819 + 1819 + 671);
}
