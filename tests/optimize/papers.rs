//! Bogouslavskiy's worked job and Rao's example. The expected values were computed with SciPy and CVXPY.

use crate::common::{Lab, codes, near, project};
use crate::{DRY, binding, named, number, solve};

#[test]
fn the_dry_job_is_held_by_temperature_and_the_insert() {
    let result = solve(DRY);
    for (key, value, tolerance) in
        [("n", 157.8040, 1e-4), ("f", 0.877658, 1e-6), ("v", 49.5756, 1e-4), ("ap", 2.0, 0.0), ("D", 100.0, 0.0)]
    {
        near(&result["point"][key], value, tolerance);
    }
    near(&result["objective"], 138.498, 1e-3);
    near(&result["machining_time"], 200.0 / 138.498, 1e-5);
    assert_eq!((binding(&result), codes(&result)), (vec!["temperature", "insert"], vec!["no-margins"]));
    near(&named(&result["limits"], "temperature")["sensitivity"], 1.408451, 1e-6);
    near(&named(&result["limits"], "insert")["sensitivity"], 0.375587, 1e-6);
    for (row, b) in result["papers"]["system"]
        .as_array()
        .unwrap()
        .iter()
        .zip([5.2142, 3.5270, -0.0979, -2.9957, 1.0296, 2.5337, 7.6009])
    {
        near(&row["b"], b, 5e-5);
    }
}

#[test]
fn with_a_fluid_tool_life_binds_instead() {
    let result = solve(include_str!("../../datasets/x18h9t-turning/fluid.toml"));
    near(&result["point"]["n"], 233.9868, 1e-4);
    assert_eq!(binding(&result), ["tool life", "insert"]);
    near(&named(&result["limits"], "tool life")["sensitivity"], -0.25, 1e-6);
    near(&named(&result["limits"], "insert")["sensitivity"], 0.733333, 1e-6);
    near(&result["papers"]["system"][0]["b"], 5.3965, 5e-5);
    near(&result["papers"]["system"][1]["b"], 4.0843, 5e-5);
}

#[test]
fn the_printed_right_hand_sides_give_their_own_optimum() {
    let limit = |name: &str, n: f64, f: f64, b: f64| {
        format!("[[limit]]\nname = '{name}'\nlaw = {{ C = 1, n = {n}, f = {f} }}\nmax = {}\n", b.exp())
    };
    let limits =
        [limit("life", 1.0, 0.45, 5.214), limit("heat", 0.71, 0.51, 3.527), limit("insert", 0.0, 0.75, -0.092)];
    let result = solve(&format!("fixed = {{ D = 100 }}\n{}", limits.concat()));
    near(&result["point"]["n"], 156.917, 1e-3);
    near(&result["point"]["f"], 0.88456, 1e-5);
}

#[test]
fn all_three_emulsions_gain_the_same() {
    let result = Lab::new().args(&["optimize", &project("datasets/x18h9t-turning/fluids.toml"), "--json"]).ok().json();
    for (name, constant) in [("E-2", 38.2), ("NGL-205", 34.6), ("SDMu", 31.0)] {
        let fluid = named(&result["fluids"], name);
        near(&fluid["K_Pi"], 1.4828, 5e-5);
        near(&fluid["K_o"]["value"], constant / 53.5 * 49.5756_f64.powf(0.01) * 0.877658_f64.powf(0.02), 1e-6);
    }
}

#[test]
fn the_closed_forms_equal_the_solver_wherever_they_apply() {
    let mut applied = 0;
    for depth in [0.02, 0.5, 1.0, 2.0, 4.0, 5.3, 5.4, 8.0] {
        for life in [5, 30, 90] {
            let result = solve(
                &DRY.replace("ap = 2", &format!("ap = {depth}"))
                    .replace("T = 30", &format!("T = {life}"))
                    .replace("2.8]", "2.0]"),
            );
            let forms = &result["papers"]["closed_forms"];
            assert_eq!(forms["apply"], depth > 0.02, "the feed's range interferes only at the least depth");
            if forms["apply"] == true {
                applied += 1;
                near(&result["point"]["f"], number(&forms["S_o"]), 1e-8);
                near(
                    &result["point"]["v"],
                    number(&forms[if depth <= number(&forms["t_o"]) { "V_o" } else { "V_oCF" }]),
                    1e-6,
                );
            }
        }
    }
    assert_eq!(applied, 21);
    let boundary = number(&solve(DRY)["papers"]["closed_forms"]["t_o"]);
    assert_eq!(
        binding(&solve(&DRY.replace("ap = 2", &format!("ap = {boundary}")))),
        ["tool life", "temperature", "insert"]
    );
}

#[test]
fn any_input_can_be_swept_to_a_table() {
    let lab = Lab::new();
    lab.write("job.toml", DRY);
    for (input, value, from, to) in [
        ("depth", "6", "ap = 2", "ap = 6"),
        ("T", "90", "T = 30", "T = 90"),
        ("temperature", "700", "max = 800", "max = 700"),
        ("f.max", "0.5", "2.8]", "0.5]"),
    ] {
        let swept = lab.json(&format!("optimize job.toml --sweep {input}={value}"));
        assert_eq!(swept["sweep"]["rows"][0]["point"], solve(&DRY.replace(from, to))["point"], "{input}");
    }
    lab.run("optimize job.toml --sweep ap=1:6:6 -o sweep.csv").ok();
    let table = cutfit::Table::read(lab.path("sweep.csv"), &Default::default()).unwrap();
    assert!(table.rows() == 6 && (table.numbers("n").unwrap()[1].unwrap() - 157.8040).abs() < 1e-4);
    lab.run("optimize job.toml --sweep temperatur=1,2").fails(1, &["Did you mean `temperature`?"]);
}

/// Rao, Engineering Optimization, example 8.7, in metric units.
#[test]
fn least_cost_is_at_the_economic_tool_life() {
    let result = solve(
        "objective = 'cost'\nfixed = { D = 152.4, L = 203.2 }\nrange = { n = [10, 2000], f = [0.01, 0.127] }\n\
         tool_life = { C_V = 109.0297, m = 0.25, y_v = 0.29, x_v = 0 }\n\
         cost = { machine_rate = 0.1, edge_cost = 0.5, change_time = 0.5, handling_time = 2 }",
    );
    near(&result["tool_life"], 16.5, 2e-3);
    near(&result["economic_tool_life"], 16.5, 1e-9);
    near(&result["point"]["v"], 98.42, 5e-3);
    near(&result["point"]["f"], 0.127, 0.0);
    near(&result["objective"], 1.2378, 5e-5);
    // At the economic life, the variable cost goes as f^(y_v − 1).
    near(&named(&result["limits"], "f max")["sensitivity"], -0.71 * (1.2378 - 0.2) / 1.2378, 1e-4);
}
