//! Public logs from real instruments. The expected values are their authors', or NumPy's means.

use serde_json::Value;

use crate::common::{Lab, codes, near, reference};
use crate::synthetic::{has_values, number, readings};

#[track_caller]
fn reduce(path: &str, flags: &str) -> Value {
    let path = reference(&format!("logs/{path}"));
    let args: Vec<&str> = ["reduce", &path, "--json"].into_iter().chain(flags.split_whitespace()).collect();
    Lab::new().args(&args).ok().json()
}

fn window(result: &Value) -> (f64, f64) {
    assert_eq!(result["cuts"].as_array().unwrap().len(), 1, "{result}");
    (number(&result["cuts"][0]["start_s"]), number(&result["cuts"][0]["end_s"]))
}

#[test]
#[ignore = "needs CUTFIT_REFERENCE_DATA"]
fn steady_milling_is_one_cut_with_no_baseline() {
    for (feed, force) in [(300, 63.02), (600, 107.14), (900, 137.67), (1200, 171.27), (1500, 210.74)] {
        let result = reduce(&format!("milling-dynoware/6-n6000f{feed}ap3ae25.csv"), "");
        has_values(&result, "Fx", &[force], 0.001);
        assert!(number(&readings(&result, "Fy")[0]["value"]) < 0.0 && codes(&result).contains(&"no-baseline"));
    }
    for (file, force) in [(1, 248.5), (2, 545.1), (3, 742.8), (4, 801.5)] {
        has_values(
            &reduce(&format!("milling-volts/DM_4mm_{file}_4C.dat"), "--scale 200 --unit N"),
            "c2",
            &[force],
            0.01,
        );
    }
}

/// The authors picked their window by eye, and took off no baseline.
#[test]
#[ignore = "needs CUTFIT_REFERENCE_DATA"]
fn a_turning_cut_agrees_with_its_authors() {
    let result = reduce("turning-lvm/f416_a100.lvm", "");
    let (start, end) = window(&result);
    assert!((1.0..1.6).contains(&start) && (4.8..5.2).contains(&end), "{start} to {end}");
    for (name, mean) in [("Fz", 725.6), ("Fx", 250.9), ("Fy", 287.8)] {
        let reading = readings(&result, name)[0];
        assert!(((number(&reading["value"]) + number(&reading["baseline"])) / mean - 1.0).abs() < 0.005, "{reading}");
    }
    assert_eq!(readings(&result, "Taco")[0]["kind"], "other");
}

#[test]
#[ignore = "needs CUTFIT_REFERENCE_DATA"]
fn a_drilled_hole_is_measured_on_its_top() {
    for (hole, flags) in [1, 5, 10, 15, 19, 21].into_iter().flat_map(|hole| [(hole, ""), (hole, "--channels c1")]) {
        let file = format!("drilling-holes/FileName_d1h{hole}.csv");
        let text = std::fs::read_to_string(reference(&format!("logs/{file}"))).unwrap();
        let thrust: Vec<f64> = text.lines().map(|line| line.split(',').next().unwrap().parse().unwrap()).collect();
        let peak = thrust.iter().copied().fold(0.0, f64::max);
        let result = reduce(&file, flags);
        let (start, end) = window(&result);
        assert!(
            end - start >= 20.0 && thrust[start as usize..=end as usize].iter().all(|force| *force > 0.75 * peak),
            "{file}"
        );
    }
}

#[test]
#[ignore = "needs CUTFIT_REFERENCE_DATA"]
fn a_passing_cutter_leaves_peaks_and_no_plateau() {
    let peaks = [25.796, 29.961, 32.764, 32.864, 27.032, 29.005, 29.402, 29.348, 28.277, 31.222, 32.563, 32.953];
    let all = reduce("milling-thermocouples/E1.txt", "");
    for (column, peak) in (1..).zip(peaks) {
        has_values(&all, &format!("c{column}"), &[peak], 0.003);
        assert_eq!(readings(&all, &format!("c{column}"))[0]["method"], "peak");
    }
    let alone = reduce("milling-thermocouples/E1.txt", "--channels c12");
    near(&readings(&alone, "c12")[0]["value"], 33.0, 0.1);
    assert!(codes(&alone).contains(&"no-plateau"));
}

#[test]
#[ignore = "needs CUTFIT_REFERENCE_DATA"]
fn faulty_channels_are_flagged() {
    let rails = reduce("labview-waveform/V4.txt", "");
    let (start, end) = window(&rails);
    assert!(start > 5.5 && end < 14.0);
    assert!(codes(readings(&rails, "Force_0")[0]).contains(&"clipped"));
    assert!(!codes(readings(&rails, "Force_1")[0]).contains(&"clipped"));
    let open = reduce("benchlink/-test run-.csv", "");
    assert!(readings(&open, "104")[0]["value"].is_null());
    let logger = reduce("daqami/USB-TEMP (Device 1) - Analog - 8-9-2024 10-24-07.5 AM.csv", "");
    let channels = logger["cuts"][0]["channels"].as_array().unwrap();
    assert!(channels.len() == 8 && channels.iter().all(|reading| (15.0..35.0).contains(&number(&reading["value"]))));
}

#[test]
#[ignore = "needs CUTFIT_REFERENCE_DATA"]
fn type_t_voltages_convert_as_their_author_did() {
    let rows = |name: &str| -> Vec<Vec<f64>> {
        let text = std::fs::read_to_string(reference(&format!("logs/picolog-volts/{name}"))).unwrap();
        let cells = |line: &str| line.split(',').skip(1).map(|cell| cell.trim_matches('"').parse().unwrap()).collect();
        text.lines().skip(1).map(cells).collect()
    };
    let (volts, celsius) = (rows("sample_June3.csv"), rows("sample_June3_converted.csv"));
    let kind = cutfit::signal::Thermocouple::T;
    for (volts, celsius) in volts.iter().zip(&celsius) {
        for (voltage, expected) in volts.iter().zip(celsius).skip(1) {
            let found = kind.celsius(1e3 * voltage + kind.millivolts(celsius[0]).unwrap()).unwrap();
            assert!((found - expected).abs() < 0.1, "{found} is not {expected}");
        }
    }
    let lines = volts
        .iter()
        .zip(&celsius)
        .enumerate()
        .map(|(at, (volts, celsius))| format!("{at},{},{}\n", celsius[0], volts[1]));
    let lab = Lab::new();
    lab.write("log.csv", lines.fold(String::from("time [s],CJ [°C],E [V]\n"), |text, line| text + &line));
    let result = lab.json("reduce log.csv --thermocouple T --cold-junction CJ --window 140:180");
    near(&readings(&result, "E")[0]["value"], celsius[140..=180].iter().map(|row| row[1]).sum::<f64>() / 41.0, 0.1);
}
