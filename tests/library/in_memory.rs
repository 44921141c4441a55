//! What a program builds in memory gives what the command gives from files.

use cutfit::*;
use serde_json::{Value, json, to_value};

use crate::common::{Lab, project};

fn bytes(path: &str) -> Vec<u8> {
    std::fs::read(project(&format!("datasets/{path}"))).unwrap()
}

fn table(path: &str) -> Table {
    Table::from_bytes("runs.csv", bytes(path), &ReadOptions::default()).unwrap()
}

#[track_caller]
fn as_command(lab: &Lab, line: &str, result: Result<impl serde::Serialize + std::fmt::Display>) {
    let result = result.unwrap();
    assert_eq!(to_value(&result).unwrap(), lab.json(line), "{line}");
    assert_eq!(result.to_string(), lab.run(line).stdout, "{line}");
}

#[test]
fn a_law_is_fitted_and_used_as_by_the_commands() {
    const PRINTED: &str = "M=0.306*D^1.11*f^0.40*ap^0.85*v^0.055";
    let (lab, runs) = (Lab::new(), table("boring-torque/runs.csv"));
    let law = fit(&runs, &FitOptions::new("M", &["D", "f", "ap", "v"])).unwrap();
    lab.write("runs.csv", bytes("boring-torque/runs.csv"));
    law.save(lab.path("law.json")).unwrap();
    as_command(&lab, "fit runs.csv -y M -x D,f,ap,v", Ok(&law));
    as_command(&lab, "predict law.json --table runs.csv", law.predict_table(&runs, &Default::default()));
    as_command(&lab, "check law.json runs.csv", check(&law, &runs, &Default::default()));
    as_command(&lab, &format!("compare law.json {PRINTED}"), compare(&law, &Law::from_formula(PRINTED).unwrap(), 0.95));

    let job = Job::default().range("D", 16.0, 24.0).range("f", 0.12, 0.32).fixed("ap", 3.0).fixed("v", 20.0);
    let line = "plan --range D=16:24,f=0.12:0.32 --fixed ap=3,v=20 --max law.json=18";
    as_command(&lab, line, plan(&job.at_most("M ≤ 18", law.clone(), 18.0), &Default::default()));

    let mut options = ExportOptions::default();
    options.to = Some(ExportFormat::Latex);
    assert_eq!(export(&law, &options).unwrap(), lab.run("export law.json --to latex").stdout.as_bytes());
    assert_eq!(to_value(law.covariance()).unwrap(), lab.json("fit runs.csv --law torque")["covariance"]);
}

#[test]
fn a_log_is_the_same_from_bytes_a_reader_and_slices() {
    let (content, read, options) = (bytes("synthetic-tutorial/logs/run01.csv"), Default::default(), Default::default());
    let lab = Lab::new();
    lab.write("cut.csv", &content);
    let stream = [Recording::reader("cut.csv", std::io::Cursor::new(content.clone()))];
    as_command(&lab, "reduce cut.csv", reduce_all(&stream, &read, &options, false));
    assert_eq!(reduce_all(&stream, &read, &options, false).unwrap_err().kind(), ErrorKind::Usage);
    as_command(
        &lab,
        "reduce cut.csv",
        reduce_all(&[Recording::bytes("cut.csv", &content[..])], &read, &options, false),
    );

    let samples = Table::from_bytes("cut.csv", content, &read).unwrap();
    let column = |(header, _): (String, _)| {
        (header.clone(), Vec::from_iter(samples.numbers(&header).unwrap().into_iter().flatten()))
    };
    let columns = Recording::columns("cut.csv", samples.columns().map(column));
    let own = to_value(reduce_all(&[columns], &read, &options, false).unwrap()).unwrap();
    let value = |result: &Value| result["cuts"][0]["channels"][0]["value"].clone();
    crate::common::near(&value(&own), value(&lab.json("reduce cut.csv")).as_f64().unwrap(), 1e-9);
}

fn study() -> Study {
    let mut study = Study::default().runs(table("synthetic-boring/runs.csv"));
    for name in (1..=12).flat_map(|run| ["torque", "temperature"].map(|it| format!("logs/synthetic-{it}-{run:02}.csv")))
    {
        study = study.with_log(Recording::bytes(&name, bytes(&format!("synthetic-boring/{name}"))));
    }
    study
        .fit("torque", FitOptions::new("Mz", &["D", "f", "ap", "v"]))
        .fit("temperature", FitOptions::new("Theta", &["v", "f", "ap"]))
}

#[test]
fn a_study_needs_no_file() {
    let limits = json!([
        {"name": "torque", "model": "torque", "max": 16},
        {"name": "temperature", "model": "temperature", "max": 380},
    ]);
    let job = Job::default().fixed("D", 24.0).fixed("ap", 2.5).range("n", 224.0, 710.0).range("f", 0.1, 0.4);
    let job = job.with_key("limit", limits).unwrap();
    let results = study().optimize(job).with_key("title", "In memory").unwrap().run().unwrap();
    let (lab, folder) = (Lab::new(), project("datasets/synthetic-boring"));
    let expected = lab.args(&["run", &folder, "--out", "its", "--json"]).ok().json();
    assert_eq!(to_value(&results).unwrap(), expected);
    assert_eq!(results.reductions().count(), 24);
    results.save(lab.path("own"), false).unwrap();
    assert_eq!(lab.read("own/runs.csv"), lab.read("its/runs.csv"));
    assert!(lab.read("own/report.html").contains("<h1>In memory</h1>"));
}

#[test]
fn a_jobs_own_law_is_never_taken_for_a_fit_of_that_name() {
    let job = Job::default().with_law("torque", Law::from_formula("M = 3 * f^1").unwrap());
    assert!(study().optimize(job).run().unwrap_err().cause().contains("both a fit and a law"));
}

#[test]
fn a_thermal_case_takes_its_law_and_its_table_from_memory() {
    let text =
        "model = 'heat-balance'\nwork = 'steel'\ntool = 'bk8'\nruns = 'cuts.csv'\ncutting_force = { model = 'F' }";
    let cuts = Table::new([("v", vec![60.0, 90.0].into()), ("f", vec![0.2, 0.3].into()), ("ap", vec![2.0; 2].into())])
        .unwrap();
    let (lab, force) = (Lab::new(), "F [N] = 2720 * f^0.75 * ap^0.95");
    lab.write("case.toml", text).write("cuts.csv", cuts.to_csv()).write("F", force);
    let case =
        ThermalCase::from_toml(text).with_table("cuts.csv", cuts).with_law("F", Law::from_formula(force).unwrap());
    let results = thermal(&case).unwrap();
    assert_eq!(to_value(&results).unwrap()["results"], lab.json("thermal case.toml")["results"]);
    assert!(results.inputs().is_empty() && results.values("mean").unwrap().len() == 2);
}

#[test]
fn a_table_gives_back_what_it_was_given() {
    let columns = [("f [mm]", Values::Numbers(vec![Some(0.1 + 0.2), None])), ("fluid", vec!["dry", "1,234"].into())];
    let table = Table::new(columns.clone()).unwrap();
    assert_eq!(Vec::from_iter(table.columns()), columns.map(|(header, values)| (header.to_string(), values)));
}

#[test]
fn an_interrupted_study_writes_nothing() {
    let (lab, interrupt, results) = (Lab::new(), Interrupt::default(), study().run().unwrap());
    let stopped = interrupt.run(|| {
        interrupt.request();
        results.save(lab.path("results"), false)
    });
    assert_eq!(stopped.unwrap_err().kind(), ErrorKind::Interrupted);
    assert!(!lab.path("results").exists());
}
