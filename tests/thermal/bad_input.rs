use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::common::Lab;
use crate::*;

const LEAST: &str = "model = 'heat-balance'\nwork = 'steel'\ntool = 'bk8'\nap = 2\n";

#[test]
fn each_fault_is_named_with_its_line() {
    let lab = Lab::new();
    let cut = "v = 60\nf = 0.2\ncutting_force = 900";
    for (keys, words) in [
        (format!("{cut}\nflank_waer = 1"), &["case.toml, line 8", "Did you mean `flank_wear`"][..]),
        (format!("{cut}\nflank_wear = 200"), &["line 8", "outside 0.005 to 3 mm"]),
        (format!("{cut}\nflank_wear = nan"), &["line 8", "not a number"]),
        (format!("{cut}\nflank_wear = '0,2 mm'"), &["line 8", "decimal point"]),
        (format!("{cut}\nflank_wear = '2 N'"), &["line 8", "cannot be in `N`"]),
        (format!("{cut}\nfriction = 0.5\nthrust_force = 300"), &["both given"]),
        (format!("{cut}\nthrust_force = -300"), &["no friction"]),
        (format!("{cut}\nfriction = 2.5"), &["none for shear"]),
        (format!("{cut}\nfilm_coefficient = 4e4\nshank_width = 2"), &["`shank_width`"]),
        (format!("{cut}\nisotherms = true"), &["line 8", "shear-plane"]),
        (format!("{cut}\nresponse = 'means'"), &["line 8", "`mean`"]),
        (format!("{cut}\ntemperature = {{ column = 'T' }}"), &["line 8", "no table has"]),
        (format!("{cut}\ntemperature = 10"), &["not above ambient"]),
        (format!("{cut}\n[sweep]\nv = [1, 2]"), &["line 9", "swept too"]),
        (format!("{cut}\nfriction = {{ model = 'none.json' }}"), &["none.json", "no such file"]),
        ("v = 60\nf = 0.2".into(), &["`cutting_force` is missing"]),
        ("v = [60, 70]\nf = [0.1, 0.2, 0.3]".into(), &["line 6", "3 values", "[sweep]"]),
        ("v = 60\ncutting_force = 900\n[sweep]\nf = [0.1, 0.2]".into(), &["line 6", "`f` differs", "one value"]),
        ("v = 60\nf = [0.1, 0.2]\ncutting_force = { C = 900, ap = 1 }".into(), &["line 7", "without that factor"]),
        ("[sweep]\nv = { from = 1, to = 9, steps = 9999 }\nf = [0.1, 0.2]".into(), &["more than 10000 cuts"]),
    ] {
        run_in(&lab, &format!("{LEAST}{keys}"), "").fails(1, words);
    }
    run_in(&lab, "model = 'heat-balance'\nwork = 'stel'", "").fails(1, &["line 2", "Did you mean `steel`"]);
    run_in(&lab, "", "").fails(1, &["`model` is missing"]);
    run_in(&lab, LEAST, "--plot a.pdf").fails(2, &[".svg"]);
}

#[test]
fn the_manual_lists_every_key_and_material() {
    let manual = std::fs::read_to_string(project("docs/thermal.md")).unwrap();
    let (keys, materials) = (Lab::new().json("thermal --keys"), Lab::new().json("thermal --materials"));
    for (list, field) in [(&keys["keys"], "key"), (&materials["work"], "name"), (&materials["tool"], "name")] {
        for item in list.as_array().unwrap() {
            assert!(manual.contains(&format!("`{}`", item[field].as_str().unwrap())), "{item}");
        }
    }
}

/// Anywhere inside the ranges, a case gives finite temperatures above ambient or a plain error.
#[test]
fn any_values_in_range_give_numbers_or_an_error() {
    let (lab, mut runner, mut computed) = (Lab::new(), TestRunner::deterministic(), 0);
    let ranges = lab.json("thermal --keys");
    let varied = "v f ap approach_angle rake_angle clearance_angle flank_wear cutting_force friction chip_ratio \
                  work_conductivity work_heat_capacity tool_conductivity flow_speed";
    for trial in 0..120 {
        let mut case = format!("model = '{}'\n", ["heat-balance", "shear-plane"][trial % 2]);
        for key in varied.split(' ') {
            let range = ranges["keys"].as_array().unwrap().iter().find(|it| it["key"] == key).unwrap();
            let (least, most) = (number(&range["min"]), number(&range["max"]));
            let share = (0.0..1.0_f64).new_tree(&mut runner).unwrap().current();
            let value = if least > 0.0 { least * (most / least).powf(share) } else { least + (most - least) * share };
            case += &format!("{key} = {value:e}\n");
        }
        let ran = run_in(&lab, &case, "--json");
        if ran.code == 0 {
            let result = ran.json();
            let cut = result["results"][0].as_object().unwrap();
            assert!(cut.values().all(|value| !value.is_null()), "{case}");
            assert!(number(&cut[result["response"].as_str().unwrap()]) > 20.0, "{case}");
            computed += 1;
        } else {
            ran.fails(1, &["error: case.toml"]);
        }
    }
    assert!(computed > 60, "{computed}");
}
