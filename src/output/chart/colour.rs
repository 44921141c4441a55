//! Colours that readers with any kind of colour vision can tell apart.

/// Red, green and blue.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Colour(pub(super) u8, pub(super) u8, pub(super) u8);

impl Colour {
    // Okabe and Ito's palette, less its yellow, which is lost on white.
    pub(crate) const BLUE: Self = Self(0x00, 0x72, 0xB2);
    pub(crate) const VERMILION: Self = Self(0xD5, 0x5E, 0x00);
    pub(crate) const GREEN: Self = Self(0x00, 0x9E, 0x73);
    pub(crate) const ORANGE: Self = Self(0xE6, 0x9F, 0x00);
    pub(crate) const PURPLE: Self = Self(0xCC, 0x79, 0xA7);
    pub(crate) const SKY: Self = Self(0x56, 0xB4, 0xE9);
    pub(crate) const BLACK: Self = Self(0x22, 0x22, 0x22);

    pub(crate) const GREY: Self = Self(0x77, 0x77, 0x77);
    pub(super) const GRID: Self = Self(0xE6, 0xE6, 0xE6);
    pub(super) const WHITE: Self = Self(0xFF, 0xFF, 0xFF);

    /// The colour of a chart's curve number `index`, from 0. There are seven, and then they repeat.
    pub(crate) fn nth(index: usize) -> Self {
        let palette = [Self::BLUE, Self::VERMILION, Self::GREEN, Self::ORANGE, Self::PURPLE, Self::SKY, Self::BLACK];
        palette[index % palette.len()]
    }

    /// From pale (0) to dark red (1). Lightness falls all the way, so the order survives a grey print.
    pub(super) fn heat(fraction: f64) -> Self {
        const STOPS: [[f64; 3]; 5] =
            [[255., 250., 225.], [250., 215., 110.], [238., 140., 40.], [195., 50., 45.], [85., 10., 60.]];
        let along = fraction.clamp(0.0, 1.0) * (STOPS.len() - 1) as f64;
        let stop = (along as usize).min(STOPS.len() - 2);
        let mix = |part: usize| {
            let (from, to) = (STOPS[stop][part], STOPS[stop + 1][part]);
            (from + (to - from) * (along - stop as f64)).round() as u8
        };
        Self(mix(0), mix(1), mix(2))
    }
}
