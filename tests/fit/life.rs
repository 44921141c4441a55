//! From wear curves to lives, to Taylor's law and to the optimum.

use crate::common::{Lab, codes, near, reference};

const SPEEDS: [f64; 8] = [120.0, 140.0, 160.0, 180.0, 200.0, 230.0, 260.0, 300.0];

/// Synthetic: v·T^0.25 = 400, with a fixed scatter of 1 %.
fn true_life(tool: usize) -> f64 {
    (400.0 / SPEEDS[tool]).powi(4) * (0.01 * (1.7 * (tool * tool) as f64).sin()).exp()
}

/// Wear that grows evenly to 300 µm, read each 1.5 min until it is past that or the test stops at 45 min.
fn curves() -> Lab {
    let mut text = "tool,v [m/min],time [min],VB [µm]\n".to_string();
    for (tool, speed) in SPEEDS.iter().enumerate() {
        let times = (1..=30).map(|at| 1.5 * f64::from(at)).take_while(|time| time - 1.5 < true_life(tool));
        text.extend(times.map(|time| format!("T{tool},{speed},{time},{}\n", 300.0 * time / true_life(tool))));
    }
    let lab = Lab::new();
    lab.write("wear.csv", text);
    lab
}

#[test]
fn lives_are_interpolated_or_bounded_and_can_be_fitted() {
    let lab = curves();
    let found = lab.json("life wear.csv -o lives.csv --plot wear.svg");
    assert_eq!(codes(&found), ["assumed"]);
    for (tool, it) in found["tools"].as_array().unwrap().iter().enumerate() {
        near(&it["life"], true_life(tool).min(45.0), 1e-9);
        assert!(it["tool"] == format!("T{tool}") && it["censored"] == (tool < 2));
    }
    assert!(lab.read("lives.csv").starts_with("tool,v [m/min],life [min]\nT0,120,>45\n"));
    assert!(lab.read("wear.svg").contains("T0: &gt;45"));
    let law = lab.json("fit lives.csv -y life -x v");
    near(&law["taylor"]["m"]["value"], 0.25, 0.003);
    assert_eq!(law["censoring"]["runs"], 2);

    // Its own table may be replaced, but not once its owner has added to it, and never the curves.
    lab.run("life wear.csv --limit 200 -o lives.csv").ok();
    lab.write("lives.csv", lab.read("lives.csv").replacen("tool,", "tool,f,", 1));
    lab.run("life wear.csv -o lives.csv").fails(1, &["--force"]);
    assert_ne!(lab.run("life wear.csv -o wear.csv --force").code, 0);
}

#[test]
fn a_study_goes_from_wear_to_the_optimum() {
    let lab = curves();
    let job = "[[fit]]\nresponse = 'life'\nfactors = ['v']\n[optimize]\nconfidence = 0.5\nfixed = { D = 100, f = 0.2 }\n\
               range = { v = [120, 300] }\ntool_life = { model = 'life', T = 16 }\n";
    // The second has its conditions in a run sheet.
    let sheet: String = SPEEDS.iter().enumerate().rev().map(|(tool, speed)| format!("t{tool},{speed}\n")).collect();
    lab.write("sheet.csv", format!("tool,v\n{sheet}"));
    for keys in [
        "life = { file = 'wear.csv' }",
        "runs = 'sheet.csv'\nlife = { file = 'wear.csv' }",
        "runs = 'wear.csv'\nlife = {}",
    ] {
        let found = lab.write("study.toml", format!("{keys}\n{job}")).json("run .");
        near(&found["optimum"]["point"]["v"], 200.0, 0.5);
        assert!(found["lives"]["tools"][1]["censored"] == true && lab.read("results/runs.csv").contains(">45"));
        assert!(lab.read("results/report.html").contains("Wear curves, to VB = 300"));
    }
}

#[test]
fn doubtful_curves_are_named() {
    let lab = Lab::new();
    let rows = "dips,1,0.2\ndips,2,0.4\ndips,3,0.25\nearly,4,0.6\nteeth,2,0.1\nteeth,2,0.3\nteeth,1,0.1\nteeth,4,0.4\nnone,0,\n";
    let ran = lab.write("wear.csv", format!("tool,time,VB\n{rows}")).run("life wear.csv --limit 0.3 --json");
    ran.fails(0, &["tool dips fell back", "tool early had passed", "tool teeth had several", "tool none had no"]);
    for (at, life) in [1.5, 2.0, 3.0].into_iter().enumerate() {
        near(&ran.json()["tools"][at]["life"], life, 1e-12);
    }
    lab.write("wear.csv", "tool,v,time,VB\n1,100,5,0.1\n1,100,10,0.2\n1,200,5,0.2\n1,200,10,0.4\n");
    lab.run("life wear.csv").fails(1, &["different `v`", "--tool"]);
    near(&lab.json("life wear.csv --tool tool,v")["tools"][1]["life"], 7.5, 1e-12);
    lab.run("life wear.csv --tool tool,v --limit 0").fails(2, &["positive"]);
    lab.write("wear.csv", "time,VB\n5,0.1\n10,0.2\n5,0.2\n").run("life wear.csv").fails(1, &["several tools"]);
    lab.write("wear.csv", "time,VB\n5,0.1\n10,-0.2\n").run("life wear.csv").fails(1, &["line 3", "negative"]);
}

#[test]
#[ignore = "needs the reference data"]
fn nasas_curves_give_the_reference_lives() {
    let tools = |limit: &str| {
        let args = ["life", &reference("tables/milling-wear.csv"), "--tool", "case", "--time", "time", "--wear", "VB"];
        Lab::new().args(&[&args[..], &["--limit", limit, "--json"]].concat()).ok().json()["tools"]
            .as_array()
            .unwrap()
            .clone()
    };
    let all = tools("0.3");
    let case = |name: &str| all.iter().find(|it| it["tool"] == name).unwrap();
    for (name, life) in [("1", 29.333), ("2", 43.8), ("5", 6.2), ("16", 4.125)] {
        near(&case(name)["life"], life, 5e-4);
    }
    assert!(all.len() == 16 && case("6")["censored"] == true);
    assert_eq!(tools("0.6").iter().filter(|it| it["censored"] == true).count(), 6);
}
