use super::*;

#[test]
fn defaults_load() {
    assert_eq!(Profile::reference().setting("alice.id"), Some("sip:alice@mcptt.example.org".into()));
}
