//! What is refused, and in what words.

use crate::{FIT, fitted, runs};

#[test]
fn wrong_or_unstated_axes_get_the_right_ones() {
    let lab = fitted();
    lab.run("fit runs.csv --law milling").fails(2, &["not stated", "`--axes x=Fy,y=-Fx,z=Fz`"]);
    lab.run("fit runs.csv --law milling --axes x=Fx,y=Fy,z=Fz").fails(1, &["negative Ktc", "x=Fy,y=-Fx,z=Fz"]);
    let swapped = lab.run("fit runs.csv --law milling --axes x=Fx,y=-Fy --rows 1-4").ok();
    assert!(swapped.stderr.contains("[doubtful]") && swapped.stderr.contains("x=Fy,y=-Fx"), "{}", swapped.stderr);
    lab.run("fit runs.csv --law milling --axes x=Fx,y=Fx").fails(2, &["two axes"]);
    lab.run("fit runs.csv --law milling --axes x=Fx,y=Fw").fails(1, &["`Fw`"]);
}

#[test]
fn impossible_runs_are_refused() {
    let lab = fitted();
    lab.run(&format!("{FIT} --rows 1,5,9")).fails(1, &["single feed"]);
    lab.run(&format!("{FIT} --by direction")).fails(2, &["`--by`"]);
    for (from, to, words) in [
        (",D,z", ",X,Y", &["`D`, `z` and `fz`"][..]),
        (",3,8,", ",3,18,", &["line 6", "wider than the cutter"]),
        (",8,down", ",8,", &["line 6", "--direction up"]),
        (",8,down", ",8,left", &["`left`"]),
        ("16,3\n", "16,2.5\n", &["no number of teeth"]),
        ("vf [mm/min]", "f", &["name it `vf`"]),
        ("Fx [N]", "Fx [V]", &["no unit of force"]),
    ] {
        lab.write("runs.csv", runs().replace(from, to)).run(FIT).fails(1, words);
    }
}

#[test]
fn impossible_cuts_and_files_are_refused() {
    let lab = fitted();
    lab.run("predict k.json --at D=16,z=3,ap=2,fz=0.1").fails(1, &["needs `ae`"]);
    lab.run("predict k.json --at D=16,z=3,ap=2,ae=4,fz=0.1,helix=30").fails(1, &["`helix`", "no effect"]);
    lab.run("predict k.json --at D=16,z=3,ap=2,ae=4,fz=0.1,f=0.1").fails(1, &["f = z·fz"]);
    lab.run("compare k.json k.json").fails(1, &["milling coefficients"]);
    for (from, to, word) in
        [("N/mm²", "N/m²", "units"), ("\"Kre\"", "\"K\"", "Kre"), ("\"version\": 1", "\"version\": 2", "Upgrade")]
    {
        lab.write("bad.json", lab.read("k.json").replace(from, to));
        lab.run("predict bad.json --at D=16,z=3,ap=2,ae=4,fz=0.1").fails(1, &[word]);
    }
}
