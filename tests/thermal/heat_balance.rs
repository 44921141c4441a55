use crate::common::{Lab, codes};
use crate::*;

#[test]
fn the_dry_worked_example() {
    let result = compute(&dataset("heat-balance/dry", &[]));
    let cut = &result["results"][0];
    within(
        cut,
        WORKED,
        &[("rake", 489.0), ("flank", 244.1), ("mean", 471.5), ("rake_flux", 14.611), ("flank_flux", -49.622)],
    );
    within(
        &cut["inputs"],
        WORKED,
        &[("cutting_force", 1690.6), ("contact_length", 2.5981), ("chip_heat_share", 0.8227)],
    );
    assert_eq!(
        assumed(&result),
        ["contact_length", "chip_heat_share", "preheating", "flank_heat_share", "film_coefficient"]
    );
    assert!(codes(&result).is_empty() && result["law"].is_null());
}

#[test]
fn the_cooled_worked_example() {
    let cut = &compute(&dataset("heat-balance/cooled", &[]))["results"][0];
    within(
        cut,
        WORKED,
        &[("rake", 427.5), ("flank", 210.3), ("mean", 412.0), ("rake_flux", 23.221), ("flank_flux", -25.507)],
    );
    within(cut, WORKED, &[("p1", 0.4383), ("p2", 0.6904), ("K_o", 412.0 / 471.5)]);
}

#[test]
fn ambient_is_added_and_its_default_is_listed() {
    let result = compute(&dataset("heat-balance/dry", &["ambient"]));
    within(&result["results"][0], WORKED, &[("mean", 491.5)]);
    assert!(assumed(&result).contains(&"ambient"));
}

/// From reference.py, which solves the paper's equation 1 without eliminating the fluid's flux. The three cuts are
/// ruled by convection, by both, and by boiling.
#[test]
fn a_film_coefficient_from_convection_and_boiling() {
    let result = compute(
        "model = 'heat-balance'\nwork = 'steel'\ntool = 'BK8'\nv = 90\nf = 0.3\nap = 1.5\napproach_angle = 45\n\
         rake_angle = 10\nclearance_angle = 6\nflank_wear = 0.3\nchip_ratio = 0.4\nambient = 25\npreheating = 0.1\n\
         shank_width = 20\ncutting_force = [1000, 1000, 750]\nthrust_force = [400, 400, 300]\nflow_speed = [5, 0.5, 0.05]",
    );
    let expected = [
        [510.07795, 248.41036, 461.15124, 28240.951],
        [527.73173, 260.68604, 477.79942, 7358.1815],
        [404.85825, 236.59122, 373.39561, 8881.8217],
    ];
    for (at, [rake, flank, mean, film]) in expected.into_iter().enumerate() {
        within(&result["results"][at], 1e-6, &[("rake", rake), ("flank", flank), ("mean", mean), ("film", film)]);
    }
    assert!(["nusselt_constant", "work_conductivity", "shank_height"].iter().all(|key| assumed(&result).contains(key)));
}

#[test]
fn other_units_give_the_same_cut() {
    let keys = ["v", "f", "ap", "flank_wear", "work_diffusivity", "film_coefficient", "ambient"];
    let case = dataset("heat-balance/cooled", &keys)
        + "n = '191 rpm'\nD = '10 cm'\nf = '0.019685 in/rev'\nap = '2e-3 m'\nflank_wear = '200µm'\n\
           work_diffusivity = '5 mm²/s'\nfilm_coefficient = '40 kW/m2K'\nambient = '32 °F'";
    within(&compute(&case)["results"][0], WORKED, &[("mean", 412.0)]);
}

#[test]
fn sweeps_pass_through_the_worked_examples_and_are_drawn() {
    let lab = Lab::new();
    for (name, cut, mean, curve) in
        [("wear", 16 + 3, 412.0, "flooded"), ("fluids", 2 * 15 + 8, 412.0, "K_o"), ("materials", 8, 471.5, "ti6al4v")]
    {
        let result = run_in(&lab, &dataset(&format!("heat-balance/{name}"), &[]), "--json --plot a.svg").ok().json();
        within(&result["results"][cut], WORKED, &[("mean", mean)]);
        assert!(lab.read("a.svg").contains(curve));
    }
}

#[test]
fn a_cut_outside_the_model_is_flagged() {
    let hot = compute(&(dataset("heat-balance/dry", &["cutting_force"]) + "cutting_force = 9000"));
    assert_eq!(codes(&hot), ["outside-model"]);
    let idle = compute(&(dataset("heat-balance/dry", &[]) + "shank_width = 20"));
    assert_eq!(codes(&idle), ["unused-input"]);
}
