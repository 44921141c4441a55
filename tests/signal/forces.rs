//! Finding the cuts in force logs of many shapes.

use std::f64::consts::{PI, TAU};

use crate::common::{Lab, codes, near};
use crate::synthetic::{has_values, has_warnings, log, number, on, readings, reduce};

/// A force with 4 N of noise gives these cuts within 1 %, and these warnings.
#[track_caller]
fn finds(force: impl Fn(f64) -> f64, expected: &[f64], warnings: &[&str]) {
    let result = reduce(&log("Fz [N]", 5000, |time, noise| [force(time) + 4.0 * noise]), "");
    has_values(&result, "Fz", expected, 0.01);
    has_warnings(&result, warnings);
}

#[test]
fn a_cut_may_fill_little_of_the_log_or_nearly_all() {
    finds(|t| -500.0 * on(t, 6.0, 7.0) + 20.0 + 3.0 * t, &[-500.0], &[]);
    finds(|t| 500.0 * on(t, 0.25, 9.75) + 20.0 + 3.0 * t, &[500.0], &[]);
}

#[test]
fn offset_and_drift_may_be_larger_than_the_force() {
    finds(|t| 1500.0 - 200.0 * on(t, 2.0, 8.0), &[-200.0], &[]);
    finds(|t| 200.0 * on(t, 3.0, 7.0) + 40.0 * t, &[200.0], &[]);
}

#[test]
fn idle_on_one_side_or_none_is_reported() {
    finds(|t| 500.0 * on(t, 3.0, 20.0) + 30.0 + 4.0 * t, &[500.0], &["one-sided-baseline"]);
    finds(|t| 500.0 * on(t, -3.0, 7.0) + 30.0, &[500.0], &["one-sided-baseline"]);
    finds(|t| 500.0 * on(t, -3.0, 4.0) + 700.0 * on(t, 6.0, 20.0), &[500.0, 700.0], &["one-sided-baseline"]);
    finds(|_| 500.0, &[500.0], &["no-baseline"]);
}

#[test]
fn every_cut_is_found_whatever_its_sign_or_size() {
    finds(
        |t| 300.0 * on(t, 1.0, 3.0) - 600.0 * on(t, 4.0, 6.0) + 450.0 * on(t, 7.0, 9.0),
        &[300.0, -600.0, 450.0],
        &[],
    );
    finds(|t| 2000.0 * on(t, 1.0, 4.0) + 200.0 * on(t, 6.0, 9.0), &[2000.0, 200.0], &[]);
    finds(|t| (0..6).map(|at| 500.0 * on(t - 1.5 * f64::from(at), 0.6, 1.6)).sum(), &[500.0; 6], &[]);
}

#[test]
fn steps_need_no_return_to_zero() {
    finds(|t| 300.0 * on(t, 1.0, 9.0) + 200.0 * on(t, 3.5, 9.0) + 50.0 * on(t, 6.0, 9.0), &[300.0, 500.0, 550.0], &[]);
    finds(|t| 300.0 + 200.0 * on(t, 3.0, 19.0) + 200.0 * on(t, 7.0, 19.0), &[300.0, 500.0, 700.0], &["no-baseline"]);
    finds(|t| 200.0 * on(t, 1.0, 9.0) + 700.0 * (on(t, 1.0, 3.6) + on(t, 6.4, 9.0)), &[900.0, 200.0, 900.0], &[]);
    finds(|t| 150.0 * on(t, 1.0, 9.0) + 350.0 * (on(t, 1.0, 4.8) + on(t, 5.2, 9.0)), &[500.0, 500.0], &[]);
}

#[test]
fn a_knock_is_no_cut_and_a_pause_is_doubted() {
    finds(|t| 500.0 * on(t, 3.0, 8.0) + 2000.0 * on(t, 1.0, 1.15), &[500.0], &[]);
    finds(
        |t| 100.0 * on(t, 1.0, 9.0) + 400.0 * on(t, 1.0, 4.5) + 500.0 * on(t, 5.5, 9.0),
        &[500.0, 600.0],
        &["doubtful"],
    );
}

#[test]
fn entry_overshoot_and_exit_are_left_out() {
    let text = log("Fz [N]", 5000, |t, noise| {
        [500.0 * on(t, 2.0, 8.0) * (1.0 + 0.5 * (-(t - 2.0).max(0.0) / 0.3).exp()) + noise]
    });
    let result = reduce(&text, "");
    has_values(&result, "Fz", &[500.0], 0.001);
    assert!(number(&result["cuts"][0]["start_s"]) > 3.0 && number(&result["cuts"][0]["end_s"]) < 7.9);
}

/// The mean of a half sine is 1/π.
#[test]
fn teeth_are_one_cut() {
    for hertz in [5.3, 13.0, 47.0] {
        finds(|t| 20.0 + 1000.0 * on(t, 2.0, 8.0) * (TAU * hertz * t).sin().max(0.0), &[1000.0 / PI], &[]);
    }
    finds(|t| 1000.0 * (TAU * 8.3 * t).sin().max(0.0), &[1000.0 / PI], &["no-baseline"]);
    finds(|t| 200.0 * on(t, 2.0, 8.0) * (1.0 + 3.0 * (TAU * 23.0 * t).sin()), &[200.0], &[]);
    finds(|t| 500.0 * on(t, 2.0, 8.0) * (1.0 + 0.1 * (TAU * 1.5 * t).sin()), &[500.0], &[]);
}

#[test]
fn slow_pulses_are_teeth_unless_the_user_says_otherwise() {
    let text = log("Fz [N]", 5000, |t, noise| {
        [if (1.0..9.0).contains(&t) { 500.0 * on((t - 1.0) % 0.8, 0.0, 0.5) } else { 0.0 } + noise]
    });
    let result = reduce(&text, "");
    has_values(&result, "Fz", &[250.0], 0.01);
    assert!(result["warnings"].to_string().contains("--tooth-period 0"));
    has_values(&reduce(&text, "--tooth-period 0"), "Fz", &[500.0; 10], 0.01);
}

#[test]
fn short_clean_and_coarse_logs_are_read_alike() {
    for rows in [40, 100, 3000] {
        let exact = reduce(&log("Fz [N]", rows, |t, _| [7.0 + 500.0 * on(t, 2.0, 8.0)]), "");
        has_values(&exact, "Fz", &[500.0], 1e-9);
        has_warnings(&exact, &[]);
    }
    let coarse =
        reduce(&log("Fz [N]", 5000, |t, noise| [((490.0 * on(t, 2.0, 8.0) + 15.0 * noise) / 25.0).round() * 25.0]), "");
    has_values(&coarse, "Fz", &[490.0], 0.005);
    has_warnings(&coarse, &[]);
}

#[test]
fn noise_alone_is_no_cut() {
    for (offset, drift, noise_level) in [(0.0, 0.0, 4.0), (3.0, 0.0, 4.0), (-3.0, 1.0, 3.0), (0.0, 0.0, 0.0)] {
        let text = log("Fz [N]", 5000, |t, noise| [offset + drift * t + noise_level * noise]);
        Lab::new().write("idle.csv", text).run("reduce idle.csv").fails(1, &["idle.csv", "no cut", "--window"]);
    }
}

#[test]
fn spikes_are_left_out_and_counted() {
    let spiked = |t: f64| [1.0, 3.5, 4.444, 6.1, 7.0].iter().any(|at| (t - at).abs() < 1e-4);
    let result = reduce(
        &log("Fz [N]", 5000, |t, noise| [500.0 * on(t, 2.0, 8.0) + noise + if spiked(t) { 9000.0 } else { 0.0 }]),
        "",
    );
    has_values(&result, "Fz", &[500.0], 0.001);
    assert_eq!(readings(&result, "Fz")[0]["spikes"], 5);
}

#[test]
fn clipping_and_slope_are_flagged() {
    for rail in [510.0, 400.0] {
        let text = log("Fz [N]", 5000, |t, noise| [(500.0 * on(t, 2.0, 8.0) + 15.0 * noise).min(rail)]);
        has_warnings(&reduce(&text, ""), &["clipped"]);
    }
    finds(|t| 500.0 * on(t, 2.0, 8.0) * (1.0 + 0.03 * (t - 5.0)), &[500.0], &["sloping"]);
}

#[test]
fn a_tachometer_an_alarm_and_a_dead_channel_do_not_steer() {
    let row = |t: f64, noise: f64| {
        [
            if t % 0.11 < 0.01 { 60.0 } else { 0.0 },
            f64::from(u8::from(t > 8.5)),
            0.0,
            2.5 * on(t, 2.0, 6.0) + 0.02 * noise,
        ]
    };
    for headers in ["Tacho,Limit,Fx [N],Fz [N]", "a,b,c,Fz", "a [V],b [V],c [V],d [V]"] {
        let text = log(headers, 5000, row);
        let name = if headers.contains("Fz") { "Fz" } else { "d" };
        let (all, alone) = (reduce(&text, ""), reduce(&text, &format!("--channels {name}")));
        has_values(&all, name, &[2.5], 0.005);
        assert_eq!(readings(&all, name), readings(&alone, name));
        assert!(codes(&all).contains(&"dead-channel"));
    }
}

#[test]
fn a_window_and_an_idle_can_be_given() {
    let text = log("Fz [N]", 5000, |t, _| [10.0 + on(t, 2.0, 8.0) * 100.0 * t]);
    let result = reduce(&text, "--window 3:4.5");
    near(&readings(&result, "Fz")[0]["value"], 375.0, 1e-6);
    near(&readings(&result, "Fz")[0]["baseline"], 10.0, 1e-6);
    assert_eq!((number(&result["cuts"][0]["start_s"]), number(&result["cuts"][0]["end_s"])), (3.0, 4.5));

    let offset = log("Fz [N]", 5000, |t, noise| [300.0 + 200.0 * on(t, 4.0, 20.0) + noise]);
    has_values(&reduce(&offset, "--idle 0:3"), "Fz", &[200.0], 0.005);
}

#[test]
fn a_log_with_no_idle_is_not_zeroed_on_a_cut_or_a_ramp() {
    finds(|t| 500.0 - 400.0 * on(t, 4.5, 5.5), &[500.0, 500.0], &["doubtful", "no-baseline"]);
    finds(|t| 300.0 + 200.0 * (on(t, 3.0, 20.0) + on(t, 6.5, 20.0)), &[300.0, 500.0, 700.0], &["no-baseline"]);
    finds(|t| 200.0 + 300.0 * (t.min(10.0 - t) / 0.25).min(1.0), &[500.0], &["no-baseline"]);
    // The other reading of the first log, which only the user can choose.
    let pause = log("Fz [N]", 5000, |time, noise| [500.0 - 400.0 * on(time, 4.5, 5.5) + 4.0 * noise]);
    has_values(&reduce(&pause, "--idle 4.7:5.3"), "Fz", &[400.0, 400.0], 0.01);
    has_values(&reduce(&pause, "--idle 0:4,6:10"), "Fz", &[-400.0], 0.01);
}
