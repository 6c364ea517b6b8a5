//! Unusual and wrong codings of a message, for the steps that send them and for faults.

use std::fmt;
use std::str::FromStr;

use super::message::HEADER_OCTETS;
use super::{Field, FieldId, Kind, Message, TextError};

/// A receiver report without report blocks, less its SSRC.
const EMPTY_REPORT: [u8; 4] = [0x80, 201, 0, 1];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    ReversedFields,
    /// The sender keeps it for the datagram of its next message.
    WithNext,
    UnknownFields,
    MalformedField,
    DirtyPadding,
    SpareBits,
    UnknownSubtype,
    PaddingBit,
    OldVersion,
    CutShort,
    AfterReport,
    BeforeReport,
}

impl Form {
    pub const NAMED: [(&'static str, Self); 12] = [
        ("reversed-fields", Self::ReversedFields),
        ("with-next", Self::WithNext),
        ("unknown-fields", Self::UnknownFields),
        ("malformed-field", Self::MalformedField),
        ("dirty-padding", Self::DirtyPadding),
        ("spare-bits", Self::SpareBits),
        ("unknown-subtype", Self::UnknownSubtype),
        ("padding-bit", Self::PaddingBit),
        ("old-version", Self::OldVersion),
        ("cut-short", Self::CutShort),
        ("after-report", Self::AfterReport),
        ("before-report", Self::BeforeReport),
    ];
}

impl FromStr for Form {
    type Err = TextError;

    fn from_str(text: &str) -> Result<Self, TextError> {
        let named = Self::NAMED.into_iter().find(|(name, _)| *name == text);
        named.map(|(_, form)| form).ok_or_else(|| TextError::Form(text.into()))
    }
}

impl fmt::Display for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(Self::NAMED.iter().find(|(_, form)| form == self).map_or("", |(name, _)| name))
    }
}

impl Message {
    /// Like [`Self::encode`], changed by each of the forms.
    pub fn encode_as(&self, forms: &[Form]) -> Vec<u8> {
        if forms.is_empty() {
            return self.encode();
        }
        let has = |form| forms.contains(&form);
        let mut out = Self { fields: Vec::new(), ..*self }.encode();
        for field in self.fields_as(forms) {
            let start = out.len();
            field.write(&mut out);
            let length = &out[start + 1..][..field.id().length_octets()];
            let value_end =
                start + 1 + length.len() + length.iter().fold(0, |sum, &octet| sum << 8 | usize::from(octet));
            if has(Form::DirtyPadding) {
                out[value_end..].fill(0xff);
            }
            if has(Form::SpareBits) && field.spare_octets() > 0 {
                out[value_end - 1] = 0xff;
            }
        }
        // Each unassigned subtype is a known one with a further bit, which a careless reader overlooks.
        let unknown = if self.kind == Kind::Release { 12 } else { 13 };
        if has(Form::UnknownSubtype) {
            out[0] = out[0] & 0xf0 | unknown;
        }
        if has(Form::PaddingBit) {
            out[0] |= 0x20;
            out.extend([0, 0, 0, 4]);
        }
        if has(Form::OldVersion) {
            out[0] ^= 0xc0;
        }
        let words = u16::try_from(out.len() / 4 - 1).unwrap_or(u16::MAX);
        out[2..4].copy_from_slice(&words.to_be_bytes());
        if has(Form::CutShort) {
            out.truncate((out.len() - 1).min(HEADER_OCTETS + 1));
        }
        let report = |form| if has(form) { [EMPTY_REPORT, self.ssrc.to_be_bytes()].concat() } else { Vec::new() };
        [report(Form::AfterReport), out, report(Form::BeforeReport)].concat()
    }

    fn fields_as(&self, forms: &[Form]) -> Vec<Field> {
        let other = |id, octets| Field::Other { id, value: vec![0x5a; octets] };
        let mut fields = self.fields.clone();
        if forms.contains(&Form::ReversedFields) {
            fields.reverse();
        }
        if forms.contains(&Form::MalformedField) {
            fields.retain(|field| field.id() != FieldId::INDICATOR);
            fields.insert(0, other(FieldId::INDICATOR, 5));
        }
        // They come first, so that the rest can be read only by one who skips them rightly. The second has the long length.
        if forms.contains(&Form::UnknownFields) {
            fields.splice(..0, [other(FieldId(77), 3), other(FieldId(200), 6)]);
        }
        fields
    }
}

#[cfg(test)]
mod tests {
    use super::super::{FlawKind, Indicator, decode};
    use super::*;

    #[test]
    fn each_form_has_its_one_flaw_and_leaves_what_a_receiver_can_still_read() {
        let fields = vec![Field::Priority(3), Field::User("sip:a".into()), Field::Indicator(Indicator::NORMAL)];
        let request = Message { fields, ..Message::new(Kind::Request, 9) };
        for (_, form) in Form::NAMED {
            let decoded = decode(&request.encode_as(&[form]));
            let flaws: Vec<_> = decoded.flaws.into_iter().map(|flaw| flaw.kind).collect();
            let is_as_meant = match form {
                Form::ReversedFields | Form::WithNext | Form::UnknownFields => flaws.is_empty(),
                Form::MalformedField => matches!(flaws[..], [FlawKind::FieldValue { id: FieldId::INDICATOR, .. }]),
                Form::DirtyPadding => flaws == [FlawKind::FieldPadding(FieldId::USER)],
                Form::SpareBits => flaws == [FlawKind::SpareBits(FieldId::PRIORITY)],
                Form::UnknownSubtype => flaws == [FlawKind::Subtype(13)],
                Form::PaddingBit => flaws == [FlawKind::PaddingBit],
                Form::OldVersion => flaws == [FlawKind::Version(1)],
                Form::CutShort => matches!(flaws[..], [FlawKind::Length { left: 13, .. }]),
                Form::AfterReport | Form::BeforeReport => flaws == [FlawKind::Compound],
            };
            assert!(is_as_meant, "{form}: {flaws:?}");
            let is_lost = matches!(form, Form::UnknownSubtype | Form::OldVersion | Form::CutShort);
            let read = decoded.messages.first().map(|message| (message.priority(), message.user()));
            assert_eq!(read, (!is_lost).then_some((Some(3), Some("sip:a"))), "{form}");
        }
    }
}
