//! Delimited text: what parts the fields, and how they are quoted.

use super::clock::{Date, Stamp};
use super::number::{Spelling, plain};
use crate::input::limits::COLUMNS;
use crate::{Error, Result};

/// The byte between fields. A space stands for any run of spaces and tabs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Separator(pub(crate) u8);

/// A field without its padding and its quotes. A quote inside it is still doubled.
pub(crate) type Field<'a> = &'a [u8];

impl Separator {
    pub(crate) const COMMA: Self = Self(b',');
    pub(crate) const SEMICOLON: Self = Self(b';');
    pub(crate) const SPACE: Self = Self(b' ');
    /// Those that are tried. The earlier wins a tie.
    pub(crate) const USUAL: [Self; 5] = [Self(b'\t'), Self::SEMICOLON, Self::COMMA, Self(b'|'), Self::SPACE];

    pub(crate) fn named(name: &str) -> Result<Self> {
        match name.to_lowercase().as_bytes() {
            b"comma" => Ok(Self::COMMA),
            b"semicolon" => Ok(Self::SEMICOLON),
            b"tab" | b"\\t" | b"\t" => Ok(Self(b'\t')),
            b"space" | b"whitespace" | b" " => Ok(Self::SPACE),
            b"pipe" => Ok(Self(b'|')),
            &[byte] if byte.is_ascii_punctuation() && !b"\"+-.".contains(&byte) => Ok(Self(byte)),
            _ => Err(Error::usage(
                format!("`{name}` cannot be a separator"),
                "Give comma, semicolon, tab, space, or one sign that is no part of a number.",
            )),
        }
    }

    /// The one that a first line such as `sep=;` declares, as Excel reads it.
    pub(crate) fn declared(text: &[u8]) -> Option<Self> {
        match text.strip_prefix(b"\"").unwrap_or(text) {
            [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', byte, ..] => Self::named(&char::from(*byte).to_string()).ok(),
            _ => None,
        }
    }

    pub(crate) fn name(self) -> String {
        match self.0 {
            b',' => "comma".into(),
            b';' => "semicolon".into(),
            b'\t' => "tab".into(),
            b' ' => "space".into(),
            other => char::from(other).into(),
        }
    }

    fn is_padding(self, byte: u8) -> bool {
        // The last two are a power cut's zero bytes and the end-of-file mark of DOS.
        matches!(byte, b' ' | b'\r' | 0 | 0x1a) || (byte == b'\t' && self.0 != b'\t')
    }

    fn ends_field(self, byte: u8) -> bool {
        byte == self.0 || byte == b'\n' || (self == Self::SPACE && matches!(byte, b'\t' | b'\r'))
    }

    pub(crate) fn trim(self, mut field: Field) -> Field {
        while let [first, rest @ ..] = field
            && self.is_padding(*first)
        {
            field = rest;
        }
        while let [rest @ .., last] = field
            && self.is_padding(*last)
        {
            field = rest;
        }
        field
    }

    /// Splits the first record of `text`, and returns its length with its line end. A quoted field
    /// may span lines. No more than one field past the limit on columns is kept.
    pub(crate) fn split<'a>(self, text: &'a [u8], fields: &mut Vec<Field<'a>>) -> usize {
        fields.clear();
        let mut at = 0;
        loop {
            at += text[at..].iter().take_while(|&&byte| self.is_padding(byte)).count();
            let rest = &text[at..];
            let (field, length) = self.quoted(rest).unwrap_or_else(|| {
                let length = rest.iter().position(|&byte| self.ends_field(byte)).unwrap_or(rest.len());
                (&rest[..length], length)
            });
            if fields.len() <= COLUMNS && (length > 0 || self != Self::SPACE) {
                fields.push(self.trim(field));
            }
            at += length;
            match text.get(at) {
                None => return at,
                Some(b'\n') => return at + 1,
                Some(_) => at += 1,
            }
        }
    }

    /// The field in quotes at the start of `text`, and the length up to its separator. Quotes that
    /// do not enclose a whole field are ordinary text, as in `1/2" drill`.
    fn quoted(self, text: &[u8]) -> Option<(Field<'_>, usize)> {
        let inside = text.strip_prefix(b"\"")?;
        let mut close = 0;
        loop {
            close += memchr::memchr(b'"', &inside[close..])?;
            if inside.get(close + 1) != Some(&b'"') {
                break;
            }
            close += 2;
        }
        let after = &inside[close + 1..];
        let padding = after.iter().take_while(|&&byte| self.is_padding(byte) && !self.ends_field(byte)).count();
        after.get(padding).is_none_or(|&byte| self.ends_field(byte)).then_some((&inside[..close], close + 2 + padding))
    }
}

/// The bytes of a field that are left unexplained: none for a number, a time or a date. The right
/// separator is the one that leaves fewest.
pub(crate) fn unexplained(field: Field) -> usize {
    if plain(field, b'.').is_some()
        || Spelling::of(field) != Spelling::Text
        || Stamp::parse(field).is_some()
        || is_date(field)
    {
        return 0;
    }
    field.iter().filter(|byte| !byte.is_ascii_whitespace()).count()
}

/// A date by itself, with one kind of mark between its parts.
pub(crate) fn is_date(field: Field) -> bool {
    let parted_by = |mark: &u8| {
        field.iter().filter(|&byte| byte == mark).count() == 2
            && field.iter().all(|byte| byte == mark || byte.is_ascii_alphanumeric())
    };
    b"-/.".iter().any(parted_by) && Date::parse(field).is_some()
}

/// The commonest of some counts, and how often it comes. The larger wins a tie.
pub(crate) fn commonest(counts: impl IntoIterator<Item = usize>) -> Option<(usize, usize)> {
    let mut counts: Vec<usize> = counts.into_iter().collect();
    counts.sort_unstable();
    counts.chunk_by(|a, b| a == b).map(|run| (run[0], run.len())).max_by_key(|&(_, times)| times)
}

/// Puts `v`, `[m/min]` together again, after spaces have split a header.
pub(crate) fn rejoin_units(words: Vec<String>) -> Vec<String> {
    let bracketed = |word: &str| word.starts_with(['[', '(']);
    if words.first().is_some_and(|first| bracketed(first)) {
        return words;
    }
    let mut cells: Vec<String> = Vec::new();
    for word in words {
        match cells.last_mut() {
            Some(last) if bracketed(&word) || last.rfind(['[', '(']) > last.rfind([']', ')']) => {
                last.push(' ');
                last.push_str(&word);
            }
            _ => cells.push(word),
        }
    }
    cells
}
