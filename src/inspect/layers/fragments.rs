//! Whole IP packets out of fragments, in any order and with repeats.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, RandomState};
use std::time::Duration;

use etherparse::defrag::IpDefragBuf;
use etherparse::{IpFragOffset, IpNumber};

use super::ip::{Ends, Packet};
use crate::inspect::open::Open;
use crate::inspect::recent::Recent;

/// No receiver waits longer (RFC 8200 4.5), and by then the ID may be that of another packet.
const LONGEST_WAIT: Duration = Duration::from_secs(60);

#[derive(Clone, Copy, Hash)]
pub struct Fragment {
    pub id: u32,
    pub offset: IpFragOffset,
    pub has_more: bool,
}

#[derive(Default)]
pub struct Fragments {
    packets: Open<(Ends, u8, u32), Partial>,
    /// Hashes of the fragments of whole packets. A mirror port shows each one twice.
    used: Recent<u64, ()>,
    hasher: RandomState,
    /// Fragments that were given up.
    pub lost: u64,
}

struct Partial {
    buffer: IpDefragBuf,
    begun: Duration,
    /// The hash of the fragment at each offset.
    pieces: BTreeMap<u16, u64>,
    has_only_repeats: bool,
}

impl Partial {
    fn worth(&self) -> u64 {
        if self.has_only_repeats { 0 } else { self.pieces.len() as u64 }
    }
}

impl Fragments {
    /// The whole payload, if this was its last piece.
    pub fn add(&mut self, time: Duration, packet: &Packet<'_>, fragment: Fragment) -> Option<Vec<u8>> {
        let (key, offset) = ((packet.ends, packet.protocol, fragment.id), fragment.offset.value());
        let hash = self.hasher.hash_one((key, fragment, packet.payload));
        let is_repeat = self.used.get(&hash).is_some();
        let mut known = self.packets.take(&key);
        let is_of_another = |known: &mut Partial| {
            known.pieces.get(&offset).is_some_and(|other| *other != hash)
                || known.has_only_repeats && !is_repeat
                || time.saturating_sub(known.begun) > LONGEST_WAIT
        };
        self.lost += known.take_if(is_of_another).map_or(0, |other| other.worth());
        let mut partial = known.unwrap_or_else(|| Partial {
            buffer: IpDefragBuf::new(IpNumber(packet.protocol), Vec::new(), Vec::new()),
            begun: time,
            pieces: BTreeMap::new(),
            has_only_repeats: is_repeat,
        });
        partial.pieces.insert(offset, hash);
        if partial.buffer.add(fragment.offset, fragment.has_more, packet.payload).is_err() {
            self.lost += partial.worth();
        } else if partial.buffer.is_complete() {
            for hash in partial.pieces.into_values() {
                self.used.insert(hash, ());
            }
            return Some(partial.buffer.take_bufs().0);
        } else {
            let bytes = partial.buffer.data().len() + 32 * partial.pieces.len();
            self.lost += self.packets.put(key, partial, bytes).iter().map(Partial::worth).sum::<u64>();
        }
        None
    }

    pub fn finish(&mut self) {
        self.lost += self.packets.take_all().map(|partial| partial.worth()).sum::<u64>();
    }
}
