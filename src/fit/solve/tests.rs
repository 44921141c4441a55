use ndarray::{Array1, Array2};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

fn random_problem(random: &mut ChaCha8Rng) -> (Array2<f64>, Array1<f64>) {
    let size = random.random_range(1..7);
    let runs = size + random.random_range(1..20);
    let x = Array2::from_shape_fn((runs, size), |(_, j)| random.random_range(-1.0..1.0) * 10_f64.powi(j as i32));
    (x, (0..runs).map(|_| random.random_range(-1.0..1.0)).collect())
}

/// What defines the least-squares solution, whatever finds it.
#[test]
fn residuals_are_orthogonal_to_every_column() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..200 {
        let (x, y) = random_problem(&mut random);
        let fit = solve(&x, &y).unwrap();
        let residuals = &y - &x.dot(&fit.coefficients);
        assert!(
            x.columns().into_iter().all(|column| column.dot(&residuals).abs() < 1e-11 * column.dot(&column).sqrt())
        );
        assert!((fit.leverages().iter().sum::<f64>() - x.ncols() as f64).abs() < 1e-12);
        let identity = fit.unscaled_covariance().dot(&x.t().dot(&x));
        assert!(identity.diag().iter().all(|one| (one - 1.0).abs() < 1e-8));
    }
}

#[test]
fn dependent_columns_have_no_solution() {
    let x = Array2::from_shape_fn((6, 3), |(i, j)| [1.0, i as f64, 2.0 - 0.3 * i as f64][j]);
    assert!(solve(&x, &Array1::ones(6)).is_none());
}

#[cfg(feature = "lapack")]
#[test]
fn lapack_and_faer_agree() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    for _ in 0..200 {
        let (x, y) = random_problem(&mut random);
        let [a, b] = [by_faer as Factorise, by_lapack].map(|factorise| {
            let fit = solve_with(factorise, &x, &y).unwrap();
            [fit.coefficients.to_vec(), fit.unscaled_covariance().diag().to_vec(), fit.leverages()].concat()
        });
        assert!(a.iter().zip(&b).all(|(a, b)| (a - b).abs() <= 1e-9 * a.abs()), "{a:?} {b:?}");
    }
}

/// Prints the table of `docs/methods.md`.
#[test]
#[ignore = "needs CUTFIT_REFERENCE_DATA"]
fn meets_nist_to_within_a_digit_of_statsmodels() {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let reference: serde_json::Value =
        serde_json::from_slice(&std::fs::read(root.join("tests/fit/reference.json")).unwrap()).unwrap();
    let sets = reference["nist"].as_object().unwrap();
    assert_eq!(sets.len(), 11);
    for (name, theirs) in sets {
        let path = root.join(std::env::var("CUTFIT_REFERENCE_DATA").unwrap()).join(format!("nist/linear/{name}.dat"));
        let text = std::fs::read_to_string(path).unwrap();
        let numbers = |line: &str| line.split_whitespace().filter_map(|word| word.parse().ok()).collect::<Vec<f64>>();
        let is_parameter = |line: &&str| {
            line.trim().strip_prefix('B').is_some_and(|rest| rest.starts_with(|it: char| it.is_ascii_digit()))
        };
        let certified: Vec<Vec<f64>> = text.lines().take(60).filter(is_parameter).map(numbers).collect();
        let rows: Vec<Vec<f64>> = text.lines().skip(60).map(numbers).filter(|row| !row.is_empty()).collect();
        let x = Array2::from_shape_fn((rows.len(), certified.len()), |(i, j)| match (rows[i].len(), certified.len()) {
            (2, 1) => rows[i][1],
            (2, _) => (0..j).fold(1.0, |power, _| power * rows[i][1]),
            _ if j == 0 => 1.0,
            _ => rows[i][j],
        });
        let fit = solve(&x, &rows.iter().map(|row| row[0]).collect()).unwrap();
        let errors = (&fit.unscaled_covariance().diag() * (fit.sum_of_squares() / fit.dof() as f64)).sqrt();
        let digits = |values: &Array1<f64>, column: usize| {
            let error = |(value, truth): (&f64, &Vec<f64>)| {
                (value - truth[column]).abs() / if truth[column] == 0.0 { 1.0 } else { truth[column].abs() }
            };
            -values.iter().zip(&certified).map(error).fold(1e-15, f64::max).log10()
        };
        let ours = [digits(&fit.coefficients, 0), digits(&errors, 1)];
        let theirs = ["coefficients", "std_errors"].map(|key| theirs[key].as_f64().unwrap());
        println!("| {name} | {:.1} | {:.1} | {:.1} | {:.1} |", ours[0], theirs[0], ours[1], theirs[1]);
        assert!(ours[0] >= theirs[0] - 1.0 && ours[1] >= theirs[1] - 1.0, "{name}");
    }
}
