//! Standard output and standard error. A failed write never ends a run, which has calls to release and reports to
//! write, but it is remembered for the exit status.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use super::visible::visible_output;

static HAS_LOST_OUTPUT: AtomicBool = AtomicBool::new(false);

/// Whatever a file or a device has put in the text, the terminal only shows it.
pub fn print(text: &str) {
    print_styled(&visible_output(text));
}

/// For text with control codes of our own, whose other parts have been made visible.
pub(super) fn print_styled(text: &str) {
    let mut out = io::stdout().lock();
    printed(out.write_all(text.as_bytes()).and_then(|()| out.flush()));
}

/// Takes note of how a write to standard output went.
pub fn printed(outcome: io::Result<()>) {
    if let Some(cause) = first_loss(outcome) {
        tell(&format!("error: cannot write to standard output: {cause}\n"));
    }
}

/// To standard error. `eprintln!` would panic when the terminal is gone or the disk is full.
pub fn tell(text: &str) {
    tell_styled(&visible_output(text));
}

/// Writes over the terminal's current line.
pub fn tell_in_place(line: &str) {
    tell_styled(&format!("\r{}\x1b[K", visible_output(line)));
}

fn tell_styled(text: &str) {
    first_loss(io::stderr().write_all(text.as_bytes()));
}

pub fn has_lost_output() -> bool {
    HAS_LOST_OUTPUT.load(Ordering::Relaxed)
}

/// A reader that closes its pipe has had all that it wanted.
fn first_loss(outcome: io::Result<()>) -> Option<io::Error> {
    let loss = outcome.err().filter(|cause| cause.kind() != io::ErrorKind::BrokenPipe)?;
    (!HAS_LOST_OUTPUT.swap(true, Ordering::Relaxed)).then_some(loss)
}
