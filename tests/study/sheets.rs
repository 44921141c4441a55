//! Run sheets and patterns of file names, sound and bad.

use crate::common::{Lab, codes, near};
use crate::{CONDITIONS, FIT, force, is_the_true_law, log};

/// Five logs named by their conditions, a sheet of them, and a study with these keys.
fn campaign(keys: &str) -> Lab {
    let (lab, mut sheet) = (Lab::new(), "v,f,File\n".to_string());
    for (v, f) in CONDITIONS {
        lab.write(&format!("logs/v{v}_f{f}.csv"), log("Fz [N]", &[force(v, f)]));
        sheet += &format!("{v},{f},logs/v{v}_f{f}.csv\n");
    }
    lab.write("runs.csv", sheet).write("study.toml", format!("{keys}\n{FIT}"));
    lab
}

#[test]
fn a_sheet_and_a_pattern_give_the_same_law() {
    is_the_true_law(&campaign("runs = 'runs.csv'").json("run .")["fits"]["force"]);
    let lab = campaign("logs = 'logs/v{v}_f{f}.csv'");
    let result = lab.write("logs/v40_f0.1 (copy).csv", "").json("run .");
    is_the_true_law(&result["fits"]["force"]);
    assert_eq!(codes(&result), ["skipped-logs"]);
    lab.write("logs/v40_f015.csv", "").run("run .").fails(1, &["`015`", "decimal point"]);
}

#[test]
fn a_sheet_from_windows_finds_its_logs() {
    let lab = campaign("runs = 'runs.csv'");
    lab.write(
        "runs.csv",
        lab.read("runs.csv")
            .replace("logs/v", "Logs\\V")
            .replace(',', ";")
            .replace("0.1;", "0,1;")
            .replace("0.2;", "0,2;")
            .replace("0.3;", "0,3;"),
    );
    is_the_true_law(&lab.json("run .")["fits"]["force"]);
}

#[test]
fn every_bad_log_is_reported_at_once_and_skipped_only_when_asked() {
    let lab = campaign("runs = 'runs.csv'");
    lab.write(
        "runs.csv",
        lab.read("runs.csv") + "50,0.2,gone.csv\n60,0.2,empty.csv\n80,0.2,other.csv\n90,0.2,two.csv\n",
    );
    lab.write("empty.csv", "")
        .write("other.csv", log("Fx [N]", &[300.0]))
        .write("two.csv", log("Fz [N]", &[300.0, 500.0]));
    lab.run("run .")
        .fails(1, &["4 logs", "gone.csv", "empty.csv", "no channel `Fz`", "two.csv: it has 2 cuts", "--skip-bad"]);
    assert!(!lab.path("results").exists());
    let result = lab.json("run . --skip-bad");
    is_the_true_law(&result["fits"]["force"]);
    assert!(codes(&result["fits"]["force"]).contains(&"skipped-logs"));
}

#[test]
fn rows_may_name_cuts_and_windows_of_one_log() {
    let lab = Lab::new();
    lab.write("all.csv", log("Fz [daN]", &CONDITIONS.map(|(v, f)| force(v, f))))
        .write("study.toml", format!("runs = 'runs.csv'\n{FIT}"));
    let rows = CONDITIONS
        .iter()
        .zip(["1,", "2,", "3,", ",15.5:17.5", "last,"])
        .map(|((v, f), pick)| format!("{v},{f},all.csv,{pick}\n"));
    let law = &lab.write("runs.csv", "v,f,file,cut,window\n".to_string() + &rows.collect::<String>()).json("run .")["fits"]
        ["force"];
    is_the_true_law(law);
    near(&law["constant"]["value"], 30_000.0, 100.0);
    assert!(
        codes(&lab.write("runs.csv", lab.read("runs.csv").replace("last", "1")).json("run ."))
            .contains(&"false-replicates")
    );
}

#[test]
fn typed_values_stand_and_a_feed_named_fz_is_no_force() {
    let lab = campaign("runs = 'runs.csv'");
    let with = |header: &str, cell: &str| {
        lab.read("runs.csv")
            .lines()
            .enumerate()
            .map(|(at, line)| format!("{line},{}\n", if at == 0 { header } else { cell }))
            .collect::<String>()
    };
    let (feeds, typed) =
        (with("fz", "0.05"), with("Fz [kN]", "") + &format!("55,0.15,,{}\n", force(55.0, 0.15) / 1000.0));
    is_the_true_law(&lab.write("runs.csv", feeds).json("run .")["fits"]["force"]);
    let law = &lab.write("runs.csv", typed).json("run .")["fits"]["force"];
    is_the_true_law(law);
    assert_eq!((&law["runs"], &law["response"]["unit"]), (&6.into(), &"kN".into()));
}

#[test]
fn bad_studies_are_named() {
    let lab = campaign("runs = 'runs.csv'");
    let sound = lab.read("study.toml");
    let optimize = "[optimize]\nlimit = [{ model = 'forse', max = 1 }]";
    let cases: [(String, &[&str]); 6] = [
        (sound.replace("response", "responce"), &["study.toml, line 4", "Did you mean `response`?"]),
        (sound.replace("'Fz'", "'Fzz'"), &["`Fzz`", "Did you mean `Fz`?"]),
        (format!("{sound}{optimize}"), &["Did you mean `force`?"]),
        (format!("{sound}{FIT}"), &["two fits are named `force`"]),
        (sound.replace("'force'", "'Optimum'"), &["written over"]),
        (FIT.into(), &["`runs` and `logs`"]),
    ];
    for (study, words) in cases {
        lab.write("bad/study.toml", "").write("study.toml", study).run("run .").fails(1, words);
    }
}

#[test]
fn results_never_land_on_an_input_or_outside_their_folder() {
    let lab = campaign("runs = 'runs.csv'");
    let sheet = lab.read("runs.csv");
    lab.run("run . --out .").fails(1, &["runs.csv", "overwrite"]);
    assert!(lab.read("runs.csv") == sheet && !lab.path("force.json").exists());
    lab.write("study.toml", lab.read("study.toml").replace("'force'", "'../up'")).run("run .").ok();
    assert!(lab.path("results/_.._up.json").exists());
    let renamed = lab.write("study.toml", lab.read("study.toml").replace("'../up'", "'force'")).json("run .");
    assert_eq!(codes(&renamed), ["stale-results"]);
}

#[test]
fn a_study_with_no_feasible_point_still_writes_its_laws() {
    let lab = campaign("runs = 'runs.csv'");
    let optimize = "[optimize]\nrange = { v = [40, 120], f = [0.1, 0.3] }\nlimit = [{ model = 'force', max = 10 }]";
    assert_eq!(lab.write("study.toml", lab.read("study.toml") + optimize).run("run .").code, 3);
    assert!(lab.path("results/force.json").exists() && lab.read("results/optimum.json").contains("infeasible"));
}
