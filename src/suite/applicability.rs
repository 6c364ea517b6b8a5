//! Whom a requirement binds, and when.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::profile::{Declaration, Feature, Role};
use super::yaml::{Node, Position, Problem, Value, from_node};
use crate::population::{FloorTimer, Period};
use crate::rule::Rule;

const NAMED_RADIOS: &str = "named-radios";

/// The optional columns of a table of requirements.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Applicability {
    /// None means that it binds every role.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub roles: Vec<Role>,
    /// `None` if the table has no such column, and so leaves it to the cases.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub applies: Option<Vec<Condition>>,
    /// Rules of the monitors that together check all that the requirement says.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub proved_by: Vec<Rule>,
    /// Why the suite has no case for it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub untested: Option<String>,
    /// A breach that would only warn fails a device that claims this.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fails_under: Option<Feature>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "String", into = "String")]
pub enum Condition {
    AnyOf(Vec<Feature>),
    Declared(FloorTimer),
    Below(Quantity, Quantity),
    /// The profile does not set `floor.radio-privacy`.
    NamedRadios,
    /// From the results of a later version.
    Unknown(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    Timer(FloorTimer),
    Count(u8),
}

/// Why a declaration leaves a requirement without a verdict.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exclusion {
    /// It does not bind the device.
    Exempt(String),
    /// It binds the device, and cannot be judged.
    Unjudged(String),
}

impl Applicability {
    pub const COLUMNS: [&str; 5] = ["roles", "applies", "proved-by", "untested", "fails-under"];

    /// Takes in the cell of one of [`Self::COLUMNS`].
    pub(super) fn read(&mut self, column: &str, cell: &str, at: &Position) -> Result<(), Problem> {
        let cell = if cell == "-" { "" } else { cell };
        let items = cell.split(',').map(str::trim).filter(|item| !item.is_empty());
        match column {
            "roles" => self.roles = items.map(|word| read_word(word, at)).collect::<Result<_, _>>()?,
            "applies" => self.applies = Some(items.map(|item| Condition::read(item, at)).collect::<Result<_, _>>()?),
            "proved-by" => self.proved_by = items.map(Rule::from).collect(),
            "fails-under" => self.fails_under = (!cell.is_empty()).then(|| read_word(cell, at)).transpose()?,
            _ => self.untested = (!cell.is_empty()).then(|| cell.to_owned()),
        }
        Ok(())
    }

    pub fn binds(&self, role: Role) -> bool {
        self.roles.is_empty() || self.roles.contains(&role)
    }

    /// Whether a case that needs these features shows the requirement in this role, and not only in another.
    pub fn is_shown_in(&self, role: Role, needs: &[Feature]) -> bool {
        let roles = Role::among(needs);
        roles.contains(&role) || !roles.into_iter().any(|other| self.binds(other))
    }

    /// In one role, or with `None` in whichever the device has. An exemption comes before any other.
    pub fn exclusion(&self, role: Option<Role>, declared: &Declaration) -> Option<Exclusion> {
        let lacked = role.filter(|role| !declared.claims(role.feature()));
        let conditions = self.applies.iter().flatten().filter_map(|condition| condition.exclusion(declared));
        match lacked {
            Some(role) => Some(Exclusion::Exempt(format!("the profile does not claim {}", role.feature()))),
            None => conditions.min_by_key(|exclusion| matches!(exclusion, Exclusion::Unjudged(_))),
        }
    }
}

/// Why what needs a feature that is missing from a declared role was not judged.
pub fn withheld(feature: Feature) -> String {
    format!("the profile does not claim {feature}, which is mandatory in every role")
}

fn read_word<T: serde::de::DeserializeOwned>(word: &str, at: &Position) -> Result<T, Problem> {
    from_node(&Node { at: at.clone(), value: Value::Text(word.trim().to_owned()) })
}

fn timer_named(word: &str) -> Option<FloorTimer> {
    FloorTimer::all().find(|timer| timer.to_string() == word.trim())
}

impl Condition {
    fn read(text: &str, at: &Position) -> Result<Self, Problem> {
        let timers = || FloorTimer::all().map(|timer| timer.to_string());
        if let Some((lower, higher)) = text.split_once('<') {
            let quantity = |word: &str| {
                let read = timer_named(word).map(Quantity::Timer).or(word.trim().parse().ok().map(Quantity::Count));
                read.ok_or_else(|| Problem::unknown(at, "timer", word.trim(), timers()))
            };
            let (lower, higher) = (quantity(lower)?, quantity(higher)?);
            if lower.is_time() != higher.is_time() {
                return Err(Problem::new(at, format!("`{text}` compares a time with a count")));
            }
            return Ok(Self::Below(lower, higher));
        }
        let feature = |word: &str| {
            let names = Feature::ALL.iter().map(Feature::to_string).chain(timers()).chain([NAMED_RADIOS.into()]);
            let known = Feature::ALL.iter().copied().find(|feature| feature.name() == word.trim());
            known.ok_or_else(|| Problem::unknown(at, "feature or timer", word.trim(), names))
        };
        match timer_named(text) {
            Some(timer) => Ok(Self::Declared(timer)),
            None if text == NAMED_RADIOS => Ok(Self::NamedRadios),
            None => text.split(" or ").map(feature).collect::<Result<_, _>>().map(Self::AnyOf),
        }
    }

    fn exclusion(&self, declared: &Declaration) -> Option<Exclusion> {
        match self {
            Self::AnyOf(features) if features.iter().any(|feature| declared.claims(*feature)) => None,
            Self::AnyOf(features) => Some(match features.iter().find(|feature| declared.withholds(**feature)) {
                Some(feature) => Exclusion::Unjudged(withheld(*feature)),
                None => Exclusion::Exempt(format!("the profile does not claim {self}")),
            }),
            Self::Declared(timer) => Quantity::Timer(*timer).value(declared).err(),
            Self::Below(lower, higher) => match (lower.value(declared), higher.value(declared)) {
                (Err(undeclared), _) | (_, Err(undeclared)) => Some(undeclared),
                (Ok(low), Ok(high)) if low < high => None,
                _ => Some(Exclusion::Exempt(format!("it comes up only where {self}, which is not so in the profile"))),
            },
            Self::NamedRadios => {
                declared.hides_radios().then(|| Exclusion::Exempt("the profile sets floor.radio-privacy".into()))
            }
            Self::Unknown(text) => {
                Some(Exclusion::Unjudged(format!("this version does not know the condition {text}")))
            }
        }
    }
}

impl Quantity {
    fn is_time(self) -> bool {
        !matches!(self, Self::Count(_) | Self::Timer(FloorTimer::C7 | FloorTimer::C20))
    }

    /// A count, or a time in milliseconds.
    fn value(self, declared: &Declaration) -> Result<u128, Exclusion> {
        let timer = match self {
            Self::Count(count) => return Ok(count.into()),
            Self::Timer(timer) => timer,
        };
        let number = |text: String| text.parse().ok().or(text.parse::<Period>().ok().map(|time| time.0.as_millis()));
        let undeclared =
            || Exclusion::Unjudged(format!("the profile does not declare {timer} (floor.{})", timer.key()));
        declared.timer(timer).and_then(number).ok_or_else(undeclared)
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Timer(timer) => timer.fmt(f),
            Self::Count(count) => count.fmt(f),
        }
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::AnyOf(features) => {
                f.write_str(&features.iter().map(|one| one.name()).collect::<Vec<_>>().join(" or "))
            }
            Self::Declared(timer) => timer.fmt(f),
            Self::Below(lower, higher) => write!(f, "{lower} < {higher}"),
            Self::NamedRadios => f.write_str(NAMED_RADIOS),
            Self::Unknown(text) => f.write_str(text),
        }
    }
}

impl From<String> for Condition {
    fn from(text: String) -> Self {
        Self::read(&text, &Position::whole_file("results")).unwrap_or(Self::Unknown(text))
    }
}

impl From<Condition> for String {
    fn from(condition: Condition) -> Self {
        condition.to_string()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::suite::{profile::Profile, yaml};

    fn exclusion(applies: &str, profile: &str) -> String {
        let mut row = Applicability::default();
        row.read("applies", applies, &Position::whole_file("r.tsv")).unwrap();
        assert_eq!(serde_json::from_value::<Applicability>(serde_json::json!(row)).unwrap(), row);
        let profile = Profile::from_tree(yaml::parse("lab.yaml", profile).unwrap(), std::path::Path::new("")).unwrap();
        match row.exclusion(Some(Role::Controlling), &profile.declaration()) {
            None => "applies".into(),
            Some(Exclusion::Exempt(why)) => format!("exempt: {why}"),
            Some(Exclusion::Unjudged(why)) => format!("unjudged: {why}"),
        }
    }

    #[test]
    fn an_option_exempts_and_neither_a_mandatory_feature_nor_an_undeclared_timer_does() {
        for (applies, profile, wanted) in [
            ("-", "features: { controlling-role: false }", "exempt: the profile does not claim controlling-role"),
            ("broadcast-call or emergency-call, T1", "{}", "applies"),
            ("broadcast-call or system-call", "{}", "exempt: the profile does not claim broadcast-call or system-call"),
            ("floor-control", "features: { floor-control: false }", "unjudged: the profile does not claim floor-c"),
            ("T8", "{}", "unjudged: the profile does not declare T8 (floor.t8-floor-revoke)"),
            ("T12, dual-floor", "features: { dual-floor: false }", "exempt: the profile does not claim dual-floor"),
            ("T8 < T3", "{}", "unjudged: the profile does not declare T8"),
            ("T8 < T3", "floor: { t8-floor-revoke: 900ms }", "applies"),
            ("T8 < T3", "floor: { t8-floor-revoke: 3s }", "exempt: it comes up only where T8 < T3"),
            ("1 < C7", "floor: { c7-floor-idle: 10 }", "applies"),
            ("1 < C7", "floor: { c7-floor-idle: 1 }", "exempt"),
            ("named-radios", "floor: { radio-privacy: true }", "exempt"),
        ] {
            let got = exclusion(applies, profile);
            assert!(got.starts_with(wanted), "{applies} under {profile}: {got}");
        }
    }

    #[test]
    fn a_condition_of_a_later_version_opens_and_exempts_nobody() {
        let exclusion = Condition::from("teleport".to_owned()).exclusion(&Declaration::default());
        assert!(matches!(exclusion, Some(Exclusion::Unjudged(_))));
    }
}
