//! Protected XML at the harness's edge: sealed on the way out, opened and judged on the way in. Steps see it plain.

use std::sync::LazyLock;

use memchr::memmem::Finder;

use crate::{
    check::{Finding, Reading, rules},
    engine::run::Run,
    population::{Home, Tamper},
    result::Verdict,
    rule::Rule,
    stack::Peer,
    wire::{
        mcptt::namespace,
        protection::{Cause, Opened, Stage},
        sip::{Draft, Message},
    },
};

static SIGNS_OF_ENCRYPTION: LazyLock<[Finder; 2]> =
    LazyLock::new(|| [namespace::XML_ENC, "CipherValue>"].map(Finder::new));

/// What a case remembers about its protected link.
#[derive(Default)]
pub(in crate::engine) struct Link {
    ivs: rules::SeenIvs,
    /// The message that is being handled, as it came and opened.
    latest: Option<(Message, Opened)>,
    /// What the standing rules found in it.
    findings: Vec<Finding>,
}

impl Run<'_> {
    /// For a message to a server; a client has no SPK.
    pub(super) fn seal(&self, draft: &mut Draft, tamper: Option<Tamper>) {
        if let Some(keyring) = &self.rig.keyring {
            *draft = Draft::from(&keyring.seal(&draft.finish(), Home::Mcptt, tamper));
        }
    }

    pub(super) fn open(&mut self, wire: Message, source: Peer) -> Message {
        let Some(keyring) = self.rig.keyring.as_ref().filter(|_| source.socket == 0) else {
            self.link.iter_mut().for_each(|link| link.latest = None);
            if SIGNS_OF_ENCRYPTION.iter().all(|sign| sign.find(wire.body()).is_some()) {
                self.bench_disagrees(
                    "the device encrypts its XML; turn on `protection.confidentiality` and give its key",
                );
            }
            return wire;
        };
        let opened = keyring.open(&wire, Home::Iwf);
        let plain = opened.plain.clone();
        self.link.get_or_insert_default().latest = Some((wire, opened));
        plain
    }

    /// Applies the standing rules to the message that has just come.
    pub(super) fn judge_form(&mut self, plain: &Message, answered: Option<&Message>, number: usize) {
        let (Some(keyring), Some(Link { ivs, latest: Some((wire, opened)), findings })) =
            (&self.rig.keyring, self.link.as_deref_mut())
        else {
            let findings = answered.map_or_else(|| rules::sip(plain), |request| rules::sip_answering(request, plain));
            return self.tally.standing(findings, Some(number));
        };
        let key = keyring.key_id(wire, Home::Iwf);
        *findings = rules::protected(wire, opened, &keyring.options(), key, ivs);
        // Keys that differ are likelier a slip in the profile than a fault, unless the case is about them.
        let key_trouble = opened.failure.as_ref().filter(|failure| {
            matches!(failure.cause, Cause::UnknownKey(_) | Cause::WrongKey(_) | Cause::OtherReading(..))
                && self.case.index.protection.is_none()
        });
        match key_trouble
            .map(|failure| format!("the device's protected XML cannot be read: {failure}; check `protection.keys`"))
        {
            Some(reason) => self.bench_disagrees(&reason),
            None => self.tally.standing(findings.iter().cloned(), Some(number)),
        }
    }

    /// The message that has just come, for the steps.
    pub(super) fn reading(&self, plain: Message) -> Reading {
        let mut reading = Reading::new(plain);
        if let Some(Link { latest: Some((_, opened)), findings, .. }) = self.link.as_deref() {
            reading.protection = Some(Box::new((opened.observed.clone(), findings.clone())));
        }
        reading
    }

    /// Why the message that has just come must not be acted on.
    pub(super) fn unreadable_at(&self) -> Option<Stage> {
        Some(self.link.as_ref()?.latest.as_ref()?.1.failure.as_ref()?.stage)
    }

    /// Warning 139 or 140, in a case that protects its messages properly, means that the two ends have different keys.
    pub(super) fn notice_refused_protection(&mut self, request: &Message, response: &Message) {
        if response.status() < Some(400) || self.case.index.protection.is_some() {
            return;
        }
        let mut numbers = response.warnings().filter_map(|warning| warning.mcptt_number());
        let stage = numbers.find_map(|number| {
            [Stage::Integrity, Stage::Decryption].into_iter().find(|stage| stage.warning().0 == number)
        });
        let Some((number, text)) = stage.map(Stage::warning) else { return };
        let remedy = match &self.rig.keyring {
            Some(keyring) => format!(
                "its key with the ID {} is not the one in `protection.keys`, or it derives it differently",
                keyring.key_id(request, Home::Mcptt)
            ),
            None => "it wants protected XML, and `protection` is off in the profile".to_owned(),
        };
        self.bench_disagrees(&format!("the device answers \"{number} {text}\": {remedy}"));
    }

    /// Ends the case, once, because the profile does not describe the device.
    pub(super) fn bench_disagrees(&mut self, reason: &str) {
        if !self.tally.halted {
            self.tally.halt(Verdict::Inconclusive, Rule::BENCH_UNDECIDED, reason, None);
        }
    }
}
