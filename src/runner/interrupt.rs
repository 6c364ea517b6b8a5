//! Ctrl-C: the first asks for an orderly end, the second for an immediate one.

use std::{
    sync::mpsc,
    time::{Duration, Instant},
};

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
            eprintln!("\nStopping: releasing calls and writing the reports. Press Ctrl-C again to stop at once.");
            stop.send_replace(true);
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

/// A CI system that cancels a job sends SIGTERM.
#[cfg(unix)]
struct Signals([tokio::signal::unix::Signal; 2]);

#[cfg(unix)]
impl Signals {
    fn listen() -> std::io::Result<Self> {
        use tokio::signal::unix::{SignalKind, signal};
        Ok(Self([signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?]))
    }

    async fn next(&mut self) {
        let [interrupt, terminate] = &mut self.0;
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    }
}

#[cfg(windows)]
struct Signals(tokio::signal::windows::CtrlC);

#[cfg(windows)]
impl Signals {
    fn listen() -> std::io::Result<Self> {
        tokio::signal::windows::ctrl_c().map(Self)
    }

    async fn next(&mut self) {
        self.0.recv().await;
    }
}
