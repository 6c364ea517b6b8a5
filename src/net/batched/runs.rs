//! Finds the datagrams that can pass the system's network stack as one piece.

use std::net::SocketAddr;
use std::ops::Range;

use crate::net::Sender;

/// The system refuses to cut a piece into datagrams that need fragments, and these fit any link (RFC 8200 5).
const LARGEST_IN_RUN: usize = 1232;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Waiting {
    /// Where its bytes are.
    pub place: Range<usize>,
    pub to: SocketAddr,
    pub sender: Sender,
}

impl Waiting {
    pub fn joins(&self, other: &Self) -> bool {
        (1..=LARGEST_IN_RUN).contains(&self.place.len()) && (self.place.len(), self.to) == (other.place.len(), other.to)
    }
}

/// Brings those of one length together: first among the first datagrams of all senders, then among the second ones.
pub(super) fn arrange(batch: &mut [Waiting]) {
    let rank = |(position, datagram): (usize, &Waiting)| {
        let turn = batch[..position].iter().filter(|earlier| earlier.sender == datagram.sender).count();
        ((turn, datagram.place.len()), datagram.clone())
    };
    let mut ranked: Vec<_> = batch.iter().enumerate().map(rank).collect();
    ranked.sort_by_key(|(rank, _)| *rank);
    batch.iter_mut().zip(ranked).for_each(|(place, (_, datagram))| *place = datagram);
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn arranged(posted: &[(u32, usize)]) -> Vec<Waiting> {
        let to = SocketAddr::from(([127, 0, 0, 1], 9));
        let waiting =
            |(start, &(call, length))| Waiting { place: start..start + length, to, sender: Sender::Call(call) };
        let mut batch: Vec<_> = posted.iter().enumerate().map(waiting).collect();
        arrange(&mut batch);
        batch
    }

    fn runs(batch: &[Waiting]) -> Vec<usize> {
        batch.chunk_by(Waiting::joins).map(<[_]>::len).collect()
    }

    #[test]
    fn the_same_request_of_many_calls_makes_one_run() {
        let posted: Vec<_> = (0..16).flat_map(|call| [(call, 410), (call, 400)]).collect();
        assert_eq!(runs(&arranged(&posted)), [16, 16]);
    }

    #[test]
    fn no_run_is_made_of_what_the_system_could_not_cut_up_again() {
        assert_eq!([0, 1232, 1233].map(|length| runs(&arranged(&[(1, length), (2, length)])).len()), [2, 1, 2]);
        let mut batch = arranged(&[(1, 400), (2, 400)]);
        batch[1].to.set_port(10);
        assert_eq!(runs(&batch), [1, 1]);
    }

    proptest! {
        #[test]
        fn no_datagram_overtakes_one_of_its_own_sender(posted in prop::collection::vec((0..5u32, 1..4usize), 0..32)) {
            let batch = arranged(&posted);
            for call in 0..5 {
                let left = batch.iter().filter(|datagram| datagram.sender == Sender::Call(call));
                let wanted = (0..posted.len()).filter(|position| posted[*position].0 == call);
                prop_assert!(left.map(|datagram| datagram.place.start).eq(wanted));
            }
        }
    }
}
