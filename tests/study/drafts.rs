//! `cutfit init`.

use crate::common::{Lab, codes, near, reference};
use crate::{CONDITIONS, force, is_the_true_law, log};

#[test]
fn conditions_in_names_make_a_study_that_runs_at_once() {
    let lab = Lab::new();
    for (run, (v, f)) in CONDITIONS.into_iter().enumerate() {
        let name = format!("run{run}_v{v}_f{}_ap2.csv", f.to_string().replace('.', "p"));
        lab.write(&format!("steel/force/{name}"), log("Fz [N]", &[force(v, f)]));
        lab.write(&format!("steel/torque/{name}"), log("Mz [N·m]", &[force(v, f) * 1.5]));
    }
    let draft = lab.write("steel/notes.txt", "A fresh edge for each run.").json("init steel");
    assert_eq!((&draft["runs"], codes(&draft)), (&5.into(), vec!["skipped-logs"]));
    let result = lab.json("run steel");
    ["Fz", "Mz"].iter().for_each(|name| is_the_true_law(&result["fits"][name]));
    lab.run("init steel").fails(1, &["already has a study"]);
}

#[test]
fn plain_names_leave_the_conditions_to_fill_in() {
    let lab = Lab::new();
    for run in [1, 2, 10] {
        lab.write(
            &format!("test{run}.csv"),
            log("Fz [N]", &vec![100.0 * f64::from(run); if run == 2 { 2 } else { 1 }]),
        );
    }
    assert!(lab.run("init . --decimal point").ok().stdout.contains("Fill in v, f and ap"));
    assert_eq!(
        lab.read("runs.csv"),
        "v [m/min],f [mm/rev],ap [mm],file,cut\n,,,test1.csv,1\n,,,test2.csv,1\n,,,test2.csv,2\n,,,test10.csv,1\n"
    );
    assert!(lab.read("study.toml").contains("[read]\ndecimal = \"point\""));
    lab.run("run .").fails(1, &["missing value"]);
}

#[test]
fn a_lone_log_says_how_to_name_the_runs_in_it() {
    let draft = Lab::new().write("campaign.csv", log("Fz [N]", &[100.0])).json("init .");
    assert!(draft["warnings"][0]["message"].as_str().unwrap().contains("`channel Fz`"));
}

#[test]
fn a_sheet_that_is_there_is_kept() {
    let (lab, sheet) = (Lab::new(), include_str!("../../datasets/boring-torque/runs.csv"));
    lab.write("runs.csv", sheet).run("init .").ok();
    assert_eq!((lab.read("runs.csv").as_str(), &lab.json("run .")["fits"]["M"]["dof"]), (sheet, &2.into()));
    Lab::new().run("init .").fails(1, &["no log"]);
}

/// Logs of the assumed law 2000·f^0.75·ap, with names from `name`, which gets each decimal with a point.
fn folder(depths: &[f64], repeats: usize, name: impl Fn(f64, f64, usize) -> String) -> Lab {
    let lab = Lab::new();
    for (f, &ap) in [0.1_f64, 0.2].into_iter().flat_map(|f| depths.iter().map(move |ap| (f, ap))) {
        for repeat in 1..=repeats {
            lab.write(
                &(name(f, ap, repeat) + ".csv"),
                log("Fz [N]", &[2000.0 * f.powf(0.75) * ap + 0.01 * repeat as f64]),
            );
        }
    }
    lab
}

#[test]
fn a_folders_names_are_read_in_one_convention() {
    for mark in ["_", "-"] {
        let lab = folder(&[1.0, 1.5, 2.5], 1, |f, ap, _| format!("f{f}_ap{ap}").replace('.', mark));
        assert_eq!(codes(&lab.json("init .")), ["assumed"]);
        near(&lab.json("run .")["fits"]["Fz"]["constant"]["value"], 2000.0, 1.0);
    }
    let lab = folder(&[1.0, 3.0], 2, |f, ap, repeat| format!("f{f}_ap{ap}_{repeat}"));
    lab.write("study.toml", "logs = 'f{f}_ap{ap}*.csv'\n[[fit]]\nresponse = 'Fz'\nfactors = ['f', 'ap']");
    near(&lab.json("run .")["fits"]["Fz"]["constant"]["value"], 2000.0, 1.0);

    let lab = folder(&[1.0, 3.0], 2, |f, ap, repeat| format!("f{f}_ap{ap}_{repeat}").replace('.', "_"));
    assert_eq!(lab.json("init .")["to_fill"], serde_json::json!(["ap"]));
}

#[test]
fn names_that_count_drills_and_holes_give_a_law_of_wear() {
    let lab = Lab::new();
    for (drill, hole) in [(1, 1), (1, 5), (1, 19), (3, 2), (3, 10), (10, 4), (10, 11), (10, 15)] {
        lab.write(
            &format!("d{drill}h{hole}.csv"),
            log("Fz [N]", &[(300.0 + f64::from(drill)) * f64::from(hole).powf(0.2)]),
        );
    }
    let draft = lab.json("init .");
    assert_eq!(
        (&draft["factors"], &draft["by"], &draft["to_fill"]),
        (&["h"].into(), &"d".into(), &serde_json::json!([]))
    );
    near(&lab.json("run .")["fits"]["Fz"]["factors"][0]["exponent"], 0.2, 1e-3);
}

#[test]
#[ignore = "needs CUTFIT_REFERENCE_DATA"]
fn real_folders_give_studies_that_run_at_once() {
    let drafted = |name: &str| {
        let lab = Lab::new();
        for entry in std::fs::read_dir(reference(&format!("logs/{name}"))).unwrap().map(Result::unwrap) {
            lab.write(entry.file_name().to_str().unwrap(), std::fs::read(entry.path()).unwrap());
        }
        lab.run("init .").ok();
        lab.json("run .")["fits"].clone()
    };
    near(&drafted("milling-dynoware")["Fx"]["factors"][0]["exponent"], 0.734, 0.01);
    let thrust = &drafted("drilling-holes")["c1"];
    assert_eq!(
        (&thrust["factors"][0]["name"], &thrust["grouped_by"], &thrust["runs"]),
        (&"h".into(), &"d".into(), &21.into())
    );
}
