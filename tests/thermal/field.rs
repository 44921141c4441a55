//! The solver meets Jaeger's moving source in the unit tests of `thermal::field`.

use crate::common::{Lab, codes};
use crate::*;

#[test]
fn the_fields_conserve_energy_and_have_converged() {
    let lab = Lab::new();
    for name in ["shear-plane/isotherms-speed", "shear-plane/isotherms-rake"] {
        let result = run_in(&lab, &dataset(name, &[]), "--json --plot field.svg").ok().json();
        for cut in result["results"].as_array().unwrap() {
            let shares = ["heat_to_chip", "heat_to_work", "heat_to_tool"].map(|key| number(&cut[key]));
            assert!(
                (shares.iter().sum::<f64>() - 100.0).abs() < 0.01 && shares.iter().all(|share| *share > 0.0),
                "{cut}"
            );
            assert!(number(&cut["mesh_change"]) < 2.0, "{cut}");
        }
        assert!(codes(&result).is_empty());
        assert_eq!(lab.read("field.svg").matches(">shear plane<").count(), 2);
    }
}

/// When conduction is slight and the tool takes no heat, the chip leaves the shear plane at u_s/ρC. Friction then adds
/// (2q/k)·√(K·x/(π·V_c)) at a distance x along it (Carslaw and Jaeger's heated half-space), and ⅔ of that on average.
#[test]
fn a_very_fast_cut_meets_the_adiabatic_limit() {
    let cut = &compute(
        "model = 'shear-plane'\nisotherms = true\nambient = 0\nv = 6000\nf = 1\nap = 1\ncutting_force = 1000\nfriction = 0.04\n\
         chip_ratio = 0.5\ncontact_length = 4\nwork_conductivity = 40\nwork_heat_capacity = 4e6\ntool_conductivity = 1",
    )["results"][0];
    let (shear, flux) = (0.98e9 / 4e6, 40.0 * 50.0 / 4e-6);
    let friction = 2.0 * flux / 40.0 * (1e-5 * 4e-3 / (std::f64::consts::PI * 50.0)).sqrt();
    within(
        cut,
        0.02,
        &[
            ("field_shear_plane", shear),
            ("field_tool_face", shear + friction * 2.0 / 3.0),
            ("field_peak", shear + friction),
        ],
    );
}

#[test]
fn slow_cuts_and_negative_rakes_converge_too() {
    let result = compute(
        "model = 'shear-plane'\nisotherms = true\nwork = ['al6061-t6', 'ti6al4v']\ntool = 'pcbn'\nv = [3, 60]\nf = 0.1\nap = 1\n\
         cutting_force = 200\nrake_angle = [30, -20]\nchip_ratio = [0.2, 0.9]",
    );
    for cut in result["results"].as_array().unwrap() {
        assert!(number(&cut["mesh_change"]) < 2.0 && number(&cut["energy_error"]) < 0.01, "{cut}");
    }
    // Loewen and Shaw's formulas do not hold for the slow one.
    assert_eq!(codes(&result), ["outside-model"]);
}
