//! Values that the field which they are written for never has.

use super::{Slip, Spelling, names, near_miss, near_miss_in_any_case, truth, truth_meant, words};
use crate::suite::case::{Field, SdpFact};
use crate::suite::profile::Profile;
use crate::suite::yaml::{Position, Problem};
use crate::wire::mcptt::{InfoElement, Kind};
use crate::wire::sip::{Address, Header};
use crate::wire::xml;

/// The sections of a profile whose settings are sent or compared.
const SECTIONS: [&str; 4] = ["priority", "services", "domains", "floor"];

/// Judges the values that were written at one place.
pub struct Speller<'a> {
    pub profile: &'a Profile,
    /// The parameters and captured values in force there.
    pub variables: Vec<&'a str>,
    pub at: &'a Position,
}

fn is_identity(field: &Field) -> bool {
    match field {
        Field::Info(element) => element.kind == Kind::Uri,
        Field::Header(name) => Header::find(name).is_some_and(Header::holds_addresses),
        other => matches!(other, Field::Uri),
    }
}

impl Speller<'_> {
    pub fn value(&self, field: &Field, text: &str) -> Spelling {
        self.any_text(text)?;
        match field {
            Field::Uri => self.identity(text),
            Field::Header(name) => Header::find(name).map_or(Ok(()), |header| self.header(header, text)),
            Field::Warning => self.number(text),
            Field::Info(element) => self.info(element, text),
            Field::Sdp(fact) => self.sdp(*fact, text),
            Field::Parts => names::content_type(text, self.at),
            Field::Xml { .. } => self.no_party_name(text, "id").map_err(Slip::if_not_meant),
        }
    }

    /// One with stand-ins for its variables, of which only the form can be judged.
    pub fn with_variables(&self, field: &Field, sketch: &str) -> Spelling {
        if is_identity(field) { self.value(field, sketch) } else { self.any_text(sketch) }
    }

    /// One that is put in a message, where it may be wrong on purpose.
    pub fn sent(&self, field: &Field, text: &str) -> Spelling {
        let spelling = self.wrong_on_purpose(field, text).and_then(|()| match field {
            Field::Header(_) if text.contains(',') => Ok(()),
            _ => self.value(field, text),
        });
        spelling.map_err(Slip::if_not_meant)
    }

    /// One that a fault puts in a message. Only a word that was meant to stand for something else is a slip.
    pub fn wrong_on_purpose(&self, field: &Field, text: &str) -> Spelling {
        if text.eq_ignore_ascii_case("present") {
            return Err(Slip::Likely(self.taken_as_written(text).hint("write the value to send")));
        }
        self.keyword(text)?;
        self.any_text(text)?;
        if is_identity(field) { self.no_party_name(text, "id") } else { Ok(()) }
    }

    /// A bare word, which is a value unless it is `present` or `absent`.
    pub fn keyword(&self, text: &str) -> Spelling {
        let lower = text.to_lowercase();
        let meant = match lower.as_str() {
            "not present" | "not-present" | "!present" | "missing" => Some("absent"),
            "not absent" | "!absent" | "exists" | "any" => Some("present"),
            _ => ["present", "absent"].into_iter().find(|word| strsim::osa_distance(word, &lower) == 1),
        };
        meant.map_or(Ok(()), |meant| Err(Slip::Likely(self.taken_as_written(text).did_you_mean(meant))))
    }

    pub fn identity(&self, text: &str) -> Spelling {
        self.any_text(text)?;
        self.no_party_name(text, "id")?;
        let is_scheme = |scheme: &str| scheme.starts_with(char::is_alphabetic) && !scheme.contains(['@', ' ']);
        let not_a_uri = || Problem::new(self.at, format!("`{text}` is not a URI, so no identity equals it"));
        match text.split_once(':') {
            Some((_, rest)) if rest.starts_with("sip:") => Err(Slip::Certain(
                Problem::new(self.at, "this identity has its scheme twice")
                    .hint("an ID such as `${alice.id}` is whole"),
            )),
            Some((scheme, _)) if is_scheme(scheme) && !text.contains(char::is_whitespace) => {
                near_miss_in_any_case(self.at, "scheme", scheme, &["sip", "sips", "tel", "urn"])
            }
            _ => Err(Slip::Likely(not_a_uri().hint("write it as `${alice.id}` or `sip:alice@example.org`"))),
        }
    }

    /// Marks that a word processor put in, and variables without their `${ }`.
    pub fn any_text(&self, text: &str) -> Spelling {
        let is_stray =
            |c: &char| matches!(c, '“' | '”' | '‘' | '–' | '‑' | '\u{A0}' | '\u{AD}' | '\u{200B}' | '\u{FEFF}');
        if let Some(stray) = text.chars().find(is_stray) {
            let problem = Problem::new(self.at, format!("`{text}` holds the character U+{:04X}", u32::from(stray)));
            return Err(Slip::Likely(problem.hint("it comes from a web page or a word processor; type it again")));
        }
        let whole = text.trim_matches(|c| "${}()% ".contains(c));
        if self.is_setting(whole) {
            return Err(Slip::Certain(self.lost_variable(text, whole)));
        }
        let is_variable = |word: &&str| match word.strip_prefix(['$', '{']) {
            Some(name) => self.variables.contains(&name) || self.is_setting(name),
            None => self.is_setting(word),
        };
        let mut words = text.split(|c: char| !c.is_alphanumeric() && !"${.-_".contains(c));
        match words.find(is_variable) {
            Some(word) => Err(Slip::Likely(self.lost_variable(word, word.trim_start_matches(['$', '{'])))),
            None => Ok(()),
        }
    }

    /// Whether `${path}` would give a setting of the profile.
    pub fn is_setting(&self, path: &str) -> bool {
        let Some((owner, member)) = path.split_once('.') else { return false };
        let is_party = self.profile.population.party(owner).is_some();
        (is_party || self.variables.contains(&owner)) && ["id", "client", "contact"].contains(&member)
            || (is_party || SECTIONS.contains(&owner)) && self.profile.setting(path).is_some()
    }

    fn lost_variable(&self, text: &str, name: &str) -> Problem {
        self.taken_as_written(text).did_you_mean(format!("${{{name}}}"))
    }

    fn taken_as_written(&self, text: &str) -> Problem {
        Problem::new(self.at, format!("`{text}` would be taken as that very text"))
    }

    fn no_party_name(&self, text: &str, member: &str) -> Spelling {
        match self.profile.population.parties().find(|(name, _)| name.eq_ignore_ascii_case(text)) {
            Some((name, _)) => {
                let problem = Problem::new(self.at, format!("`{text}` is a party's name, which no message holds"));
                Err(Slip::Certain(problem.did_you_mean(format!("${{{name}.{member}}}"))))
            }
            None => Ok(()),
        }
    }

    fn number(&self, text: &str) -> Spelling {
        let problem = || Problem::new(self.at, format!("`{text}` is not a whole number"));
        let hint = "write one number; for several there are `{ one_of: [...] }` and `{ range: [...] }`";
        text.trim().parse::<u64>().map(drop).map_err(|_| Slip::Certain(problem().hint(hint)))
    }

    fn info(&self, element: &InfoElement, text: &str) -> Spelling {
        match element.kind {
            Kind::Uri => self.identity(text),
            Kind::Count => self.number(text),
            Kind::Boolean if xml::boolean(text).is_none() => {
                let problem = Problem::unknown(self.at, "value", text, ["true", "false", "present", "absent"]);
                Err(Slip::Certain(truth_meant(text).into_iter().fold(problem, Problem::did_you_mean)))
            }
            Kind::Choice(words) if !words.contains(&text) => {
                Err(Slip::Likely(Problem::unknown(self.at, "value", text, words)))
            }
            _ if element.name == "mcptt-client-id" => self.no_party_name(text, "client"),
            _ => match words::of_info_element(element.name) {
                words if words.is_empty() || words.contains(&text) => Ok(()),
                words => Err(Slip::Likely(Problem::unknown(self.at, "value", text, words))),
            },
        }
    }

    fn header(&self, header: Header, text: &str) -> Spelling {
        self.no_truth_value(text).map_err(Slip::if_not_meant)?;
        if header.holds_addresses() {
            let uri = Address::parse(text).filter(|address| address.bracketed).map_or(text, |address| address.uri);
            return if text == "*" { Ok(()) } else { self.identity(uri) };
        }
        if header.is_list() && text.contains(',') && !text.contains(['"', '<']) {
            let problem = Problem::new(self.at, format!("`{text}` is several values, and each is compared by itself"));
            return Err(Slip::Certain(problem.hint("write `{ contains: [...] }` or `{ one_of: [...] }`")));
        }
        let (word, all) = (text.split(';').next().unwrap_or_default().trim(), words::all_of_header(header));
        match header {
            Header::Expires | Header::MinExpires | Header::MinSe | Header::SessionExpires | Header::MaxForwards => {
                self.number(word)
            }
            Header::ContentType | Header::Accept => names::content_type(word, self.at),
            Header::ResourcePriority if !word.contains('.') => {
                let problem = Problem::new(self.at, format!("`{word}` is not a Resource-Priority value"));
                Err(Slip::Certain(problem.hint("write it as `${priority.emergency}` or `mcpttp.15`")))
            }
            Header::ResourcePriority => {
                let namespace = word.split('.').next().unwrap_or_default();
                let own = self.profile.population.priority.normal.as_str().split('.').next().unwrap_or_default();
                near_miss_in_any_case(self.at, "namespace", namespace, &[own, "mcpttp", "mcpttq"])
            }
            Header::Warning if self.number(word).is_ok() => {
                let problem = Problem::new(self.at, "a Warning header is never a number alone");
                Err(Slip::Certain(problem.hint(format!("write `warning: {word}`, beside `headers`"))))
            }
            _ if !all.is_empty() && !all.iter().any(|known| known.eq_ignore_ascii_case(word)) => {
                Err(Slip::Likely(Problem::unknown(self.at, "value", word, all)))
            }
            _ => near_miss_in_any_case(self.at, "value", word, words::some_of_header(header)),
        }
    }

    /// For something that is there or not, and is never `true`.
    pub fn no_truth_value(&self, text: &str) -> Spelling {
        let meant = truth(text).or_else(|| truth_meant(text)).map(|wanted| if wanted { "present" } else { "absent" });
        meant.map_or(Ok(()), |meant| Err(Slip::Certain(self.taken_as_written(text).did_you_mean(meant))))
    }

    fn sdp(&self, fact: SdpFact, text: &str) -> Spelling {
        self.no_truth_value(text)?;
        let name = text.split(['/', '=', ';']).next().unwrap_or_default();
        match fact {
            SdpFact::Speech | SdpFact::Floor => {
                near_miss_in_any_case(self.at, "protocol", text, words::MEDIA_PROTOCOLS)
            }
            SdpFact::Codecs | SdpFact::FirstCodec => near_miss_in_any_case(self.at, "codec", name, words::CODECS),
            SdpFact::SpeechTitle => near_miss_in_any_case(self.at, "title", text, &["speech"]),
            SdpFact::SpeechStreams | SdpFact::Place => Ok(()),
            SdpFact::FloorParams if words::FLOOR_NUMBERS.contains(&text) => {
                let problem = Problem::new(self.at, format!("`{text}` is always followed by its value"));
                Err(Slip::Likely(problem.hint(format!("write `{text}=5`, or use a `pattern`"))))
            }
            SdpFact::FloorParams => {
                near_miss_in_any_case(self.at, "parameter", name, &[words::FLOOR_FLAGS, words::FLOOR_NUMBERS].concat())
            }
            SdpFact::Lines if text.as_bytes().get(1) != Some(&b'=') => {
                let problem = Problem::new(self.at, format!("`{text}` is not a whole line of SDP"));
                Err(Slip::Certain(problem.did_you_mean(format!("a={text}"))))
            }
            SdpFact::Lines => {
                near_miss(self.at, "line", text, &["a=sendrecv", "a=sendonly", "a=recvonly", "a=inactive"])
            }
        }
    }
}
