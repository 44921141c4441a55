//! Which encoding a text is in.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::input::warning::LogWarning;
use crate::{Error, Result, Warning};

/// Bytes 128 to 255 of the two DOS code pages of Western Europe and America, which encoding_rs lacks.
const CP437: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
    └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}";
const CP850: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
    └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{ad}±‗¾¶§÷¸°¨·¹³²■\u{a0}";

/// Enough bytes to tell text from anything else.
const SAMPLE_BYTES: usize = 1024;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Encoding {
    Standard(&'static encoding_rs::Encoding),
    /// A name, and the upper half of the code page.
    Dos(&'static str, &'static str),
    /// UTF-8 with a few bytes of Windows-1252, as after an edit in another program.
    Mixed,
}

impl Encoding {
    pub(crate) fn named(name: &str) -> Result<Self> {
        let label = name.trim().to_lowercase().replace('_', "-");
        let label = match label.as_str() {
            "cp437" | "ibm437" | "437" | "dos" => return Ok(Self::Dos("cp437", CP437)),
            "cp850" | "ibm850" | "850" => return Ok(Self::Dos("cp850", CP850)),
            "latin-1" | "ansi" => "latin1",
            "utf16" | "utf16le" | "utf-16-le" => "utf-16le",
            "utf16be" | "utf-16-be" => "utf-16be",
            "utf-8-sig" => "utf-8",
            "cp932" => "shift_jis",
            "cp936" => "gbk",
            "cp949" => "euc-kr",
            "cp950" => "big5",
            other => other,
        };
        encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()).map(Self::Standard).ok_or_else(|| {
            Error::usage(
                format!("`{name}` is not a known encoding"),
                "Give one such as utf-8, utf-16le, windows-1250, windows-1251, windows-1252, cp850, gbk or shift_jis.",
            )
        })
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Standard(encoding) => encoding.name(),
            Self::Dos(name, _) => name,
            Self::Mixed => "UTF-8 and windows-1252",
        }
    }

    /// The encoding that a byte-order mark or the zero bytes of UTF-16 prove, and the mark's length.
    pub(crate) fn marked(start: &[u8]) -> Option<(Self, usize)> {
        if let Some((encoding, length)) = encoding_rs::Encoding::for_bom(start) {
            return Some((Self::Standard(encoding), length));
        }
        let pairs = start[..start.len().min(SAMPLE_BYTES)].as_chunks::<2>().0;
        let mostly = |zero: usize| {
            pairs.iter().filter(|pair| pair[zero] == 0 && matches!(pair[1 - zero], 9..=126)).count() * 2 > pairs.len()
        };
        [(1, UTF_16LE), (0, UTF_16BE)]
            .into_iter()
            .find(|(zero, _)| mostly(*zero))
            .map(|(_, it)| (Self::Standard(it), 0))
    }

    /// UTF-16, in which digits and separators are not single bytes.
    pub(crate) fn wide(self) -> Option<&'static encoding_rs::Encoding> {
        match self {
            Self::Standard(encoding) if encoding == UTF_16LE || encoding == UTF_16BE => Some(encoding),
            _ => None,
        }
    }

    /// The likeliest encoding of text that has no mark.
    pub(crate) fn guess(bytes: &[u8]) -> Self {
        let (mut letters, mut strays) = (0, 0);
        for chunk in bytes.utf8_chunks() {
            if chunk.valid().len() == bytes.len() {
                break;
            }
            letters += chunk.valid().chars().filter(|letter| !letter.is_ascii()).count();
            strays += chunk.invalid().len();
        }
        if strays == 0 {
            return Self::Standard(UTF_8);
        }
        if letters >= 2 * strays {
            return Self::Mixed;
        }
        // DOS writes µ and ° as bytes that Windows reads as æ and ø, which start no unit.
        let dos_unit = |window: &[u8]| {
            !window[0].is_ascii_alphabetic()
                && matches!(window[1..], [0xe6, b'm' | b's' | b'V'] | [0xf8, b'C' | b'F' | b']' | b')'])
        };
        if bytes.windows(3).any(dos_unit) {
            return Self::Dos("cp850", CP850);
        }
        // The signs of units are letters in some code pages, and would mislead the detector.
        let letters: Vec<u8> =
            bytes.split(|&byte| byte == b'\n').filter(|line| !is_plain(line)).take(1000).flatten().copied().collect();
        if letters.is_empty() {
            return Self::Standard(WINDOWS_1252);
        }
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(&letters[..letters.len().min(64 * SAMPLE_BYTES)], false);
        let guess = detector.guess(None, Utf8Detection::Deny);
        // In Big5 and GBK the two bytes of `°C` are one rare letter, which would not stand alone.
        let degrees = |bytes: &[u8]| {
            matches!(bytes, [b' ' | b'[' | b'(' | b'\t' | b',' | b';', 0xb0, b'C' | b'F', 0..=0x40 | b']'])
        };
        Self::Standard(if !guess.is_single_byte() && bytes.windows(4).any(degrees) { WINDOWS_1252 } else { guess })
    }

    /// Says that the code page is a guess, unless the text holds only signs that code pages share.
    pub(crate) fn doubt(self, text: &str, file: &str) -> Option<Warning> {
        Some(self.doubtful_word(text)?.in_file(file))
    }

    pub(crate) fn doubtful_word(self, text: &str) -> Option<LogWarning> {
        if self == Self::Standard(UTF_8) || self.wide().is_some() {
            return None;
        }
        let doubtful = |letter: char| !letter.is_ascii() && !"°µ±·²³".contains(letter);
        let word = text
            .split(|letter: char| letter.is_ascii() && !letter.is_alphanumeric())
            .find(|word| word.contains(doubtful))?;
        Some(LogWarning::GuessedEncoding { encoding: self.name(), word: word.chars().take(40).collect() })
    }

    pub(crate) fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        match self {
            Self::Standard(encoding) => encoding.decode_without_bom_handling(bytes).0,
            Self::Dos(_, upper) => {
                let upper: Vec<char> = upper.chars().collect();
                let letter = |&byte: &u8| if byte < 128 { char::from(byte) } else { upper[usize::from(byte - 128)] };
                bytes.iter().map(letter).collect()
            }
            Self::Mixed => {
                let mut text = String::with_capacity(bytes.len());
                for chunk in bytes.utf8_chunks() {
                    text.push_str(chunk.valid());
                    text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
                }
                text.into()
            }
        }
    }
}

/// Whether a line is ASCII but for lone signs of Windows-1252: ° ± ² ³ µ · Ø.
fn is_plain(line: &[u8]) -> bool {
    let sign = |run: &[u8]| matches!(run, [] | [0xb0..=0xb3 | 0xb5 | 0xb7 | 0xd8]);
    line.split(u8::is_ascii).all(sign)
}

/// Undoes UTF-8 that was read as Windows-1252 and saved again, as in `Â°C`.
pub(crate) fn mended(text: &str) -> Cow<'_, str> {
    if !text.is_ascii()
        && let (bytes, _, false) = WINDOWS_1252.encode(text)
        && let Ok(original) = String::from_utf8(bytes.into_owned())
    {
        return original.into();
    }
    text.into()
}

/// Refuses a file that is empty, or whose start is mostly not text. UTF-16 is decoded first.
pub(crate) fn require_text(start: &[u8]) -> Result<()> {
    if start.trim_ascii().is_empty() {
        return Err(Error::new("the file is empty", "Export or copy it again."));
    }
    let sample = &start[..start.len().min(SAMPLE_BYTES)];
    // A logger that loses power leaves zero bytes at the end of good text.
    let text = &sample[..sample.iter().rposition(|&byte| byte != 0).map_or(sample.len(), |last| last + 1)];
    let controls = text.iter().filter(|byte| matches!(byte, 0..=8 | 14..=25 | 28..=31)).count();
    // One byte in ten of random data is a control code.
    if controls * 50 > text.len() {
        return Err(Error::new(
            "this is a binary file, in no format that cutfit reads",
            "Export it as CSV or text from the program that wrote it. If it is text, save it as UTF-8.",
        ));
    }
    Ok(())
}
