use std::{fs, net::UdpSocket};

use crate::support::{Sim, iwftest, ran};

#[test]
fn sim_finds_the_harness_by_itself_over_udp_and_tcp() {
    let (sim, folder) = (Sim::start(&[]), tempfile::tempdir().unwrap());
    let profile = folder.path().join("profile.yaml");
    fs::write(&profile, format!("lmr: {{ adapter: http, url: \"{}\" }}\n", sim.lmr_url)).unwrap();
    for transport in ["udp", "tcp"] {
        let mut run = iwftest();
        run.args(["run", "private-call/invite/", "--device", &sim.sip, "--transport", transport]);
        ran(run.arg("--profile").arg(&profile).arg("--out").arg(folder.path().join(transport))).exits(0);
    }
}

#[test]
fn sim_says_why_it_cannot_listen() {
    let taken = UdpSocket::bind("127.0.0.1:0").unwrap();
    let address = taken.local_addr().unwrap().to_string();
    ran(iwftest().args(["sim", "--listen", &address])).exits(3).says(&format!("cannot listen on {address}"));
    ran(iwftest().args(["sim", "--listen", "0.0.0.0:0"])).exits(2).says("--peer");
}
