//! Whole studies: the built-in ones, and one over real instrument files.

use crate::common::{Lab, codes, near, reference};

#[test]
fn the_synthetic_campaign_gives_back_its_true_laws_and_keeps_its_true_limits() {
    let lab = Lab::new();
    lab.run("example synthetic-boring").ok();
    let result = lab.json("run synthetic-boring --out out");
    for (fit, exponents) in [("torque", &[1.11, 0.40, 0.85, 0.055][..]), ("temperature", &[0.71, 0.51, 0.10])] {
        exponents
            .iter()
            .enumerate()
            .for_each(|(at, truth)| near(&result["fits"][fit]["factors"][at]["exponent"], *truth, 0.01));
        assert_eq!(
            result["fits"][fit],
            serde_json::from_str::<serde_json::Value>(&lab.read(&format!("out/{fit}.json"))).unwrap()
        );
        assert_eq!(result["fits"][fit]["source"]["logs"].as_array().unwrap().len(), 12);
    }
    let [d, f, ap, v] = ["D", "f", "ap", "v"].map(|name| result["optimum"]["point"][name].as_f64().unwrap());
    let truths = [
        0.306 * d.powf(1.11) * f.powf(0.40) * ap.powf(0.85) * v.powf(0.055),
        53.5 * v.powf(0.71) * f.powf(0.51) * ap.powf(0.10),
    ];
    for (name, truth) in ["torque", "temperature"].into_iter().zip(truths) {
        let limit = result["optimum"]["limits"].as_array().unwrap().iter().find(|limit| limit["name"] == name).unwrap();
        near(&limit["bound"], truth, 0.005 * truth);
    }
    assert!(lab.path("out/optimum.json").exists() && lab.path("out/report.html").exists());
    assert_eq!(lab.json("fit out/runs.csv --law torque")["factors"], result["fits"]["torque"]["factors"]);
}

#[test]
fn every_example_runs_the_commands_of_its_note() {
    let lab = Lab::new();
    let listed = lab.json("example");
    assert!(listed["examples"].as_array().unwrap().len() >= 3);
    for example in listed["examples"].as_array().unwrap() {
        lab.run(&format!("example {}", example["name"].as_str().unwrap())).ok();
        lab.run(example["command"].as_str().unwrap().strip_prefix("cutfit ").unwrap()).ok();
    }
    lab.write("boring-torque/runs.csv", "mine").run("example boring-torque").fails(1, &["runs.csv", "overwritten"]);
    assert_eq!(lab.read("boring-torque/runs.csv"), "mine");
}

#[test]
#[ignore = "needs CUTFIT_REFERENCE_DATA"]
fn real_dynoware_files_give_their_feed_exponents() {
    let lab = Lab::new();
    let fits = "[[fit]]\nresponse = 'Fx'\nfactors = ['f']\n[[fit]]\nresponse = 'Fy'\nfactors = ['vf']";
    for start in ["6-", "*", ""] {
        lab.write(
            "study.toml",
            format!("logs = '{}/{start}n{{n}}f{{vf}}ap{{ap}}ae{{ae}}.csv'\n{fits}", reference("logs/milling-dynoware")),
        );
        let result = lab.json("run .");
        near(&result["fits"]["Fx"]["factors"][0]["exponent"], 0.734, 0.01);
        near(&result["fits"]["Fy"]["factors"][0]["exponent"], 0.432, 0.01);
        assert!(codes(&result["fits"]["Fy"]).contains(&"negative-response") && codes(&result).contains(&"no-baseline"));
    }
}
