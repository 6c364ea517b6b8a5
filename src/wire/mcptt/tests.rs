use proptest::prelude::*;

use super::*;
use crate::wire::body::NewPart;
use crate::wire::examples::{invite, seeded};
use crate::wire::sip::Draft;

fn carrying(part: NewPart) -> Message {
    Draft::response(200).parts(&[part]).finish()
}

#[test]
fn values_are_read_whatever_their_form() {
    let info = Info::parse(
        b"<mcpttinfo xmlns:x='urn:x'><mcptt-Params><alert-ind> 1 </alert-ind><x:emergency-ind>true</x:emergency-ind>\
          <mcptt-request-uri><mcpttString>sip:a@h</mcpttString></mcptt-request-uri><originated-by><EncryptedData/></originated-by>\
          <anyExt><alert-ind-rcvd><mcpttBoolean>false</mcpttBoolean></alert-ind-rcvd></anyExt></mcptt-Params></mcpttinfo>",
    )
    .unwrap();
    assert_eq!(
        ["alert-ind", "emergency-ind", "alert-ind-rcvd"].map(|name| info.flag(name)),
        [Some(true), None, Some(false)]
    );
    assert_eq!((info.get("mcptt-request-uri"), info.get("originated-by")), (Some("sip:a@h"), Some("(encrypted)")));
}

#[test]
fn elements_are_written_in_schema_order_and_in_the_chosen_form() {
    let mut info = Info::default();
    info.set("<odd", "x").set("originated-by", "sip:a@h").set("alert-ind", true).set("session-type", "chat");
    let outline = |form| {
        let root = info.to_element(form);
        root.descendants().skip(2).map(|element| element.name.as_str()).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(outline(ValueForm::Wrapped), "session-type alert-ind mcpttBoolean originated-by mcpttURI anyExt __odd");
    assert_eq!(outline(ValueForm::BareBooleans), "session-type alert-ind originated-by mcpttURI anyExt __odd");
    assert_eq!(outline(ValueForm::Bare), "session-type alert-ind originated-by anyExt __odd");
}

#[test]
fn feature_tags_are_found_across_values() {
    let tags = |message: &Message| {
        (has_mcptt_tag(message, Header::AcceptContact), has_icsi_tag(message, Header::AcceptContact))
    };
    assert_eq!((tags(&invite()), is_from_focus(&invite())), ((true, true), true));
    let other = Draft::from(&invite()).set("a", "*;+g.3gpp.mcpttx;+g.3gpp.icsi-ref=\"urn%3Aother\"").finish();
    assert_eq!(tags(&other), (false, false));
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn info_survives_every_form(
        elements in prop::sample::subsequence(INFO_ELEMENTS, 0..10),
        value in "[a-z<>&:é]{1,12}",
        form in prop::sample::select(&[ValueForm::Wrapped, ValueForm::BareBooleans, ValueForm::Bare]),
    ) {
        let mut info = Info::default();
        for element in elements {
            info.set(element.name, &value);
        }
        prop_assert_eq!(Info::of(&carrying(info.to_part(form))), Some(info));
    }

    #[test]
    fn the_small_bodies_survive(emergency: bool, longitude in 0..1_u32 << 24, latitude in 0..1_u32 << 24, uri in "sip:[a&\"<é]{1,8}") {
        let location = Location { emergency, longitude, latitude };
        prop_assert_eq!(Location::of(&carrying(location.to_part())), Some(location));
        prop_assert_eq!(resource_list::of(&carrying(resource_list::to_part([&*uri]))), Some(vec![uri.clone()]));
        let affiliations = vec![Affiliation { client: Some(uri.clone()), ..Default::default() }];
        let presence = Presence { entity: uri.clone(), tuples: vec![Tuple { id: uri.clone(), affiliations }], p_id: Some(uri) };
        prop_assert_eq!(Presence::of(&carrying(presence.to_part())), Some(presence));
    }
}
