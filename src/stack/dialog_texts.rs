//! The texts of a dialog, in little memory, since a load holds thousands of dialogs.

use std::sync::Arc;

use super::Twins;
use crate::wire::Text;
use crate::wire::scan::position;

thread_local! {
    static FRAMES: Twins<Frame> = const { Twins::new() };
}

/// The texts as messages have them.
pub(super) struct Written<'a> {
    pub call_id: &'a str,
    pub local_tag: &'a str,
    /// Empty if the peer gave none.
    pub remote_tag: &'a str,
    /// The From of our requests.
    pub local: &'a str,
    /// Their To.
    pub remote: &'a str,
    /// The value of our Contact.
    pub contact: &'a str,
    pub target: &'a str,
}

#[derive(Clone, Debug)]
pub(super) struct Texts {
    /// By [`Own`].
    own: Joined<5>,
    frame: Arc<Frame>,
}

#[derive(Clone, Copy)]
enum Own {
    CallId,
    LocalTag,
    RemoteTag,
    ContactAddress,
    Target,
}

/// What dialogs between the same two identities have in common.
#[derive(Debug, PartialEq, Eq, Hash)]
struct Frame {
    /// By [`Common`].
    texts: Joined<3>,
    /// Whether the header ends in its tag, which is then left off.
    local_lacks_tag: bool,
    remote_lacks_tag: bool,
}

#[derive(Clone, Copy)]
enum Common {
    Local,
    Remote,
    ContactParams,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Joined<const PARTS: usize> {
    text: Box<str>,
    ends: [u32; PARTS],
}

impl<const PARTS: usize> Joined<PARTS> {
    fn new(parts: [&str; PARTS]) -> Self {
        let mut end = 0;
        let ends = parts.map(|part| {
            end += part.len() as u32;
            end
        });
        Self { text: parts.concat().into(), ends }
    }

    fn part(&self, place: usize) -> &str {
        let start = place.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start as usize..self.ends[place] as usize]
    }
}

impl Texts {
    pub fn new(Written { call_id, local_tag, remote_tag, local, remote, contact, target }: Written) -> Self {
        let (bare_local, bare_remote) = (local.strip_suffix(local_tag), remote.strip_suffix(remote_tag));
        let (address, params) = contact.split_at(position(contact, b'>').unwrap_or(contact.len()));
        let frame = Frame {
            texts: Joined::new([bare_local.unwrap_or(local), bare_remote.unwrap_or(remote), params]),
            local_lacks_tag: bare_local.is_some(),
            remote_lacks_tag: bare_remote.is_some(),
        };
        Self {
            own: Joined::new([call_id, local_tag, remote_tag, address, target]),
            frame: FRAMES.with(|frames| frames.share(frame)),
        }
    }

    pub fn call_id(&self) -> &str {
        self.own(Own::CallId)
    }

    pub fn local_tag(&self) -> &str {
        self.own(Own::LocalTag)
    }

    pub fn remote_tag(&self) -> &str {
        self.own(Own::RemoteTag)
    }

    pub fn target(&self) -> &str {
        self.own(Own::Target)
    }

    pub fn local(&self) -> impl Text {
        (self.common(Common::Local), self.frame.local_lacks_tag.then(|| self.local_tag()))
    }

    pub fn remote(&self) -> impl Text {
        (self.common(Common::Remote), self.frame.remote_lacks_tag.then(|| self.remote_tag()))
    }

    pub fn contact(&self) -> Option<impl Text> {
        Some((self.own(Own::ContactAddress), self.common(Common::ContactParams))).filter(|parts| *parts != ("", ""))
    }

    pub fn set_target(&mut self, uri: &str) {
        self.own =
            Joined::new([self.call_id(), self.local_tag(), self.remote_tag(), self.own(Own::ContactAddress), uri]);
    }

    fn own(&self, part: Own) -> &str {
        self.own.part(part as usize)
    }

    fn common(&self, part: Common) -> &str {
        self.frame.texts.part(part as usize)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn every_text_comes_back_as_it_was_written(texts in proptest::array::uniform8("[aé>;]{0,3}")) {
            let [call_id, local_tag, remote_tag, local, remote, contact, target, moved] =
                texts.each_ref().map(String::as_str);
            let mut kept = Texts::new(Written { call_id, local_tag, remote_tag, local, remote, contact, target });
            prop_assert_eq!(kept.target(), target);
            kept.set_target(moved);
            prop_assert_eq!([kept.call_id(), kept.local_tag(), kept.remote_tag()], [call_id, local_tag, remote_tag]);
            prop_assert_eq!([&kept.local().to_text(), &kept.remote().to_text(), kept.target()], [local, remote, moved]);
            prop_assert_eq!(kept.contact().map(|it| it.to_text()), (!contact.is_empty()).then(|| contact.to_owned()));
        }
    }

    #[test]
    fn two_calls_between_the_same_parties_keep_only_what_sets_them_apart() {
        let call = |name: &str| {
            let (local, remote) = (format!("<sip:a@h>;tag={name}"), format!("<sip:b@h>;tag={name}"));
            let (local, remote, contact) = (&local, &remote, &format!("<sip:{name}@h>;isfocus"));
            Texts::new(Written { call_id: name, local_tag: name, remote_tag: name, local, remote, contact, target: "" })
        };
        let (one, other) = (call("1"), call("2"));
        assert!(Arc::ptr_eq(&one.frame, &other.frame));
        assert_eq!(&*other.own.text, "222<sip:2@h");
    }
}
