//! Nothing is lost: what an output may replace, and what a failure leaves.

use crate::common::{Lab, near};
use crate::log;

const RUNS: &str = "v;F\n50;400\n100;370\n200;345\n";
const STUDY: &str = "runs = 'runs.csv'\n[[fit]]\nresponse = 'F'\nfactors = ['v']\n";

fn listing(lab: &Lab, folder: &str) -> Vec<String> {
    let entries = lab.path(folder).read_dir().unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn measurements_are_replaced_only_by_force_and_inputs_never() {
    let (lab, raw) = (Lab::new(), log("Fz [N]", &[300.0]));
    lab.write("a.csv", &raw).write("b.csv", log("Fz [N]", &[500.0])).write("runs.csv", RUNS);
    lab.write("study.toml", STUDY).write("out/runs.csv", &raw).write("raw.bin", [0, 1, 2]);
    lab.run("fit runs.csv -y F -x v -o law.json").ok();
    for command in [
        "reduce -o a.csv b.csv",
        "fit runs.csv -y F -x v -o a.csv",
        "export law.json -o runs.csv",
        "export law.json --to c -o raw.bin",
        "run . --out out",
    ] {
        lab.run(command).fails(1, &["measurements", "--force"]);
    }
    assert_eq!([lab.read("a.csv"), lab.read("out/runs.csv"), lab.read("runs.csv")], [&raw, &raw, RUNS]);
    assert_eq!(listing(&lab, "out"), ["runs.csv"]);
    lab.run("reduce -o b.csv b.csv --force").fails(1, &["an input"]);
    lab.run("reduce -o a.csv b.csv --force").ok();
    assert!(lab.read("a.csv").starts_with("file,cut"));
}

#[test]
fn a_workbook_of_runs_outlives_its_law() {
    let (lab, bytes) = (Lab::new(), include_bytes!("../input/fixtures/tables/runs.xlsx"));
    lab.write("runs.xlsx", bytes).run("fit runs.xlsx -y Fc -x v,f,ap -o runs.json").ok();
    lab.run("export runs.json -o runs.xlsx").fails(1, &["runs.xlsx", "--force"]);
    assert!(std::fs::read(lab.path("runs.xlsx")).unwrap() == bytes);
}

#[test]
fn every_result_is_replaced_freely_until_its_owner_adds_to_it() {
    let lab = Lab::new();
    lab.write("cut.csv", log("Fz [N]", &[300.0])).write("runs.csv", RUNS).write("empty", "").write("note", "run 2");
    ["x18h9t-turning", "heat-balance", "shear-plane"].iter().for_each(|name| drop(lab.run(&format!("example {name}"))));
    lab.run("fit runs.csv -y F -x v -o law.json --plot a.svg").ok();
    lab.run("reduce cut.csv -o b.csv --plot b.png").ok();
    lab.run("reduce cut.csv -o b.json").ok();
    lab.run("optimize x18h9t-turning/dry.toml -o c.json").ok();
    lab.run("optimize x18h9t-turning/dry.toml --sweep ap=1,2 -o c.csv").ok();
    lab.run("thermal heat-balance/dry.toml --csv d.csv").ok();
    lab.run("thermal shear-plane/al6061.toml --csv e.csv").ok();
    lab.run("thermal shear-plane/kronenberg.toml --csv f.csv").ok();
    for ending in ["py", "h", "m", "csv", "xlsx", "tex"] {
        lab.run(&format!("export law.json -o g.{ending}")).ok();
    }
    lab.write("mine.csv", lab.read("b.csv").replace("warnings\n", "warnings,f\n"));
    lab.run("reduce cut.csv -o mine.csv").fails(1, &["--force"]);
    let is_result = |name: &&String| name.find('.') == Some(1) || ["empty", "note"].contains(&name.as_str());
    let names = listing(&lab, "");
    assert_eq!(names.iter().filter(is_result).count(), 17);
    for name in names.iter().filter(is_result) {
        lab.run(&format!("fit runs.csv -y F -x v -o {name}")).ok();
    }
}

#[test]
fn a_results_folder_changes_whole_or_not_at_all() {
    let lab = Lab::new();
    lab.write("runs.csv", RUNS).write("study.toml", STUDY).run("run .").ok();
    let results = || [lab.read("results/runs.csv"), lab.read("results/F.json")];
    let old = results();
    lab.write("runs.csv", RUNS.replace("345", "340"));
    std::fs::remove_file(lab.path("results/report.html")).unwrap();
    lab.write("results/report.html/in the way", "").run("run .").fails(1, &["report.html", "cannot be written"]);
    assert_eq!(results(), old);
    assert_eq!(listing(&lab, "results"), ["F.json", "report.html", "runs.csv"]);

    // As a killed run leaves them.
    std::fs::remove_dir_all(lab.path("results/report.html")).unwrap();
    lab.write("results/.cutfitAb12Cd", "v,F").write(".cutfit-results/F.json", "{").write("results/notes.txt", "mine");
    lab.run("run .").ok();
    assert!(results().iter().zip(&old).all(|(new, old)| new != old) && lab.read("results/notes.txt") == "mine");
    assert_eq!(listing(&lab, "results"), ["F.json", "notes.txt", "report.html", "runs.csv"]);
    assert_eq!(listing(&lab, ""), ["results", "runs.csv", "study.toml"]);

    lab.write("runs.csv", RUNS).run("run .").ok();
    lab.write("results/runs.csv", format!("{RUNS}400;320\n")).run("run .").fails(1, &["runs.csv", "--force"]);
}

#[test]
fn a_law_may_be_larger_than_any_other_text() {
    let lab = Lab::new();
    lab.write("runs.csv", "v,F\n1,2\n4,4\n").run("fit runs.csv -y F -x v -o law.json").ok();
    lab.write("law.json", lab.read("law.json") + &" ".repeat(65 << 20));
    near(&lab.json("predict law.json --at v=2.25")["predictions"][0]["value"], 3.0, 1e-12);
    lab.write("other.json", " ".repeat(65 << 20)).run("predict other.json --at v=1").fails(1, &["limit of 64 MiB"]);
}

#[test]
fn wildcards_need_no_shell() {
    let lab = Lab::new();
    for name in ["logs/b.csv", "logs/a.csv", "logs/.hidden.csv", "logs/c[1].txt"] {
        lab.write(name, log("Fz [N]", &[300.0]));
    }
    let files = |pattern: &str| -> Vec<String> {
        let cuts = lab.json(&format!("reduce {pattern}"))["cuts"].clone();
        cuts.as_array().unwrap().iter().map(|cut| cut["file"].as_str().unwrap().replace('\\', "/")).collect()
    };
    assert_eq!(files("logs/*.csv"), ["logs/a.csv", "logs/b.csv"]);
    assert_eq!(files("*/c[1]*  logs/[b-z].cs?"), ["logs/c[1].txt", "logs/b.csv"]);
    lab.run("reduce logs/*.lvm").fails(1, &["logs/*.lvm", "no file matches"]);
    lab.run("reduce logs/*.csv -o logs/a.csv").fails(1, &["an input"]);
    lab.run("inspect logs/a*").ok();
    lab.run("inspect logs/*.csv").fails(2, &["Name one"]);
}
