//! Plateaus, lags and peaks of temperature.

use crate::common::{codes, near};
use crate::synthetic::{has_values, has_warnings, lagged, log, on, readings, reduce};

/// A rise over 22 °C, with 1 °C of noise, gives these temperatures within 1 %.
#[track_caller]
fn finds(rise: impl Fn(f64) -> f64, expected: &[f64], method: &str, warnings: &[&str]) {
    let result = reduce(&log("T [°C]", 2000, |time, noise| [22.0 + rise(time) + noise]), "");
    has_values(&result, "T", expected, 0.01);
    has_warnings(&result, warnings);
    let first = readings(&result, "T")[0];
    assert_eq!(first["method"], method);
    assert!(first["baseline"].is_null());
}

#[test]
fn a_plateau_is_absolute() {
    finds(|t| 500.0 * lagged(t, 1.0, 7.0, 0.2), &[522.0], "mean", &[]);
    finds(|t| 500.0 * lagged(t, 1.0, 8.0, 0.1) + 200.0 * lagged(t, 1.0, 1.5, 0.3), &[522.0], "mean", &[]);
    finds(|_| 500.0, &[522.0], "mean", &["no-baseline"]);
}

#[test]
fn an_unsettled_sensor_gives_its_asymptote() {
    for end in [6.0, 9.7, 20.0] {
        finds(|t| 500.0 * lagged(t, 1.0, end, (end.min(10.0) - 1.0) / 2.0), &[522.0], "asymptote", &["unsettled"]);
    }
}

#[test]
fn with_no_plateau_the_value_is_the_peak() {
    finds(|t| 300.0 * (-(t - 4.0).powi(2)).exp(), &[322.0], "peak", &["no-plateau"]);
    finds(|t| 60.0 * (t - 1.0).clamp(0.0, 5.0) * (-(t - 6.0).max(0.0) / 4.0).exp(), &[322.0], "peak", &["no-plateau"]);
}

#[test]
fn several_cuts_are_found_with_or_without_cooling_between() {
    finds(
        |t| 500.0 * lagged(t, 1.0, 3.5, 0.7) + 300.0 * lagged(t, 6.0, 8.5, 0.7),
        &[522.0, 322.0],
        "asymptote",
        &["unsettled"],
    );
    finds(|t| 300.0 * lagged(t, 0.5, 9.0, 0.1) + 200.0 * lagged(t, 3.5, 6.0, 0.1), &[322.0, 522.0, 322.0], "mean", &[]);
}

#[test]
fn force_and_temperature_in_one_file_give_what_each_gives_alone() {
    let text = log("Fz [N],T [°C]", 4000, |t, noise| {
        [800.0 * on(t, 2.0, 7.0) + 9.0 * noise, 22.0 + 500.0 * lagged(t, 2.0, 7.0, 2.0) + noise]
    });
    let both = reduce(&text, "");
    has_values(&both, "Fz", &[800.0], 0.005);
    has_values(&both, "T", &[522.0], 0.005);
    for name in ["Fz", "T"] {
        assert_eq!(readings(&both, name), readings(&reduce(&text, &format!("--channels {name}")), name));
    }
}

#[test]
fn a_nameless_channel_that_warms_and_cools_is_a_temperature() {
    let hump = |t: f64| 12.0 * ((t - 1.0).max(0.0) / 1.5).powi(2) * (2.0 - 2.0 * (t - 1.0) / 1.5).exp();
    let text = log("a", 2000, |t, noise| [21.0 + hump(t) + 0.01 * noise]);
    let result = reduce(&text, "");
    has_values(&result, "a", &[33.0], 0.003);
    has_warnings(&result, &["assumed", "no-plateau"]);
    has_values(
        &reduce(&log("a", 2000, |t, noise| [21.0 + 12.0 * on(t, 2.0, 8.0) + 0.01 * noise]), ""),
        "a",
        &[12.0],
        0.003,
    );
}

#[test]
fn a_nameless_channel_that_ends_far_below_its_start_is_no_temperature() {
    // A thrust whose log begins on its way up, at what could be room temperature, and that dies away to 0.
    let thrust = |t: f64| 400.0 * lagged(t, 0.95, 5.0, 0.8);
    let result = reduce(&log("a", 2000, |t, noise| [thrust(t).max(25.0 * f64::from(t < 1.0)) + 0.5 * noise]), "");
    assert_eq!(readings(&result, "a")[0]["kind"], "force");
}

#[test]
fn an_open_sensor_is_no_temperature() {
    let row = |t: f64, noise: f64| {
        [if (5.0..5.1).contains(&t) { -8888.0 } else { 22.0 + 300.0 * lagged(t, 1.0, 8.0, 0.2) + noise }, -9999.0]
    };
    let result = reduce(&log("A [°C],B [°C]", 1000, row), "");
    near(&readings(&result, "A")[0]["value"], 322.0, 0.5);
    assert!(readings(&result, "B")[0]["value"].is_null());
    assert!(codes(&result).contains(&"dead-channel"));
}

#[test]
fn a_header_that_only_hints_at_its_scale_is_read_by_the_numbers() {
    let scales = [
        ("T", 1.0, 0.0),
        ("ch0", 1.0, 0.0),
        ("Temp_F", 1.8, 32.0),
        ("Temperature_K", 1.0, 273.15),
        ("TC_K", 1.0, 0.0),
        ("Thermocouple (K)", 1.0, 0.0),
    ];
    for (header, scale, offset) in scales {
        let result = reduce(
            &log(header, 2000, |time, noise| [(22.0 + 500.0 * lagged(time, 1.0, 6.0, 0.4) + noise) * scale + offset]),
            "",
        );
        crate::common::near(&result["cuts"][0]["channels"][0]["value"], 522.0, 1.0);
        has_warnings(&result, &["assumed"]);
    }
}

#[test]
fn cryogenic_cooling_is_found_like_a_rise() {
    finds(|t| -180.0 * lagged(t, 1.0, 7.0, 0.3), &[-158.0], "mean", &[]);
    finds(|t| -180.0 * lagged(t, 1.0, 7.0, 2.0), &[-158.0], "asymptote", &["unsettled"]);
    finds(|t| -180.0 * lagged(t, 0.5, 3.5, 0.2) - 140.0 * lagged(t, 5.5, 8.5, 0.2), &[-158.0, -118.0], "mean", &[]);
}
