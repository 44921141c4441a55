//! A log's samples for the plot.

use cutfit::Review;

use crate::common::Lab;

/// Sample `at` of 200,000 at 1 kHz. No two neighbours are equal.
fn sample(at: u32) -> f32 {
    (at % 7 + if (50_000..150_000).contains(&at) { 500 } else { 0 }) as f32
}

#[test]
fn zoom_reaches_single_samples_and_never_sends_the_whole_log() {
    let timed = (0..200_000).map(|at| format!("{},{}\n", f64::from(at) / 1000.0, sample(at)));
    let counted = (0..200_000).map(|at| format!("{}\n", sample(at)));
    let logs = [
        ("time [s],Fz [N]\n".to_string() + &String::from_iter(timed), 1e-3),
        ("Fz [N]\n".to_string() + &String::from_iter(counted), 1.0),
    ];
    for (log, step) in logs {
        let lab = Lab::new();
        let review = Review::open(lab.write("log.csv", log).path("")).unwrap();
        let id = &review.runs().unwrap()[0].id;
        let whole = review.samples(id, None).unwrap();
        assert!(!whole.single && (1000..=2048).contains(&whole.times.len()));
        assert_eq!(whole.channels[0].range[whole.times.len() / 2], (500.0, 506.0));

        let close = review.samples(id, Some((149_990.0 * step - step / 4.0, 150_009.0 * step + step / 4.0))).unwrap();
        assert!(close.single);
        assert_eq!(close.channels[0].range, Vec::from_iter((149_990..150_010).map(|at| (sample(at), sample(at)))));
        assert!(close.times.iter().zip(149_990..).all(|(time, at)| (time / step - f64::from(at)).abs() < 1e-6));
        assert!(review.samples(id, Some((1e9, 2e9))).unwrap().times.is_empty());
        assert!(review.samples(id, Some((2.0, 1.0))).is_err());
    }
}

#[test]
fn samples_are_calibrated_as_the_readings_are() {
    let lab = crate::campaign();
    lab.write("study.toml", lab.read("study.toml") + "[reduce.channel.Fz]\nscale = 2\n");
    let review = Review::open(lab.path("")).unwrap();
    let idle = review.samples(&review.runs().unwrap()[0].id, Some((0.0, 1.0))).unwrap();
    assert!(idle.channels[0].range.len() == 101 && idle.channels[0].range.iter().all(|it| (it.0 - 24.0).abs() <= 1.0));
}
