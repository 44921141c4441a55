//! The dialects of text: encodings, separators, and how numbers and clock times are spelt.

pub(super) mod clock;
pub(super) mod dialect;
pub(super) mod encoding;
pub(super) mod number;
