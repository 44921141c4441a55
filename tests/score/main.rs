//! Grades the search for cuts on a corpus, and fails if the score falls:
//!
//! ```sh
//! cargo test --release --test score -- --include-ignored --nocapture
//! ```
//!
//! The real logs need `CUTFIT_REFERENCE_DATA`. `CUTFIT_SCORE_SEEDS=100..200` draws other scenes,
//! `CUTFIT_SCORE_KEEP=DIR` keeps the logs that were not right, and `CUTFIT_SCORE_BINARY` grades another build.

#[path = "../common/mod.rs"]
mod common;
#[path = "../signal/dice.rs"]
mod dice;

mod corpus;
mod disguises;
mod grade;
mod heating;
mod scenes;

use grade::Score;

/// Each real log that is not right is named, so that one cannot be traded for another unseen.
#[test]
#[ignore = "needs CUTFIT_REFERENCE_DATA"]
fn real_logs() {
    let score = Score::of("real logs", corpus::real());
    assert_eq!(score.wrong(), [""; 0]);
    assert!(5 * score.right_but_flagged() <= score.right());
}

#[test]
#[ignore = "needs CUTFIT_REFERENCE_DATA, and is slow without --release"]
fn real_logs_in_disguise_in_release() {
    let score = Score::of("real logs in disguise", disguises::all(grade::seeds().start));
    assert!(score.share(score.right()) >= 0.9);
    assert!(score.share(score.silently_wrong()) <= 0.02);
    assert!(5 * score.right_but_flagged() <= score.right());
}

#[test]
#[ignore = "needs CUTFIT_REFERENCE_DATA"]
fn known_faults() {
    assert_eq!(Score::of("known faults", corpus::faults()).wrong(), [""; 0]);
}

#[test]
fn shop_floor_scenes() {
    let score = Score::of("scenes", scenes::all(grade::seeds()));
    assert!(score.share(score.right()) >= 0.95);
    assert!(score.share(score.silently_wrong()) <= 0.02);
    assert!(5 * score.right_but_flagged() <= score.right());
}

#[test]
#[ignore = "needs CUTFIT_REFERENCE_DATA"]
fn real_heating_curves_cut_short() {
    heating::judge("real heating curves", heating::real());
}

#[test]
fn synthetic_heating_curves_cut_short() {
    heating::judge("synthetic heating curves", heating::synthetic());
}
