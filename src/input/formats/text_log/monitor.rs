//! Lines that start with a stamp which is not parted from the values as they are from each other:
//! `09:15:07.000 -> 23.1,23.4` and `[2024-08-09 09:15:07] 23.1,23.4`, as serial monitors write them.

use crate::input::text::clock::Stamp;
use crate::input::time::column::FieldType;

/// Changes such lines, byte by byte, to ones whose stamp is a field like the others.
pub(super) struct Monitor {
    /// The spaces inside a stamp, and what parts the values.
    spaces: usize,
    separator: u8,
    /// The spaces so far in this line's stamp, or `None` once the stamp and its arrow are past.
    seen: Option<usize>,
    last: u8,
    arrow: bool,
}

impl Monitor {
    /// Judges by the last whole line of `head`.
    pub(super) fn of(head: &[u8]) -> Option<Self> {
        let lines = &head[..memchr::memrchr(b'\n', head.trim_ascii_end())?];
        let line = lines[memchr::memrchr(b'\n', lines).map_or(0, |end| end + 1)..].trim_ascii_end();
        let ends: Vec<usize> = memchr::memchr_iter(b' ', line).take(4).collect();
        let (spaces, bracketed, rest) = ends.iter().enumerate().rev().find_map(|(spaces, &end)| {
            let inside = line[..end].strip_prefix(b"[").and_then(|stamp| stamp.strip_suffix(b"]"));
            let stamp =
                inside.or(Some(&line[..end]).filter(|stamp| !stamp.iter().any(|byte| b"\t;,".contains(byte))))?;
            Stamp::parse(stamp).map(|_| (spaces, inside.is_some(), &line[end + 1..]))
        })?;
        let values = rest.strip_prefix(b"-> ");
        let (arrow, values) = (values.is_some(), values.unwrap_or(rest));
        // With no point among the values, a comma may be their decimal mark.
        let parts =
            |mark: &u8| values.contains(mark) && (*mark != b',' || arrow || bracketed || values.contains(&b'.'));
        let separator = b"\t;,".iter().copied().find(parts);
        let first = values.split(|&byte| Some(byte) == separator).next()?;
        let is_zone = Stamp::parse(&line[..line.len() - values.len() + first.len()]).is_some();
        let joined = separator.is_some() && !is_zone && FieldType::of(first.trim_ascii()).is_value();
        (arrow || bracketed || joined).then(|| Self {
            spaces,
            separator: separator.unwrap_or(b' '),
            seen: Some(0),
            last: b'\n',
            arrow,
        })
    }

    pub(super) fn change(&mut self, byte: u8) -> u8 {
        let last = std::mem::replace(&mut self.last, byte);
        if last == b'\n' {
            self.seen = (byte.is_ascii_digit() || byte == b'[').then_some(0);
        }
        let Some(seen) = self.seen else { return byte };
        match byte {
            b'[' | b']' if seen <= self.spaces => b' ',
            b' ' if seen <= self.spaces && last != b' ' => {
                self.seen = Some(seen + 1).filter(|_| seen < self.spaces || self.arrow);
                if seen == self.spaces { self.separator } else { b' ' }
            }
            b'-' if seen > self.spaces && last == b' ' => b' ',
            _ if seen > self.spaces => {
                self.seen = None;
                if byte == b'>' { b' ' } else { byte }
            }
            _ => byte,
        }
    }
}
