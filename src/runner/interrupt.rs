//! Signals. Of Ctrl-C, the first asks for an orderly end, the second for an immediate one.

use std::{
    io::Write,
    sync::mpsc,
    time::{Duration, Instant},
};

#[cfg(unix)]
use tokio::signal::unix::{Signal, SignalKind, signal};
#[cfg(windows)]
use tokio::signal::windows;
use tokio::sync::watch;

use crate::clock::in_real_time;
use crate::engine::Interrupt;

const EXIT_CUT_SHORT: i32 = 3;
/// GNU `timeout` signals the process and then its group. A repeat this soon is no second request.
const ECHO: Duration = Duration::from_millis(500);

pub fn never_interrupted() -> Interrupt {
    watch::channel(false).1
}

/// Returns once the signals are being listened for.
pub fn on_signal() -> Interrupt {
    let (stop, interrupt) = watch::channel(false);
    let (listening, is_listening) = mpsc::channel();
    std::thread::spawn(move || {
        in_real_time(async move {
            let mut signals = Signals::listen().ok()?;
            listening.send(()).ok();
            signals.next().await;
            stop.send_replace(true);
            // The terminal may be gone.
            let notice = b"\nStopping: releasing calls and cleaning up. Press Ctrl-C again to stop at once.\n";
            std::io::stderr().write_all(notice).ok();
            signals.stop_hearing_hang_ups();
            let first = Instant::now();
            while first.elapsed() < ECHO {
                signals.next().await;
            }
            std::process::exit(EXIT_CUT_SHORT) as Option<()>
        })
    });
    is_listening.recv().ok();
    interrupt
}

/// Makes a write past `ulimit -f` fail like one to a full disk. By default it kills the process.
pub fn outlive_file_size_limit() {
    // The handler stays when its stream is dropped.
    #[cfg(unix)]
    in_real_time(async { drop(signal(SignalKind::from_raw(nix::libc::SIGXFSZ))) }).ok();
}

/// A CI system that cancels a job sends SIGTERM, and a terminal or SSH session that closes sends SIGHUP.
#[cfg(unix)]
struct Signals {
    interrupt: Signal,
    terminate: Signal,
    hang_up: Option<Signal>,
}

#[cfg(unix)]
impl Signals {
    fn listen() -> std::io::Result<Self> {
        let hang_up = (!is_under_nohup()).then(|| signal(SignalKind::hangup())).transpose()?;
        Ok(Self { interrupt: signal(SignalKind::interrupt())?, terminate: signal(SignalKind::terminate())?, hang_up })
    }

    async fn next(&mut self) {
        tokio::select! {
            _ = self.interrupt.recv() => {}
            _ = self.terminate.recv() => {}
            Some(()) = async { self.hang_up.as_mut()?.recv().await } => {}
        }
    }

    /// The shell and the kernel each send one, and neither is in a hurry.
    fn stop_hearing_hang_ups(&mut self) {
        self.hang_up = None;
    }
}

/// Listening would undo what `nohup` has set. Where the system does not say, its redirection gives it away.
#[cfg(unix)]
fn is_under_nohup() -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| u128::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    let hang_up = 1 << (SignalKind::hangup().as_raw_value() - 1);
    ignored.map_or_else(|| !std::io::IsTerminal::is_terminal(&std::io::stderr()), |ignored| ignored & hang_up != 0)
}

/// A CI system that cancels a job may send Ctrl-Break. A console that closes leaves a few seconds for the clean-up.
#[cfg(windows)]
struct Signals {
    interrupt: windows::CtrlC,
    terminate: windows::CtrlBreak,
    close: windows::CtrlClose,
}

#[cfg(windows)]
impl Signals {
    fn listen() -> std::io::Result<Self> {
        Ok(Self { interrupt: windows::ctrl_c()?, terminate: windows::ctrl_break()?, close: windows::ctrl_close()? })
    }

    async fn next(&mut self) {
        tokio::select! {
            _ = self.interrupt.recv() => {}
            _ = self.terminate.recv() => {}
            _ = self.close.recv() => {}
        }
    }

    fn stop_hearing_hang_ups(&mut self) {}
}
