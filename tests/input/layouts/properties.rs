//! Random designs in random layouts give back their numbers, and no arrangement of cells causes a panic.

use cutfit::{FitOptions, ReadOptions, Table};
use proptest::prelude::*;

use crate::common::Lab;

fn read(text: &str) -> cutfit::Result<Table> {
    Table::read(Lab::new().write("runs.csv", text).path("runs.csv"), &ReadOptions::default())
}

/// A full factorial in v and f, each cell of it cut once or twice, with a force that scatters.
fn design() -> impl Strategy<Value = Vec<[f64; 3]>> {
    let levels = |range| prop::collection::btree_set(range, 2..5);
    (levels(40..400_u32), levels(5..60), 1..3_usize, prop::collection::vec(-50..50_i32, 32)).prop_map(
        |(speeds, feeds, times, noise)| {
            let cells = speeds
                .iter()
                .flat_map(|&v| feeds.iter().flat_map(move |&f| vec![(f64::from(v), f64::from(f) / 100.0); times]));
            let force = |v: f64, f: f64, noise: i32| {
                (30_000.0 * v.powf(-0.15) * f.powf(0.75) + f64::from(noise)).round() / 10.0
            };
            cells.zip(noise).map(|((v, f), noise)| [v, f, force(v, f, noise)]).collect()
        },
    )
}

const PIECES: &[&str] = &[
    "", "", "", "1", "2", "3", "0.5", "80", "1,250", "v", "f", "Fc [N]", "F1", "F2", "mm", "(kN)", "\"", "〃", "mean",
    "Level 1", "5%", "3 ± 1", "é", "v = 2", "#", "-", "Rate:", "II", "1e308", "7N",
];

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), cases: 400, failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_layout_never_changes_the_numbers(
        runs in design(),
        separator in prop::sample::select(vec![",", ";", "\t"]),
        same in prop::sample::select(vec![None, Some(""), Some("\""), Some("〃")]),
        after in prop::sample::select(vec!["", " N", "N", " ± 3"]),
        [title, levels, units, numbers, means, turned] in any::<[bool; 6]>(),
    ) {
        let words = |cells: [&str; 3]| cells.map(String::from);
        let mut rows = vec![words(["v", "f", "Fc"])];
        rows.extend(units.then(|| words(["m/min", "mm/rev", "N"])));
        rows.extend(numbers.then(|| words(["1", "2", "3"])));
        for (at, run) in runs.iter().enumerate() {
            let cell = |column: usize| same.filter(|_| at > 0 && runs[at - 1][..=column] == run[..=column]).map_or(run[column].to_string(), String::from);
            rows.push([cell(0), cell(1), format!("{}{after}", run[2])]);
        }
        let mean = |column: usize| format!("{:.4}", runs.iter().map(|run| run[column]).sum::<f64>() / runs.len() as f64);
        rows.extend(means.then(|| [0, 1, 2].map(mean)));
        let lines: Vec<String> = match turned && same != Some("\"") {
            true => (0..3).map(|column| rows.iter().map(|row| row[column].as_str()).collect::<Vec<_>>().join(separator)).collect(),
            false => levels.then(|| "Factor|Low|High\nv|40|400\nf|0.05|0.6\n".replace('|', separator)).into_iter().chain(rows.iter().map(|row| row.join(separator))).collect(),
        };
        let text = if title { "Dry turning\n" } else { "" }.to_string() + &lines.join("\n");
        let table = read(&text).map_err(|error| TestCaseError::fail(format!("{text}\n{error}")))?;
        for (column, name) in ["v", "f", "Fc"].into_iter().enumerate() {
            prop_assert_eq!(table.numbers(name).ok(), Some(runs.iter().map(|run| Some(run[column])).collect()), "{}", text);
        }
    }

    #[test]
    fn a_clean_table_with_gaps_keeps_them(runs in design().prop_shuffle(), gaps in prop::collection::vec((0..32_usize, 0..3_usize), 0..2)) {
        let cell = |row: usize, column: usize| Some(runs[row][column]).filter(|_| !gaps.contains(&(row, column)));
        let line = |row: usize| [0, 1, 2].map(|column| cell(row, column).map_or(String::new(), |it| it.to_string())).join(",") + "\n";
        let text = "v,f,Fc\n".to_string() + &(0..runs.len()).map(line).collect::<String>();
        let table = read(&text).unwrap();
        for (column, name) in ["v", "f", "Fc"].into_iter().enumerate() {
            prop_assert_eq!(table.numbers(name).ok(), Some((0..runs.len()).map(|row| cell(row, column)).collect()), "{}", text);
        }
    }

    #[test]
    fn any_cells_give_a_table_or_an_error(rows in prop::collection::vec(prop::collection::vec(prop::sample::select(PIECES), 0..7), 0..10), separator in "[;\t ]") {
        if let Ok(table) = read(&rows.iter().map(|row| row.join(&separator) + "\n").collect::<String>()) {
            let again = Table::new(table.columns()).unwrap();
            prop_assert_eq!(again.rows(), if table.names().is_empty() { 0 } else { table.rows() });
            let _ = cutfit::fit(&table, &FitOptions::new("F", &["v"]));
        }
    }
}
