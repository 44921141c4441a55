//! What can be checked of the exports with no other program.

use calamine::{Data, Reader};

use crate::common::{Lab, codes};
use crate::{FACTORS, GROUPS, hostile};

#[test]
fn csv_has_every_digit_and_no_formula() {
    let lab = hostile();
    let law: serde_json::Value = serde_json::from_str(&lab.read("out/grouped.json")).unwrap();
    let text = lab.run("export out/grouped.json --to csv").ok().stdout;
    let rows: Vec<_> = csv::Reader::from_reader(text.as_bytes()).into_records().map(Result::unwrap).collect();
    let constants = law["groups"].as_array().unwrap().iter().map(|group| &group["constant"]["value"]);
    let values = constants.chain(law["factors"].as_array().unwrap().iter().map(|factor| &factor["exponent"]));
    let found: Vec<f64> = rows.iter().map(|row| row[4].parse().unwrap()).collect();
    assert_eq!(found, values.map(|value| value.as_f64().unwrap()).collect::<Vec<_>>());
    assert_eq!((&rows[1][3], &rows[3 + 4][1]), ("'=2+2", "'=1+1"));
}

#[test]
fn a_workbook_has_live_formulas_and_names_as_text() {
    let lab = hostile();
    let bytes = [0, 1].map(|_| {
        lab.run("export out/grouped.json -o law.xlsx").ok();
        std::fs::read(lab.path("law.xlsx")).unwrap()
    });
    assert!(bytes[0] == bytes[1]);
    let mut book: calamine::Xlsx<_> = calamine::open_workbook(lab.path("law.xlsx")).unwrap();
    let (cells, formulas) =
        (book.worksheet_range("Calculator").unwrap(), book.worksheet_formula("Calculator").unwrap());
    assert_eq!(cells.get_value((3 + 4, 0)), Some(&Data::String(FACTORS[4].into())));
    assert_eq!(cells.get_value((15, 0)), Some(&Data::String(GROUPS[1].into())));
    assert!(formulas.get_value((15, 1)).unwrap().contains("Law!E3*B4^Law!E5*B5^Law!E6"));
    assert!(formulas.used_cells().all(|(.., formula)| !formula.contains("1+1") && !formula.contains("2+2")));
}

#[test]
fn code_carries_units_ranges_and_caveats() {
    let lab = Lab::new();
    lab.run("example boring-torque").ok();
    lab.run("fit boring-torque/runs.csv --law torque --rows 1-5 -o law.json").ok();
    for format in ["python", "c", "matlab"] {
        let ran = lab.run(&format!("export law.json --to {format}")).ok();
        for piece in ["mm/rev", "N·m", "0.12", "26.75", "0.3065337", "margins of the law of M are unknown"] {
            assert!(ran.stdout.contains(piece), "no `{piece}` in {}", ran.stdout);
        }
        assert!(ran.stderr.contains("no-margins"));
    }
    let result = lab.json("export law.json --to c");
    assert_eq!(codes(&result), ["no-margins"]);
    let signature = "double cutfit_predict(double x1_D, double x2_f, double x3_ap, double x4_v)";
    assert!(result["text"].as_str().unwrap().contains(signature));
}

#[test]
fn names_and_formats_follow_the_file_and_bad_ones_are_refused() {
    let lab = Lab::new();
    lab.write("law.txt", "M = 0.306 * D^1.11");
    lab.run("export law.txt -o torque.m").ok();
    assert!(lab.read("torque.m").lines().next().unwrap().ends_with("= torque(x1_D)"));
    assert!(lab.run("export law.txt --to c --name torque").ok().stdout.contains("torque_predict("));
    lab.run("export law.txt --to c --name 2x").fails(2, &["cannot name a function"]);
    for taken in ["-o power.m", "-o end.m", "--to matlab --name size", "--name torque -o log.m"] {
        lab.run(&format!("export law.txt {taken}")).fails(2, &["built-in", "_law"]);
    }
    lab.run("export law.txt -o law.doc").fails(2, &["--to"]);
    lab.run("export law.txt --to xlsx --json").fails(2, &["-o"]);
    lab.run("export law.txt --to c --group dry").fails(1, &["no groups"]);
    lab.run("export law.txt --to csv -o law.txt").fails(1, &["overwrite"]);
}

#[test]
fn completions_know_the_commands_and_their_flags() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = Lab::new().run(&format!("completions {shell}")).ok().stdout;
        assert!(script.contains("optimize") && script.contains("show-system"), "{shell}");
    }
}
