//! Signatures that the harness cannot verify.

use std::fs;

use crate::support::device::Device;
use crate::support::ran;

const SIGNED_IN_ANOTHER_FORM: &str = "<signatures xmlns='urn:3gpp:ns:mcpttSignedDoc:1.0'>\
    <Signature xmlns='http://www.w3.org/2000/09/xmldsig#'><SignedInfo>\
    <CanonicalizationMethod Algorithm='urn:example:other-form'/>\
    <SignatureMethod Algorithm='http://www.w3.org/2001/04/xmldsig-more#hmac-sha256'/>\
    </SignedInfo><SignatureValue/></Signature></signatures>";

#[test]
fn an_unknown_canonicalisation_leaves_the_case_undecided() {
    let device = Device::start(|heard| match heard.is("MESSAGE") {
        true => {
            heard.answer_with(200, "Content-Type: application/vnd.3gpp.mcptt-signed+xml\r\n", SIGNED_IN_ANOTHER_FORM)
        }
        false => heard.answer(200),
    });
    let folder = tempfile::tempdir().unwrap();
    let profile = "features: { xml-protection: true }\nprotection: { integrity: true }";
    fs::write(folder.path().join("profile.yaml"), profile).unwrap();
    let case = "steps: [{ send: MESSAGE, from: alice, to: fire }, { expect: 200, at: alice }]";
    let output = ran(device.command(case, folder.path()).args(["--profile", "profile.yaml"]));
    output.exits(3).says("cannot be verified").says("urn:example:other-form");
}
