//! The data types of TDMS, in either byte order.

use crate::input::formats::binary::{Numeric, bits};
use crate::{Error, Result};

pub(super) fn damaged() -> Error {
    Error::new("the TDMS file is damaged", "Copy it again, or export it from LabVIEW or DIAdem as text.")
}

/// A type, with its size in bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Type {
    Signed(u8),
    Unsigned(u8),
    Float(u8),
    /// Seconds since 1904, and 2⁻⁶⁴ths of a second.
    Timestamp,
    Text,
    /// Complex or extended, which no dynamometer writes.
    Other(u8),
}

impl Type {
    pub(super) fn of(code: u32) -> Result<Self> {
        Ok(match code {
            0 => Self::Other(0),
            1..=4 => Self::Signed(1 << (code - 1)),
            5..=8 => Self::Unsigned(1 << (code - 5)),
            9 | 0x19 => Self::Float(4),
            10 | 0x1a => Self::Float(8),
            0x20 => Self::Text,
            0x21 => Self::Unsigned(1),
            0x44 => Self::Timestamp,
            0x08_000c => Self::Other(8),
            0x10_000d => Self::Other(16),
            _ => {
                return Err(Error::new(
                    format!("the TDMS file is damaged, or has data of type {code:#x}, which cutfit does not read"),
                    "Export it from LabVIEW or DIAdem as text, or with ordinary floating-point numbers.",
                ));
            }
        })
    }

    /// DAQmx numbers its types in its own way.
    pub(super) fn of_daqmx(code: u32) -> Result<Self> {
        Ok(match code {
            0 | 2 | 4 | 6 => Self::Unsigned(1 << (code / 2)),
            1 | 3 | 5 | 7 => Self::Signed(1 << (code / 2)),
            8 => Self::Float(4),
            9 => Self::Float(8),
            u32::MAX => Self::Timestamp,
            _ => return Err(damaged()),
        })
    }

    pub(super) fn size(self) -> u64 {
        match self {
            Self::Signed(size) | Self::Unsigned(size) | Self::Float(size) | Self::Other(size) => size.into(),
            Self::Timestamp => 16,
            Self::Text => 0,
        }
    }

    pub(super) fn is_measured(self) -> bool {
        !matches!(self, Self::Text | Self::Other(_))
    }

    pub(super) fn numeric(self) -> Option<Numeric> {
        match self {
            Self::Signed(size) => Some(Numeric::Signed(size)),
            Self::Unsigned(size) => Some(Numeric::Unsigned(size)),
            Self::Float(size) => Some(Numeric::Float(size)),
            _ => None,
        }
    }

    /// The value whose bytes, `self.size()` of them, are `bytes`. A timestamp is in seconds from
    /// the whole second in `origin`, which the first one sets.
    pub(super) fn number(self, bytes: &[u8], big_endian: bool, origin: &mut Option<i64>) -> f64 {
        match self {
            Self::Timestamp => {
                let (first, second) = bytes.split_at(8);
                let (seconds, fraction) = if big_endian { (first, second) } else { (second, first) };
                let seconds = bits(seconds, big_endian).cast_signed();
                seconds.wrapping_sub(*origin.get_or_insert(seconds)) as f64
                    + bits(fraction, big_endian) as f64 / 2_f64.powi(64)
            }
            _ => self.numeric().map_or(f64::NAN, |numeric| numeric.value(bytes, big_endian)),
        }
    }
}

#[derive(PartialEq)]
pub(super) enum Property {
    Number(f64),
    Text(String),
}

impl Property {
    pub(super) fn number(&self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(*number).filter(|number| number.is_finite()),
            Self::Text(_) => None,
        }
    }

    pub(super) fn text(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            Self::Number(_) => None,
        }
    }
}

/// Metadata that has yet to be read.
pub(super) struct Bytes<'a> {
    pub(super) rest: &'a [u8],
    pub(super) big_endian: bool,
}

impl<'a> Bytes<'a> {
    pub(super) fn take(&mut self, length: usize) -> Result<&'a [u8]> {
        self.rest.split_off(..length).ok_or_else(damaged)
    }

    pub(super) fn u32(&mut self) -> Result<u32> {
        Ok(bits(self.take(4)?, self.big_endian) as u32)
    }

    pub(super) fn u64(&mut self) -> Result<u64> {
        Ok(bits(self.take(8)?, self.big_endian))
    }

    pub(super) fn text(&mut self) -> Result<String> {
        let length = self.u32()? as usize;
        Ok(crate::input::text::encoding::Encoding::Mixed.decode(self.take(length)?).into_owned())
    }

    pub(super) fn property(&mut self) -> Result<Property> {
        Ok(match Type::of(self.u32()?)? {
            Type::Text => Property::Text(self.text()?),
            kind => Property::Number(kind.number(self.take(kind.size() as usize)?, self.big_endian, &mut Some(0))),
        })
    }
}
