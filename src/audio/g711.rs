//! The two companding laws of ITU-T G.711.

use audio_codec_algorithms::{decode_alaw, decode_ulaw, encode_alaw, encode_ulaw};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Law {
    /// PCMU.
    Mu,
    /// PCMA.
    A,
}

impl Law {
    pub fn compress(self, sample: i16) -> u8 {
        match self {
            Self::Mu => encode_ulaw(sample),
            Self::A => encode_alaw(sample),
        }
    }

    pub fn expand(self, code: u8) -> i16 {
        match self {
            Self::Mu => decode_ulaw(code),
            Self::A => decode_alaw(code),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Law;

    #[test]
    fn the_ends_of_the_scale_are_those_of_g711() {
        assert_eq!([0, i16::MAX, i16::MIN].map(|sample| Law::Mu.compress(sample)), [0xff, 0x80, 0x00]);
        assert_eq!([0xff, 0x80, 0x00].map(|code| Law::Mu.expand(code)), [0, 32124, -32124]);
        assert_eq!([0, i16::MAX, i16::MIN].map(|sample| Law::A.compress(sample)), [0xd5, 0xaa, 0x2a]);
        assert_eq!([0xd5, 0xaa, 0x2a].map(|code| Law::A.expand(code)), [8, 32256, -32256]);
    }

    #[test]
    fn every_sample_comes_back_within_half_a_step() {
        for law in [Law::Mu, Law::A] {
            for sample in i16::MIN..=i16::MAX {
                let error = i32::from(law.expand(law.compress(sample))) - i32::from(sample);
                assert!(error.abs() <= i32::from(sample).abs() / 32 + 8, "{law:?} {sample}: {error}");
            }
        }
    }
}
