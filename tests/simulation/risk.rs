//! From a true law to a noisy campaign, a fit, an optimum, and one more cut there.

use cutfit::{Job, Method};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::{anywhere, campaign, cut, percent};

const TRIALS: usize = 5000;
const LIMIT: f64 = 12.0;

#[test]
#[ignore = "slow without --release"]
fn a_binding_limit_is_broken_as_often_as_its_confidence_allows_in_release() {
    let mut random = ChaCha8Rng::seed_from_u64(7);
    let mut broken = [0; 2];
    for _ in 0..TRIALS {
        let design: Vec<_> = (0..12).map(|_| anywhere(&mut random)).collect();
        let law = campaign(&design, Method::Log, &mut random);
        for (confidence, count) in [0.95, 0.5].into_iter().zip(&mut broken) {
            let job = format!(
                "confidence = {confidence}\nfixed = {{ D = 20, ap = 2.5 }}\nrange = {{ v = [15, 50], f = [0.02, 1] }}\nlimit = [{{ model = 'M', max = {LIMIT} }}]"
            );
            let optimum = cutfit::optimize(&Job::from_toml(&job, [("M", law.clone())]).unwrap()).unwrap();
            assert!(optimum.limits[0].binding);
            let point = optimum.point.unwrap();
            *count += usize::from(
                cut(&[20.0, point.feed.unwrap(), 2.5, point.cutting_speed.unwrap()], Method::Log, &mut random) > LIMIT,
            );
        }
    }
    let [safe, median] = broken.map(|count| percent(count, TRIALS));
    println!("The limit is broken in {safe:.1} % of cuts at 95 % confidence, and in {median:.1} % at the median.");
    assert!((4.0..=6.0).contains(&safe) && (47.0..=53.0).contains(&median));
}
