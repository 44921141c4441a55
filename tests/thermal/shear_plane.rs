use crate::common::{Lab, codes};
use crate::*;

#[test]
fn the_worked_example_at_both_speeds() {
    let result = compute(&dataset("shear-plane/al6061", &[]));
    let expected = [[462.3, 117.4, 0.7949, 171.8, 0.9727, 360.3], [472.7, 120.1, 0.8175, 179.7, 0.9774, 403.3]];
    for (at, values) in expected.into_iter().enumerate() {
        let keys = ["shear_energy", "friction_energy", "R1", "shear_plane", "R2", "tool_face"];
        within(&result["results"][at], WORKED, &keys.into_iter().zip(values).collect::<Vec<_>>());
    }
    assert_eq!(assumed(&result), ["contact_length"]);
    assert!(codes(&result).is_empty());
}

/// The thrust is F_c·tan(atan 0.5 − 20°), and the chip 0.254/0.45 thick.
#[test]
fn a_measured_thrust_and_chip_stand_for_friction_and_ratio() {
    let case = dataset("shear-plane/al6061", &["friction", "chip_ratio"])
        + "thrust_force = [107.6, 110.0]\nchip_thickness = 0.5644";
    within(&compute(&case)["results"][0], WORKED, &[("shear_plane", 171.8), ("tool_face", 360.3)]);
}

/// With a constant k_c, θ = 0.2·k_c/ρC·(A·V²·(ρC)²/k²)^0.25 goes as V^0.5·t^0.25.
#[test]
fn kronenbergs_groups_recover_an_exact_line() {
    let mut table = "v [m/min],f [mm/rev],Fc [kN],edge [K]\n".to_string();
    for (v, f) in [(30.0, 0.1), (60.0, 0.1), (120.0, 0.2), (30.0, 0.4), (90.0, 0.3)] {
        let group: f64 = f * 2e-6 * (v / 60.0 * 4e6 / 40.0_f64).powi(2);
        table += &format!("{v},{f},{},{}\n", 4.0 * f, 293.15 + 0.2 * 2e9 / 4e6 * group.powf(0.25));
    }
    let lab = Lab::new();
    let case = "model = 'kronenberg'\nruns = 'runs.csv'\nap = 2\nwork_conductivity = 40\nwork_heat_capacity = 4e6";
    let result = run_in(lab.write("runs.csv", table), case, "--json --plot a.png").ok().json();
    within(&result["results"][0], 1e-9, &[("speed_group", 500.0), ("specific_energy", 2000.0)]);
    let found = &result["kronenberg"];
    near(&found["line"]["constant"]["value"], 0.2, 1e-9);
    near(&found["line"]["factors"][0]["exponent"], 0.25, 1e-9);
    within(&found["exponents"][0], 1e-9, &[("exponent", 0.5), ("rule", 0.5)]);
    within(&found["exponents"][1], 1e-9, &[("exponent", 0.25), ("rule", 0.3)]);
    assert!(std::fs::read(lab.path("a.png")).unwrap().starts_with(b"\x89PNG"));
}

#[test]
fn the_synthetic_runs_return_the_law_behind_them() {
    let exponents = &compute(&dataset("shear-plane/kronenberg", &[]))["kronenberg"]["exponents"];
    near(&exponents[0]["exponent"], 0.71, 0.002);
    near(&exponents[1]["exponent"], 0.51, 0.002);
}
