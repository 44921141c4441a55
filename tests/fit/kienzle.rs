//! Kienzle's form, against the regression of the force on one edge that `campaigns.py` makes.

use crate::campaigns::fitted;
use crate::common::{Lab, codes, near};

#[test]
fn every_operation_gives_the_specific_force_in_any_unit() {
    for name in ["turning", "drilling", "boring"] {
        let (lab, _) = fitted(name, 1e-8);
        let law: serde_json::Value = serde_json::from_str(&lab.read("law.json")).unwrap();
        assert!(law["version"] == 1 && law["kienzle"]["operation"] == name && !codes(&law).contains(&"assumed"));
    }
}

#[test]
fn it_predicts_from_either_description_of_the_chip() {
    let value =
        |lab: &Lab, at: &str| lab.json(&format!("predict law.json --at {at}"))["predictions"][0]["value"].clone();
    let pair =
        |case: &serde_json::Value| ["kc11", "mc"].map(|key| case["law"]["kienzle"][key]["value"].as_f64().unwrap());
    let (lab, case) = fitted("turning", 1e-8);
    let [kc11, mc] = pair(&case);
    near(&value(&lab, "h=0.2,b=5"), kc11 * 5.0 * 0.2_f64.powf(1.0 - mc) / 1000.0, 1e-9);
    let (lab, case) = fitted("boring", 1e-8);
    let [kc11, mc] = pair(&case);
    let torque = kc11 * (0.1 * 60_f64.to_radians().sin()).powf(-mc) * 0.2 * (400.0 - 196.0) / 8000.0;
    near(&value(&lab, "D=20,ap=3,f=0.2"), torque, 1e-8);
    near(&value(&lab, "D=20,D_i=14,f=0.2"), torque, 1e-8);
}

#[test]
fn it_says_what_it_assumed_and_what_does_not_hold() {
    // Synthetic: the force goes with the width to the power 0.8.
    let table = |header: &str, more: &dyn Fn(usize) -> usize| {
        let row = |run: usize| {
            let (thin, wide) = ([0.1, 0.2, 0.4_f64][run % 3], [1.0, 2.0, 4.0_f64][run / 3]);
            let force = 1800.0 * thin.powf(0.75) * wide.powf(0.8) * (0.01 * (1.7 * (run * run) as f64).sin()).exp();
            format!("{thin},{wide},{force},{}\n", more(run))
        };
        let lab = Lab::new();
        lab.write("runs.csv", format!("{header}\n{}", (0..9).map(row).collect::<String>()));
        lab
    };
    let lab = table("f,ap,Fc,other", &|_| 1);
    lab.run("fit runs.csv --law kienzle").fails(0, &["approach angle of 90°", "exponent of `ap` at 1"]);
    near(&lab.json("fit runs.csv --law kienzle")["kienzle"]["width_exponent"]["value"], 0.8, 0.02);
    lab.run("fit runs.csv --law kienzle --approach-angle 1.57").fails(2, &["degrees"]);
    lab.run("fit runs.csv --law kienzle -x f").fails(0, &["width was taken to be 1 mm"]);
    lab.run("fit runs.csv --law kienzle --teeth 2").fails(2, &["one edge"]);
    lab.run("fit runs.csv -y Fc -x f --approach-angle 90").fails(2, &["kienzle"]);
    assert!(!codes(&table("h,b,Fc,other", &|_| 1).json("fit runs.csv --law kienzle")).contains(&"assumed"));
    assert_eq!(table("f,ap,Fc,kappa", &|_| 45).json("fit runs.csv --law kienzle")["kienzle"]["approach_angle"], 45.0);
    table("f,ap,Fc,kappa", &|run| 45 + run).run("fit runs.csv --law kienzle").fails(1, &["kappa", "varies"]);
    table("f,depth,M,D", &|_| 5).run("fit runs.csv --law kienzle").fails(1, &["half the diameter"]);
    table("f,x,Fc,other", &|_| 1).run("fit runs.csv --law kienzle").fails(1, &["`f` and `ap`"]);
}
