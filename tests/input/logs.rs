//! Delimited logs in the ways that people save them.

use serde_json::json;

use crate::common::{Lab, codes, near};
use crate::{each, gzip, inspect, lines, log, utf16};

const HEADER: &str = "Time [s],Fz [N],Tip [°C]\n";

/// At 1 kHz. `Fz` repeats −1.5, −0.5, … 7.5, whose mean is 3.
fn rows(count: usize) -> String {
    lines(count, |row| {
        format!("{:.3},{:.1},{:.2}", row as f64 / 1e3, (row % 10) as f64 - 1.5, 20.0 + (row % 7) as f64 * 0.13)
    })
}

#[test]
fn a_plain_log_gives_its_channels_and_its_time() {
    let found = log(format!("{HEADER}{}", rows(500)));
    assert_eq!(each(&found, "name"), json!(["Fz", "Tip"]));
    assert_eq!(each(&found, "unit"), json!(["N", "°C"]));
    assert_eq!((&found["rows"], &found["end_s"]), (&json!(500), &json!(0.499)));
    let force = &found["channels"][0];
    assert_eq!([&force["min"], &force["mean"], &force["max"]], [-1.5, 3.0, 7.5]);
    assert!(codes(&found).is_empty());
}

#[test]
fn every_ordinary_spelling_gives_the_same_bits() {
    // Long enough to be read in many pieces.
    let body = rows(40_000);
    let clean = format!("{HEADER}{body}");
    let semicolons = clean.replace(',', ";");
    let by_field = |style: &dyn Fn(&str) -> String, separator: &str| -> String {
        body.lines().map(|line| line.split(',').map(style).collect::<Vec<_>>().join(separator) + "\n").collect()
    };
    let spellings: Vec<(&str, Vec<u8>)> = vec![
        ("mark", format!("\u{feff}{clean}").into()),
        ("utf-16", utf16(&format!("\u{feff}{}", clean.replace(',', "\t")))),
        ("utf-16, no mark", utf16(&clean)),
        ("windows-1252", encoding_rs::WINDOWS_1252.encode(&clean).0.into()),
        ("gzip", gzip(&clean)),
        ("gzip of utf-16", gzip(utf16(&clean))),
        ("windows", clean.replace('\n', "\r\n").into()),
        ("old mac", clean.replace('\n', "\r").into()),
        ("no last line end", clean.trim_end().into()),
        ("decimal comma", semicolons.replace('.', ",").into()),
        ("declared", format!("sep=;\n{semicolons}").into()),
        ("spaces", clean.replace(',', " ").into()),
        ("padded", format!("{HEADER}{}", by_field(&|field| format!("{field:>9}"), ",")).into()),
        (
            "numpy",
            format!("# {HEADER}{}", by_field(&|field| format!("{:.18e}", field.parse::<f64>().unwrap()), " ")).into(),
        ),
        (
            "quoted commas",
            format!("{HEADER}{}", by_field(&|field| format!("\"{}\"", field.replace('.', ",")), ",")).into(),
        ),
        ("trailing separator", clean.replace('\n', ",\n").into()),
        ("preamble", format!("Trial 7, dry\nOperator:,A\nRate:,1000\n\n{clean}\n,,\n# end\n").into()),
        ("units row", format!("Time,Fz,Tip\ns,[N],°C\n{body}").into()),
        (
            "milliseconds",
            format!(
                "time_ms,Fz [N],Tip [°C]\n{}",
                body.lines().map(|line| line.replacen('.', "", 1) + "\n").collect::<String>()
            )
            .into(),
        ),
    ];
    let expected = log(&clean);
    for (name, bytes) in spellings {
        let found = log(bytes);
        for key in ["rows", "start_s", "end_s", "channels", "warnings"] {
            assert_eq!(found[key], expected[key], "{name}: {key}");
        }
    }
}

#[test]
fn threads_parsers_and_pipes_change_nothing() {
    let text = format!("{HEADER}{}", rows(150_000));
    let lab = Lab::new();
    let expected = lab.write("log.csv", &text).json("inspect log.csv --threads 1");
    assert_eq!(expected["channels"][0]["mean"], 3.0);
    assert_eq!(expected["xxh128"], format!("{:032x}", twox_hash::XxHash3_128::oneshot(text.as_bytes())));
    assert_eq!(lab.json("inspect log.csv --threads 5"), expected);
    let piped = lab.piped(&["inspect", "-", "--as", "log", "--json"], text.as_bytes()).ok().json();
    assert_eq!((&piped["channels"], &piped["xxh128"]), (&expected["channels"], &expected["xxh128"]));
    let mut portable = std::process::Command::new(env!("CARGO_BIN_EXE_cutfit"));
    portable.args(["inspect", "log.csv", "--json"]).current_dir(lab.path("")).env("CUTFIT_PARSER", "portable");
    assert_eq!(serde_json::from_slice::<serde_json::Value>(&portable.output().unwrap().stdout).unwrap(), expected);
}

#[test]
fn the_hash_of_a_packed_log_is_that_of_the_file() {
    let packed = gzip(format!("{HEADER}{}", rows(50_000)));
    assert_eq!(log(&packed)["xxh128"], format!("{:032x}", twox_hash::XxHash3_128::oneshot(&packed)));
}

#[test]
fn clock_times_count_from_the_first_row() {
    for (stamps, seconds) in [
        (["23:59:58", "23:59:59", "00:00:01"], 3.0),
        (["11:59:59.5 AM", "12:00:00.0 PM", "1:00:00.0 PM"], 3600.5),
        (["2024-02-28T23:59:59Z", "2024-02-29T00:00:00Z", "2024-03-01T00:00:00Z"], 86_401.0),
        (["01/02/2024 23:59:59", "02/02/2024 00:00:00", "02/02/2024 00:00:01"], 2.0),
        (["1/31/2024 23:59:59", "2/1/2024 0:00:00", "2/1/2024 0:00:01"], 2.0),
        (["31.12.23 23:59:59,25", "01.01.24 00:00:00,00", "01.01.24 00:00:00,75"], 1.5),
        (["09-Aug-2024 10:00:00", "09-Aug-2024 10:00:01", "10-Aug-2024 10:00:00"], 86_400.0),
        (["2024-03-31 01:59:59+01:00", "2024-03-31 03:00:00+02:00", "2024-03-31 03:00:01+02:00"], 2.0),
        (["59:59.0", "59:59.5", "00:00.5"], 1.5),
    ] {
        let found = log(format!("Stamp;T\n{}", lines(3, |row| format!("{};{row}.5", stamps[row]))));
        assert_eq!((&found["start_s"], &found["end_s"]), (&json!(0.0), &json!(seconds)), "{stamps:?}");
    }
    let apart = log(format!("Date,Time,T\n{}", lines(9, |row| format!("2024-03-01,10:00:0{row},20.5"))));
    assert_eq!((each(&apart, "name"), &apart["end_s"]), (json!(["T"]), &json!(8.0)));
}

#[test]
fn with_no_header_an_even_first_column_is_the_time() {
    let found = log(rows(100));
    assert_eq!((each(&found, "name"), &found["end_s"]), (json!(["c2", "c3"]), &json!(0.099)));
    let kept = inspect(rows(100), "--time none").ok().json();
    assert_eq!((each(&kept, "name"), codes(&kept)), (json!(["c1", "c2", "c3"]), vec!["no-time"]));
    let named = inspect(rows(100), "--as log --names t,Fz[N],").ok().json();
    assert_eq!((each(&named, "name"), each(&named, "unit")), (json!(["Fz", "c3"]), json!(["N", null])));
}

#[test]
fn with_no_time_samples_are_counted_unless_a_rate_is_known() {
    let text = format!("Sample,Fz,T\n{}", lines(101, |row| format!("{row},{}.5,20", row % 3)));
    let counted = log(&text);
    assert_eq!(
        (codes(&counted), &counted["end_s"], each(&counted, "name")),
        (vec!["no-time"], &json!(null), json!(["Fz", "T"]))
    );
    assert_eq!(inspect(&text, "--rate 50").ok().json()["end_s"], 2.0);
    assert_eq!(log(format!("# fs = 0.2 kHz\n{text}"))["end_s"], 0.5);
    assert_eq!(inspect(&text, "--time Sample --time-unit ms").ok().json()["end_s"], 0.1);
    inspect(&text, "--rate 0").fails(2, &["rate"]);
    inspect(&text, "--time Smaple").fails(1, &["Did you mean `Sample`"]);
}

#[test]
fn guesses_that_could_be_wrong_are_said() {
    let whole_steps = log(format!("time,Fz\n{}", lines(50, |row| format!("{},1.5", row * 20))));
    assert_eq!(codes(&whole_steps), ["assumed"]);
    let thousands = format!("Fx;Fz\n{}", lines(50, |row| format!("1,{};2,500", 100 + row % 2)));
    assert_eq!(codes(&log(&thousands)), ["assumed", "no-time"]);
    assert_eq!(inspect(&thousands, "--rate 1 --decimal point").ok().json()["channels"][1]["mean"], 2500.0);
    let gap = log(format!(
        "t,Fz\n{}",
        lines(100, |row| format!("{:.1},1", row as f64 / 10.0 + if row > 50 { 9.0 } else { 0.0 }))
    ));
    assert_eq!(codes(&gap), ["uneven-time"]);
    inspect(format!("t,Fz\n{}", lines(50, |row| format!("0,{row:03},12,5"))), "--as log")
        .fails(1, &["line 1", "both the separator"]);
}

#[test]
fn a_decimal_comma_is_found_after_an_idle_of_zeros() {
    let found = log(format!("Fx;Fz\n{}", lines(40_000, |row| if row < 30_000 { "0;0" } else { "1,125;-2,5" }.into())));
    assert_eq!(each(&found, "mean"), json!([1.125 / 4.0, -2.5 / 4.0]));
}

#[test]
fn one_column_may_have_a_decimal_comma() {
    let found = log(format!("Fz\n{}", lines(300, |row| format!("{},5", row % 2))));
    assert_eq!((each(&found, "name"), each(&found, "mean")), (json!(["Fz"]), json!([1.0])));
}

#[test]
fn the_codes_of_an_open_sensor_are_missing_values() {
    let readings = ["20", "9.9E+37", "-9.9E+37", "-9999", "OVER", "NaN", "", "-1", "22"];
    let found =
        inspect(format!("t,Tip [°C]\n{}", lines(9, |row| format!("{row},{}", readings[row]))), "--as log --missing -1")
            .ok()
            .json();
    assert_eq!((&found["channels"][0]["missing"], codes(&found)), (&json!(7), vec!["missing-values"]));
    near(&found["channels"][0]["mean"], 21.0, 0.0);
}

#[test]
fn options_override_the_header() {
    let text = format!("a,b,c\nTime,101,102\nnot,this,one\n{}", rows(20));
    assert_eq!(each(&inspect(&text, "--as log --header 2").ok().json(), "name"), json!(["101", "102"]));
    assert_eq!(inspect(&text, "--as log --skip 13").ok().json()["rows"], 10);
    assert_eq!(
        each(&inspect(rows(20).replace(',', "~"), "--as log --separator ~").ok().json(), "name"),
        json!(["c2", "c3"])
    );
}

#[test]
fn inspect_tells_a_log_from_a_table_and_says_what_it_understood() {
    let lab = Lab::new();
    lab.write("log.csv", format!("{HEADER}{}", rows(50)))
        .write("runs.csv", "v,f,time [min]\n100,0.1,50\n150,0.2,20\n200,0.1,9\n");
    let shown = lab.run("inspect log.csv").ok().stdout;
    for fact in ["a log of 50 samples", "column Time, in seconds", "1000 Hz", "comma", "Tip"] {
        assert!(shown.contains(fact), "{fact}: {shown}");
    }
    assert!(lab.run("inspect runs.csv").ok().stdout.contains("a table of 3 rows"));
}

#[test]
fn headers_are_found_in_unusual_places() {
    let body = |row: &dyn Fn(String) -> String| lines(300, |at| row(format!("{:.2}", at as f64 / 100.0)));
    for (name, text) in [
        (
            "settings between",
            format!("Time,Fz\ns,N\nZero 0,Zero 1\nAvg,Avg\n{}", body(&|time| format!("{time},-100.125"))),
        ),
        ("doubled tabs", format!("Time\tFz\n{}", body(&|time| format!("\t{time}\t\t-100.125")))),
        ("spaces over tabs", format!("Time Fz\n{}", body(&|time| format!("{time}\t-100.125")))),
        ("row numbers", format!(",t,Fz\n{}", lines(300, |at| format!("{at},{at}e-2,-100.125")))),
        ("time last", format!("phase,Fz,Time\n{}", body(&|time| format!("cut,-100.125,{time}")))),
        ("padded sign", format!("t,Fz\n{}", body(&|time| format!("{time},- 100.125")))),
        ("typeset minus", format!("t,Fz\n{}", body(&|time| format!("{time},−100.125")))),
    ] {
        let found = log(text);
        assert_eq!(
            json!([each(&found, "name"), each(&found, "mean"), found["end_s"], found["warnings"]]),
            json!([["Fz"], [-100.125], 2.99, []]),
            "{name}"
        );
    }
}

#[test]
fn only_a_column_that_keeps_time_is_the_time() {
    let surface = log(format!("T_s,Cycle time [s],Fz\n{}", lines(300, |row| format!("2{}.5,5,1.5", row % 3))));
    assert_eq!((each(&surface, "name"), codes(&surface)), (json!(["T_s", "Cycle time", "Fz"]), vec!["no-time"]));
    assert_eq!(log(lines(400, |row| format!("{:.3},1.5", row as f64 / 2500.0)))["end_s"], 0.16);
    near(
        &log(format!("timestamp,Fz\n{}", lines(300, |row| format!("{},1.5", 1_700_000_000_000 + row as u64 * 10))))["rate_hz"],
        100.0,
        1e-4,
    );
    inspect(rows(100).repeat(2), "").fails(1, &["line 101", "backwards"]);
    inspect("Time,Fz\n0,1.5\n0,2.5\n0,1.5\n", "--as log").fails(1, &["same time", "--rate"]);
}

#[test]
fn pairs_of_whole_numbers_are_told_from_decimal_commas() {
    assert_eq!(each(&log(lines(300, |row| format!("{},05", row % 2))), "max"), json!([1.05]));
    assert_eq!(
        each(&log(format!("My log\n{}", lines(300, |row| format!("7,{}", row % 20)))), "max"),
        json!([7.0, 19.0])
    );
    assert_eq!(codes(&log(lines(300, |_| "12,5".into()))), ["assumed", "no-time"]);
}

#[test]
fn a_last_channel_may_stop_early() {
    let found =
        log(format!("t,Fz,T\n{}", lines(400, |row| format!("{row}e-2,1.5{}", if row < 50 { ",20.5" } else { "" }))));
    assert_eq!((each(&found, "mean"), each(&found, "missing")), (json!([1.5, 20.5]), json!([0, 350])));
}
