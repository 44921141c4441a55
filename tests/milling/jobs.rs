//! Milling jobs: the tie f = z·fz, the removal rate, and limits from the coefficients.

use serde_json::json;

use crate::common::{Lab, codes, near};
use crate::{close, fitted, number, reference};

const TYPED: &str = "objective = 'removal-rate'
fixed = { D = 20, z = 4, ap = 5, ae = 6 }
range = { f = [0.1, 0.8], v = [60, 300], fz = [0.03, 0.2] }
limit = [
    { name = 'force', law = { C = 900, ap = 1, fz = 0.75, ae = 0.86, z = 1, D = -0.86 }, max = 1000 },
    { name = 'life', law = { C = 2e9, v = -4, fz = -1.2, ap = -0.3, ae = -0.2 }, min = 30 },
]
";

fn job(fixed: &str, range: &str, power: f64) -> String {
    format!(
        "objective = 'removal-rate'\ndirection = 'down'\nfixed = {{ D = 16, z = 3, n = 6000, {fixed} }}\nrange = {{ {range} }}
         spindle = {{ model = 'k.json', power = {power}, efficiency = 0.85 }}
         limit = [{{ name = 'tool', of = 'peak force', model = 'k.json', max = 800 }}]\n"
    )
}

/// Both limits bind, so the force gives the feed and the life then the speed.
#[test]
fn a_law_per_tooth_meets_a_feed_per_revolution() {
    let feed = (1000.0 / (900.0 * 5.0 * 4.0 * 0.3_f64.powf(0.86))).powf(1.0 / 0.75);
    let speed = (2e9 / 30.0 * feed.powf(-1.2) * 5_f64.powf(-0.3) * 6_f64.powf(-0.2)).powf(0.25);
    let turns = 1000.0 * speed / (20.0 * std::f64::consts::PI);
    let lab = Lab::new();
    for job in [
        TYPED.into(),
        TYPED.replace(", fz = [0.03, 0.2]", ""),
        format!("operation = 'milling'\n{TYPED}"),
        TYPED.replace("fz", "Fz"),
    ] {
        let result = lab.write("job.toml", job).json("optimize job.toml");
        near(&result["point"]["fz"], feed, 1e-8);
        near(&result["point"]["f"], 4.0 * feed, 1e-7);
        near(&result["objective"], 5.0 * 6.0 * 4.0 * feed * turns / 1000.0, 1e-5);
        assert_eq!(codes(&result), ["no-margins"]);
    }
    let per_turn = TYPED.replace(", fz = [0.03, 0.2]", "").replace("fz", "f").replace("[0.1, 0.8]", "[0.03, 0.2]");
    assert!(lab.write("job.toml", per_turn).run("optimize job.toml").ok().stderr.contains("is `f` per tooth"));
    lab.write("job.toml", TYPED.replace("z = 4, ", "")).run("optimize job.toml").fails(1, &["number of teeth", "`z`"]);
    lab.write("job.toml", TYPED.replace("ae = 6", "ae = 26"))
        .run("optimize job.toml")
        .fails(1, &["wider than the cutter"]);
}

#[test]
fn the_example_is_solved_and_drawn() {
    let lab = Lab::new();
    lab.run("example synthetic-milling").ok();
    let result = lab.json("run synthetic-milling --out out");
    assert_eq!(codes(&result), [""; 0]);
    close(&result["optimum"]["point"]["ap"], &reference()["ap of the study, at fz 0.16"], 1e-6);
    assert_eq!(
        result["fits"]["milling"],
        serde_json::from_str::<serde_json::Value>(&lab.read("out/milling.json")).unwrap()
    );
    let page = lab.read("out/report.html");
    assert!(["Mean force: ap 3", "One revolution", "Ktc"].iter().all(|text| page.contains(text)));
}

#[test]
fn optima_are_those_of_a_search_by_brute_force() {
    let (lab, expected) = (fitted(), reference());
    let solve = |job: String| lab.write("job.toml", job).json("optimize job.toml");
    close(&solve(job("ae = 6, ap = 7", "fz = [0.04, 0.16]", 1.5))["point"]["fz"], &expected["fz at ap 7"], 1e-5);

    // The script's grid of widths is coarse, so the answer may be a little better than its own.
    let free = solve(job("fz = 0.1", "ap = [1, 12], ae = [2, 30]", 2.5));
    let [width, depth] = [0, 1].map(|at| number(&expected["ae and ap, both free"][at]));
    let gain = number(&free["objective"]) / (width * depth * 1.8);
    assert!((0.99999..1.005).contains(&gain), "{gain}");
    assert_eq!(codes(&free), ["local-optimum"]);

    lab.write("job.toml", job("ae = 6, ap = 7", "fz = [0.1, 0.16]", 1.5));
    let clash = lab.run("optimize job.toml --json").json();
    let feed = clash["conflict"].as_array().unwrap().iter().find(|it| it["name"] == "fz min").unwrap();
    close(&feed["relax_by"], &json!(0.1 / number(&expected["fz at ap 7"])), 1e-5);
}

#[test]
fn a_limit_says_which_load_it_is_on() {
    let (lab, job) = (fitted(), job("ae = 6, ap = 7", "fz = [0.04, 0.16]", 1.5));
    let with = |from: &str, to: &str| lab.write("job.toml", job.replace(from, to)).run("optimize job.toml");
    with("of = 'peak force', ", "").fails(1, &["which load", "peak force"]);
    assert!(with("of = 'peak force'", "unit = 'N'").ok().stderr.contains("taken to be on the peak force"));
    with("ae = 6, ", "").fails(1, &["`ae`"]);
    with("direction = 'down'", "tool_life = { model = 'k.json', T = 5 }").fails(1, &["a power law is needed"]);
}

#[test]
fn the_manuals_commands_and_job_run_as_written() {
    let (lab, page) = (Lab::new(), include_str!("../../docs/milling.md"));
    let blocks = Vec::from_iter(page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')));
    blocks[0].1.lines().for_each(|line| drop(lab.run(line.strip_prefix("cutfit ").unwrap()).ok()));
    let job = blocks.iter().find(|(_, text)| text.starts_with("objective")).unwrap().1;
    close(
        &lab.write("job.toml", job).json("optimize job.toml")["point"]["ap"],
        &reference()["ap of the study, at fz 0.16"],
        1e-6,
    );
}

/// As the feed falls, the edge force stays, so the search for a clash runs along a limit that levels off.
#[test]
fn a_limit_under_the_edge_force_clashes_with_the_depth() {
    let lab = fitted();
    for load in ["peak force", "mean force", "peak Fx"] {
        let job = job("ae = 15.6", "fz = [0.03, 0.2], ap = [3.3, 10]", 3.0).replace("max = 800", "max = 60");
        let result = lab.write("job.toml", job.replace("peak force", load)).run("optimize job.toml --json").json();
        let names =
            Vec::from_iter(result["conflict"].as_array().unwrap().iter().map(|it| it["name"].as_str().unwrap()));
        assert_eq!(names, ["tool", "ap min"], "{load}");
    }
}
