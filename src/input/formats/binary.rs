//! Numbers as binary files store them.

/// A type of number, with its size in bytes: 1, 2, 4 or 8, and 4 or 8 for `Float`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Numeric {
    Signed(u8),
    Unsigned(u8),
    Float(u8),
}

impl Numeric {
    pub(super) fn size(self) -> usize {
        let (Self::Signed(size) | Self::Unsigned(size) | Self::Float(size)) = self;
        size.into()
    }

    /// Appends the values that start every `stride` bytes. The last may end `bytes` sooner.
    pub(super) fn read(self, bytes: &[u8], stride: usize, big_endian: bool, samples: &mut Vec<f64>) {
        fn all<const SIZE: usize>(
            bytes: &[u8],
            stride: usize,
            samples: &mut Vec<f64>,
            value: impl Fn([u8; SIZE]) -> f64,
        ) {
            if stride == SIZE {
                samples.extend(bytes.as_chunks().0.iter().map(|&bytes| value(bytes)));
            } else {
                samples
                    .extend(bytes.chunks(stride).map(|row| row.first_chunk().map_or(f64::NAN, |&bytes| value(bytes))));
            }
        }
        // The usual types get loops of their own, which the compiler can vectorise.
        match (self, big_endian) {
            (Self::Float(8), false) => all(bytes, stride, samples, f64::from_le_bytes),
            (Self::Float(4), false) => all(bytes, stride, samples, |bytes| f32::from_le_bytes(bytes).into()),
            (Self::Signed(4), false) => all(bytes, stride, samples, |bytes| i32::from_le_bytes(bytes).into()),
            (Self::Signed(2), false) => all(bytes, stride, samples, |bytes| i16::from_le_bytes(bytes).into()),
            _ => samples.extend(bytes.chunks(stride).map(|row| self.value(&row[..self.size()], big_endian))),
        }
    }

    /// The value whose bytes, `self.size()` of them, are `bytes`.
    #[inline]
    pub(super) fn value(self, bytes: &[u8], big_endian: bool) -> f64 {
        let bits = bits(bytes, big_endian);
        match self {
            Self::Signed(size) => {
                let unused = 64 - 8 * u32::from(size);
                ((bits << unused).cast_signed() >> unused) as f64
            }
            Self::Unsigned(_) => bits as f64,
            Self::Float(4) => f32::from_bits(bits as u32).into(),
            Self::Float(_) => f64::from_bits(bits),
        }
    }
}

/// Up to eight bytes as an integer.
pub(super) fn bits(bytes: &[u8], big_endian: bool) -> u64 {
    let push = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
    match (<[u8; 8]>::try_from(bytes), big_endian) {
        (Ok(word), false) => u64::from_le_bytes(word),
        (_, false) => bytes.iter().rev().fold(0, push),
        (_, true) => bytes.iter().fold(0, push),
    }
}
