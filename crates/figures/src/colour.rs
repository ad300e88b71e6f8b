use std::fmt;

/// A colour. The named ones are Okabe and Ito's, which colour-blind readers can tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Colour(u32);

impl Colour {
    /// For axes, text and theory.
    pub const BLACK: Self = Self(0x1a1a1a);
    /// For what is in the background.
    pub const GREY: Self = Self(0x999999);
    /// For marks on a heat map.
    pub const WHITE: Self = Self(0xffffff);
    /// For the first series.
    pub const BLUE: Self = Self(0x0072b2);
    /// For the second series.
    pub const VERMILION: Self = Self(0xd55e00);
    /// For the third series.
    pub const GREEN: Self = Self(0x009e73);
    /// For the fourth series.
    pub const ORANGE: Self = Self(0xe69f00);
    /// For the fifth series.
    pub const PURPLE: Self = Self(0xcc79a7);
    /// For the sixth series.
    pub const SKY: Self = Self(0x56b4e9);

    /// The colour of the series with this index. They repeat after six.
    pub const fn series(index: usize) -> Self {
        [Self::BLUE, Self::VERMILION, Self::GREEN, Self::ORANGE, Self::PURPLE, Self::SKY][index % 6]
    }

    pub(crate) const fn from_channels([red, green, blue]: [u8; 3]) -> Self {
        Self(u32::from_be_bytes([0, red, green, blue]))
    }

    pub(crate) const fn channels(self) -> [u8; 3] {
        let [_, red, green, blue] = self.0.to_be_bytes();
        [red, green, blue]
    }

    /// The colour a `share` of the way to `other`.
    #[must_use]
    pub fn towards(self, other: Self, share: f64) -> Self {
        let [from, to] = [self, other].map(|colour| colour.channels().map(f64::from));
        Self::from_channels(std::array::from_fn(|i| (from[i] + share * (to[i] - from[i])).round() as u8))
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:06x}", self.0)
    }
}
