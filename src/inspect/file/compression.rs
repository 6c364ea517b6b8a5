//! Unpacks what Wireshark unpacks: gzip, Zstandard and LZ4.

use std::cell::Cell;
use std::io::{self, BufRead, BufReader, Read};
use std::rc::Rc;

use flate2::bufread::MultiGzDecoder;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::{SIGNATURE_BYTES, peek};
use crate::inspect::InspectError;

/// Captures shrink to a tenth or so. A file that is made to keep its reader busy shrinks a thousandfold.
pub const MAX_EXPANSION: u64 = 250;
/// A file may unpack to this much, however small it is.
const FREE_BYTES: u64 = 16 << 20;
const MAX_WRAPPINGS: usize = 3;

/// The start of what the file holds, and all of it.
pub fn unpacked<'a>(file: impl Read + 'a) -> Result<(Vec<u8>, Box<dyn Read + 'a>), InspectError> {
    let taken = Rc::new(Cell::new(0));
    let mut file: Box<dyn Read + 'a> = Box::new(BufReader::new(Counted { file, taken: taken.clone() }));
    for _ in 0..=MAX_WRAPPINGS {
        let (start, whole) = peek(file, SIGNATURE_BYTES);
        let decoder: Box<dyn Read + 'a> = match start[..] {
            [0x1f, 0x8b, ..] => Box::new(MultiGzDecoder::new(BufReader::new(whole))),
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
                Box::new(Zstandard { file: BufReader::new(whole), frame: FrameDecoder::new() })
            }
            [0x04, 0x22, 0x4d, 0x18, ..] => Box::new(Lz4(lz4_flex::frame::FrameDecoder::new(BufReader::new(whole)))),
            _ => return Ok((start, whole)),
        };
        file = Box::new(BufReader::new(Bounded { decoder, taken: taken.clone(), given: 0 }));
    }
    Err(InspectError::Wrappings(MAX_WRAPPINGS))
}

struct Counted<R> {
    file: R,
    taken: Rc<Cell<u64>>,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.file.read(buffer).inspect(|length| self.taken.set(self.taken.get() + *length as u64))
    }
}

struct Bounded<'a> {
    decoder: Box<dyn Read + 'a>,
    /// Of the file on disk, so that wrappings do not multiply the limit.
    taken: Rc<Cell<u64>>,
    given: u64,
}

impl Read for Bounded<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.given > FREE_BYTES.max(self.taken.get().saturating_mul(MAX_EXPANSION)) {
            let text = format!("it unpacks to more than the limit of {MAX_EXPANSION} times its size");
            return Err(io::Error::new(io::ErrorKind::FileTooLarge, text));
        }
        let damaged = |error: io::Error| io::Error::new(error.kind(), format!("it cannot be unpacked: {error}"));
        self.decoder.read(buffer).map_err(damaged).inspect(|length| self.given += *length as u64)
    }
}

/// A file can have many frames, and the decoder stops after each.
struct Lz4<R: Read>(lz4_flex::frame::FrameDecoder<R>);

impl<R: BufRead> Read for Lz4<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let length = self.0.read(buffer)?;
            if length > 0 || buffer.is_empty() || self.0.get_mut().fill_buf()?.is_empty() {
                return Ok(length);
            }
        }
    }
}

struct Zstandard<R> {
    file: R,
    frame: FrameDecoder,
}

impl<R: BufRead> Read for Zstandard<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Self { file, frame } = self;
        while frame.can_collect() == 0 {
            if !frame.is_finished() {
                frame.decode_blocks(&mut *file, BlockDecodingStrategy::UptoBlocks(1)).map_err(io::Error::other)?;
            } else if file.fill_buf()?.is_empty() {
                return Ok(0);
            } else {
                match frame.reset(&mut *file) {
                    Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                        length, ..
                    })) => {
                        io::copy(&mut file.by_ref().take(length.into()), &mut io::sink())?;
                    }
                    begun => begun.map_err(io::Error::other)?,
                }
            }
        }
        frame.read(buffer)
    }
}
