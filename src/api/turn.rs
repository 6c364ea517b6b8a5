//! Tests run side by side, in threads and in processes, but a device takes one run at a time.

use std::{fs::File, io};

use crate::runner::Target;
use crate::suite::profile::Profile;

/// Lasts until it is dropped, or the process ends.
pub(super) struct Turn {
    _locks: Vec<File>,
}

impl Turn {
    /// Waits for the device, and for the port that the profile fixes, which tests of different devices may share.
    pub fn wait(profile: &Profile, target: &Target) -> io::Result<Self> {
        let device = if let Target::Device(address) = target { Some(address.to_string()) } else { None };
        let listen = profile
            .network
            .listen
            .as_ref()
            .filter(|listen| listen.has_fixed_port())
            .map(|listen| format!("listen-{listen}"));
        // Always in this order, so that no two runs wait for each other.
        Ok(Self { _locks: device.into_iter().chain(listen).map(|name| lock(&name)).collect::<io::Result<_>>()? })
    }
}

fn lock(name: &str) -> io::Result<File> {
    let name: String = name.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '-' }).collect();
    let path = std::env::temp_dir().join(format!("iwftest-{name}.lock"));
    // It may be another user's. Windows locks no file that is open only to append.
    let file = File::open(&path).or_else(|_| File::options().read(true).append(true).create(true).open(&path));
    let locked = file.and_then(|file| file.lock().map(|()| file));
    locked.map_err(|error| io::Error::new(error.kind(), format!("{}: {error}", path.display())))
}
