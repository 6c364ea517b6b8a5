use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

use super::*;

fn vectors(list: &str) -> Vec<Value> {
    let all: Value = serde_json::from_str(include_str!("../../../fixtures/vectors/floor-control.json")).unwrap();
    all[list].as_array().unwrap().clone()
}

fn bytes_of(vector: &Value) -> Vec<u8> {
    let hex = vector["hex"].as_str().unwrap();
    (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap()).collect()
}

#[test]
fn valid_vectors_decode_to_their_values_and_encode_to_their_bytes() {
    let valid = vectors("valid");
    assert!(valid.len() > 40);
    for vector in valid {
        let (name, bytes) = (&vector["name"], bytes_of(&vector));
        let decoded = decode(&bytes);
        assert_eq!(decoded.flaws, [], "{name}");
        let wanted = vector["messages"].as_array().unwrap();
        assert_eq!(decoded.messages.len(), wanted.len(), "{name}");
        for (message, wanted) in decoded.messages.iter().zip(wanted) {
            assert_eq!(message.subtype(), wanted["subtype"], "{name}");
            assert_eq!(wanted["type"].as_str().unwrap().parse(), Ok(message.kind), "{name}");
            assert_eq!(message.ack_required, wanted["ack_required"], "{name}");
            assert_eq!(message.ssrc, wanted["ssrc"], "{name}");
            let got: Vec<_> = message.fields.iter().map(|field| json!([field.id().0, field.json_value()])).collect();
            let fields = wanted["fields"].as_array().unwrap().iter();
            assert_eq!(got, fields.map(|field| json!([field["id"], field["value"]])).collect::<Vec<_>>(), "{name}");
        }
        assert_eq!(decoded.messages.iter().flat_map(Message::encode).collect::<Vec<_>>(), bytes, "{name}");
    }
}

#[test]
fn invalid_vectors_follow_the_decoder_policy() {
    for vector in vectors("invalid") {
        let name = vector["name"].as_str().unwrap();
        let decoded = decode(&bytes_of(&vector));
        assert_eq!(decoded.messages.len(), usize::from(vector["expect"] == "bad_field"), "{name}");
        assert_eq!(decoded.flaws.is_empty(), name == "receiver-report", "{name}");
        match name {
            "duration-length-1" => assert_eq!(decoded.messages[0].fields, [Field::Priority(5)]),
            "ssrc-field-length-2" => assert_eq!(decoded.messages[0].fields, [Field::Sequence(5)]),
            "field-not-padded" => assert_eq!(decoded.flaws[0].offset, 23),
            _ => {}
        }
    }
}

#[test]
fn rtcp_padding_and_a_leading_report_are_flagged_but_the_message_is_read() {
    let idle = Message::new(Kind::Idle, 1).with(Field::Sequence(9));
    let mut padded = idle.encode();
    padded[0] |= 0x20;
    padded[3] += 1;
    padded.extend([0, 0, 0, 4]);
    let decoded = decode(&[&[0x80, 201, 0, 1, 0, 0, 0, 1], padded.as_slice()].concat());
    assert_eq!(decoded.messages, [idle]);
    let kinds: Vec<_> = decoded.flaws.into_iter().map(|flaw| flaw.kind).collect();
    assert_eq!(kinds, [FlawKind::Compound, FlawKind::PaddingBit]);
}

#[test]
fn an_identity_too_long_for_its_field_leaves_the_message_well_formed() {
    let decoded =
        decode(&Message::new(Kind::Taken, 1).with(Field::User("a".repeat(300))).with(Field::Sequence(2)).encode());
    assert_eq!(decoded.flaws, []);
    assert_eq!(decoded.messages[0].fields, [Field::User("a".repeat(255)), Field::Sequence(2)]);
}

#[test]
fn a_message_reads_as_one_line() {
    let mut deny = Message::new(Kind::Deny, 1).with(DenyCause::ReceiveOnly).with(Field::User("a\nb".into()));
    deny.set(Attribute::Indicator, "normal, temporary-group").unwrap();
    deny.ack_required = true;
    assert_eq!(
        deny.to_string(),
        r"Floor Deny { cause: 5 (receive only), user: a\nb, indicator: normal temporary-group, ack-required: true }"
    );
}

#[test]
fn setting_a_part_keeps_the_rest_of_its_field() {
    let mut message = Message::new(Kind::QueuePositionInfo, 1);
    message.set(Attribute::QueuePriority, "7").unwrap();
    message.set(Attribute::Position, "2").unwrap();
    assert_eq!(message.fields, [Field::QueueInfo(QueueInfo { position: 2, priority: 7 })]);
    message.remove(Attribute::Position);
    assert_eq!(message.fields, []);
}

#[test]
fn bad_text_is_refused_with_what_would_do() {
    let error = Attribute::Priority.canonical("256").unwrap_err();
    assert_eq!(error.to_string(), "`256` is no value for `priority`, which takes a number from 0 to 255");
    assert!(Attribute::Indicator.canonical("dual").unwrap_err().to_string().contains("dual-floor"));
    assert!("grant".parse::<Kind>().unwrap_err().to_string().contains("Floor Granted"));
    assert!("prio".parse::<Attribute>().unwrap_err().to_string().contains("priority"));
    assert_eq!(Attribute::Acknowledges.canonical("release").unwrap(), ["Floor Release"]);
}

fn any_field() -> impl Strategy<Value = Field> {
    let text = || prop::collection::vec(prop::char::range('!', 'ü'), 1..40).prop_map(String::from_iter);
    prop_oneof![
        any::<u8>().prop_map(Field::Priority),
        any::<u16>().prop_map(Field::Duration),
        (any::<u16>(), text()).prop_map(|(cause, phrase)| Field::RejectCause { cause, phrase }),
        any::<(u8, u8)>().prop_map(|(position, priority)| Field::QueueInfo(QueueInfo { position, priority })),
        text().prop_map(Field::GrantedParty),
        (0..2u16).prop_map(Field::Permission),
        (0..4u16).prop_map(|n| Field::Source(Source(n))),
        (0..11u8).prop_map(Field::MessageType),
        (0..2u8, text(), prop::collection::vec(any::<u32>(), 0..5)).prop_map(
            |(queueing, participant_type, references)| {
                Field::TrackInfo(TrackInfo { queueing, participant_type, references })
            }
        ),
        any::<u16>().prop_map(|bits| Field::Indicator(Indicator(bits))),
        any::<u32>().prop_map(Field::Ssrc),
        (18..=255u8, prop::collection::vec(any::<u8>(), 0..40))
            .prop_map(|(id, value)| Field::Other { id: FieldId(id), value }),
    ]
}

fn any_message() -> impl Strategy<Value = Message> {
    (prop::sample::select(&Kind::ALL[..]), any::<bool>(), any::<u32>(), prop::collection::vec(any_field(), 0..6))
        .prop_map(|(kind, ack, ssrc, fields)| Message {
            kind,
            ack_required: ack && kind.can_ask_for_ack(),
            ssrc,
            fields,
        })
}

#[test]
fn a_reject_phrase_that_is_not_utf_8_is_written_back_within_its_field() {
    let datagram = [&b"\x83\xcc\x00\x22\0\0\0\x01MCPT\x02\x7e\0\x01"[..], &[0xff; 124]].concat();
    let again = decode(&decode(&datagram).messages[0].encode());
    assert_eq!((again.messages[0].cause(), again.flaws), (Some(1), vec![]));
}

#[test]
fn text_that_is_too_long_is_cut_between_characters() {
    let long = Message::new(Kind::Deny, 1)
        .with(Field::User("é".repeat(200)))
        .with(Field::RejectCause { cause: 1, phrase: "é".repeat(200) });
    let cut = [Field::User("é".repeat(127)), Field::RejectCause { cause: 1, phrase: "é".repeat(126) }];
    assert_eq!(decode(&long.encode()).messages[0].fields, cut);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(24380), failure_persistence: None, ..Default::default() })]

    #[test]
    fn messages_survive_the_wire(messages in prop::collection::vec(any_message(), 1..4)) {
        let datagram: Vec<u8> = messages.iter().flat_map(Message::encode).collect();
        prop_assert_eq!(decode(&datagram), Decoded { messages, flaws: Vec::new() });
    }

    #[test]
    fn fields_survive_as_text(field in any_field()) {
        prop_assume!(!matches!(field, Field::Other { .. }));
        let original = Message::new(Kind::Taken, 1).with(field.clone());
        let mut copy = Message::new(Kind::Taken, 1);
        for attribute in Attribute::ALL.into_iter().filter(|attribute| attribute.field() == Some(field.id())) {
            copy.set(attribute, &original.values(attribute).join(" ")).unwrap();
        }
        prop_assert_eq!(copy, original);
    }

    #[test]
    fn a_cut_message_is_never_taken_for_a_whole_one(message in any_message(), cut: prop::sample::Index) {
        let bytes = message.encode();
        let decoded = decode(&bytes[..1 + cut.index(bytes.len() - 1)]);
        prop_assert!(decoded.messages.is_empty() && !decoded.flaws.is_empty());
    }

    #[test]
    fn flaws_of_a_damaged_message_point_into_it(message in any_message(), damage: [(prop::sample::Index, u8); 3]) {
        let mut bytes = message.encode();
        for (at, octet) in damage {
            *at.get_mut(&mut bytes) = octet;
        }
        let decoded = decode(&bytes);
        prop_assert!(decoded.flaws.iter().all(|flaw| flaw.offset < bytes.len()));
        prop_assert!(decoded.messages.iter().all(|message| !message.to_string().contains('\n')));
    }
}
