//! The Floor Indicator bit map (TS 24.380 8.2.3.15).

use std::ops::{BitAnd, BitOr};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Indicator(pub u16);

impl Indicator {
    pub const NONE: Self = Self(0);
    pub const NORMAL: Self = Self(0x8000);
    pub const BROADCAST: Self = Self(0x4000);
    pub const SYSTEM: Self = Self(0x2000);
    pub const EMERGENCY: Self = Self(0x1000);
    pub const IMMINENT_PERIL: Self = Self(0x0800);
    pub const QUEUEING: Self = Self(0x0400);
    pub const DUAL_FLOOR: Self = Self(0x0200);
    pub const TEMPORARY_GROUP: Self = Self(0x0100);
    /// Bits J to P.
    pub const RESERVED: Self = Self(0x007f);

    /// Bits A to I, from the most significant one down.
    pub const NAMES: [&'static str; 9] = [
        "normal",
        "broadcast",
        "system",
        "emergency",
        "imminent-peril",
        "queueing",
        "dual-floor",
        "temporary-group",
        "multi-talker",
    ];

    pub fn contains(self, bits: Self) -> bool {
        self.0 & bits.0 == bits.0
    }

    pub fn without(self, bits: Self) -> Self {
        Self(self.0 & !bits.0)
    }

    /// One word for each bit that is set; a bit without a name is given in hexadecimal.
    pub fn names(self) -> Vec<String> {
        let name = |bit: usize| Self::NAMES.get(bit).map_or_else(|| format!("{:#06x}", 0x8000 >> bit), |&n| n.into());
        (0..16).filter(|bit| self.0 & (0x8000 >> bit) != 0).map(name).collect()
    }

    /// The reverse of one word of [`Self::names`].
    pub fn from_name(word: &str) -> Option<Self> {
        match Self::NAMES.iter().position(|&name| name == word) {
            Some(bit) => Some(Self(0x8000 >> bit)),
            None => u16::from_str_radix(word.strip_prefix("0x")?, 16).ok().map(Self),
        }
    }
}

impl BitAnd for Indicator {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for Indicator {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
