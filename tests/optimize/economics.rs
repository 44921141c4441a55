//! The time and the cost of a piece, the front between them, and coefficients in inches.

use crate::common::{Lab, codes, near};
use crate::{DRY, number, solve};

/// Groover, Fundamentals of Modern Manufacturing, 5th edition, examples 23.3 and 23.4.
const GROOVER: &str = "objective = 'time'
fixed = { D = 100, L = 500, f = 0.25 }
range = { v = [10, 200] }
tool_life = { C_V = 70, m = 0.125 }
cost = { machine_rate = 0.5, edge_cost = 3, change_time = 2, handling_time = 5 }
";

/// Rao, Engineering Optimization, 4th edition, example 8.7, in its own units.
const RAO: &str = "objective = 'cost'
fixed = { 'D [in]' = 6, 'L [in]' = 8 }
range = { 'v [ft/min]' = [10, 2000], 'f [in/rev]' = [0.0001, 0.005] }
tool_life = { C_V = 140, m = 0.25, y_v = 0.29 }
cost = { machine_rate = 0.1, edge_cost = 0.5, change_time = 0.5, handling_time = 2 }
";

/// The quickest life is (1/m − 1)·t_c, and the cheapest (1/m − 1)·(t_c + K_t/K_m).
#[test]
fn the_front_runs_from_the_quickest_piece_to_the_cheapest() {
    for job in [GROOVER.into(), GROOVER.replace("machine_rate = 0.5, edge_cost = 3, ", "")] {
        let result = solve(&job);
        near(&result["point"]["v"], 70.0 / 14_f64.powf(0.125), 1e-3);
        near(&result["objective"], 19.267, 1e-3);
    }
    let lab = Lab::new();
    let result = lab.write("job.toml", GROOVER).json("optimize job.toml -o front.csv --plot front.svg");
    let front = result["front"].as_array().unwrap();
    near(&front[0]["tool_life"], 14.0, 1e-3);
    near(&front[front.len() - 1]["tool_life"], 56.0, 1e-2);
    for it in front {
        let speed = number(&it["point"]["v"]);
        let (pass, life) = (std::f64::consts::PI * 200.0 / speed, (70.0 / speed).powi(8));
        near(&it["time"], 5.0 + pass * (1.0 + 2.0 / life), 1e-9);
        near(&it["cost"], 0.5 * number(&it["time"]) + 3.0 * pass / life, 1e-9);
    }
    assert!(
        front.windows(2).all(
            |it| number(&it[0]["time"]) < number(&it[1]["time"]) && number(&it[0]["cost"]) > number(&it[1]["cost"])
        )
    );
    assert_eq!(lab.read("front.csv").lines().count(), front.len() + 1);
    assert!(lab.read("front.svg").contains("Cost against time"));
    assert_eq!(solve(&GROOVER.replace("[10, 200]", "[10, 40]"))["front"].as_array().unwrap().len(), 1);
}

#[test]
fn coefficients_take_units_and_a_job_in_inches_asks_for_them() {
    assert_eq!(codes(&solve(RAO)), ["assumed"]);
    for units in ["'inch'", "{ v = 'sfm', f = 'in/rev' }"] {
        let result = solve(&RAO.replace("m = 0.25", &format!("m = 0.25, units = {units}")));
        near(&result["point"]["v"], 98.42, 0.005);
        assert_eq!(codes(&result), [""; 0]);
    }
    assert_eq!(codes(&solve(&RAO.replace("m = 0.25", "m = 0.25, units = 'metric'"))), [""; 0]);
    let lab = Lab::new();
    lab.write("job.toml", RAO.replace("m = 0.25", "m = 0.25, units = { v = 'N' }"))
        .run("optimize job.toml")
        .fails(1, &["[tool_life]"]);

    let pounds = 3400.0 * 25.4_f64.powf(0.95 + 0.75) / 4.448_221_615_260_5;
    let inches = DRY.replace("C_P = 3400", &format!("units = 'inch'\nC_P = {pounds}"));
    let inches = inches.replace("thickness = 4.76", &format!("thickness = {}", 4.76 / 25.4));
    near(&solve(&inches)["point"]["f"], 0.877658, 1e-6);
}
