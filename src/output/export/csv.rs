//! The coefficients as a table: a row for each constant, and then one for each exponent.

use super::{Export, number};
use crate::output::plot::law::response_name;
use crate::output::sheet::{as_text, rows_to_csv};

pub(super) const TEXT_COLUMNS: [&str; 4] = ["term", "name", "unit", "group"];
pub(super) const NUMBER_COLUMNS: [&str; 8] = ["value", "std_error", "low", "high", "level", "p_value", "min", "max"];

/// The cells under [`TEXT_COLUMNS`] and [`NUMBER_COLUMNS`]. The workbook has the same table.
pub(super) fn rows(export: &Export) -> Vec<([String; 4], [Option<f64>; 8])> {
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
        (texts(if it.fixed { "held exponent" } else { "exponent" }, &it.name, &it.unit, None), numbers)
    });
    constants.chain(exponents).collect()
}

pub(super) fn table(export: &Export) -> Vec<u8> {
    let header = TEXT_COLUMNS.iter().chain(&NUMBER_COLUMNS).map(|name| name.to_string()).collect();
    let body = rows(export).into_iter().map(|(texts, numbers)| {
        let texts = texts.iter().map(|text| as_text(text).into_owned());
        texts.chain(numbers.map(|value| value.map_or(String::new(), number))).collect()
    });
    rows_to_csv(std::iter::once(header).chain(body))
}
