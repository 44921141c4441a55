//! The coefficients as a table: a row for each constant, one for each exponent, and any of Kienzle's.

use super::{Export, number};
use crate::output::plot::law::response_name;
use crate::output::sheet::{as_text, rows_to_csv};

pub(super) const TEXT_COLUMNS: [&str; 4] = ["term", "name", "unit", "group"];
pub(super) const NUMBER_COLUMNS: [&str; 8] = ["value", "std_error", "low", "high", "level", "p_value", "min", "max"];

pub(super) type Row = ([String; 4], [Option<f64>; 8]);

/// The cells under [`TEXT_COLUMNS`] and [`NUMBER_COLUMNS`]. The workbook has the same table.
pub(super) fn rows(export: &Export) -> Vec<Row> {
    let law = export.law;
    let texts = |term: &str, name: &str, unit: &Option<String>, group: Option<&str>| {
        [term, name, unit.as_deref().unwrap_or_default(), group.unwrap_or_default()].map(String::from)
    };
    let constants = export.predictors.iter().map(|predictor| {
        let it = export.constant(predictor);
        let numbers = [Some(it.value), it.std_error, it.low, it.high, it.low.and(Some(law.level)), None, None, None];
        (texts("constant", &response_name(law), &law.response.unit, predictor.group), numbers)
    });
    let exponents = law.factors.iter().map(|it| {
        let numbers =
            [Some(it.exponent), it.std_error, it.low, it.high, it.low.and(Some(law.level)), it.p_value, it.min, it.max];
        let term = [["exponent", "held exponent"], ["linear term", "held linear term"]];
        (texts(term[usize::from(it.linear)][usize::from(it.fixed)], &it.name, &it.unit, None), numbers)
    });
    let kienzle = export.predictors.iter().flat_map(|predictor| {
        export.kienzle(predictor).into_iter().map(|(name, unit, it)| {
            let numbers = [Some(it.value), None, it.low, it.high, it.low.and(Some(law.level)), None, None, None];
            (texts("kienzle", name, &Some(unit.into()), predictor.group), numbers)
        })
    });
    constants.chain(exponents).chain(kienzle).collect()
}

pub(super) fn table(rows: Vec<Row>) -> Vec<u8> {
    let header = TEXT_COLUMNS.iter().chain(&NUMBER_COLUMNS).map(|name| name.to_string()).collect();
    let body = rows.into_iter().map(|(texts, numbers)| {
        let texts = texts.iter().map(|text| as_text(text).into_owned());
        texts.chain(numbers.map(|value| value.map_or(String::new(), number))).collect()
    });
    rows_to_csv(std::iter::once(header).chain(body))
}
