//! Measuring text, and making it fit.
//!
//! Widths are those of DejaVu Sans. The fonts that a browser falls back on are no wider to speak of, so text that
//! fits here fits there.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef};

/// Sizes in pixels to the em.
pub(super) const TITLE: f64 = 14.0;
pub(super) const LABEL: f64 = 12.0;
pub(super) const SMALL: f64 = 11.0;
/// From one line to the next, in ems.
pub(super) const LEADING: f64 = 1.35;
/// No line holds more letters than this, so longer text is cut before it is measured.
const MOST_LETTERS: usize = 600;

pub(super) static FONT: LazyLock<FontRef<'static>> =
    LazyLock::new(|| FontRef::try_from_slice(dejavu::sans::regular()).expect("the built-in font is valid"));

/// How far a letter moves the pen, in ems. A letter that the font lacks is as wide as a Chinese one.
pub(super) fn advance(letter: char) -> f64 {
    match (FONT.glyph_id(letter), FONT.units_per_em()) {
        (glyph, Some(em)) if glyph.0 != 0 => f64::from(FONT.h_advance_unscaled(glyph) / em),
        _ => 1.0,
    }
}

pub(super) fn width(text: &str, size: f64) -> f64 {
    text.chars().map(advance).sum::<f64>() * size
}

/// One line, with single spaces and nothing that XML forbids.
pub(super) fn clean(text: &str) -> String {
    let gap = |letter: char| letter.is_whitespace() || letter.is_control() || matches!(letter, '\u{FFFE}' | '\u{FFFF}');
    text.split(gap).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

/// The text on one line. If it is too long its middle goes: file names and units differ at their ends.
pub(super) fn shorten(text: &str, size: f64, room: f64) -> String {
    let text = clean(text);
    if width(&text, size) <= room {
        return text;
    }
    let half = (room - width("…", size)) / 2.0;
    let take = |letters: &mut dyn Iterator<Item = char>| -> Vec<char> {
        let mut used = 0.0;
        let fits = |letter: &char| {
            used += advance(*letter) * size;
            used <= half
        };
        letters.take(MOST_LETTERS).take_while(fits).collect()
    };
    let (head, tail) = (take(&mut text.chars()), take(&mut text.chars().rev()));
    head.into_iter().chain(['…']).chain(tail.into_iter().rev()).collect()
}

/// The text broken at spaces into at most `most` lines.
pub(super) fn wrap(text: &str, size: f64, room: f64, most: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in clean(text).split(' ').filter(|word| !word.is_empty()) {
        let full = lines.len() >= most;
        match lines.last_mut() {
            Some(line) if full || width(line, size) + width(" ", size) + width(word, size) <= room => {
                line.extend([" ", word]);
            }
            _ => lines.push(word.to_string()),
        }
    }
    lines.iter().map(|line| shorten(line, size, room)).collect()
}
