//! Searches in short texts. A header value is so short that `memchr` spends most of its time getting started.

use wide::u8x16;

const LANES: usize = 16;
const HALF: usize = LANES / 2;

/// Where the first of these bytes is.
#[inline(always)]
pub fn find_any<const N: usize>(bytes: &[u8], wanted: [u8; N]) -> Option<usize> {
    let in_block = |block: &[u8; LANES]| {
        let block = u8x16::from_array(*block);
        let hits = wanted.iter().fold(u8x16::ZERO, |hits, byte| hits | block.simd_eq(u8x16::splat(*byte))).to_bitmask();
        (hits != 0).then(|| hits.trailing_zeros() as usize)
    };
    let Some(last) = bytes.last_chunk() else {
        let (Some(&front), Some(&back)) = (bytes.first_chunk::<HALF>(), bytes.last_chunk::<HALF>()) else {
            return bytes.iter().position(|byte| wanted.iter().any(|one| one == byte));
        };
        // Two halves that overlap.
        let block = std::array::from_fn(|lane| if lane < HALF { front[lane] } else { back[lane - HALF] });
        return in_block(&block).map(|at| if at < HALF { at } else { at + bytes.len() - LANES });
    };
    for (index, block) in bytes.as_chunks().0.iter().enumerate() {
        if let Some(at) = in_block(block) {
            return Some(index * LANES + at);
        }
    }
    in_block(last).map(|at| bytes.len() - LANES + at)
}

/// Whether it has an ASCII control character, a tab included.
#[inline]
pub fn has_control(bytes: &[u8]) -> bool {
    let in_block = |block: &[u8; LANES]| {
        let block = u8x16::from_array(*block);
        (block.min(u8x16::splat(0x1F)).simd_eq(block) | block.simd_eq(u8x16::splat(0x7F))).to_bitmask() != 0
    };
    match bytes.last_chunk() {
        Some(last) => bytes.as_chunks().0.iter().any(in_block) || in_block(last),
        None => bytes.iter().any(u8::is_ascii_control),
    }
}

/// Where an ASCII byte first is.
#[inline]
pub fn position(text: &str, wanted: u8) -> Option<usize> {
    find_any(text.as_bytes(), [wanted])
}

/// `split_once` at an ASCII byte.
#[inline]
pub fn cut(text: &str, at: u8) -> Option<(&str, &str)> {
    position(text, at).map(|at| (&text[..at], &text[at + 1..]))
}

/// `split_once` at a space or a tab.
#[inline]
pub fn cut_at_blank(text: &str) -> Option<(&str, &str)> {
    find_any(text.as_bytes(), [b' ', b'\t']).map(|at| (&text[..at], &text[at + 1..]))
}

/// What comes before an ASCII byte: all of the text if it has none.
#[inline]
pub fn before(text: &str, end: u8) -> &str {
    position(text, end).map_or(text, |at| &text[..at])
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::wire::examples::seeded;

    proptest! {
        #![proptest_config(seeded(256))]

        #[test]
        fn finds_what_a_plain_search_finds(bytes in prop::collection::vec(0_u8..60, 0..80)) {
            prop_assert_eq!(find_any(&bytes, [7]), bytes.iter().position(|byte| *byte == 7));
            prop_assert_eq!(find_any(&bytes, [0, 59]), bytes.iter().position(|byte| matches!(byte, 0 | 59)));
        }

        #[test]
        fn sees_a_control_character_wherever_it_is(length in 1_usize..60, at: prop::sample::Index, byte: u8) {
            let mut bytes = vec![b' '; length];
            bytes[at.index(length)] = byte;
            prop_assert_eq!(has_control(&bytes), byte.is_ascii_control());
        }
    }
}
