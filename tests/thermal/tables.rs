//! Cuts from a table of runs, and results as one.

use crate::common::{Lab, codes};
use crate::*;

fn case(keys: &str) -> String {
    format!("runs = 'runs.csv'\n{keys}\n{}", dataset("shear-plane/al6061", &["v", "cutting_force"]))
}

#[test]
fn a_table_as_a_laboratory_saves_it() {
    let lab = Lab::new();
    lab.write(
        "runs.csv",
        "name;vc [m/s];Fz [daN];note\n=slow;15,2333;-93,5;ok\nlost;17;;ok\nfast;20,3333;-95,6;ok\nodd;9;-9;bad\n",
    );
    let result =
        run_in(&lab, &case("cutting_force = { column = 'Fz' }\nwhere = { note = 'ok' }"), "--json --csv out.csv")
            .ok()
            .json();
    within(&result["results"][0], WORKED, &[("tool_face", 360.3)]);
    within(&result["results"][1], WORKED, &[("tool_face", 403.3)]);
    assert_eq!(result["results"].as_array().unwrap().len(), 2);
    assert_eq!(codes(&result), ["negative-response", "dropped-rows"]);
    assert!(lab.read("out.csv").contains("tool_face [°C]") && lab.read("out.csv").contains("\n'=slow,"));
}

#[test]
fn the_saved_table_is_a_table_of_runs_again() {
    let lab = Lab::new();
    run_in(&lab, &dataset("heat-balance/cooled", &[]), "--csv runs.csv").ok();
    let again = run_in(&lab, "model = 'heat-balance'\nruns = 'runs.csv'", "--json").ok().json();
    within(&again["results"][0], WORKED, &[("mean", 412.0)]);
}

#[test]
fn a_bad_cell_is_placed() {
    let lab = Lab::new();
    run_in(lab.write("runs.csv", "v,Fc\n914,935\n1e6,956\n"), &case(""), "")
        .fails(1, &["runs.csv, line 3, column v", "outside"]);
    run_in(lab.write("runs.csv", "v,Fc [mV]\n914,935\n"), &case(""), "").fails(1, &["column Fc", "cannot be in `mV`"]);
    run_in(lab.write("runs.csv", "v,Fz\n914,935\n"), &case(""), "").fails(1, &["`cutting_force` is missing"]);
    run_in(lab.write("runs.csv", "v,n,D,Fc\n914,100,100,935\n"), &case(""), "")
        .fails(1, &["line 2", "`D` and `n` give"]);
}

#[test]
fn every_row_that_the_model_refuses_is_named() {
    let lab = Lab::new();
    lab.write("runs.csv", "v,Fc,thrust_force\n914,935,-900\n914,935,100\n914,935,-800\n");
    run_in(&lab, &case(""), "").fails(1, &["runs.csv, line 2", "no friction", "Lines 2 and 4"]);
}

#[test]
fn a_measured_table_must_settle_what_the_case_leaves_open() {
    let lab = Lab::new();
    let with = |name: &str| format!("measured = 'heat.csv'\n{}", dataset(name, &[]));
    run_in(lab.write("heat.csv", "v,T [°C]\n60,500\n"), &with("heat-balance/law"), "")
        .fails(1, &["heat.csv", "`f` varies"]);
    // The case's own speed must not stand in for a spindle speed that cannot be converted.
    run_in(lab.write("heat.csv", "n,T [°C]\n600,500\n"), &with("heat-balance/dry"), "").fails(1, &["`v`"]);
    run_in(lab.write("heat.csv", "v,a [°C],b [°C]\n60,500,400\n"), &with("heat-balance/dry"), "")
        .fails(1, &["not clear which"]);
}
