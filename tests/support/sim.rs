//! The reference IWF as a process of its own.

use std::{
    io::{BufRead, BufReader},
    process::{Child, Stdio},
};

/// Listens on free loopback ports until it is dropped.
pub struct Sim {
    process: Child,
    /// `host:port`.
    pub sip: String,
    pub lmr_url: String,
}

impl Sim {
    pub fn start(options: &[&str]) -> Self {
        let mut command = super::iwftest();
        command.args(["sim", "--listen", "127.0.0.1:0"]).args(options).stdout(Stdio::piped());
        let mut sim = Self { process: command.spawn().unwrap(), sip: String::new(), lmr_url: String::new() };
        let mut line = String::new();
        BufReader::new(sim.process.stdout.take().unwrap()).read_line(&mut line).unwrap();
        let value = |key| line.split_whitespace().find_map(|word| word.strip_prefix(key)).expect(&line).to_owned();
        (sim.sip, sim.lmr_url) = (value("sip="), value("lmr="));
        sim
    }
}

impl Drop for Sim {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
