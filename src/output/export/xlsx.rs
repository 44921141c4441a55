//! An Excel workbook: type the conditions on its first sheet, and formulas give the prediction and its intervals.
//!
//! Names are written as strings, never into formulas. Each formula carries its result, for readers that do not compute.

use rust_xlsxwriter::{
    DocProperties, ExcelDateTime, Format, FormatAlign, Formula, Workbook, Worksheet, XlsxError, column_number_to_name,
};

use super::csv::{NUMBER_COLUMNS, Row, TEXT_COLUMNS, rows};
use super::{CREDIT, Export, number};
use crate::law::curves;
use crate::law::predict::quadratic;
use crate::law::tested::RANGE_SLACK;
use crate::output::law::percent;
use crate::output::plot::law::response_name;
use crate::{Error, Result, words};

pub(super) type Written<T = ()> = std::result::Result<T, XlsxError>;

/// The row of the first factor on the calculator, from 0.
const FIRST_FACTOR: u32 = 3;
/// The row of x's leading 1 on the sheet of margins, from 0.
const FIRST_X: u32 = 4;

/// Numbers and words line up under their headings. The first column holds names and notes, and stays at the left.
pub(super) fn centred() -> Format {
    Format::new().set_align(FormatAlign::Center)
}

pub(super) fn heading<'a>(sheet: &mut Worksheet, row: u32, names: impl IntoIterator<Item = &'a str>) -> Written {
    let format =
        |column| if column == 0 { Format::new() } else { centred() }.set_bold().set_background_color("#E8EDF2");
    (0..)
        .zip(names)
        .try_for_each(|(column, name)| sheet.write_string_with_format(row, column, name, &format(column)).map(drop))
}

pub(super) fn formula(sheet: &mut Worksheet, row: u32, column: u16, text: String, result: impl ToString) -> Written {
    sheet.write_formula(row, column, Formula::new(text).set_result(result.to_string())).map(drop)
}

/// The row of a group's covariance on the sheet of margins, from 0. Its variance stands just above it.
fn covariance_row(export: &Export, group: u32) -> u32 {
    let size = export.law.factors.len() as u32 + 1;
    FIRST_X + size + 2 + group * (size + 2)
}

fn conditions(sheet: &mut Worksheet, export: &Export, start: &[f64]) -> Written {
    let input = centred().set_background_color("#FFF2CC");
    heading(sheet, FIRST_FACTOR - 1, ["factor", "value", "unit", "tested from", "tested to", ""])?;
    for ((row, factor), value) in (FIRST_FACTOR..).zip(&export.law.factors).zip(start) {
        sheet.write_string(row, 0, &factor.name)?.write_number_with_format(row, 1, *value, &input)?;
        sheet.write_string(row, 2, factor.unit.as_deref().unwrap_or_default())?;
        if let Some((min, max)) = factor.range() {
            sheet.write_number(row, 3, min)?.write_number(row, 4, max)?;
            let (at, slack) = (row + 1, number(RANGE_SLACK));
            let beyond = format!(
                "=IF(OR(B{at}<D{at}-{slack}*ABS(D{at}),B{at}>E{at}+{slack}*ABS(E{at})),\"EXTRAPOLATION\",\"in range\")"
            );
            formula(sheet, row, 5, beyond, "in range")?;
        }
    }
    Ok(())
}

fn calculator(export: &Export, start: &[f64]) -> Written<Worksheet> {
    let (law, mut sheet) = (export.law, Worksheet::new());
    sheet.set_name("Calculator")?.set_column_range_width(0, 6, 16)?.set_landscape().set_print_fit_to_pages(1, 0);
    let response = words::header(&response_name(law), law.response.unit.as_deref());
    sheet.write_string_with_format(0, 0, "Type the conditions into the yellow cells.", &Format::new().set_bold())?;
    conditions(&mut sheet, export, start)?;

    let (factors, groups) = (law.factors.len() as u32, export.predictors.len() as u32);
    let top = FIRST_FACTOR + factors + 1;
    let ends = ["law, low", "law, high", "next cut, low", "next cut, high"]
        .map(|end| format!("{end} ({})", percent(law.level)));
    let ends = ends.iter().map(String::as_str).filter(|_| export.covariances().is_some());
    heading(&mut sheet, top, [law.grouped_by.as_deref().unwrap_or(""), &response].into_iter().chain(ends))?;
    sheet.set_column_range_width(2, 5, 21)?.set_column_range_format(1, 5, &centred())?;
    let inputs = format!("B{}:B{}", FIRST_FACTOR + 1, FIRST_FACTOR + factors);
    let (mut powers, mut positive) = (String::new(), String::new());
    for (at, factor) in (0..).zip(&law.factors) {
        let (input, exponent) = (format!("B{}", FIRST_FACTOR + 1 + at), format!("Law!E{}", 2 + groups + at));
        powers += &if factor.linear { format!("*EXP({input}*{exponent})") } else { format!("*{input}^{exponent}") };
        positive.extend((!factor.linear).then(|| format!(",{input}>0")));
    }
    for (group, predictor) in (0..).zip(&export.predictors) {
        let (row, value) = (top + 1 + group, law.plain(predictor.constant, start));
        let error = predictor.covariance.map_or(0.0, |matrix| quadratic(matrix, &law.terms(start)).sqrt());
        let (t, scatter) = export.spread();
        let [low, high] = [-t, t].map(|t| value * (t * error).exp());
        let [next_low, next_high] = [-t, t].map(|t| match export.is_additive() {
            true => (value + t * (value * error).hypot(scatter)).max(0.0),
            false => value * (t * error.hypot(scatter)).exp(),
        });
        sheet.write_string(row, 0, predictor.group.unwrap_or("prediction"))?;
        // An empty cell would count as zero, and give a number.
        let median = format!("=IF(AND(COUNT({inputs})={factors}{positive}),Law!E{}{powers},NA())", 2 + group);
        formula(&mut sheet, row, 1, median, value)?;
        let (value, variance) = (format!("B{}", row + 1), format!("Margins!B{}", covariance_row(export, group)));
        let of_law = |sign| format!("={value}*EXP({sign}Margins!B1*SQRT({variance}))");
        let of_next = |sign| match export.is_additive() {
            true => format!("=MAX(0,{value}{sign}Margins!B1*SQRT({value}^2*{variance}+Margins!B2^2))"),
            false => format!("={value}*EXP({sign}Margins!B1*SQRT({variance}+Margins!B2^2))"),
        };
        let ends = [(of_law('-'), low), (of_law('+'), high), (of_next('-'), next_low), (of_next('+'), next_high)];
        for (column, (text, result)) in (2..).zip(ends).filter(|_| export.covariances().is_some()) {
            formula(&mut sheet, row, column, text, result)?;
        }
    }
    let safe = "The degrees of freedom vary from cut to cut. This sheet takes the fewest, so its intervals may be wider than cutfit's.";
    let notes = export.notes().into_iter().chain((!law.has_one_t()).then(|| safe.into())).chain([CREDIT.into()]);
    (top + groups + 2..).zip(notes).try_for_each(|(row, note)| sheet.write_string(row, 0, note).map(drop))?;
    Ok(sheet)
}

pub(super) fn coefficients(rows: Vec<Row>) -> Written<Worksheet> {
    let mut sheet = Worksheet::new();
    sheet.set_name("Law")?.set_column_range_width(0, 11, 13)?.set_landscape().set_print_fit_to_pages(1, 0);
    sheet.set_column_range_format(1, 11, &centred())?;
    heading(&mut sheet, 0, TEXT_COLUMNS.into_iter().chain(NUMBER_COLUMNS))?;
    for (row, (texts, numbers)) in (1..).zip(rows) {
        (0..).zip(texts).try_for_each(|(column, text)| sheet.write_string(row, column, text).map(drop))?;
        let mut known = (TEXT_COLUMNS.len() as u16..).zip(numbers).filter_map(|(column, it)| Some((column, it?)));
        known.try_for_each(|(column, value)| sheet.write_number(row, column, value).map(drop))?;
    }
    Ok(sheet)
}

/// t, the scatter, x = (1, ln factors), and for each group xᵀΣx above Σ.
fn margins(export: &Export, start: &[f64]) -> Written<Option<Worksheet>> {
    let Some(covariances) = export.covariances() else { return Ok(None) };
    let (mut sheet, size) = (Worksheet::new(), start.len() as u32 + 1);
    sheet.set_name("Margins")?.set_column_width(0, 38)?.set_column_range_width(1, size as u16, 14)?;
    sheet.set_landscape().set_print_fit_to_pages(1, 0);
    sheet.write_string(0, 0, "Student's t")?.write_number(0, 1, export.spread().0)?;
    sheet.write_string(
        1,
        0,
        if export.is_additive() { "scatter of one run" } else { "scatter of one run, in logs" },
    )?;
    sheet.write_number(1, 1, export.spread().1)?;
    heading(&mut sheet, FIRST_X - 1, ["x = (1, ln factors)", ""])?;
    sheet.write_number(FIRST_X, 1, 1)?;
    let logs = export.law.terms(start);
    for ((at, factor), log) in (1..).zip(&export.law.factors).zip(&logs) {
        sheet.write_string(FIRST_X + at, 0, &factor.name)?;
        formula(
            &mut sheet,
            FIRST_X + at,
            1,
            format!("={}(Calculator!B{})", if factor.linear { "" } else { "LN" }, FIRST_FACTOR + at),
            log,
        )?;
    }
    let x = format!("B{}:B{}", FIRST_X + 1, FIRST_X + size);
    for ((group, matrix), predictor) in (0..).zip(covariances).zip(&export.predictors) {
        let top = covariance_row(export, group);
        let name = predictor.group.map_or("variance of ln(law)".into(), |name| format!("variance of ln(law), {name}"));
        heading(&mut sheet, top - 1, [name.as_str()])?;
        let range = format!("B{}:{}{}", top + 1, column_number_to_name(size as u16), top + size);
        formula(
            &mut sheet,
            top - 1,
            1,
            format!("=MAX(0,SUMPRODUCT(MMULT({range},{x}),{x}))"),
            quadratic(matrix, &logs),
        )?;
        sheet.write_string(top, 0, "covariance of ln C and exponents")?.write_row_matrix(top, 1, matrix.clone())?;
    }
    Ok(Some(sheet))
}

/// The bytes of a workbook with these sheets.
pub(super) fn book(sheets: impl FnOnce() -> Written<[Option<Worksheet>; 3]>) -> Result<Vec<u8>> {
    let build = || {
        let mut book = Workbook::new();
        // A fixed date, so that the same law gives the same bytes.
        book.set_properties(&DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?));
        sheets()?.into_iter().flatten().for_each(|sheet| book.push_worksheet(sheet));
        book.save_to_buffer()
    };
    build().map_err(|error| Error::new(format!("the law does not fit a workbook: {error}"), "Export it with ⟨to=csv⟩."))
}

pub(super) fn workbook(export: &Export) -> Result<Vec<u8>> {
    let middle = |factor: &crate::Factor| match factor.range() {
        Some((min, max)) if factor.linear => min.midpoint(max),
        range => range.map_or(1.0, curves::middle),
    };
    let start = Vec::from_iter(export.law.factors.iter().map(middle));
    book(|| Ok([Some(calculator(export, &start)?), Some(coefficients(rows(export))?), margins(export, &start)?]))
}
