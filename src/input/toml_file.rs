//! Reading a TOML file into its settings, with errors that name the line and the nearest key.

use std::path::{Path, PathBuf};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Error, Result, words};

/// Parses `text`, which came from `path`.
pub(crate) fn parse<T: DeserializeOwned>(text: &str, path: &Path) -> Result<T> {
    let text: &str = &with_slashes(text);
    // Old Macs end lines with a bare CR, and text pasted from a page has no-break spaces.
    let mended = || text.replace("\r\n", "\n").replace('\r', "\n").replace('\u{a0}', " ");
    let text = &if text.parse::<toml::Table>().is_ok() { text.into() } else { mended() };
    toml::from_str(text).map_err(|error| {
        let remedy = "Correct the file. In TOML, text is in quotes (single ones if it has backslashes), and numbers have a decimal point.";
        let mut explained = explain(error.message()).unwrap_or_else(|| Error::new(error.message().trim(), remedy)).in_file(path.display());
        if let Some(before) = error.span().filter(|span| span.end > 0).and_then(|span| text.get(..span.start)) {
            let line_start = before.rsplit('\n').next().unwrap_or("");
            explained =
                explained.at_line(before.matches('\n').count() as u64 + 1).in_column(line_start.chars().count() + 1);
        }
        explained
    })
}

/// Turns the backslashes in paths between double quotes to slashes, since TOML would read `"logs\runs.csv"` with a
/// return in it. A backslash that is doubled, or that starts the code of a letter, is left to TOML.
fn with_slashes(text: &str) -> String {
    const PATH_KEYS: [&str; 5] = ["runs", "logs", "measured", "model", "file"];
    let is_path_next = |before: &str| {
        let key = before.trim_end().strip_suffix('=').unwrap_or_default().trim_end();
        key.rsplit(|letter: char| letter.is_whitespace() || "{,.".contains(letter))
            .next()
            .is_some_and(|key| PATH_KEYS.contains(&key))
    };
    let (mut mended, mut in_path) = (String::new(), false);
    for piece in text.split_inclusive('"') {
        let mut rest = piece;
        while let Some((before, after)) = rest.split_once('\\').filter(|_| in_path && !piece.contains('\n')) {
            let is_hex =
                |end| after.get(1..end).is_some_and(|code: &str| code.bytes().all(|it| it.is_ascii_hexdigit()));
            let is_code = after.starts_with('u') && is_hex(5) || after.starts_with('U') && is_hex(9);
            let doubled = usize::from(after.starts_with('\\'));
            mended.extend([before, if is_code || doubled > 0 { "\\" } else { "/" }, &after[..doubled]]);
            rest = &after[doubled..];
        }
        mended.push_str(rest);
        in_path = !in_path && piece.strip_suffix('"').is_some_and(is_path_next);
    }
    mended
}

/// The settings with one key replaced, as if a file had given it this value.
pub(crate) fn with_key<T: Serialize + DeserializeOwned>(settings: &T, key: &str, value: impl Serialize) -> Result<T> {
    let wrong = |message: String| match explain(&message) {
        Some(error) => error,
        None => Error::new(format!("`{key}` cannot take this value: {}", message.trim()), "Correct it."),
    };
    let mut keys = toml::Table::try_from(settings).map_err(|error| wrong(error.to_string()))?;
    keys.insert(key.into(), toml::Value::try_from(value).map_err(|error| wrong(error.to_string()))?);
    keys.try_into().map_err(|error: toml::de::Error| wrong(error.message().into()))
}

/// The file that the TOML file at `path` calls `name`. Either slash parts folders, on any system.
pub(crate) fn beside(path: &Path, name: &str) -> PathBuf {
    path.parent().unwrap_or(Path::new("")).join(name.replace('\\', "/"))
}

/// Turns serde's "unknown field `x`, expected one of `a`, `b`" into a suggestion.
fn explain(message: &str) -> Option<Error> {
    let quoted: Vec<&str> = message.split('`').skip(1).step_by(2).collect();
    Some(match quoted.split_first() {
        Some((key, known)) if message.starts_with("unknown field") => {
            Error::new(format!("unknown key `{key}`"), words::suggest(key, "keys here", known))
        }
        Some((value, known)) if message.starts_with("unknown variant") => {
            Error::new(format!("unknown value `{value}`"), words::suggest(value, "choices", known))
        }
        Some((key, _)) if message.starts_with("missing field") => {
            Error::new(format!("the key `{key}` is missing"), "Add it.")
        }
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_may_have_backslashes_in_any_quotes() {
        for spelt in [
            r#""data\new\runs é.csv""#,
            r#""data\\new\runs \u00e9.csv""#,
            r#""data\new\runs \U000000e9.csv""#,
            r"'data\new\runs é.csv'",
        ] {
            let text = format!(
                "title = \"a\\tb\"\r\nruns={spelt}\r\nlogs = {spelt}\r\nlimit = [{{ name = \"x\", model = {spelt} }}]"
            );
            let keys: toml::Table = parse(&text, Path::new("lab/study.toml")).unwrap();
            assert_eq!(keys["title"].as_str(), Some("a\tb"));
            for path in [&keys["runs"], &keys["logs"], &keys["limit"][0]["model"]] {
                assert_eq!(
                    beside(Path::new("lab/study.toml"), path.as_str().unwrap()),
                    Path::new("lab/data/new/runs é.csv")
                );
            }
        }
    }
}
