//! The command itself: its output, its files, and bad logs.

use crate::common::{Lab, codes};
use crate::synthetic::{has_values, log, on};

fn cut(level: f64) -> String {
    log("Fz [N]", 1000, |t, noise| [level * on(t, 2.0, 8.0) + noise])
}

#[test]
fn the_text_and_the_json_say_the_same() {
    let lab = Lab::new();
    lab.write("a.csv", log("Fz [N]", 1000, |t, _| [12.0 + 500.0 * on(t, 2.0, 8.0)]));
    let text = lab.run("reduce a.csv").ok().stdout;
    assert!(text.starts_with("a.csv: ") && text.contains("500.00") && text.contains("12.0"), "{text}");
    let result = lab.json("reduce a.csv");
    let cut = &result["cuts"][0];
    assert_eq!((&cut["file"], &cut["cut"], &cut["channels"][0]["unit"]), (&"a.csv".into(), &1.into(), &"N".into()));
    assert_eq!(result["logs"][0]["hash"].as_str().unwrap().len(), 32);
    has_values(&result, "Fz", &[500.0], 1e-9);
}

#[test]
fn tables_made_apart_join_into_the_table_made_at_once() {
    let lab = Lab::new();
    lab.write("a.csv", cut(300.0)).write("b.csv", cut(400.0));
    for line in ["a.csv -o first.csv", "b.csv -o second.csv", "a.csv b.csv -o both.csv --threads 1"] {
        lab.run(&format!("reduce {line}")).ok();
    }
    let second = lab.read("second.csv");
    let (header, rows) = second.split_once('\n').unwrap();
    assert_eq!(header, "file,cut,start_s,end_s,Fz [N],Fz_se [N],warnings");
    assert_eq!(lab.read("first.csv") + rows, lab.read("both.csv"));
}

#[test]
fn an_input_is_never_overwritten() {
    let lab = Lab::new();
    lab.write("a.csv", cut(300.0));
    lab.run("reduce a.csv -o ./a.csv").fails(1, &["overwrite"]);
    assert_eq!(lab.read("a.csv"), cut(300.0));
}

#[test]
fn every_bad_log_is_reported_at_once_and_skipped_only_when_asked() {
    let lab = Lab::new();
    lab.write("good.csv", cut(300.0)).write("empty.csv", "").write("idle.csv", cut(0.0));
    let line = "reduce empty.csv good.csv idle.csv gone.csv -o out.csv";
    lab.run(line).fails(1, &["3 of 4 logs", "empty.csv", "idle.csv", "gone.csv", "--skip-bad"]);
    assert!(!lab.path("out.csv").exists());
    let result = lab.json(&format!("{line} --skip-bad"));
    has_values(&result, "Fz", &[300.0], 0.005);
    assert_eq!(codes(&result), ["skipped-logs"; 3]);
    lab.run("reduce empty.csv idle.csv --skip-bad").fails(1, &["2 of 2 logs"]);
}

#[test]
fn a_wrong_window_or_channel_is_explained() {
    let lab = Lab::new();
    lab.write("a.csv", cut(300.0));
    lab.run("reduce a.csv --window 5:2").fails(2, &["does not end after it starts"]);
    lab.run("reduce a.csv --window 5").fails(2, &["2.0:5.5"]);
    lab.run("reduce a.csv --window 20:30").fails(1, &["a.csv", "9.99"]);
    assert!(lab.run("reduce a.csv --window 3:30").ok().stderr.contains("past the log"));
    lab.run("reduce a.csv -o cuts.xlsx").fails(2, &["workbook", ".csv"]);
    lab.run("reduce a.csv --idle 3:4").fails(1, &["overlaps the cut"]);
    lab.run("reduce a.csv --channels Fy").fails(1, &["Fy", "Fz"]);
}

#[test]
fn the_library_reduces_one_file() {
    let lab = Lab::new();
    lab.write("a.csv", cut(3.0));
    let options: cutfit::ReduceOptions =
        toml::from_str("window = [3, 7]\nidle = [[0, 1.9], [8.1, 10]]\n[channel.Fz]\nscale = 100").unwrap();
    let reduction = cutfit::reduce(lab.path("a.csv"), &Default::default(), &options).unwrap();
    let reading = reduction.cuts[0].channel("fz").unwrap();
    assert!((reading.value.unwrap() - 300.0).abs() < 3.0 * reading.std_error.unwrap());
}
