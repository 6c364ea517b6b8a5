//! A bench on IPv6.

use crate::support::{iwftest, ran};

#[test]
#[ignore = "needs IPv6 on loopback"]
fn the_built_in_reference_is_reached_over_ipv6() {
    let out = tempfile::tempdir().unwrap();
    let cases = ["floor/deny", "temporary-group/group-document/not-a-member"];
    ran(iwftest().args(["run", "--timeout", "30s", "--listen", "[::1]:0", "--out"]).arg(out.path()).args(cases))
        .exits(0);
}
