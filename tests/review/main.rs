//! Choices made on review: in the library, in `cutfit run`, over HTTP, and in a browser.

#[path = "../common/mod.rs"]
mod common;

mod browser;
mod choices;
mod samples;
mod server;

use common::Lab;

/// The feed of each run. The assumed law is F = 2000·f^0.8.
const FEEDS: [f64; 6] = [0.1, 0.15, 0.2, 0.25, 0.3, 0.4];

fn force(feed: f64) -> f64 {
    2000.0 * feed.powf(0.8)
}

/// A synthetic log of 10 s at 100 Hz, on a zero of 12 N.
fn log(load: impl Fn(f64) -> f64) -> String {
    let row = |at: u32| {
        let time = f64::from(at) / 100.0;
        format!("{time},{:.3}\n", 12.0 + load(time) + 0.5 * f64::from(at * at).sin())
    };
    format!("time [s],Fz [N]\n{}", String::from_iter((0..1000).map(row)))
}

fn during(time: f64, start: f64, end: f64) -> f64 {
    f64::from((start..end).contains(&time))
}

/// In the last run a built-up edge holds the force 30 % high from 2.5 s on, so that the search takes the wrong level.
fn campaign() -> Lab {
    let (lab, mut sheet) = (Lab::new(), "f,file\n".to_string());
    for (row, feed) in (1..).zip(FEEDS) {
        let edge = if row == FEEDS.len() { 0.3 } else { 0.0 };
        lab.write(
            &format!("{row}.csv"),
            log(|time| force(feed) * (during(time, 1.5, 8.5) + edge * during(time, 2.5, 8.5))),
        );
        sheet += &format!("{feed},{row}.csv\n");
    }
    lab.write("runs.csv", sheet);
    lab.write("study.toml", "runs = 'runs.csv'\n[[fit]]\nname = 'force'\nresponse = 'Fz'\nfactors = ['f']\n");
    lab
}
