use proptest::prelude::*;

use super::read::MAX_DEPTH;
use super::*;
use crate::wire::examples::seeded;

fn tree(text: impl AsRef<[u8]>) -> Element {
    Element::parse(text.as_ref()).unwrap()
}

fn refusal(text: impl AsRef<[u8]>) -> crate::rule::Rule {
    Element::parse(text.as_ref()).unwrap_err().rule
}

#[test]
fn spelling_does_not_show_in_the_normal_form() {
    let plain = tree("<a xmlns='urn:x' p='1' q='&quot;'><b>t&amp;u</b><c xmlns='urn:y'/></a>");
    let other = tree(
        "<?xml version='1.0'?><n:a q='\"' xmlns:n='urn:x' p='1'>\n <!-- -->\n <n:b> t<![CDATA[&]]>u </n:b><y:c xmlns:y='urn:y'></y:c></n:a>",
    );
    assert_eq!(plain, other);
    assert_eq!(
        other.normalised(),
        "<a xmlns=\"urn:x\" p=\"1\" q=\"&quot;\">\n  <b>t&amp;u</b>\n  <c xmlns=\"urn:y\"/>\n</a>\n"
    );
    assert_ne!(tree("<a xmlns='urn:x'/>"), tree("<a/>"));
}

#[test]
fn reads_the_encoding_that_a_document_has() {
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<_>>();
    let documents = [
        "\u{feff}<a>é</a>".into(),
        utf16("\u{feff}<a>é</a>", u16::to_be_bytes),
        utf16("<?xml version='1.0' encoding='UTF-16'?><a>é</a>", u16::to_le_bytes),
        b"<?xml version='1.0' encoding='ISO-8859-1'?><a>\xe9</a>".to_vec(),
    ];
    for document in documents {
        assert_eq!(tree(document).value(), "é");
    }
    assert_eq!(refusal(b"<a>\xe9</a>"), "xml.encoding");
    assert_eq!(refusal("<?xml version='1.0' encoding='UTF-16'?><a/>"), "xml.encoding");
}

#[test]
fn reads_past_a_plain_dtd_and_refuses_any_other() {
    for plain in [
        "<!DOCTYPE a >\n<a>b</a>",
        "<!DOCTYPE a SYSTEM 'a.dtd'><a>b</a>",
        "<!DOCTYPE a [<!ELEMENT a (#PCDATA)><!-- c --><!ATTLIST a x CDATA #IMPLIED>]><a>b</a>",
        "<!DOCTYPE a [<!ENTITY e 'b'>]><a>&e;</a>",
    ] {
        assert_eq!(tree(plain).value(), "b", "{plain}");
    }
    for other in [
        "<!DOCTYPE a [<!ENTITY e 'x'><!ENTITY f '&e;&e;'>]><a>&f;</a>",
        "<!DOCTYPE a [<!ENTITY e '<b/>'>]><a>&e;</a>",
        "<!DOCTYPE a [<!ENTITY e SYSTEM 'e.txt'>]><a>&e;</a>",
        "<!DOCTYPE a [<!ATTLIST a xmlns CDATA 'urn:x'>]><a/>",
        "<!DOCTYPE a SYSTEM '<!--'><a/>",
        &format!("<!DOCTYPE a [<!ENTITY e '{}'>]><a>{}</a>", "x".repeat(2000), "&e;".repeat(2000)),
        &format!("<!DOCTYPE a [{}]><a/>", "<!ENTITY e 'x'>".repeat(200)),
    ] {
        assert_eq!(refusal(other), "xml.dtd", "{other}");
    }
}

#[test]
fn declarations_are_bounded() {
    // The DOCTYPE is one too.
    let declaring = |count: usize| format!("<!DOCTYPE a [{}]><a/>", "<!ENTITY e 'x'>".repeat(count - 1));
    assert_eq!(tree(declaring(128)).name, "a");
    assert_eq!(refusal(declaring(129)), "xml.dtd");
}

#[test]
fn points_at_what_is_ill_formed() {
    assert_eq!(refusal("<a>&e;</a>"), "xml.well-formed");
    let fault = Element::parse("<a>\né</b>".as_bytes()).unwrap_err();
    assert_eq!((fault.rule.as_str(), fault.offset), ("xml.well-formed", 6));
}

#[test]
fn depth_is_bounded_whatever_hides_it() {
    let nested = |open: &str, depth| open.repeat(depth) + &"</a>".repeat(depth);
    assert_eq!(tree(nested("<a><b/>", MAX_DEPTH - 1)).descendants().count(), 2 * (MAX_DEPTH - 1));
    for open in ["<a>", "<a b='/>'>", "<a><!-- </a> -->", "<a><!--> </a> -->", "<a><![CDATA[</a>]]>", "<a><?p </a> ?>"]
    {
        assert_eq!(refusal(nested(open, 20_000)), "xml.limit", "{open}");
    }
    let attributes: String = (0..200).map(|index| format!(" a{index}=''")).collect();
    assert_eq!(refusal(format!("<a{attributes}/>")), "xml.limit");
    assert_eq!(refusal(format!("<a>{}</a>", "<b/>".repeat(30_000))), "xml.limit");
}

#[test]
fn what_xml_cannot_hold_does_not_break_the_document() {
    assert_eq!(tree(Element::new("", "a").with_text("\0\u{ffff}").to_document()).value(), "\u{fffd}\u{fffd}");
}

fn any_element() -> impl Strategy<Value = Element> {
    let text = "[a<>&'\"\\]é\r\n\t ]{0,8}";
    let leaf = ("(urn:[ab])?", "[a-c]", text, text)
        .prop_map(|(namespace, name, value, text)| {
            Element::new(namespace, name).with_attribute("v", value).with_text(text)
        })
        .boxed();
    leaf.clone().prop_recursive(3, 12, 3, move |inner| {
        (leaf.clone(), prop::collection::vec(inner, 0..3)).prop_map(|(parent, children)| parent.with_children(children))
    })
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn a_tree_survives_both_written_forms(element in any_element()) {
        prop_assert_eq!(&tree(element.to_document()), &element);
        prop_assert_eq!(&tree(element.normalised()), &element);
    }
}

#[test]
fn size_and_namespaces_are_bounded() {
    assert_eq!(refusal(format!("<a>{}</a>", "x".repeat(1 << 20))), "xml.limit");
    assert_eq!(tree(format!("<a xmlns='{}'/>", "x".repeat(512))).name, "a");
    assert_eq!(refusal(format!("<a xmlns='{}'/>", "x".repeat(513))), "xml.limit");
}
