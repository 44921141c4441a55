//! What a study knows of its logs, and a log alone does not.

use crate::common::{Lab, codes, near};
use crate::{CONDITIONS, FIT, force, is_the_true_law, log};

/// A study of the five conditions, whose rows name these logs.
fn study(file: impl Fn(usize) -> String) -> Lab {
    let rows = CONDITIONS.iter().enumerate().map(|(at, (v, f))| format!("{v},{f},{}\n", file(at)));
    let lab = Lab::new();
    lab.write("runs.csv", format!("v,f,file\n{}", String::from_iter(rows)));
    lab.write("study.toml", format!("runs = 'runs.csv'\n{FIT}"));
    lab
}

/// Each condition in a log of its own.
fn campaign() -> Lab {
    let lab = study(|at| format!("{at}.csv"));
    for (at, &(v, f)) in CONDITIONS.iter().enumerate() {
        lab.write(&format!("{at}.csv"), log("Fz [N]", &[force(v, f)]));
    }
    lab
}

#[test]
fn rows_that_name_one_log_take_its_cuts_in_order() {
    let (lab, forces) = (study(|_| "all.csv".into()), CONDITIONS.map(|(v, f)| force(v, f)));
    is_the_true_law(&lab.write("all.csv", log("Fz [N]", &forces)).json("run .")["fits"]["force"]);
    lab.write("all.csv", log("Fz [N]", &forces[..4])).run("run .").fails(1, &["it has 4 cuts (at 1.", "5 rows"]);
}

#[test]
fn a_log_like_the_others_idle_is_a_cut_in_air() {
    let lab = campaign();
    lab.write("4.csv", log("Fz [N]", &[0.0])).run("run .").fails(1, &["4.csv", "cut air"]);
    is_the_true_law(&lab.json("run . --skip-bad")["fits"]["force"]);
}

#[test]
fn an_outlier_whose_second_reading_fits_is_named_and_not_changed() {
    let lab = study(|at| format!("{at}.csv"));
    let more = [(55.0, 0.15), (90.0, 0.25), (55.0, 0.25), (90.0, 0.15)];
    for (at, &(v, f)) in CONDITIONS.iter().chain(&more).enumerate() {
        lab.write(&format!("{at}.csv"), log("Fz [N]", &[force(v, f) * (1.0 + 0.004 * (at as f64).sin())]));
    }
    let rows = more.iter().zip(5..).map(|((v, f), at)| format!("{v},{f},{at}.csv\n"));
    lab.write("runs.csv", lab.read("runs.csv") + &String::from_iter(rows));
    // A built-up edge holds the force high for most of this cut.
    let truth = force(70.0, 0.2);
    let level = |at: usize| [(150..250, truth), (250..850, 1.3 * truth)].into_iter().find(|it| it.0.contains(&at));
    let rows = (0..1000).map(|at| {
        format!("{},{:.3}\n", at as f64 / 100.0, level(at).map_or(0.0, |it| it.1) + 0.5 * ((at * at) as f64).sin())
    });
    lab.write("4.csv", format!("time [s],Fz [N]\n{}", String::from_iter(rows)));
    let law = &lab.json("run .")["fits"]["force"];
    assert!(
        codes(law).contains(&"outlier") && law["warnings"].to_string().contains("would fit"),
        "{}",
        law["warnings"]
    );
    near(&law["residuals"][4]["measured"], 1.3 * truth, 1.0);
}

#[test]
fn the_spindle_speed_tells_slow_teeth_from_cuts() {
    let (lab, mut sheet) = (Lab::new(), "f,n,file\n".to_string());
    for feed in [0.1, 0.2, 0.3] {
        // One tooth at 40 rev/min, whose half sine has a mean of 1/π of its top.
        let tooth =
            |time: f64| (std::f64::consts::TAU * time / 1.5).sin().max(0.0) * f64::from((6.0..36.0).contains(&time));
        let rows = (0..4200).map(|at| {
            let time = f64::from(at) / 100.0;
            format!("{time},{:.3}\n", 5000.0 * feed * tooth(time) + 0.5 * f64::from(at * at).sin())
        });
        lab.write(&format!("{feed}.csv"), format!("time [s],Fz [N]\n{}", String::from_iter(rows)));
        sheet += &format!("{feed},40,{feed}.csv\n");
    }
    lab.write("runs.csv", sheet)
        .write("study.toml", "runs = 'runs.csv'\n[[fit]]\nname = 'F'\nresponse = 'Fz'\nfactors = ['f']");
    near(&lab.json("run .")["fits"]["F"]["constant"]["value"], 5000.0 / std::f64::consts::PI, 16.0);
}
