//! An Excel workbook: type a cut on its first sheet, and formulas give its mean loads and their intervals.

use rust_xlsxwriter::{Format, Worksheet};

use super::super::number;
use super::super::xlsx::{Written, book, centred, coefficients, formula, heading};
use super::{CREDIT, Numbers, notes, rows};
use crate::milling::cut::{TANGENTIAL, dot};
use crate::milling::load::{Load, Measure};
use crate::milling::{Cut, NAMES};
use crate::output::law::percent;
use crate::{Direction, Milling, Result};

/// The rows, from 0, of the first load on the calculator, and of the first weights and the covariance on the last sheet.
const FIRST_LOAD: u32 = 12;
const FIRST_WEIGHTS: u32 = 11;
const COVARIANCE: u32 = 18;

/// Each load, and its weights in terms of the integrals in B4 to B8.
const LOADS: [(Measure, [&str; 6]); 5] = [
    (Measure::Axis(0), ["-B4", "-B6", "-B5", "-B7", "0", "0"]),
    (Measure::Axis(1), ["B5", "B7", "-B4", "-B6", "0", "0"]),
    (Measure::Axis(2), ["0", "0", "0", "0", "Calculator!B8*B7", "B8"]),
    (Measure::Torque, ["Calculator!B8*B7*Calculator!B4/2000", "B8*Calculator!B4/2000", "0", "0", "0", "0"]),
    (Measure::Power, ["B15*Calculator!B9*PI()/30000", "C15*Calculator!B9*PI()/30000", "0", "0", "0", "0"]),
];

fn calculator(milling: &Milling, cut: &Cut) -> Written<Worksheet> {
    let (mut sheet, it, input) = (Worksheet::new(), Numbers::of(milling), centred().set_background_color("#FFF2CC"));
    sheet.set_name("Calculator")?.set_column_range_width(0, 5, 21)?.set_landscape().set_print_fit_to_pages(1, 0);
    sheet.set_column_range_format(1, 5, &centred())?;
    sheet.write_string_with_format(0, 0, "Type the conditions into the yellow cells.", &Format::new().set_bold())?;
    heading(&mut sheet, 2, ["condition", "value", "unit", ""])?;
    for (row, (quantity, value)) in (3..9).zip(cut.conditions()) {
        sheet.write_string(row, 0, quantity.symbol())?.write_number_with_format(row, 1, value, &input)?;
        sheet.write_string(row, 2, quantity.unit())?;
    }
    let beyond =
        format!("=IF(OR(B8<{},B8>{}),\"EXTRAPOLATION\",\"in range\")", number(it.feeds[0]), number(it.feeds[1]));
    formula(&mut sheet, 7, 3, beyond, "in range")?;
    sheet.write_string(9, 0, "direction")?.write_string(9, 2, "up or down")?;
    sheet.write_string_with_format(9, 1, cut.direction.unwrap_or(Direction::Down).word(), &input)?;

    let ends = ["model, low", "model, high", "next cut, low", "next cut, high"]
        .map(|end| format!("{end} ({})", percent(milling.level)));
    let ends = ends.iter().map(String::as_str).filter(|_| it.covariance.is_some());
    heading(&mut sheet, FIRST_LOAD - 1, ["mean of a revolution", "value"].into_iter().chain(ends))?;
    for (at, (measure, _)) in (0..).zip(LOADS) {
        let (row, weights, load) = (FIRST_LOAD + at, FIRST_WEIGHTS + at + 1, Load { measure, peak: false });
        sheet.write_string(row, 0, format!("{} [{}]", measure.name(), measure.unit()))?;
        let Some(found) = milling.loads().find(|own| *own == load).and_then(|own| milling.estimate(own, cut, it.t))
        else {
            sheet.write_string(row, 1, "not measured")?;
            continue;
        };
        formula(
            &mut sheet,
            row,
            1,
            format!("=SUMPRODUCT(Margins!B{weights}:G{weights},Margins!B11:G11)"),
            found.value,
        )?;
        let (value, variance) = (format!("B{}", row + 1), format!("Margins!H{weights}"));
        let share = if matches!(measure, Measure::Axis(_)) { String::new() } else { format!("*{value}") };
        let next = format!("{variance}+(Margins!I{weights}{share})^2");
        let ends = [
            ('-', &variance, found.low),
            ('+', &variance, found.high),
            ('-', &next, found.next_low),
            ('+', &next, found.next_high),
        ];
        for (column, (sign, variance, result)) in (2..).zip(ends) {
            let Some(result) = result else { continue };
            formula(&mut sheet, row, column, format!("={value}{sign}Margins!B9*SQRT({variance})"), result)?;
        }
    }
    let notes = notes(milling).into_iter().chain([CREDIT.into()]);
    (FIRST_LOAD + 6..).zip(notes).try_for_each(|(row, note)| sheet.write_string(row, 0, note).map(drop))?;
    Ok(sheet)
}

/// The integrals over the arc, each load's weights, and the covariance.
fn margins(milling: &Milling, cut: &Cut) -> Written<Worksheet> {
    let (mut sheet, it, shares) = (Worksheet::new(), Numbers::of(milling), cut.mean());
    sheet.set_name("Margins")?.set_column_width(0, 34)?.set_column_range_width(1, 8, 14)?;
    sheet.set_landscape().set_print_fit_to_pages(1, 0);
    let (entry, exit) = Cut { direction: cut.direction.or(Some(Direction::Down)), ..*cut }.arc();
    let span = "2*ASIN(SQRT(MIN(1,Calculator!B7/Calculator!B4)))";
    // An empty cell would count as zero, and give a number.
    let is_cut = "AND(COUNTIF(Calculator!B4:B9,\">0\")=6,Calculator!B7<=Calculator!B4*1.000001)";
    let steps = [
        ("entry angle", format!("IF(Calculator!B10=\"up\",0,IF(Calculator!B10=\"down\",PI()-{span},NA()))"), entry),
        ("exit angle", format!("B1+{span}"), exit),
        (
            "g = z·ap/2π",
            format!("IF({is_cut},Calculator!B5*Calculator!B6/(2*PI()),NA())"),
            cut.teeth * cut.depth / std::f64::consts::TAU,
        ),
        ("g·fz·∫ sin·cos", "B3*Calculator!B8*(SIN(B2)^2-SIN(B1)^2)/2".into(), -shares[0][0]),
        ("g·fz·∫ sin²", "B3*Calculator!B8*(2*(B2-B1)-SIN(2*B2)+SIN(2*B1))/4".into(), shares[1][0]),
        ("g·∫ cos", "B3*(SIN(B2)-SIN(B1))".into(), -shares[0][1]),
        ("g·∫ sin", "B3*(COS(B1)-COS(B2))".into(), shares[1][1]),
        ("g·∫ 1", "B3*(B2-B1)".into(), shares[2][5]),
    ];
    for (row, (name, text, result)) in (0..).zip(steps) {
        sheet.write_string(row, 0, name)?;
        formula(&mut sheet, row, 1, format!("={text}"), result)?;
    }
    sheet.write_string(8, 0, "Student's t")?.write_number(8, 1, it.t)?;
    heading(&mut sheet, 9, [""].into_iter().chain(NAMES).chain(["variance", "scatter"]))?;
    sheet.write_string(10, 0, "coefficients")?;
    for (column, value) in (1..).zip(milling.values()) {
        formula(&mut sheet, 10, column, format!("=Law!E{}", column + 1), value)?;
    }
    let covariance = it.covariance.unwrap_or(vec![vec![0.0; 6]; 6]);
    for (at, (measure, texts)) in (0..).zip(LOADS) {
        let (row, own) = (FIRST_WEIGHTS + at, (at as usize).min(TANGENTIAL));
        let weights = shares[own].map(|it| it * measure.per_newton(cut).unwrap_or_default());
        sheet.write_string(row, 0, format!("weights of {}", measure.name()))?.write_number(row, 8, it.scatter[own])?;
        for (column, (text, result)) in (1..).zip(texts.iter().zip(weights)) {
            formula(&mut sheet, row, column, format!("={text}"), result)?;
        }
        let (cells, spread) =
            (format!("B{0}:G{0}", row + 1), Vec::from_iter(covariance.iter().map(|it| dot(it, &weights))));
        let text = format!("=MAX(0,SUMPRODUCT(MMULT({cells},B{}:G{}),{cells}))", COVARIANCE + 1, COVARIANCE + 6);
        formula(&mut sheet, row, 7, text, dot(&spread, &weights))?;
    }
    sheet.write_string(COVARIANCE, 0, "covariance")?.write_row_matrix(COVARIANCE, 1, covariance)?;
    Ok(sheet)
}

/// It opens at the first run.
pub(super) fn workbook(milling: &Milling) -> Result<Vec<u8>> {
    let feed = milling.tested.get("fz").map_or(0.1, |ends| ends[0]);
    let usual = Cut { diameter: 10.0, teeth: 2.0, depth: 1.0, width: 10.0, feed, spindle_speed: None, direction: None };
    let first = milling.residuals.first().map_or(usual, |run| run.at);
    let cut = Cut { spindle_speed: first.spindle_speed.or(Some(1000.0)), ..first };
    book(|| Ok([Some(calculator(milling, &cut)?), Some(coefficients(rows(milling))?), Some(margins(milling, &cut)?)]))
}
