//! A column's header: its name, its unit, and how a typed name finds it.

use super::Unit;
use super::unit::DIFFERENCE;
use crate::{Error, Result, words};

/// Splits `Fz [N]`, `Fz (N)`, `Fz in N`, `Fz / N`, `Fz, N` or `Fz [N] mean` into the name and the unit.
/// Anything in closing brackets counts as a unit, unless a known one stands before; the other forms need a known one.
pub(crate) fn split_header(header: &str) -> (String, Option<String>) {
    let header = header.trim();
    for (open, close) in [('[', ']'), ('(', ')')] {
        if let Some(inside) = header.strip_suffix(close)
            && let Some(start) = matching_bracket(inside, open, close)
            && start > 0
        {
            let (name, unit) = (&inside[..start], &inside[start + 1..]);
            // A logger's serial number or a remark may follow the unit.
            let earlier = || known_unit_in(name.trim_end()).filter(|_| Unit::parse(unit).is_none());
            return earlier().unwrap_or_else(|| split(name, unit));
        }
    }
    known_unit_in(header).unwrap_or_else(|| (header.to_string(), None))
}

fn split(name: &str, unit: &str) -> (String, Option<String>) {
    let (name, unit) = (name.trim_end_matches([' ', '_', ',', '/']), unit.trim());
    // No torque is in nanometres.
    let is_torque = || ["m", "mz", "mx", "my", "mt", "mc", "md"].contains(&&*name.to_lowercase()) || has(name, TORQUES);
    let unit = if unit == "nm" && is_torque() { "Nm" } else { unit };
    (name.to_string(), (!matches!(unit, "" | "-")).then(|| unit.to_string()))
}

const TORQUES: &[&str] = &["torque", "moment"];
const DIFFERENCES: &[&str] = &["δ", "∆", "delta", "differen", "increase", "anstieg"];

fn has(name: &str, stems: &[&str]) -> bool {
    let name = name.to_lowercase();
    stems.iter().any(|stem| name.contains(stem))
}

/// The unit of a channel or column of this name: `Δ°F` for the `°F` of a difference of temperatures.
pub(crate) fn unit_for(name: &str, unit: &str) -> String {
    let is_difference = || {
        let mut words = name.split(|letter: char| !letter.is_alphabetic());
        has(name, DIFFERENCES) || words.any(|word| word == "dT" || ["rise", "diff"].contains(&&*word.to_lowercase()))
    };
    let shifted = Unit::parse(unit).is_some_and(|unit| unit.offset != 0.0);
    if shifted && is_difference() { format!("{DIFFERENCE}{unit}") } else { unit.into() }
}

/// The name and the unit of a header that has a known unit, though not in closing brackets.
fn known_unit_in(header: &str) -> Option<(String, Option<String>)> {
    for joint in [" in ", " IN ", " In ", ",", "/"] {
        if let Some((name, unit)) = header.split_once(joint)
            && !name.trim().is_empty()
            && Unit::parse(unit).is_some()
            && Unit::parse(header).is_none()
        {
            return Some(split(name, unit));
        }
    }
    let (before, rest) = header.split_once(['[', '('])?;
    let (unit, after) = rest.split_once([']', ')'])?;
    // A lone letter inside a name is more often a thermocouple's type, a phase or an axis.
    let plain = unit.chars().count() > 1 || ["N", "V", "s"].contains(&unit);
    let name = format!("{} {}", before.trim(), after.trim_start_matches([' ', '_', ':']));
    (plain && !name.trim().is_empty() && Unit::parse(unit).is_some()).then(|| split(name.trim(), unit))
}

/// Where the bracket opens that would close just after `text`.
fn matching_bracket(text: &str, open: char, close: char) -> Option<usize> {
    let mut depth = 1;
    text.char_indices().rev().find_map(|(at, letter)| {
        depth += i32::from(letter == close) - i32::from(letter == open);
        (depth == 0).then_some(at)
    })
}

/// Reads a unit that is written into a name, as in `v_m_min`, `n_rpm` or `Mz_N_m`: the stem and
/// the unit. A lone letter other than `N` is left alone, because `v_c` and `F_f` are subscripts.
pub(crate) fn unit_in_name(name: &str) -> Option<(&str, String)> {
    name.match_indices(['_', ' ']).find_map(|(at, _)| {
        let (stem, suffix) = (&name[..at], &name[at + 1..]);
        if stem.is_empty() || suffix == "in" || (suffix.chars().count() < 2 && suffix != "N") {
            return None;
        }
        let spellings = [suffix.replace("_per_", "/").replace('_', "/"), suffix.replace('_', "·")];
        spellings.into_iter().find(|unit| Unit::parse(unit).is_some()).map(|unit| (stem, unit))
    })
}

/// Finds a typed name among `(name, header)` pairs: exactly first, then in any letter case.
/// `noun` is what they are, such as "column".
pub(crate) fn find_name(wanted: &str, known: &[(&str, &str)], noun: &str) -> Result<Option<usize>> {
    let wanted = wanted.trim();
    let lower = wanted.to_lowercase();
    let tests: [&dyn Fn(&str) -> bool; 2] = [&|text| text == wanted, &|text| text.to_lowercase() == lower];
    for matches in tests {
        let found: Vec<usize> = (0..known.len()).filter(|&at| matches(known[at].0) || matches(known[at].1)).collect();
        match found[..] {
            [] => {}
            [only] => return Ok(Some(only)),
            _ => {
                let headers = words::list(found.iter().map(|&at| format!("`{}` ({noun} {})", known[at].1, at + 1)));
                return Err(Error::new(
                    format!("`{wanted}` could mean {headers}"),
                    format!("Type the whole header of the one you mean, or give each {noun} its own name."),
                ));
            }
        }
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_name_is_the_header_less_its_unit() {
        for header in ["Fz [N]", "Fz (N)", "Fz in N", "Fz/N", " Fz(N) ", "Fz, N"] {
            assert_eq!(split_header(header), ("Fz".into(), Some("N".into())), "{header}");
        }
        assert_eq!(split_header("k [W/(m·K)]").1.as_deref(), Some("W/(m·K)"));
        assert_eq!(split_header("Date/Time"), ("Date/Time".into(), None));
        assert_eq!(split_header("time in cut"), ("time in cut".into(), None));
        assert_eq!(split_header("Temp, °F (S/N: 111, SEN: 2)"), ("Temp".into(), Some("°F".into())));
        assert_eq!(split_header("Fz [kN] (filtered)"), ("Fz".into(), Some("kN".into())));
        assert_eq!(split_header("Temp (°F) tip"), ("Temp tip".into(), Some("°F".into())));
        assert_eq!(split_header("Tool (K) tip").1, None);
        assert_eq!(["Mz [nm]", "z [nm]"].map(|header| split_header(header).1.unwrap()), ["Nm", "nm"]);
    }

    #[test]
    fn units_written_into_names_are_read_and_subscripts_are_not() {
        assert_eq!(unit_in_name("v_m_min"), Some(("v", "m/min".into())));
        assert_eq!(unit_in_name("v_c_ft_min"), Some(("v_c", "ft/min".into())));
        assert_eq!(unit_in_name("v_c"), None);
        assert_eq!(unit_in_name("T_surface"), None);
    }

    #[test]
    fn exact_case_wins_and_a_tie_is_an_error() {
        let known = [("T", "T"), ("t", "t"), ("Fz", "Fz [N]"), ("FZ", "FZ")];
        assert_eq!(find_name("t", &known, "column").unwrap(), Some(1));
        assert!(find_name("fz", &known, "column").is_err());
        assert_eq!(find_name("v", &known, "column").unwrap(), None);
    }
}
