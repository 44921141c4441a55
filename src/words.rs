//! Small pieces of wording that errors, warnings and results share.

use std::fmt::Display;

/// Lists longer than this end in "and N more", so that a message fits a screen.
const MOST_LISTED: usize = 12;

/// `a, b and c`.
pub(crate) fn list<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    list_up_to(items, MOST_LISTED)
}

/// `a, b and 7 more`, with at most `most` items spelt out.
pub(crate) fn list_up_to<T: Display>(items: impl IntoIterator<Item = T>, most: usize) -> String {
    let mut items = items.into_iter();
    let mut words: Vec<String> = items.by_ref().take(most).map(|item| item.to_string()).collect();
    let rest = items.count();
    if rest > 0 {
        words.push(format!("{rest} more"));
    }
    match words.split_last() {
        None => String::new(),
        Some((only, [])) => only.clone(),
        Some((last, others)) => format!("{} and {last}", others.join(", ")),
    }
}

/// `` `a`, `b` and `c` ``.
pub(crate) fn quoted<T: Display>(names: impl IntoIterator<Item = T>) -> String {
    list(names.into_iter().map(|name| format!("`{name}`")))
}

/// A path as it would be typed after a command.
pub(crate) fn typed(path: &std::path::Path) -> String {
    let text = path.display().to_string();
    if text.contains([' ', '(', '&', '\'']) { format!("\"{text}\"") } else { text }
}

/// `1 run`, `2 runs`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The candidate nearest to a mistyped word, if any is near.
pub(crate) fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    /// Below this likeness a suggestion misleads more than it helps.
    const LEAST_LIKENESS: f64 = 0.5;
    let word = word.to_lowercase();
    let likeness = |candidate: &str| {
        let candidate = candidate.to_lowercase();
        let edits = strsim::normalized_damerau_levenshtein(&word, &candidate);
        if candidate.starts_with(&word) || word.starts_with(&candidate) { edits.max(LEAST_LIKENESS) } else { edits }
    };
    let scored = candidates.into_iter().map(|candidate| (likeness(candidate), candidate));
    // `min_by` keeps the first of equals.
    scored.filter(|(score, _)| *score >= LEAST_LIKENESS).min_by(|a, b| b.0.total_cmp(&a.0)).map(|(_, name)| name)
}

/// A remedy for an unknown name: the nearest one, then all of them.
pub(crate) fn suggest(word: &str, plural: &str, candidates: &[&str]) -> String {
    let all = format!("The {plural} are {}.", list_up_to(candidates, 40));
    match nearest(word, candidates.iter().copied()) {
        Some(near) => format!("Did you mean `{near}`? {all}"),
        None => all,
    }
}

/// A number to `digits` significant digits, in plain notation where that is readable.
pub(crate) fn significant(value: f64, digits: usize) -> String {
    if value == 0.0 || !value.is_finite() {
        return format!("{}", value.abs().copysign(if value == 0.0 { 1.0 } else { value }));
    }
    let scientific = format!("{value:.*e}", digits.saturating_sub(1));
    // The exponent after rounding, so that 9.9996 to four digits is 10.00.
    let exponent: i32 = scientific.rsplit('e').next().and_then(|text| text.parse().ok()).unwrap_or(0);
    if !(-5..9).contains(&exponent) {
        return scientific;
    }
    format!("{value:.*}", (digits as i32 - 1 - exponent).max(0) as usize)
}

/// The nearest number with `digits` significant digits.
pub(crate) fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits.saturating_sub(1)).parse().unwrap_or(value)
}

/// A number to at most six significant digits, with no trailing zeros.
pub(crate) fn short(value: f64) -> String {
    let text = significant(value, 6);
    let (digits, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
    let digits = if digits.contains('.') { digits.trim_end_matches('0').trim_end_matches('.') } else { digits };
    format!("{digits}{exponent}")
}

/// The ends of a stretch of time, to a thousandth of its length, however far from 0 it lies.
pub(crate) fn apart(start: f64, end: f64) -> (String, String) {
    let decimals = if end > start { (3.0 - (end - start).log10().floor()).clamp(0.0, 12.0) as usize } else { 6 };
    let show = |time: f64| {
        let text = format!("{time:.decimals$}");
        if decimals > 0 { text.trim_end_matches('0').trim_end_matches('.').to_string() } else { text }
    };
    (show(start), show(end))
}

/// `24 N·m`, or `24` where the unit is unknown.
pub(crate) fn with_unit(value: impl Display, unit: Option<&str>) -> String {
    match unit {
        Some(unit) => format!("{value} {unit}"),
        None => value.to_string(),
    }
}

/// `Fz [N]`, or `Fz` where the unit is unknown: the form that every reader takes back.
pub(crate) fn header(name: &str, unit: Option<&str>) -> String {
    match unit {
        Some(unit) => format!("{name} [{unit}]"),
        None => name.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_their_significant_digits() {
        assert_eq!(significant(0.30653373, 4), "0.3065");
        assert_eq!(significant(9.9996, 4), "10.00");
        assert_eq!(significant(23135.13, 4), "23135");
        assert_eq!(significant(-4.9622e12, 3), "-4.96e12");
        assert_eq!(short(0.1 + 0.2), "0.3");
        assert_eq!(short(2000.0), "2000");
        assert_eq!(short(1e-9), "1e-9");
    }

    #[test]
    fn long_lists_are_cut_short() {
        assert_eq!(list(["D", "f", "ap"]), "D, f and ap");
        assert_eq!(list_up_to(1..=9, 2), "1, 2 and 7 more");
    }

    #[test]
    fn only_a_near_name_is_suggested() {
        assert_eq!(nearest("factrs", ["name", "factors"]), Some("factors"));
        assert_eq!(nearest("zebra", ["name", "factors"]), None);
    }
}
