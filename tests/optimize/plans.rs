//! Plans in blocks, for a factor that is hard to change, and for milling.

use serde_json::Value;

use crate::common::{Lab, codes, near};
use crate::number;

const RANGES: &str = "plan --range v=50:200,f=0.1:0.4,ap=1:4 --scatter 3";

fn blocks(plan: &Value) -> Vec<&[Value]> {
    plan["runs"].as_array().unwrap().chunk_by(|a, b| a["block"] == b["block"]).collect()
}

/// With every factor balanced within every block, the blocks cost nothing but degrees of freedom: 16 − 4 − 3.
#[test]
fn blocks_are_orthogonal_to_the_factors() {
    let lab = Lab::new();
    let plan = lab.json(&format!("{RANGES} --runs 16 --blocks 4 -o steel"));
    assert_eq!(Vec::from_iter(blocks(&plan).iter().map(|it| it.len())), [4; 4]);
    (0..3).for_each(|at| near(&plan["exponents"][at]["margin"], 2.262157 * 0.03 / (4.0 * 2_f64.ln()), 1e-7));
    assert!(
        lab.read("steel/runs.csv").starts_with("run,block,")
            && lab.read("steel/study.toml").contains("block = \"block\"")
    );
}

/// The textbook split plot: the hard factor's variance is (s_b² + s²/4)/6, on 6 − 2 degrees of freedom.
#[test]
fn a_hard_factor_changes_only_between_blocks() {
    let lab = Lab::new();
    let plan = lab.json(&format!("{RANGES} --runs 24 --hard v --block-scatter 6"));
    assert!(blocks(&plan).len() == 6 && blocks(&plan).iter().all(|it| it.iter().all(|run| run["v"] == it[0]["v"])));
    near(&plan["exponents"][0]["margin"], 2.776445 * ((0.0036 + 0.0009 / 4.0) / 6.0_f64).sqrt() / 2_f64.ln(), 1e-6);
    near(&plan["exponents"][1]["margin"], 2.119905 * 0.03 / (24_f64.sqrt() * 2_f64.ln()), 1e-7);
    assert_eq!(codes(&lab.json(&format!("{RANGES} --runs 8 --blocks 2 --hard v"))), ["no-margins"]);
    lab.run(&format!("{RANGES} --runs 8 --blocks 6")).fails(2, &["cannot fill"]);
    lab.run(&format!("{RANGES} --hard speed")).fails(1, &["`speed`"]);

    let limited = lab.json(&format!("{RANGES} --runs 18 --hard v --max P=1*v^1*f^0.75*ap^1=150"));
    let keeps = |run: &Value| number(&run["v"]) * number(&run["f"]).powf(0.75) * number(&run["ap"]) <= 150.0001;
    assert!(blocks(&limited).iter().all(|it| it.iter().all(|run| keeps(run) && run["v"] == it[0]["v"])));
}

#[test]
fn a_milling_plan_has_the_tables_feed_and_no_cut_wider_than_the_cutter() {
    let lab = Lab::new();
    let plan = lab.json("plan --range v=100:200,fz=0.05:0.15,ae=2:30 --fixed D=16,z=3,ap=2 -o slots");
    for run in plan["runs"].as_array().unwrap() {
        near(&run["vf"], 3.0 * number(&run["fz"]) * number(&run["n"]), 1e-5);
        assert!(number(&run["ae"]) <= 16.0);
    }
    assert!(
        lab.read("slots/study.toml").contains("[\"v\", \"fz\", \"ae\"]")
            && lab.read("slots/study.toml").contains("# law = \"milling\"")
    );
    assert!(lab.json("plan --range v=100:200,fz=0.05:0.15")["runs"][0]["fz"].is_f64());
}

#[test]
fn init_reads_a_cutters_conditions_from_names() {
    let lab = Lab::new();
    for (feed, width) in [(0.05, 4), (0.1, 4), (0.05, 8), (0.1, 8)] {
        let sample = |at: i32| {
            format!(
                "{},{}\n",
                f64::from(at) / 100.0,
                f64::from(i32::from((100..300).contains(&at)) * width) * feed * 1e3 + f64::from(at * at).sin()
            )
        };
        lab.write(
            &format!("logs/z3_ae{width}_fz{feed}.csv"),
            format!("t [s],Fx [N]\n{}", (0..400).map(sample).collect::<String>()),
        );
    }
    let draft = lab.json("init logs");
    assert_eq!((&draft["factors"], &draft["to_fill"]), (&serde_json::json!(["ae", "fz"]), &serde_json::json!([])));
    assert!(lab.read("logs/study.toml").contains("# law = \"milling\""));
}
