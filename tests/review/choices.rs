//! What a choice does to a study, and when it stops holding.

use cutfit::{Choice, Review};
use serde_json::{Value, json};

use crate::common::{Lab, codes, near, project};
use crate::{FEEDS, campaign, during, force, log};

/// Changes the choice of the run at this position.
fn choose(lab: &Lab, at: usize, change: impl Fn(&mut Choice)) -> cutfit::Result<()> {
    let review = Review::open(lab.path(""))?;
    let run = &review.runs()?[at];
    let mut choice = run.choice.clone();
    change(&mut choice);
    review.choose(run, choice)
}

fn law(lab: &Lab) -> Value {
    lab.json("run .")["fits"]["force"].take()
}

fn exponent(law: &Value) -> f64 {
    law["factors"][0]["exponent"].as_f64().unwrap()
}

fn value(lab: &Lab, at: usize) -> f64 {
    Review::open(lab.path("")).unwrap().runs().unwrap()[at].cut.as_ref().unwrap().channels[0].value.unwrap()
}

#[test]
fn a_moved_window_gives_the_true_law_and_is_on_record() {
    let lab = campaign();
    let before = exponent(&law(&lab));
    let inputs = || ["runs.csv", "6.csv", "study.toml"].map(|name| lab.read(name));
    let untouched = inputs();
    choose(&lab, 5, |choice| (choice.window, choice.reason) = (Some((1.6, 2.4)), Some("<b>edge</b>".into()))).unwrap();
    let after = law(&lab);
    assert!(before > 0.9 && (exponent(&after) - 0.8).abs() < 1e-3, "{before} {after}");
    assert_eq!(
        after["source"]["review"],
        json!([{"row": 6, "file": "6.csv", "verdict": "moved", "window": [1.6, 2.4], "reason": "<b>edge</b>"}])
    );
    let report = lab.read("results/report.html");
    assert!(report.contains("&lt;b&gt;edge") && !report.contains("<b>edge"));
    assert!(report.contains("without them") && report.contains(&format!("{before:.4}")));
    assert_eq!(inputs(), untouched);
    let on_the_page = Review::open(lab.path("")).unwrap().results(false).unwrap();
    assert_eq!(serde_json::to_value(on_the_page.law("force")).unwrap(), after);
}

#[test]
fn a_run_is_left_out_only_with_a_reason_and_even_if_its_log_is_broken() {
    let lab = campaign();
    lab.write("6.csv", "no log").run("run .").fails(1, &["6.csv"]);
    let runs = Review::open(lab.path("")).unwrap().runs().unwrap();
    assert!(runs[5].error.is_some() && runs[..5].iter().all(|run| run.cut.is_some()));
    assert!(choose(&lab, 5, |choice| choice.left_out = true).unwrap_err().to_string().contains("reason"));
    choose(&lab, 5, |choice| (choice.left_out, choice.reason) = (true, Some("logger died".into()))).unwrap();
    let law = law(&lab);
    near(&law["factors"][0]["exponent"], 0.8, 1e-3);
    assert_eq!((&law["runs"], &law["source"]["review"][0]["verdict"]), (&json!(5), &json!("left-out")));
    assert!(!codes(&law).contains(&"dropped-rows") && lab.read("results/runs.csv").contains("left-out"));
}

#[test]
fn a_choice_whose_log_has_changed_is_reported_and_not_applied() {
    let lab = campaign();
    let before = exponent(&law(&lab));
    choose(&lab, 5, |choice| choice.window = Some((1.6, 2.4))).unwrap();
    let after = law(lab.write("6.csv", lab.read("6.csv") + "10,12\n"));
    near(&after["factors"][0]["exponent"], before, 1e-3);
    assert!(codes(&after).contains(&"stale-review") && after["source"]["review"].is_null());
    assert!(Review::open(lab.path("")).unwrap().runs().unwrap()[5].lapsed.is_some());
}

#[test]
fn an_accepted_run_is_not_doubtful_while_its_window_stays() {
    let lab = campaign();
    let jam = |time: f64| force(0.4) * (during(time, 1.5, 8.5) + 0.4 * during(time, 4.5, 5.2));
    let doubted = lab.write("6.csv", log(jam)).json("run .");
    assert!(codes(&doubted).contains(&"doubtful") && doubted["warnings"].to_string().contains("cutfit review"));
    choose(&lab, 5, |choice| choice.accepted = true).unwrap();
    assert!(!codes(&lab.json("run .")).contains(&"doubtful"));
    let moved = lab.write("study.toml", lab.read("study.toml") + "[reduce]\nwindow = [2, 3]\n").json("run .");
    assert!(codes(&moved).contains(&"stale-review"));
}

#[test]
fn choices_follow_their_logs_when_the_sheet_is_sorted() {
    let lab = campaign();
    choose(&lab, 5, |choice| choice.window = Some((1.6, 2.4))).unwrap();
    let rows = Vec::from_iter(lab.read("runs.csv").lines().skip(1).map(String::from));
    lab.write("runs.csv", format!("f,file\n{}\n", Vec::from_iter(rows.into_iter().rev()).join("\n")));
    near(&law(&lab)["factors"][0]["exponent"], 0.8, 1e-3);
}

#[test]
fn another_cut_or_another_idle_can_be_chosen() {
    let lab = campaign();
    lab.write("1.csv", log(|time| 900.0 * during(time, 1.0, 4.0) + force(FEEDS[0]) * during(time, 6.0, 9.0)));
    lab.run("run .").fails(1, &["no cut is named"]);
    assert!(choose(&lab, 0, |choice| choice.cut = Some(3)).unwrap_err().to_string().contains("no cut 3"));
    choose(&lab, 0, |choice| choice.cut = Some(2)).unwrap();
    assert!((value(&lab, 0) - force(FEEDS[0])).abs() < 0.5);
    choose(&lab, 1, |choice| (choice.window, choice.idle) = (Some((2.0, 8.0)), Some(Vec::new()))).unwrap();
    assert!((value(&lab, 1) - force(FEEDS[1]) - 12.0).abs() < 0.5);
}

#[test]
fn a_lagging_temperature_keeps_its_own_window() {
    let heat = |time: f64| 20.0 + 300.0 * (1.0 - (-(time - 1.5).max(0.0) / 0.8).exp());
    let rows = (0..850)
        .map(|at| f64::from(at) / 100.0)
        .map(|time| format!("{time},{},{:.2}\n", 500.0 * during(time, 1.5, 9.0), heat(time)));
    let lab = Lab::new();
    lab.write("log.csv", format!("time [s],Fz [N],T [°C]\n{}", String::from_iter(rows)));
    let temperature =
        || Review::open(lab.path("")).unwrap().runs().unwrap()[0].cut.as_ref().unwrap().channels[1].value.unwrap();
    choose(&lab, 0, |choice| choice.window = Some((1.6, 3.0))).unwrap();
    assert!((temperature() - 320.0).abs() < 1.0);
    choose(&lab, 0, |choice| choice.temperature_window = Some((0.0, 1.0))).unwrap();
    assert_eq!((temperature(), value(&lab, 0)), (20.0, 500.0));
}

#[test]
fn one_reviewer_does_not_undo_anothers_work_or_comments() {
    let lab = campaign();
    let [first, second] = [(); 2].map(|()| Review::open(lab.path("")).unwrap());
    let seen = second.runs().unwrap();
    let mut accept = Choice::default();
    accept.accepted = true;
    first.choose(&first.runs().unwrap()[0], accept.clone()).unwrap();
    lab.write("review.toml", lab.read("review.toml").replace("accepted = true", "accepted = true # by eye"));
    std::thread::scope(|scope| {
        seen[1..].iter().for_each(|run| _ = scope.spawn(|| second.choose(run, accept.clone()).unwrap()))
    });
    assert!(second.choose(&seen[0], Choice::default()).unwrap_err().to_string().contains("changed elsewhere"));
    assert!(
        first.runs().unwrap().iter().all(|run| run.choice.accepted) && lab.read("review.toml").contains("# by eye")
    );
}

#[test]
fn a_bare_folders_choices_hold_in_the_study_that_is_drafted_from_it() {
    let (lab, logs) = (Lab::new(), campaign());
    for (row, feed) in (1..).zip(FEEDS) {
        lab.write(&format!("f{feed:.2}.csv"), logs.read(&format!("{row}.csv")));
    }
    choose(&lab, 5, |choice| choice.window = Some((1.6, 2.4))).unwrap();
    lab.run("init .").ok();
    near(&lab.json("run .")["fits"]["Fz"]["factors"][0]["exponent"], 0.8, 1e-3);
}

#[test]
fn a_broken_file_of_choices_is_refused_and_kept() {
    let lab = campaign();
    let entry = "[[choice]]\nfile = '6.csv'\nxxh128 = ''\n";
    for (text, words) in [
        (format!("{entry}windw = [1, 2]\n"), "`window`"),
        (format!("{entry}window = [2, 1]\n"), "does not end after it starts"),
        (format!("{entry}{entry}"), "two choices"),
        ("version = 2\n".into(), "Update cutfit"),
        ("<<<<<<< HEAD\n".into(), "line 1"),
    ] {
        lab.write("review.toml", &text).run("run .").fails(1, &["review.toml", words]);
        assert!(choose(&lab, 0, |choice| choice.accepted = true).is_err() && lab.read("review.toml") == text);
    }
}

#[test]
fn the_frozen_file_of_version_1_is_applied_whole() {
    let lab = campaign();
    lab.write("review.toml", std::fs::read(project("tests/review/released/1/review.toml")).unwrap());
    let law = law(&lab);
    let verdicts = Vec::from_iter(law["source"]["review"].as_array().unwrap().iter().map(|run| run["verdict"].clone()));
    assert_eq!(verdicts, ["accepted", "moved", "left-out", "moved"]);
    near(&law["factors"][0]["exponent"], 0.8, 1e-3);
}
