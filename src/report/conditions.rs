//! The settings under which a device can pass what it would fail by default.

use std::{cmp::Ordering, fmt, sync::LazyLock};

use serde::Serialize;
use serde_json::{Value, json};

use super::{
    rules::off_notice,
    run::{Header, Run},
    text::{counted, distinct, some_of},
    waivers,
};
use crate::{population::Period, suite::profile::Profile};

const RULES_OFF: &str = "rules-off";
const MOST_NAMED: usize = 8;

static DEFAULTS: LazyLock<Value> = LazyLock::new(|| json!(Profile::default()));

/// The way in which a setting has to change to hide something.
#[derive(Clone, Copy)]
enum Loosened {
    Shorter,
    Longer,
    /// It has more items, or more of its switches are on.
    Added,
    /// Under TLS.
    TurnedOff,
}

const LOOSENINGS: [(&str, Loosened, &str); 11] = [
    ("timers.quiet", Loosened::Shorter, "a forbidden message that comes later is missed"),
    ("timers.message", Loosened::Longer, "a late message can pass"),
    ("timers.message", Loosened::Shorter, "a wrong message that comes later can be missed"),
    ("timers.tolerance", Loosened::Longer, "a timer that fires early or late can pass"),
    ("timers.channel", Loosened::Longer, "a slow radio side can pass"),
    ("timers.t1", Loosened::Longer, "a late or missing retransmission can pass"),
    ("timers.t1", Loosened::Shorter, "a retransmission that should have stopped can be missed"),
    (RULES_OFF, Loosened::Added, "those rules are not judged"),
    ("omit", Loosened::Added, "the cases that name them do not run"),
    ("dialect", Loosened::Added, "the device is not shown to read the standard forms"),
    ("tls.verify", Loosened::TurnedOff, "any certificate passes"),
];

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Departure {
    pub setting: &'static str,
    /// Of a list, the items that were added.
    pub value: String,
    /// None for a list.
    pub usual: Option<String>,
    pub effect: &'static str,
}

impl Departure {
    pub fn of(profile: &Profile) -> Vec<Self> {
        Self::between(&DEFAULTS, &json!(profile))
    }

    /// Where `profile` is looser than `baseline`. Both are as results hold them, whichever version wrote them.
    pub(super) fn between(baseline: &Value, profile: &Value) -> Vec<Self> {
        let departure = |(setting, loosened, effect): (&'static str, Loosened, &'static str)| {
            let (usual, value) = (setting_in(baseline, setting), setting_in(profile, setting));
            let periods = |wanted| {
                let [usual, value] = [usual, value].map(|it| it.as_str()?.parse::<Period>().ok());
                (value?.cmp(&usual?) == wanted).then_some((value?.to_string(), Some(usual?.to_string())))
            };
            let (value, usual) = match loosened {
                Loosened::Shorter => periods(Ordering::Less)?,
                Loosened::Longer => periods(Ordering::Greater)?,
                Loosened::Added => {
                    let usual = items(usual);
                    let added: Vec<_> = items(value).into_iter().filter(|item| !usual.contains(item)).collect();
                    (!added.is_empty()).then(|| (some_of(&added, MOST_NAMED), None))?
                }
                Loosened::TurnedOff => {
                    let is_off = *value == false && *usual == true && profile["device"]["transport"] == "tls";
                    is_off.then(|| ("false".into(), Some("true".into())))?
                }
            };
            Some(Self { setting, value, usual, effect })
        };
        LOOSENINGS.into_iter().filter_map(departure).collect()
    }

    /// Such as `timers.quiet is 100ms, not 1s`.
    pub fn change(&self) -> String {
        match &self.usual {
            Some(usual) => format!("{} is {}, not {usual}", self.setting, self.value),
            None => format!("{} has {}", self.setting, self.value),
        }
    }
}

impl fmt::Display for Departure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, so {}", self.change(), self.effect)
    }
}

/// A setting that an earlier version lacked counts as the default.
fn setting_in<'a>(profile: &'a Value, setting: &str) -> &'a Value {
    let pointer = format!("/{}", setting.replace('.', "/"));
    profile.pointer(&pointer).or_else(|| DEFAULTS.pointer(&pointer)).unwrap_or(&Value::Null)
}

fn items(value: &Value) -> Vec<&str> {
    let switches = value.as_object().into_iter().flatten().filter(|(_, is_on)| **is_on == true);
    let listed = value.as_array().into_iter().flatten().filter_map(Value::as_str);
    listed.chain(switches.map(|(name, _)| name.as_str())).collect()
}

impl Header {
    /// Of a merged run, those of every part.
    pub fn departures(&self) -> Vec<Departure> {
        let others = self.parts.iter().filter_map(|part| part.profile.as_ref());
        let mut departures = Vec::new();
        for departure in [&self.profile].into_iter().chain(others).flat_map(|it| Departure::between(&DEFAULTS, it)) {
            if !departures.contains(&departure) {
                departures.push(departure);
            }
        }
        departures.extend(self.skipping());
        departures
    }

    fn skipping(&self) -> Option<Departure> {
        let count = Some(self.left_out().len()).filter(|count| *count > 0)?;
        let skips = distinct(self.scopes.iter().flat_map(|scope| &scope.selection().skips).map(String::as_str));
        let value = format!("{} ({})", some_of(&skips, MOST_NAMED), counted(count, "case"));
        Some(Departure { setting: "--skip", value, usual: None, effect: "the cases that it names did not run" })
    }

    /// A sentence for each setting that can have hidden a failure.
    pub fn changed_settings(&self) -> Vec<String> {
        // The run knows the rules that `rules-off` comes to.
        let departures = self.departures().into_iter().filter(|departure| departure.setting != RULES_OFF);
        departures.map(|it| format!("Changed condition: {it}.")).chain(off_notice(&self.rules)).collect()
    }
}

impl Run {
    /// The changed settings, and the waivers.
    pub(super) fn conditions(&self) -> Vec<String> {
        [self.header.changed_settings(), waivers::cautions(self)].concat()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::{
        examples::{case, run_of},
        summary::Summary,
    };
    use crate::{result::Verdict, suite::yaml};

    fn changes(text: &str) -> Vec<String> {
        let profile = Profile::from_tree(yaml::parse("p.yaml", text).unwrap(), "".as_ref()).unwrap();
        Departure::of(&profile).iter().map(Departure::change).collect()
    }

    #[test]
    fn only_a_change_that_can_hide_a_failure_is_a_departure() {
        for (text, wanted) in [
            ("timers: { quiet: 100ms }", "timers.quiet is 100ms, not 1s"),
            ("timers: { message: 30s }", "timers.message is 30s, not 3s"),
            ("timers: { message: 1s }", "timers.message is 1s, not 3s"),
            ("timers: { tolerance: 2s }", "timers.tolerance is 2s, not 750ms"),
            ("timers: { channel: 5s }", "timers.channel is 5s, not 1s"),
            ("timers: { t1: 2s }", "timers.t1 is 2s, not 500ms"),
            ("rules-off: [dialog, audience]", "rules-off has dialog, audience"),
            ("omit: closed", "omit has closed"),
            ("dialect: { bare-booleans: true }", "dialect has bare-booleans"),
            ("{ device: { transport: tls }, tls: { verify: false } }", "tls.verify is false, not true"),
        ] {
            assert_eq!(changes(text), [wanted]);
        }
        let stricter =
            "{ timers: { quiet: 2s, tolerance: 100ms, channel: 0s, message: 3000ms }, tls: { verify: false } }";
        assert_eq!(changes(stricter), [""; 0]);
    }

    #[test]
    fn a_pass_is_told_with_its_conditions() {
        let mut run = run_of(vec![case("a", Verdict::Pass)]);
        assert_eq!(Summary::of(&run).conclusion, "Passed: 1 case ran, and none failed.");
        run.header.profile = json!({ "timers": { "quiet": "100ms" } });
        let summary = Summary::of(&run);
        assert!(
            summary.conclusion.ends_with("none failed. The conditions were changed in ways that can hide a failure.")
        );
        assert!(matches!(&summary.cautions[..], [only] if only.contains("timers.quiet is 100ms, not 1s, so ")));
    }
}
