//! Finds out what one direction of a TCP connection carries, and reads the SIP in it from wherever that can be found.

use super::websocket::{self, Received, WebSocket};
use crate::inspect::signs::{holds_message, is_at_sip_port, is_at_tls_port, is_clipped_start, mentions_sip, start_in};
use crate::inspect::traffic::Traffic;
use crate::inspect::{Blind, FramePlace, Unrelated};
use crate::result::Hop;
use crate::rule::Rule;
use crate::wire::sip::{Frame, Framer};

/// Of a longer line only the end is searched for a start line.
const LONGEST_LINE: usize = 8192;

/// What comes before the bytes at hand, which explains any that are skipped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Start {
    Handshake,
    /// The capture began, somewhere in the stream.
    Unknown,
    /// A gap or a broken message, which has been told.
    Loss,
    /// A message that may have been quoted by another protocol.
    Doubtful,
}

enum Content {
    Sought(Search),
    /// It is `in_step` once a message has shown that what follows has to be one too.
    Sip {
        framer: Framer,
        in_step: bool,
        is_mid_line: bool,
    },
    WebSocket(WebSocket),
    Tls,
}

#[derive(Default)]
struct Search {
    line: Vec<u8>,
    /// A start line, and whether other bytes came before it on its line. It counts if a header follows.
    candidate: Option<(Vec<u8>, bool)>,
    /// An HTTP head has named SIP as the protocol of a WebSocket.
    is_upgrade: bool,
}

pub struct Reader {
    hop: Hop,
    content: Content,
    start: Start,
    /// Since `start`, without blank lines.
    skipped_bytes: usize,
    has_skipped_message: bool,
    /// Those from before it was known to carry SIP.
    untold_gaps: u64,
    pub carries_sip: bool,
    /// By its port, or by what goes the other way.
    pub is_likely_sip: bool,
}

/// Whether reading can begin with a segment, without waiting for an earlier one.
pub fn can_begin_with(data: &[u8]) -> bool {
    is_tls(data)
        || websocket::begins_sip(data)
        || data.split(|byte| *byte == b'\n').any(|line| start_in(line).is_some())
}

fn is_tls(data: &[u8]) -> bool {
    matches!(data, [0x14..=0x17, 3, 0..=4, ..])
}

impl Reader {
    pub fn new(hop: Hop, start: Start) -> Self {
        Self {
            hop,
            content: Content::Sought(Search::default()),
            start,
            skipped_bytes: 0,
            has_skipped_message: false,
            untold_gaps: 0,
            carries_sip: false,
            is_likely_sip: is_at_sip_port(hop),
        }
    }

    pub fn held_bytes(&self) -> usize {
        match &self.content {
            Content::Sought(search) => search.line.len() + search.candidate.as_ref().map_or(0, |(line, _)| line.len()),
            Content::Sip { framer, .. } => framer.pending().len(),
            Content::WebSocket(socket) => socket.held_bytes(),
            Content::Tls => 0,
        }
    }

    /// The new bytes of one segment.
    pub fn read(&mut self, place: FramePlace, mut data: &[u8], traffic: &mut Traffic<'_>) {
        if matches!(self.content, Content::Sought(_)) {
            if is_tls(data) && !self.carries_sip {
                self.content = Content::Tls;
                traffic.missed(Blind::Tls);
            } else if websocket::begins_sip(data) {
                self.found(Content::WebSocket(WebSocket::default()), traffic);
            }
        }
        while !data.is_empty() {
            // Line by line, so that after a failure each following line is tried as the start of a message.
            let (line, rest) = data.split_at(memchr::memchr(b'\n', data).map_or(data.len(), |at| at + 1));
            match &mut self.content {
                Content::Tls => return,
                Content::WebSocket(socket) => {
                    socket.push(data);
                    return self.read_websocket(place, traffic);
                }
                Content::Sip { framer, .. } => framer.push(line),
                Content::Sought(_) => self.search(line, traffic),
            }
            self.read_sip(place, traffic);
            data = rest;
        }
    }

    fn search(&mut self, piece: &[u8], traffic: &mut Traffic<'_>) {
        let Content::Sought(search) = &mut self.content else { return };
        search.line.extend_from_slice(piece);
        if !piece.ends_with(b"\n") {
            if search.line.len() > 2 * LONGEST_LINE {
                let head: Vec<u8> = search.line.drain(..search.line.len() - LONGEST_LINE).collect();
                self.skip(&head);
            }
            return;
        }
        let (line, candidate) = (std::mem::take(&mut search.line), search.candidate.take());
        let start = match start_in(&line) {
            // What follows a handshake is whole, so a message in the middle of its line is a quotation.
            Some(at) if at == 0 || self.start != Start::Handshake => Some(at),
            _ => (mentions_sip(&line) && !is_header(&line)).then_some(0),
        };
        let start = start.filter(|at| *at > 0 || self.start == Start::Handshake || !is_clipped_start(&line));
        match (candidate, start) {
            (Some((first, is_mid_line)), None)
                if is_header(&line) || !is_mid_line && self.start == Start::Handshake =>
            {
                let mut framer = Framer::default();
                framer.push(&[first, line].concat());
                let in_step = self.start == Start::Handshake && self.skipped_bytes == 0 && self.is_likely_sip;
                self.content = Content::Sip { framer, in_step, is_mid_line };
            }
            _ if search.is_upgrade && line.trim_ascii().is_empty() => {
                self.skipped_bytes = 0;
                self.found(Content::WebSocket(WebSocket::default()), traffic);
            }
            (candidate, start) => {
                search.is_upgrade |= websocket::names_sip(&line);
                search.candidate = start.map(|at| (line[at..].to_vec(), at > 0));
                self.skip(&candidate.unwrap_or_default().0);
                self.skip(&line[..start.unwrap_or(line.len())]);
            }
        }
    }

    fn skip(&mut self, bytes: &[u8]) {
        self.skipped_bytes += bytes.trim_ascii().len();
        self.has_skipped_message |= holds_message(bytes);
    }

    fn read_sip(&mut self, place: FramePlace, traffic: &mut Traffic<'_>) {
        while let Content::Sip { framer, in_step, is_mid_line } = &mut self.content {
            match framer.next_frame() {
                Ok(None) => return,
                Ok(Some(Frame::Ping)) => {}
                Ok(Some(Frame::Message(message))) => {
                    *in_step = !std::mem::take(is_mid_line);
                    self.has_sip(traffic);
                    traffic.sip(Some(place), message);
                }
                Err(lost) => {
                    let is_fault = *in_step || !*is_mid_line && lost.fault.rule == Rule::SIP_SYNTAX_CONTENT_LENGTH;
                    self.content = Content::Sought(Search::default());
                    if is_fault {
                        self.has_sip(traffic);
                        self.start = Start::Loss;
                        traffic.unreadable(Some(place), lost.bytes, &lost.fault);
                    } else {
                        self.skip(&lost.bytes);
                    }
                }
            }
        }
    }

    fn read_websocket(&mut self, place: FramePlace, traffic: &mut Traffic<'_>) {
        while let Content::WebSocket(socket) = &mut self.content {
            match socket.next_message() {
                None => return,
                Some(Received::Message(message)) => traffic.whole_sip(place, &message),
                Some(Received::Compressed) => traffic.missed(Blind::WebSocket),
                Some(Received::TooLarge) => {
                    (self.content, self.start) = (Content::Sought(Search::default()), Start::Loss);
                    traffic.missed(Blind::WebSocket);
                }
            }
        }
    }

    fn found(&mut self, content: Content, traffic: &mut Traffic<'_>) {
        self.content = content;
        self.has_sip(traffic);
    }

    /// From here on, what was lost on the way counts.
    fn has_sip(&mut self, traffic: &mut Traffic<'_>) {
        self.carries_sip = true;
        self.tell_losses(Blind::Wrapped, traffic);
        self.start = Start::Doubtful;
    }

    /// `unexplained` is the name for skipped bytes that no loss accounts for.
    fn tell_losses(&mut self, unexplained: Blind, traffic: &mut Traffic<'_>) {
        (0..std::mem::take(&mut self.untold_gaps)).for_each(|_| traffic.missed(Blind::Gap));
        // A single byte is a keep-alive probe.
        if std::mem::take(&mut self.skipped_bytes) > 1 {
            match self.start {
                Start::Unknown => traffic.missed(Blind::LateStart),
                Start::Handshake | Start::Doubtful => traffic.missed(unexplained),
                Start::Loss => {}
            }
        }
    }

    /// Bytes from before the first that were read, which came too late to be read with them.
    pub fn missed_earlier(&mut self, data: &[u8]) {
        self.has_skipped_message |= holds_message(data);
        self.untold_gaps += 1;
    }

    /// Some bytes will never come.
    pub fn gap(&mut self, traffic: &mut Traffic<'_>) {
        match std::mem::replace(&mut self.content, Content::Sought(Search::default())) {
            Content::Tls => return self.content = Content::Tls,
            Content::Sip { framer, .. } => self.skip(framer.pending()),
            Content::Sought(search) => self.skip(&search.line),
            Content::WebSocket(_) => {}
        }
        (self.untold_gaps, self.start) = (self.untold_gaps + 1, Start::Loss);
        if self.carries_sip {
            self.tell_losses(Blind::Wrapped, traffic);
        }
    }

    pub fn finish(mut self, traffic: &mut Traffic<'_>) {
        let is_inside_message = match std::mem::replace(&mut self.content, Content::Tls) {
            Content::Tls => return,
            Content::Sip { framer, .. } => !framer.pending().is_empty(),
            Content::WebSocket(socket) => socket.held_bytes() > 0,
            Content::Sought(Search { candidate, line, .. }) => {
                let rest = [candidate.unwrap_or_default().0, line].concat();
                let is_start = rest.split(|byte| *byte == b'\n').next().and_then(start_in).is_some();
                self.skip(if is_start { &[] } else { &rest });
                is_start
            }
        };
        if is_inside_message {
            traffic.missed(Blind::Unfinished);
        }
        if self.carries_sip || self.has_skipped_message || is_inside_message {
            self.tell_losses(Blind::Wrapped, traffic);
        } else if self.is_likely_sip {
            self.tell_losses(Blind::NotSip, traffic);
        } else if self.skipped_bytes > 1 && is_at_tls_port(self.hop) {
            traffic.missed(Blind::Tls);
        } else if self.skipped_bytes > 0 {
            traffic.passed_over(Unrelated::Tcp);
        }
    }
}

fn is_header(line: &[u8]) -> bool {
    let name = line[..memchr::memchr(b':', line).unwrap_or(0)].trim_ascii_end();
    !name.is_empty() && name.iter().all(|byte| byte.is_ascii_graphic() && !b"<>/\"=".contains(byte))
}
