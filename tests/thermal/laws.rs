//! Force laws in, temperature laws out.

use crate::common::{Lab, codes};
use crate::*;

#[test]
fn a_sweep_gives_the_worked_laws() {
    for (fluid, constant, z, y, error) in
        [("", 156.4, 0.297, 0.169, 1.0), ("film_coefficient = 4e4\n", 104.6, 0.355, 0.135, 2.0)]
    {
        let law = &compute(&format!("{fluid}{}", dataset("heat-balance/law", &[])))["law"];
        near(&law["constant"]["value"], constant, 0.05);
        near(&law["factors"][0]["exponent"], z, 0.0005);
        near(&law["factors"][1]["exponent"], y, 0.0005);
        near(&law["errors"]["max_percent"], error, 0.05);
    }
}

#[test]
fn the_saved_law_is_marked_computed_and_has_no_margins() {
    let lab = Lab::new();
    let text = run_in(&lab, &dataset("heat-balance/law", &[]), "-o theta.json").ok().stdout;
    assert!(text.contains("computed, not measured") && text.contains("no confidence margin"), "{text}");
    let law: Value = serde_json::from_str(&lab.read("theta.json")).unwrap();
    assert_eq!((&law["origin"], &law["source"]["file"]), (&"computed".into(), &"case.toml".into()));
    assert!(law["covariance"].is_null() && law["residual_sd"].is_null() && law["factors"][0]["low"].is_null());
    assert!(law["source"]["description"].as_str().unwrap().contains("ap = 2 mm"));

    let predicted = lab.json("predict theta.json --at v=60,f=0.5");
    within(&predicted["predictions"][0], 0.01, &[("value", 471.5)]);
    assert!(predicted["predictions"][0]["next_high"].is_null() && codes(&predicted).contains(&"computed"));
}

#[test]
fn a_fitted_force_law_in_other_units_gives_the_worked_example() {
    let mut table = "vc [ft/min],feed [mm/rev],depth [mm],Fz [kN]\n".to_string();
    for (v, f, ap) in [(30., 0.2, 1.), (90., 0.2, 3.), (30., 0.8, 3.), (90., 0.8, 1.), (60., 0.4, 2.), (45., 0.6, 1.5)]
    {
        table += &format!(
            "{},{f},{ap},{}\n",
            v / 0.3048,
            2.72 * f64::powf(ap, 0.95) * f64::powf(f, 0.75) * f64::powf(v, -0.15)
        );
    }
    let lab = Lab::new();
    lab.write("forces.csv", table).run("fit forces.csv -y Fz -x vc,feed,depth -o force.json").ok();
    let case = dataset("heat-balance/dry", &["cutting_force", "v"])
        + "cutting_force = { model = 'force.json' }\nv = [60, 200]";
    let result = run_in(&lab, &case, "--json").ok().json();
    within(&result["results"][0], WORKED, &[("mean", 471.5)]);
    assert!(codes(&result).contains(&"extrapolation"));
    run_in(&lab, &case, "--csv force.json").fails(1, &["force.json", "overwrite"]);
}

/// The worked example's rise is 471.5. Rises of 1.1 and 1.3 times that have a geometric mean of 1.19583 times.
#[test]
fn the_model_is_scaled_to_measurements_and_the_error_remains() {
    let lab = Lab::new();
    lab.write("heat.csv", format!("v,f,T (°C)\n60,0.5,{}\n60,0.5,{}\n", 20.0 + 1.1 * 471.5, 20.0 + 1.3 * 471.5));
    let case = format!("measured = 'heat.csv'\n{}", dataset("heat-balance/law", &["ambient"]));
    let result = run_in(&lab, &case, "--json -o theta.json --plot a.svg").ok().json();
    let expected = [
        ("scale", 1.19583),
        ("max_percent", 8.7115),
        ("leave_one_out_max_percent", 18.182),
        ("unscaled_max_percent", 23.077),
    ];
    within(&result["calibration"], WORKED, &expected);
    let cut = &result["results"][0];
    near(&cut["scaled"], 20.0 + 1.19583 * (number(&cut["mean"]) - 20.0), 0.1);
    within(
        &lab.json("predict theta.json --at v=60,f=0.5")["predictions"][0],
        0.01,
        &[("value", 20.0 + 1.19583 * 471.5)],
    );
    assert_eq!(codes(&result), ["computed"]);
}

#[test]
fn one_measurement_leaves_the_error_unknown_and_a_far_one_is_doubted() {
    let result = compute(&(dataset("heat-balance/dry", &[]) + "temperature = 47.15"));
    within(&result["calibration"], WORKED, &[("scale", 0.1)]);
    assert!(result["calibration"]["max_percent"].is_null());
    assert_eq!(codes(&result), ["disagrees"]);
}

#[test]
fn a_trend_that_scaling_cannot_mend_is_reported() {
    let (lab, case) = (Lab::new(), project("datasets/heat-balance/scaled.toml"));
    let result = lab.args(&["thermal", &case, "--json", "-o", "theta.json"]).ok().json();
    assert!(codes(&lab.json("predict theta.json --at v=60,f=0.5")).contains(&"disagrees"));
    assert!(codes(&result).contains(&"disagrees") && number(&result["calibration"]["max_percent"]) > 10.0);
}

#[test]
fn cuts_that_make_no_law_save_nothing() {
    let lab = Lab::new();
    for (name, why) in [("dry", "too few"), ("wear", "`flank_wear` varies"), ("materials", "varies")] {
        run_in(&lab, &dataset(&format!("heat-balance/{name}"), &[]), "-o law.json --csv a.csv")
            .fails(1, &["no law to save", why]);
        assert!(!lab.path("law.json").exists() && !lab.path("a.csv").exists());
    }
}

/// 156.4·v^0.297·f^0.169 is 450 at f = 0.4 when v is 59.1.
#[test]
fn the_optimiser_takes_the_law_at_its_median_and_says_so() {
    let lab = Lab::new();
    run_in(&lab, &dataset("heat-balance/law", &[]), "-o theta.json").ok();
    let job = "objective = 'productivity'\nfixed = { D = 100, ap = 2 }\nrange = { n = [50, 2000], f = [0.2, 0.4] }\n\
               limit = [{ name = 'temperature', model = 'theta.json', max = 450 }]";
    let optimum = lab.write("job.toml", job).json("optimize job.toml");
    within(&optimum["point"], 0.005, &[("f", 0.4), ("v", 59.1)]);
    assert!(codes(&optimum).contains(&"computed"));
}

#[test]
fn a_sweep_too_wide_for_a_power_law_is_flagged() {
    let result = compute(&(dataset("heat-balance/law", &["v", "f"]) + "v = [5, 60, 900]\nf = [0.02, 0.2, 2]"));
    assert!(codes(&result).contains(&"lack-of-fit"), "{}", result["law"]["errors"]);
}
