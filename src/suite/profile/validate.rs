//! What the types alone cannot say about a profile.

use super::address::is_host;
use super::{Profile, merge};
use crate::population::{FloorTimer, Group, Home, Pool};
use crate::suite::yaml::{Node, Position, Problem, Value};
use crate::wire::mikey::BadPublicKey;

pub(super) fn profile(profile: &Profile) -> Result<(), Problem> {
    let check = Validator { profile, tree: &profile.source.tree };
    check.hosts()?;
    check.parties()?;
    profile.population.groups.iter().try_for_each(|(name, group)| check.group(name, group))?;
    check.references()?;
    check.floor_timers()?;
    check.key_management()?;
    check.bench()
}

/// Where a setting, or an item of a list, was written; else where the nearest thing around it was.
pub(super) fn place_in<'a>(tree: &'a Node, path: &[&str]) -> &'a Position {
    let (mut node, mut at) = (tree, &tree.at);
    for step in path {
        if let Some((key, child)) = node.entry(step) {
            (node, at) = (child, if child.as_text().is_some() { &child.at } else { &key.at });
        } else if let Value::List(items) = &node.value {
            return items.iter().find(|item| item.as_text() == Some(step)).map_or(at, |item| &item.at);
        } else {
            break;
        }
    }
    at
}

struct Validator<'a> {
    profile: &'a Profile,
    tree: &'a Node,
}

impl Validator<'_> {
    fn at(&self, path: &[&str]) -> &Position {
        place_in(self.tree, path)
    }

    /// Of two settings that clash, the one that the user wrote.
    fn users_own(&self, first: &[&str], second: &[&str]) -> &Position {
        let at = self.at(first);
        if *at.file != *super::DEFAULTS_NAME { at } else { self.at(second) }
    }

    fn require(&self, holds: bool, path: &[&str], cause: impl Into<String>) -> Result<(), Problem> {
        if holds { Ok(()) } else { Err(Problem::new(self.at(path), cause)) }
    }

    fn hosts(&self) -> Result<(), Problem> {
        let (domains, network) = (&self.profile.population.domains, &self.profile.network);
        for (key, domain) in [("mcptt", &domains.mcptt), ("iwf", &domains.iwf), ("partner", &domains.partner)] {
            let cause = format!("`{}` is not a domain such as `mcptt.example.org`", domain.escape_debug());
            self.require(is_host(domain) && !domain.contains(':'), &["domains", key], cause)?;
        }
        for host in &network.allow_hosts {
            let cause = format!("`{}` is not one host name or address, without a port", host.escape_debug());
            self.require(is_host(host), &["network", "allow-hosts", host], cause)?;
        }
        let reached = [
            (["device", "address"], &self.profile.device.address),
            (["network", "announce"], &network.announce),
            (["network", "sip-core"], &network.sip_core),
        ];
        for (path, address) in reached {
            let usable = address.as_ref().is_none_or(|address| !address.is_wildcard() && address.port != Some(0));
            self.require(usable, &path, "nothing can be reached at a wildcard address or at port 0")?;
        }
        Ok(())
    }

    fn parties(&self) -> Result<(), Problem> {
        let population = &self.profile.population;
        let section = |name: &str| if population.groups.contains_key(name) { "groups" } else { "users" };
        for (name, party) in population.parties() {
            let path = [section(name), name];
            let well_formed = !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "-_+".contains(c));
            self.require(
                well_formed,
                &path,
                format!("the name `{name}` may hold only letters, digits, `-`, `_` and `+`"),
            )?;
            let reserved = name == "each" || merge::keys(self.tree).any(|key| key == name);
            self.require(!reserved, &path, format!("the name `{name}` already means something else in `${{{name}}}`"))?;
            if population.users.contains_key(name) && population.groups.contains_key(name) {
                return Err(Problem::new(
                    self.users_own(&path, &["users", name]),
                    format!("`{name}` is both a user and a group"),
                ));
            }
            if let Some(other) = population.name_of(party.id()).filter(|other| *other != name) {
                let at = self.users_own(&[section(name), name, "id"], &[section(other), other, "id"]);
                return Err(Problem::new(at, format!("`{name}` and `{other}` have the same ID, {}", party.id())));
            }
        }
        for (name, user) in &population.users {
            self.require(
                !(user.partner && user.is_radio()),
                &["users", name],
                "a radio cannot be in the partner system",
            )?;
            if let Some(caller) = user.private_callers.iter().find(|caller| !population.users.contains_key(*caller)) {
                let at = self.at(&["users", name, "private-callers", caller]);
                return Err(Problem::unknown(at, "user", caller, population.users.keys()));
            }
        }
        Ok(())
    }

    fn group(&self, name: &str, group: &Group) -> Result<(), Problem> {
        let population = &self.profile.population;
        let lists = [
            ("members", &group.members),
            ("affiliated", &group.affiliated),
            ("receive-only", &group.receive_only),
            ("required", &group.required),
            ("must-be-affiliated", &group.must_be_affiliated),
            ("subscribers", &group.subscribers),
        ];
        for (key, list) in lists {
            for (index, user) in list.iter().enumerate() {
                let path = ["groups", name, key, user];
                if !population.users.contains_key(user) {
                    return Err(Problem::unknown(self.at(&path), "user", user, population.users.keys()));
                }
                self.require(!list[..index].contains(user), &path, format!("`{user}` is listed twice"))?;
                if !group.has_member(user) {
                    let at = self.users_own(&path, &["groups", name, "members"]);
                    return Err(Problem::new(
                        at,
                        format!("`{user}` is in `{key}` of `{name}`, but not in its `members`"),
                    ));
                }
            }
        }
        if let Some(target) = &group.regrouped_into {
            let path = ["groups", name, "regrouped-into"];
            let unknown = || Problem::unknown(self.at(&path), "group", target, population.groups.keys());
            let temporary = population.groups.get(target).ok_or_else(unknown)?;
            // The IWF's own temporary group has its constituent groups elsewhere.
            let usable = [temporary.home, group.home].contains(&Home::Mcptt) && temporary.regrouped_into.is_none();
            self.require(usable, &path, format!("`{target}` must have `home: mcptt`, and not be regrouped itself"))?;
        }
        if let (Some(warning), Some(limit)) = (group.duration_warning, group.max_duration.duration())
            && warning.0 >= limit
        {
            let at = self.users_own(&["groups", name, "duration-warning"], &["groups", name, "max-duration"]);
            return Err(Problem::new(
                at,
                format!("`duration-warning` of `{name}` must be shorter than its `max-duration`"),
            ));
        }
        let codec = &group.preferred_codec;
        let is_token = !codec.is_empty() && codec.chars().all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c));
        self.require(is_token, &["groups", name, "preferred-codec"], "a codec is named as in SDP, such as `AMR-WB`")
    }

    fn references(&self) -> Result<(), Problem> {
        let population = &self.profile.population;
        let party = |name: &str, path: &[&str]| match population.party(name) {
            Some(_) => Ok(()),
            None if self.profile.source.unneeded.iter().any(|unneeded| unneeded == name) => Ok(()),
            None => {
                Err(Problem::unknown(self.at(path), "user or group", name, population.parties().map(|(name, _)| name)))
            }
        };
        self.profile.omit.iter().try_for_each(|name| party(name, &["omit", name]))?;
        for (name, pattern) in &population.pool.ids {
            party(name, &["pool", "ids", name])?;
            self.require(pattern.contains(Pool::NUMBER), &["pool", "ids", name], "this ID needs `{n}` for the number")?;
        }
        let cause = format!("the pool is larger than the limit of {}", Pool::MAX_SIZE);
        self.require(population.pool.size <= Pool::MAX_SIZE, &["pool", "size"], cause)?;
        match self.profile.clients.keys().find(|name| !population.users.contains_key(*name)) {
            Some(name) => Err(Problem::unknown(self.at(&["clients", name]), "user", name, population.users.keys())),
            None => Ok(()),
        }
    }

    fn floor_timers(&self) -> Result<(), Problem> {
        FloorTimer::OPTIONAL.into_iter().try_for_each(|timer| {
            let cause = format!("{timer} cannot be zero; `~` leaves it undeclared");
            self.require(!self.profile.population.floor.is_zero(timer), &["floor", timer.key()], cause)
        })
    }

    fn key_management(&self) -> Result<(), Problem> {
        const LONGEST_NAME: usize = 255;
        let settings = &self.profile.key_management;
        self.require(!settings.secret.expose().is_empty(), &["key-management", "secret"], "the secret is empty")?;
        for (key, name) in [("mcptt-kms", &settings.mcptt_kms), ("iwf-kms", &settings.iwf_kms), ("gms", &settings.gms)]
        {
            let is_uri = |name: &String| {
                (1..=LONGEST_NAME).contains(&name.len()) && name.bytes().all(|byte| byte.is_ascii_graphic())
            };
            let cause = format!("`{key}` is a name or URI of 1 to {LONGEST_NAME} characters, without spaces");
            self.require(name.as_ref().is_none_or(is_uri), &["key-management", key], cause)?;
        }
        let Some(Err(cause)) = settings.iwf_certificate.as_ref().map(|certificate| certificate.read("")) else {
            return Ok(());
        };
        let key = if cause == BadPublicKey::Encryption { "encryption-key" } else { "authentication-key" };
        Err(Problem::new(self.at(&["key-management", "iwf-certificate", key]), cause.to_string()))
    }

    fn bench(&self) -> Result<(), Problem> {
        let profile = self.profile;
        let timers = profile.timers;
        for (key, period) in [("message", timers.message), ("quiet", timers.quiet), ("t1", timers.t1)] {
            self.require(!period.0.is_zero(), &["timers", key], format!("`timers.{key}` cannot be zero"))?;
        }
        let cause = "RFC 4028 allows no Session-Expires under 90s";
        self.require(timers.session_expires.0.as_secs() >= 90, &["timers", "session-expires"], cause)?;
        for (peer, spk) in &profile.protection.keys {
            let path = ["protection", "keys", peer, "key"];
            let known = matches!(peer.as_str(), "mcptt" | "partner") || peer.contains('.');
            self.require(known, &path[..3], format!("`{peer}` is neither `mcptt`, `partner` nor a domain"))?;
            self.require(spk.bytes().is_some(), &path, "an SPK is 32 hexadecimal digits")?;
            let has_rand = spk.rand.as_ref().map_or(!profile.protection.floor_control, |rand| rand.octets().is_some());
            let cause = "SRTCP needs the SPK's `rand`, of 32 hexadecimal digits";
            self.require(has_rand, &["protection", "keys", peer, "rand"], cause)?;
        }
        for (group, gmk) in &profile.protection.group_keys {
            for (key, secret) in [("key", &gmk.key), ("rand", &gmk.rand)] {
                let cause = format!("the `{key}` of a GMK is 32 hexadecimal digits");
                self.require(secret.octets().is_some(), &["protection", "group-keys", group, key], cause)?;
            }
        }
        let tls = &profile.tls;
        for (key, file) in [("ca", &tls.ca), ("certificate", &tls.certificate), ("key", &tls.key)] {
            let cause = format!("`tls.{key}` is the name of a PEM file, and cannot be its content");
            self.require(!file.as_deref().is_some_and(super::secrets::is_pasted_key), &["tls", key], cause)?;
        }
        self.require(tls.certificate.is_some() == tls.key.is_some(), &["tls"], "`certificate` and `key` go together")?;
        let pattern = regex_lite::Regex::new(&profile.voice.polqa.pattern);
        let cause = "this must be a regular expression with a group for the score";
        self.require(pattern.is_ok_and(|pattern| pattern.captures_len() > 1), &["voice", "polqa", "pattern"], cause)?;
        for path in &profile.voice.samples {
            profile
                .speech_sample(path)
                .map_err(|cause| Problem::new(self.at(&["voice", "samples"]), cause.to_string()))?;
        }
        let share = profile.limits.loss_percent.is_none_or(|loss| (0.0..=100.0).contains(&loss));
        self.require(share, &["limits", "loss-percent"], "a percentage lies between 0 and 100")?;
        profile.lmr.validate().map_err(|cause| Problem::new(self.at(&["lmr"]), cause.to_string()))
    }
}
