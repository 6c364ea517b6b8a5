//! The two companding laws of ITU-T G.711.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Law {
    /// PCMU.
    Mu,
    /// PCMA.
    A,
}

const MU_BIAS: i32 = 0x84;

impl Law {
    pub fn compress(self, sample: i16) -> u8 {
        let sign = if sample < 0 { 0x80 } else { 0 };
        let magnitude = i32::from(if sample < 0 { !sample } else { sample });
        match self {
            Self::Mu => {
                let biased = (magnitude + MU_BIAS).min(0x7fff);
                let segment = biased.ilog2() - 7;
                !(sign | (segment << 4) as u8 | (biased >> (segment + 3) & 0x0f) as u8)
            }
            Self::A => {
                let segment = (magnitude | 0x80).ilog2() - 7;
                (sign | (segment << 4) as u8 | (magnitude >> (segment.max(1) + 3) & 0x0f) as u8) ^ 0xd5
            }
        }
    }

    pub fn expand(self, code: u8) -> i16 {
        let code = if self == Self::Mu { !code } else { code ^ 0xd5 };
        let (segment, step) = (code >> 4 & 7, i32::from(code & 0x0f));
        let magnitude = match (self, segment) {
            (Self::Mu, _) => (((step << 3) + MU_BIAS) << segment) - MU_BIAS,
            (Self::A, 0) => (step << 4) + 8,
            (Self::A, _) => ((step << 4) + 0x108) << (segment - 1),
        } as i16;
        if code & 0x80 == 0 { magnitude } else { -magnitude }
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
