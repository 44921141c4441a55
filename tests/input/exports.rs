//! Synthetic logs in layouts that instruments write: where the data are, their headers, and their forms of time.

use serde_json::{Value, json};

use crate::common::{codes, near};
use crate::{each, inspect, lines, log};

/// A log of 300 rows at 10 Hz, whose `row` has `{i}` for the index, `{t}` for the seconds, `{c}` for a clock
/// that passes one o'clock, `{d}` for the tenths, and `{y}` for a value that ends at 29.5.
fn made(top: &str, row: &str) -> String {
    let line = |at: usize| {
        let second = 12 * 3600 + 59 * 60 + 50 + at / 10;
        let clock = format!("{:02}:{:02}:{:02}", second / 3600, second / 60 % 60, second % 60);
        let twelve = clock.replacen("13:", "01:", 1);
        let (seconds, value) = (format!("{}.{}", at / 10, at % 10), format!("{}.5", 20 + at % 10));
        [
            ("{i}", at.to_string()),
            ("{t}", seconds),
            ("{c}", clock),
            ("{12}", twelve),
            ("{d}", (at % 10).to_string()),
            ("{y}", value),
        ]
        .iter()
        .fold(row.to_string(), |row, (mark, text)| row.replace(mark, text))
    };
    format!("{top}{}", lines(300, line))
}

/// Holds a log to its headers, all its rows, 10 Hz and no warning.
#[track_caller]
fn reads(text: &str, headers: &[&str]) -> Value {
    let found = log(text);
    let header = |channel: &Value| match (channel["name"].as_str().unwrap(), channel["unit"].as_str()) {
        (name, Some(unit)) => format!("{name} [{unit}]"),
        (name, None) => name.into(),
    };
    let own: Vec<String> = found["channels"].as_array().unwrap().iter().map(header).collect();
    assert_eq!(json!([own, found["rows"], found["warnings"]]), json!([headers, 300, []]), "{}", &text[..200]);
    assert_eq!(each(&found, "max"), json!(vec![29.5; headers.len()]));
    near(&found["rate_hz"], 10.0, 1e-6);
    found
}

#[test]
fn every_form_of_time_gives_the_same_rate() {
    for (top, row) in [
        ("Time,F\n", "{t} s,{y}"),
        ("Time,F\n", "{i}00ms,{y}"),
        ("Date;Time;F\n", "09.08.2024;{c}.{d};{y}"),
        ("Date Time F\n", "8/9/2024 {12}.{d} PM {y}"),
        ("Time,ms,F\n", "{c},{d}00,{y}"),
        ("Stamp,ElapsedTime,F\n", "2024-08-09 {c},{i}00,{y}"),
        ("Year,Month,Day,Hour,Minute,Second,F\n", "2024,8,9,10,5,{t},{y}"),
        ("Sample rate: 10 Hz\nTime,F\n", "{i}00,{y}"),
        ("Sampling,100ms\nNo,F\n", "{i},{y}"),
        ("Version\tSample Rate (Hz)\tMode\n4\t10\tfast\n\nIndex\tF\n", "{i}\t{y}"),
        ("# Columns: t F\n", "{t} {y}"),
    ] {
        reads(&made(top, row), &["F"]);
    }
    let ros = lines(300, |at| format!("{},{},2{}.5", 1_700_000_000 + at / 10, at % 10 * 100_000_000, at % 10));
    reads(&format!("sec,nanosec,F\n{ros}"), &["F"]);
}

#[test]
fn a_stamp_before_the_values_is_a_column() {
    for row in ["[2024-08-09 {c}.{d}] {y}C,{y}C", "8/9/2024 {c}.{d} {y}C, {y}C", "{c}.{d} -> {y} C;{y} C"] {
        reads(&made("", row), &["c2 [C]", "c3 [C]"]);
    }
    reads(&made("12:59:49.9 -> Tool,Work\n", "{c}.{d} -> {y},{y}"), &["Tool", "Work"]);
    reads(&made("", "Time: {i}00 ms, Load: {y} kg, Temp: {y} F"), &["Load [kg]", "Temp [F]"]);
    reads(&made("ready\n", "{c}.{d} -> Temp = {y} °C"), &["Temp [°C]"]);
}

#[test]
fn names_and_units_are_found_wherever_they_stand() {
    for (top, row) in [
        ("TraceName,Fz,T\nVUnit,kN,°F\nHResolution,0.1,0.1\nHUnit,s,s\nDate,2020/01/01,2020/01/01\n\n", ",{y},{y}"),
        ("Interval=\t0.1 s\nChannelTitle=\tFz\tT\nRange=\t10 V\t10 V\nUnitName=\tkN\t°F\n", "{y}\t{y}"),
        ("s,kN,°F\nTime,Fz,T\n", "{t},{y},{y}"),
        ("Time [s],Force [kN],Heat [°F]\n,Fz,T\n", "{t},{y},{y}"),
        ("Time,Fz,Unit,T,Unit\n", "{t},{y},kN,{y},°F"),
        ("Time,Fz (kN) (raw),\"T\n[°F]\"\nMin,1.0,2.0\n", "{t},{y},{y}"),
        ("Step,Speed,Feed\n1,900,0.1\n2,950,0.1\n3,900,0.2\n\n[Data]\nTime,Fz,T\ns,kN,°F\n", "{t},{y},{y}"),
    ] {
        reads(&(made(top, row) + "\nEnd of file\nMax,29.5,29.5\n"), &["Fz [kN]", "T [°F]"]);
    }
    reads(&made(",Tool,,Work,\nt,x,y,x,y\n", "{t},{y},{y},{y},{y}"), &["Tool x", "Tool y", "Work x", "Work y"]);
    let beside =
        made("t,Fz\n", "{t},{y}").replacen("20.5\n", "20.5,,Feed,0.2\n", 1).replacen("21.5\n", "21.5,,Depth,2\n", 1);
    reads(&beside, &["Fz"]);
}

#[test]
fn a_unit_that_changes_in_the_rows_is_converted_or_refused() {
    for row in ["{t},{y} N", "{t},{y},N"] {
        let text = made("", row);
        let (early, late) = text.split_at(text.find("29.9,").unwrap());
        assert_eq!(each(&log(format!("{early}{}", late.replace('N', "kN"))), "max"), json!([29_500.0]));
        assert_eq!(codes(&log(format!("{early}{}", late.replace('N', "V")))), ["dropped-rows"]);
    }
}

#[test]
fn what_may_be_misread_is_said() {
    let says = |text: String, words: &str| {
        let found = log(text);
        assert!(found["warnings"].to_string().contains(words), "{words}: {}", found["warnings"]);
    };
    says(made("t,Fz [kN]\ns,N\n", "{t},{y}"), "two units, `N` and `kN`");
    says(made("Sample rate: 1000\nTime,F\n", "{t},{y}"), "gives 1000 Hz");
    says(made("t,a,b\n", "{t},{y},<{y}>"), "column b was not read");
    says(made("t,Temperatures (C)\n", "{t},{y},{y}"), "Temperatures_1 and Temperatures_2");
    says(format!("t,sensor,T\n{}", lines(300, |at| format!("{at}.5,{},20.5", ["A", "B"][at % 2]))), "take turns");
    says(
        made(&format!("a,b\n{}\nTime [s],F\n", lines(60, |_| "1.5,2.5".into())), "{t},{y}"),
        "60 rows of numbers above",
    );
    says(made("Fx,Fz\n", "{y},{y}").replacen("29.5\n", "29.5\nsensor,lost\n", 1), "1 torn or broken row of 301");
}

#[test]
fn columns_with_their_own_times_are_aligned() {
    let row = |at: usize| {
        let fast = if at < 200 { format!("{},{}", at as f64 / 100.0, at) } else { ",".into() };
        format!("{fast},{},{}", 1.0 + at as f64 / 50.0, 2 * at + 100)
    };
    let text = format!("Time 1 [s],a,Time 2 [s],b\n{}", lines(300, row));
    let found = log(&text);
    assert_eq!((each(&found, "numbers"), &found["end_s"], codes(&found)), (json!([200, 300]), &json!(6.98), vec![]));
    // Each channel is a hundred times its own time.
    let cut = crate::common::Lab::new().write("two.csv", &text).json("reduce two.csv --window 1.2:1.8 --no-idle");
    (0..2).for_each(|channel| near(&cut["cuts"][0]["channels"][channel]["value"], 150.0, 1e-9));
}

#[test]
fn labview_segments_that_start_at_zero_are_placed_by_their_stamps() {
    let segment = |time: &str, unit: &str| {
        let rows = lines(10, |at| format!("0.{at}\t1.5"));
        format!(
            "Samples\t10\nDate\t2024/08/09\nTime\t{time}\nY_Unit_Label\t{unit}\nX0\t0\nDelta_X\t0.1\nX_Value\tFz\n{rows}"
        )
    };
    let file = |time, unit| {
        format!("LabVIEW Measurement\nSeparator\tTab\n{}{}", segment("10:00:00", "N"), segment(time, unit))
    };
    near(&log(file("10:00:05", "N"))["end_s"], 5.9, 1e-9);
    near(&log(file("10:00:00", "N"))["end_s"], 1.9, 1e-9);
    inspect(file("10:00:05", "Volts"), "").fails(1, &["line 27", "from `N` to `Volts`"]);
}

#[test]
fn labview_packets_hold_a_slow_channel_in_their_first_rows() {
    let row = |at: usize| {
        format!("\t{at}\t{}", if at % 20 < 5 { (at / 20 * 20 + at % 20 * 4).to_string() } else { String::new() })
    };
    let text = format!(
        "LabVIEW Measurement\nSeparator\tTab\nSamples\t20\t5\nDelta_X\t0.01\t0.04\nX_Value\ta\tb\n{}",
        lines(400, row)
    );
    let lab = crate::common::Lab::new();
    for channels in ["a,b", "b"] {
        let cut = lab.write("two.lvm", &text).json(&format!("reduce two.lvm --window 1:3 --channels {channels}"));
        cut["cuts"][0]["channels"].as_array().unwrap().iter().for_each(|channel| near(&channel["value"], 200.0, 1e-9));
    }
}
