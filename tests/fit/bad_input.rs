//! Bad tables and options get an error that names the row or the factors.

use crate::boring;
use crate::common::Lab;

#[test]
fn bad_tables_are_named() {
    let cases: [(&str, &[&str]); 8] = [
        (
            "v,f,F\n40,0.1,200\n60,0,260\n90,0.2,-3\n99,0.3,400\n",
            &["t.csv, line 3, column f", "`f` is zero or negative in row 2", "`F` is zero or negative in row 3"],
        ),
        ("v,f,F\n40,0.1,200\n60,0.2,abc\n90,0.2,330\n", &["line 3, column F", "`abc` is not a number"]),
        ("v,f,F\n40,0.1,200\n60,0.2,260\n", &["too few runs", "at least 3"]),
        ("v,f,F\n40,0.1,200\n40,0.2,260\n40,0.3,330\n", &["`v` never varies", "40"]),
        ("v,f,F\n40,0.1,200\n80,0.2,260\n120,0.3,330\n160,0.4,390\n", &["`v` and `f` vary together"]),
        ("v,f,Fc\n40,0.1,200\n60,0.3,260\n90,0.2,330\n", &["no column `F`"]),
        ("v,f,F\n-1,1,200\n1,-1,260\n0,0,330\n1,1,300\n", &["look coded"]),
        ("v,f,F\n1e300,0.1,1e-300\n1.1e300,0.2,1e300\n1.2e300,0.1,1\n", &["too large or too small"]),
    ];
    for (table, words) in cases {
        Lab::new().write("t.csv", table).run("fit t.csv -y F -x v,f").fails(1, words);
    }
}

#[test]
fn bad_options_are_named() {
    let lab = boring();
    lab.run("fit runs.csv -y M -x D,f,app").fails(1, &["no column `app`", "Did you mean `ap`?"]);
    lab.run("fit runs.csv -y M -x D,n,v").fails(1, &["`D`, `n` and `v` vary together"]);
    lab.run("fit runs.csv -y M -x D,f --by D").fails(1, &["`D` never varies within a group"]);
    lab.run("fit runs.csv -y M -x D,f --per D").fails(1, &["same `D` but differ in `f`"]);
    lab.write("t.csv", "v,F [N],M\n1,2,3\n").run("fit t.csv -y M -x v,f").fails(1, &["no column `f`"]);
    lab.run("fit runs.csv --law life").fails(1, &["no column looks like the life"]);
    lab.run("fit runs.csv --law torque --rows 1-9").fails(1, &["no row 9"]);
    lab.run("fit runs.csv --law torque --where D=25").fails(1, &["24 and 16"]);
    lab.run("fit runs.csv --law torque --level 95").fails(2, &["0.95"]);
    lab.run("fit runs.csv").fails(2, &["--response"]);
}

#[test]
fn an_input_is_never_overwritten() {
    let lab = boring();
    let before = lab.read("runs.csv");
    lab.run("fit runs.csv --law torque -o ./runs.csv").fails(1, &["overwrite"]);
    assert_eq!(lab.read("runs.csv"), before);
}

#[test]
fn rows_that_are_no_runs_are_left_out_and_said() {
    let lab = Lab::new();
    let runs = "run,v,f,F,note\n1,40,0.1,200,ok\n2,80,0.1,180,ok\n3,40,0.3,450,ok\n4,80,0.3,410,ok\n5,60,0.2,310,ok\n6,60,0.2,310.6,ok\n";
    for below in [",60,0.2,310.1\n", "Keskiarvo,60,0.2,310\nHajonta,18,0.09,108\n", "Overall mean,1,1,1\n"] {
        let law = lab.write("t.csv", format!("{runs}{below}")).json("fit t.csv -y F -x v,f");
        assert!(law["runs"] == 6 && crate::common::codes(&law).contains(&"dropped-rows"), "{below}");
    }
    let dittos = runs.replace("180,ok", "180,\"").replace("410,ok", "410,\"") + "7,90,0.4,500,ok\n";
    assert_eq!(lab.write("t.csv", &dittos).json("fit t.csv -y F -x v,f")["runs"], 7);
    let inches = dittos.replace("180,\"", "180,\"new").replace("410,\"", "410,1/2\"");
    assert!(lab.write("t.csv", inches).run("fit t.csv -y F -x v,f").ok().stderr.contains("quotation mark on line 3"));
}
