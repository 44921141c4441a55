//! Vlase, Ghionea, Nita and Dimache: the torque in rough boring.

use super::{File, Page};
use crate::examples::papers::{Boring, median, percent_above};
use crate::law::curves::Profile;
use crate::output::law::{self, exponent, interval, p_value, signed_percent};
use crate::output::plot::{self, sweep};
use crate::words::{short, significant};
use crate::{Law, Result};

/// The factors' positions in every law here.
const D: usize = 0;
const F: usize = 1;
const V: usize = 3;

/// The paper's table 4, at ap = 4 mm and v = 16.88 m/min: a diameter, and the torque at each of these feeds.
const FEEDS: [f64; 3] = [0.12, 0.18, 0.22];
const TABLE_4: [(f64, [f64; 3]); 6] = [
    (21.0, [15.08, 17.75, 19.24]),
    (22.0, [15.89, 18.69, 20.26]),
    (23.0, [16.69, 19.64, 21.28]),
    (24.0, [17.50, 20.59, 22.31]),
    (25.0, [18.31, 21.54, 23.35]),
    (26.0, [19.12, 22.50, 24.39]),
];

pub(super) fn page() -> Result<Vec<File>> {
    let (laws, mut page) = (Boring::compute()?, Page::new("boring-torque"));
    page.text(
        "# Torque in rough boring\n\n\
         A. Vlase, A. Ghionea, R. Nita and I. Dimache, \"The cutting momentum variation analysis in roughing boring \
         processing\", fit `M = C_M · D^x · f^y · ap^u · v^z` to runs in stainless steel X12CrNiTi18.9. The units are N·m, mm, \
         mm/rev, mm and m/min. Their seven runs are in [datasets/boring-torque](../../datasets/boring-torque/README.md).",
    );
    system(&mut page, &laws)?;
    margins(&mut page, &laws.seven);
    table_4(&mut page, &laws)?;
    figures(&mut page, &laws.seven);
    Ok(page.into_files())
}

fn system(page: &mut Page, laws: &Boring) -> Result<()> {
    page.text("## The five-equation system");
    page.text("```sh\ncutfit fit datasets/boring-torque/runs.csv --law torque --rows 1-5 --show-system\n```");
    page.text(format!("```text\n{}```", law::system(&laws.five)));
    let row = |name: &str, law: &Law| {
        let exponents = law.factors.iter().map(|factor| exponent(factor.exponent));
        [name.into(), significant(law.constant(), 5)].into_iter().chain(exponents).collect()
    };
    let rows = [
        ["printed, equation 5", "0.306", "1.11", "0.40", "0.85", "0.055"].map(String::from).to_vec(),
        row("**cutfit, runs 1–5**", &laws.five),
        row("equation 4 as it is printed", &laws.misprinted),
    ];
    page.table(&["", "C_M", "x", "y", "u", "z"], rows);
    page.text(
        "The exponents agree to the printed digits, and the paper cuts C_M short where rounding gives 0.307. The fifth line of \
         its equation 4 has a **misprint**: 36.4, the torque of run 6, where table 3 has 7.2. The last row shows that the \
         authors solved the system with 7.2.",
    );
    page.text("Runs 6 and 7 took no part in that solution, so they test it:");
    let check = |run: &crate::law::evidence::Run| {
        let both = [median(&laws.printed, &run.at)?, median(&laws.five, &run.at)?];
        let both = both.map(|value| format!("{value:.2} ({})", signed_percent(percent_above(value, run.measured))));
        Ok([run.row.to_string(), short(run.measured)].into_iter().chain(both).collect())
    };
    let rows: Result<Vec<_>> = laws.seven.residuals.iter().skip(5).map(check).collect();
    page.table(&["run", "measured M", "equation 5", "cutfit, runs 1–5"], rows?);
    Ok(())
}

fn margins(page: &mut Page, law: &Law) {
    page.text("## All seven runs, with margins");
    page.text("Five runs and five unknowns leave the margins unknown, and the paper prints none. Seven runs leave two degrees of freedom.");
    page.text("```sh\ncutfit fit datasets/boring-torque/runs.csv --law torque --plot fit.svg\n```");
    let constant = &law.constant;
    let ends = interval(constant.low, constant.high, |end| significant(end, 4));
    let first = vec!["C_M".into(), "0.306".into(), significant(constant.value, 5), ends, String::new(), String::new()];
    let rows = law.factors.iter().zip(["1.11", "0.40", "0.85", "0.055"]).map(|(factor, printed)| {
        vec![
            format!("{} ({})", law.exponent_symbol(factor).unwrap_or_default(), factor.name),
            printed.into(),
            exponent(factor.exponent),
            interval(factor.low, factor.high, exponent),
            factor.p_value.map_or(String::new(), p_value),
            law::known(factor.vif, 3),
        ]
    });
    page.table(&["", "printed", "cutfit, runs 1–7", "95 % interval", "p", "VIF"], std::iter::once(first).chain(rows));
    if let Some(test) = law.factors.get(V).and_then(|speed| speed.without.as_ref()) {
        page.text(format!(
            "Every printed value lies inside its interval. The paper's claim that speed belongs in the law holds: against the \
             law without `v`, F is {:.2} and p is {:.3}. `D` and `ap` rise together in these runs, which widens their intervals.",
            test.f, test.p_value
        ));
    }
    page.figure(
        "fit",
        "Measured against predicted torque, and the exponents",
        230,
        plot::law::Runs::of(law).overview(),
    );
}

fn table_4(page: &mut Page, laws: &Boring) -> Result<()> {
    page.text("## Table 4");
    page.text("The torque in N·m at ap = 4 mm and v = 16.88 m/min: as printed, and then as cutfit computes it from equation 5.");
    let (mut rows, mut gaps, mut constants) = (Vec::new(), Vec::new(), Vec::new());
    for (diameter, torques) in TABLE_4 {
        let mut row = vec![short(diameter)];
        for (feed, printed) in FEEDS.into_iter().zip(torques) {
            let at = [diameter, feed, 4.0, 16.88];
            let ours = median(&laws.printed, &at)?;
            row.extend([format!("{printed:.2}"), format!("**{ours:.2}**")]);
            gaps.push(percent_above(printed, ours));
            constants.push(laws.implied_constant(&at, printed)?);
        }
        rows.push(row);
    }
    page.table(
        &["D [mm]", "f 0.12, printed", "cutfit", "f 0.18, printed", "cutfit", "f 0.22, printed", "cutfit"],
        rows,
    );
    let range = |mut values: Vec<f64>, decimals: usize| {
        values.sort_by(f64::total_cmp);
        interval(values.first().copied(), values.last().copied(), |end| format!("{end:.decimals$}"))
    };
    page.text(format!(
        "The printed table lies {} % above the paper's own equation. The gap is nearly the same in every cell, so the table \
         follows those exponents with a constant of {} in place of 0.306. The paper does not say why. The equation is the \
         nearer to the data: run 1 was cut at D = 24 mm and f = 0.12 mm/rev, and measured 17.0.",
        range(gaps, 2),
        range(constants, 4)
    ));
    Ok(())
}

fn figures(page: &mut Page, law: &Law) {
    let levels = |factor: usize| if factor == F { [0.1, 0.2, 0.3] } else { [10.0, 20.0, 30.0] };
    let chart = |(number, (factor, by)): (usize, (usize, usize))| {
        let sweep = Profile { factor, range: (levels(factor)[0], levels(factor)[2]), held: vec![20.0, 0.2, 4.0, 20.0] };
        sweep::family(law, &sweep, by, &levels(by)).about(&format!("Figure {number}"))
    };
    page.text("## Figures 3–8");
    page.text(
        "The paper's six sweeps, with its three values for the curves of each. Its text does not give the values that it held \
         fixed, so those in the titles are **assumed**. The curves are the seven-run law, and the bands its 95 % interval. A \
         curve is dashed where no run is near: D was tested only from 16 to 24 mm, so the paper's 10 and 30 mm are extrapolations.",
    );
    let pairs = [(F, D), (V, D), (F, V), (D, V), (V, F), (D, F)];
    page.figure("figures-3-8", "Torque against feed, speed and diameter", 230, (3..).zip(pairs).map(chart));
    page.text("As the paper says, the torque rises with every factor: most with the diameter, and only slightly with the speed.");
}
