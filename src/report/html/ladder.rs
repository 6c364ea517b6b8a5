//! A trace as a ladder diagram: one row for each entry, which opens to show the message.

use std::{collections::HashMap, net::SocketAddr};

use askama::Template;

use crate::{
    check::{Finding, Severity},
    report::visible::{visible, visible_line},
    result::{Carrier, CaseResult, Direction, TraceEntry, TraceKind},
};

/// Rows past this are drawn only if a finding points at them, up to as many again.
pub const MAX_ROWS: usize = 2000;
/// Most bytes of one message in its pane.
const MAX_PANE_BYTES: usize = 32 << 10;
/// Parties or addresses past this share one lane.
const MAX_LANES: usize = 8;
const MAX_FINDINGS_IN_PANE: usize = 10;

#[derive(Template)]
#[template(path = "ladder.html")]
pub struct Ladder {
    lanes: Vec<Lane>,
    rows: Vec<Rung>,
    left_out: usize,
    /// Failures that no arrow shows, such as a message that never came.
    absent: Vec<String>,
}

struct Lane {
    name: String,
    /// What stands behind the name.
    role: &'static str,
    device: bool,
}

struct Rung {
    anchor: String,
    number: usize,
    seconds: f64,
    kind: &'static str,
    /// A note has no arrow.
    arrow: Option<Arrow>,
    label: String,
    repeat: bool,
    severity: Option<Severity>,
    /// It shows why another message, or a silence, is wrong, and is not wrong itself.
    is_related: bool,
    findings: Vec<String>,
    route: Option<String>,
    /// The message, split around the line that a finding points at.
    message: Option<[String; 3]>,
    decoded: Option<String>,
}

struct Arrow {
    /// The lane at its left end, and how many lanes it crosses.
    left: usize,
    span: usize,
    leftwards: bool,
}

impl Ladder {
    /// The harness's parties on the left, then the device, then the radio side.
    pub fn by_party(case: &CaseResult, reference: bool, anchor: &str) -> Self {
        let party = |entry: &TraceEntry| entry.party.clone().unwrap_or_else(|| "server".into());
        let on_the_wire = case.trace.iter().filter(|entry| !matches!(entry.kind, TraceKind::Lmr | TraceKind::Note));
        let parties = Names::of(on_the_wire.map(party));
        let mut lanes = parties.lanes("MCPTT system");
        let device = lanes.len();
        lanes.push(Lane {
            name: if reference { "Reference IWF" } else { "IWF" }.into(),
            role: "under test",
            device: true,
        });
        if case.trace.iter().any(|entry| entry.kind == TraceKind::Lmr) {
            lanes.push(Lane { name: "Radios".into(), role: "LMR system", device: false });
        }
        Self::draw(lanes, &case.trace, &case.findings, anchor, |entry| {
            let ours = if entry.kind == TraceKind::Lmr { device + 1 } else { parties.lane(&party(entry)) };
            Some(if entry.direction == Direction::Sent { (ours, device) } else { (device, ours) })
        })
    }

    /// One lane for each host, or for each port where a host talks to itself.
    pub fn by_address(trace: &[TraceEntry], findings: &[Finding], anchor: &str) -> Self {
        let hops = || trace.iter().filter_map(|entry| entry.hop);
        let with_ports = hops().any(|hop| hop.from.ip() == hop.to.ip());
        let name = |address: SocketAddr| if with_ports { address.to_string() } else { address.ip().to_string() };
        let names = Names::of(hops().flat_map(|hop| [name(hop.from), name(hop.to)]));
        Self::draw(names.lanes(""), trace, findings, anchor, |entry| {
            entry.hop.map(|hop| (names.lane(&name(hop.from)), names.lane(&name(hop.to))))
        })
    }

    fn draw(
        lanes: Vec<Lane>,
        trace: &[TraceEntry],
        findings: &[Finding],
        anchor: &str,
        ends: impl Fn(&TraceEntry) -> Option<(usize, usize)>,
    ) -> Self {
        let mut pointed_at: HashMap<usize, Vec<&Finding>> = HashMap::new();
        for finding in findings {
            finding.messages().into_iter().for_each(|number| pointed_at.entry(number).or_default().push(finding));
        }
        let numbered = trace.iter().zip(1..);
        let drawn = numbered.filter(|&(_, number)| number <= MAX_ROWS || pointed_at.contains_key(&number));
        let rows = drawn.take(2 * MAX_ROWS).map(|(entry, number)| {
            let ends = ends(entry).filter(|(from, to)| from != to && entry.kind != TraceKind::Note);
            let arrow =
                ends.map(|(from, to)| Arrow { left: from.min(to), span: from.abs_diff(to), leftwards: to < from });
            Rung::new(entry, number, arrow, pointed_at.get(&number).map_or(&[], Vec::as_slice), anchor)
        });
        let rows: Vec<_> = rows.collect();
        let absent = findings.iter().filter(|finding| finding.message.is_none() && finding.severity == Severity::Error);
        let absent = absent.take(MAX_FINDINGS_IN_PANE).map(|finding| visible_line(&finding.text)).collect();
        Self { lanes, left_out: trace.len() - rows.len(), rows, absent }
    }
}

/// Lane names in the order of their first appearance.
struct Names {
    own: Vec<String>,
    overflow: bool,
}

impl Names {
    fn of(names: impl Iterator<Item = String>) -> Self {
        let mut own = Vec::new();
        for name in names {
            if !own.contains(&name) {
                if own.len() == MAX_LANES {
                    return Self { own, overflow: true };
                }
                own.push(name);
            }
        }
        Self { own, overflow: false }
    }

    fn lane(&self, name: &str) -> usize {
        self.own.iter().position(|own| own == name).unwrap_or(self.own.len())
    }

    fn lanes(&self, role: &'static str) -> Vec<Lane> {
        let names = self.own.iter().map(String::as_str).chain(self.overflow.then_some("others"));
        names.map(|name| Lane { name: visible_line(name), role, device: false }).collect()
    }
}

impl Rung {
    fn new(entry: &TraceEntry, number: usize, arrow: Option<Arrow>, findings: &[&Finding], anchor: &str) -> Self {
        let route = entry.hop.map(|hop| {
            let transport = match hop.transport {
                Carrier::Udp => "UDP",
                Carrier::Tcp => "TCP",
                Carrier::Tls => "TLS",
                Carrier::Sctp => "SCTP",
            };
            let party = entry.party.as_ref().map(|party| format!("{}: ", visible_line(party))).unwrap_or_default();
            format!("{party}{} \u{2192} {} over {transport}", hop.from, hop.to)
        });
        let own = || findings.iter().filter(|finding| finding.message == Some(number));
        let described = |finding: &&Finding| {
            let relation = if finding.message == Some(number) { "" } else { "related to this " };
            let clause = finding.clause.as_ref().map(|clause| format!(" ({clause})")).unwrap_or_default();
            visible_line(&format!("{relation}{}: {}{clause}", finding.severity, finding.text))
        };
        let gravest = own().map(|finding| finding.severity).max().filter(|severity| *severity > Severity::Note);
        Self {
            anchor: format!("{anchor}:{number}"),
            number,
            seconds: entry.micros as f64 / 1e6,
            kind: match entry.kind {
                TraceKind::Sip => "sip",
                TraceKind::Floor => "floor",
                TraceKind::Speech => "speech",
                TraceKind::Lmr => "lmr",
                TraceKind::Note => "remark",
            },
            arrow,
            label: visible_line(&entry.summary),
            repeat: entry.repeat,
            severity: gravest.or(findings.iter().map(|finding| finding.severity).max()),
            is_related: gravest.is_none() && own().count() < findings.len(),
            findings: findings.iter().take(MAX_FINDINGS_IN_PANE).map(described).collect(),
            route,
            message: (!entry.bytes.is_empty()).then(|| message(entry, own().find_map(|finding| finding.offset))),
            decoded: entry.decoded.as_ref().map(|text| visible(clipped(text.as_bytes())) + &rest(text.len())),
        }
    }
}

fn message(entry: &TraceEntry, offset: Option<usize>) -> [String; 3] {
    let (bytes, rest) = (clipped(&entry.bytes), rest(entry.bytes.len()));
    if matches!(entry.kind, TraceKind::Floor | TraceKind::Speech) {
        return [hex_dump(bytes), String::new(), rest];
    }
    let Some(offset) = offset.filter(|&offset| offset < bytes.len()) else {
        return [visible(bytes), String::new(), rest];
    };
    let start = memchr::memrchr(b'\n', &bytes[..offset]).map_or(0, |end| end + 1);
    let end = memchr::memchr(b'\n', &bytes[offset..]).map_or(bytes.len(), |end| offset + end + 1);
    [visible(&bytes[..start]), visible(&bytes[start..end]), visible(&bytes[end..]) + &rest]
}

fn clipped(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.len().min(MAX_PANE_BYTES)]
}

fn rest(length: usize) -> String {
    if length > MAX_PANE_BYTES { format!("\n... ({} more bytes)", length - MAX_PANE_BYTES) } else { String::new() }
}

fn hex_dump(bytes: &[u8]) -> String {
    let line = |(index, line): (usize, &[u8])| {
        format!("{:04x}  {}\n", index * 16, line.chunks(4).map(crate::wire::hex).collect::<Vec<_>>().join(" "))
    };
    bytes.chunks(16).enumerate().map(line).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::examples::received;
    use crate::rule::Rule;

    #[test]
    fn a_message_is_cut_at_the_bound_of_its_pane() {
        let whole = "x".repeat(32 << 10);
        let pane = |text: &str| {
            let entry =
                TraceEntry { bytes: text.as_bytes().to_vec().into(), ..received(TraceKind::Sip, "OPTIONS", "x") };
            message(&entry, Some(32 << 10)).concat()
        };
        assert!(pane(&whole) == whole);
        assert_eq!(pane(&format!("{whole}yyy")).strip_prefix(&whole), Some("\n... (3 more bytes)"));
    }

    #[test]
    fn parties_past_the_bound_share_a_lane() {
        let names = Names::of((0..10).map(|number| number.to_string()));
        assert_eq!(["7", "8", "9"].map(|name| names.lane(name)), [7, 8, 8]);
        assert_eq!(names.lanes("")[8].name, "others");
    }

    #[test]
    fn findings_past_the_bound_are_not_shown_beside_their_message() {
        let finding = |number: u32| Finding {
            message: Some(1),
            ..Finding::new(Rule::STEP_MISMATCH, Severity::Error, format!("number {number}"))
        };
        let findings: Vec<_> = (1..=11).map(finding).collect();
        let ladder = Ladder::by_address(&[received(TraceKind::Sip, "OPTIONS", "x")], &findings, "a");
        let shown = &ladder.rows[0].findings;
        assert!(shown.len() == 10 && shown[9].ends_with("number 10"), "{shown:?}");
    }
}
