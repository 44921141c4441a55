//! `cutfit init`.

use crate::common::{Lab, codes};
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
fn a_sheet_that_is_there_is_kept() {
    let (lab, sheet) = (Lab::new(), include_str!("../../datasets/boring-torque/runs.csv"));
    lab.write("runs.csv", sheet).run("init .").ok();
    assert_eq!((lab.read("runs.csv").as_str(), &lab.json("run .")["fits"]["M"]["dof"]), (sheet, &2.into()));
    Lab::new().run("init .").fails(1, &["no log"]);
}
