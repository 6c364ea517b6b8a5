//! `inspect`: the standing rules and the monitors, applied to files.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Write as _;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::{Value, json};

use super::bench_args::{SettingArgs, load_suite};
use super::exit::{Exit, Failure, Outcome};
use crate::check::{Finding, Mismatch, Severity};
use crate::inspect::{Caveat, DeviceAddress, Inspected, MessageKind, Unjudged, Viewpoint, inspect};
use crate::mask::Mask;
use crate::report::{WatchedRule, counted, ladder_page, off_notice, print, tell, visible_line, write_new};
use crate::result::{Direction, TraceEntry, TraceKind};

/// What `--html` keeps in memory.
const MAX_LADDER_BYTES: usize = 256 << 20;
/// What an entry of the ladder or a finding costs beside its message.
const ENTRY_BYTES: usize = 512;

#[derive(clap::Args)]
pub struct Args {
    /// Captures (pcap or pcapng, also compressed) or single SIP messages, XML documents or SDP descriptions
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The device in a capture that no run has made, so that the monitors can follow it; may be given several times
    #[arg(long, value_name = "ADDRESS[:PORT]")]
    device: Vec<DeviceAddress>,
    /// The device's profile, which gives the monitors its users, groups, timers and keys, and its address
    #[arg(long, value_name = "FILE")]
    profile: Option<PathBuf>,
    #[command(flatten)]
    settings: SettingArgs,
    /// A folder of cases, for its contracts
    #[arg(long, value_name = "DIR")]
    cases: Option<PathBuf>,
    /// Print every message and its findings as JSON
    #[arg(long)]
    json: bool,
    /// List the messages that have no finding too
    #[arg(long, conflicts_with = "json")]
    all: bool,
    /// Also draw the SIP and floor control messages as a ladder diagram, in a new file
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Show tokens, passwords and keys as they were captured
    #[arg(long)]
    show_secrets: bool,
}

/// Messages are printed as they are found, so that a capture of any size needs little memory.
#[derive(Default)]
struct Totals {
    messages: BTreeMap<MessageKind, usize>,
    findings: BTreeMap<Severity, usize>,
    unread: Vec<Value>,
    passed_over: Vec<Value>,
    notes: Vec<Value>,
    /// Those three, and the files that could not be read, as standard error has them.
    remarks: Vec<(Severity, String)>,
    undecided: bool,
    bad_file: bool,
    ladder: Vec<TraceEntry>,
    ladder_bytes: usize,
    marks: Vec<Finding>,
    /// For the file at hand, the place of each frame in the ladder.
    rungs: HashMap<usize, usize>,
    mask: Mask,
}

impl Args {
    pub fn execute(self) -> Outcome {
        if let Some(path) = self.html.as_ref().filter(|path| path.exists()) {
            return Err(Failure::usage(format!("{} exists already; name a new file for --html", path.display())));
        }
        let viewpoint = self.viewpoint()?;
        let mask = viewpoint.profile.as_ref().map(|profile| profile.mask()).unwrap_or_default();
        let mut totals = Totals { mask, ..Totals::default() };
        if self.json {
            print("{\"format\":1,\"messages\":[");
        }
        for path in &self.files {
            self.one_file(path, &viewpoint, &mut totals);
        }
        if self.json {
            let [unread, notes, passed_over] = [&mut totals.unread, &mut totals.notes, &mut totals.passed_over]
                .map(|list| Value::from(std::mem::take(list)));
            print(&format!("\n],\"unread\":{unread},\"notes\":{notes},\"passed_over\":{passed_over}}}\n"));
        } else if totals.total() > 0 {
            print(&totals.summary());
        }
        if let Some(path) = self.html.as_ref().filter(|_| totals.total() > 0) {
            self.draw(path, &totals)
                .map_err(|error| Failure::usage(format!("cannot write {}: {error}", path.display())))?;
        }
        Ok(totals.exit())
    }

    fn viewpoint(&self) -> Result<Viewpoint, Failure> {
        let has_profile = self.profile.is_some() || !self.settings.is_empty();
        let profile = has_profile.then(|| self.settings.profile(self.profile.as_deref(), &Default::default()));
        let profile = profile.transpose()?.map(Arc::new);
        let settings = profile.clone().unwrap_or_default();
        let mut contracts = None;
        if self.cases.is_some() || !settings.rules_off.is_empty() {
            let suite = load_suite(self.cases.as_deref(), &settings)?;
            off_notice(&WatchedRule::all(&suite, &settings)).inspect(|notice| tell(&format!("note: {notice}\n")));
            contracts = Some(suite.contracts);
        }
        let named = settings.device.address.as_ref().and_then(|address| address.to_string().parse().ok());
        let device = if self.device.is_empty() { Vec::from_iter(named) } else { self.device.clone() };
        Ok(Viewpoint { profile, device, contracts })
    }

    fn one_file(&self, path: &Path, viewpoint: &Viewpoint, totals: &mut Totals) {
        totals.rungs.clear();
        let (name, before) = (visible_line(&path.to_string_lossy()), totals.total());
        let mut found = |mut message: Inspected| {
            if !self.show_secrets {
                self.hide_secrets(&mut message, &mut totals.mask);
            }
            if self.json {
                let mut json = to_json(path, &message);
                if let Some(fields) = json.get_mut("fields").filter(|_| !self.show_secrets) {
                    totals.mask.hide_json(fields);
                }
                print(&format!("{}\n{json}", if totals.total() == 0 { "" } else { "," }));
            } else if self.all || !message.findings.is_empty() {
                print(&to_text(&name, &message));
            }
            totals.add(message, self.html.is_some());
            if let Some(decoded) = totals.ladder.last_mut().and_then(|entry| entry.decoded.as_mut())
                && !self.show_secrets
            {
                totals.mask.hide(decoded);
            }
        };
        let Unjudged { blind, unrelated, caveats } =
            match File::open(path).map_err(Into::into).and_then(|file| inspect(file, viewpoint, &mut found)) {
                Ok(unjudged) => unjudged,
                Err(error) => {
                    totals.bad_file = true;
                    return totals.remark(Severity::Error, format!("cannot inspect {name}: {error}"));
                }
            };
        for (what, count) in blind {
            totals.undecided |= what.leaves_undecided();
            totals.unread.push(json!({ "file": path.to_string_lossy(), "what": what.to_string(), "count": count }));
            let count = if what.ends_reading() { String::new() } else { format!(" ({count})") };
            totals.remark(Severity::Warning, format!("{name}: not judged: {what}{count}"));
        }
        for (what, count) in unrelated {
            totals
                .passed_over
                .push(json!({ "file": path.to_string_lossy(), "what": what.to_string(), "count": count }));
            totals.remark(Severity::Note, format!("{name}: passed over: {what} ({count})"));
        }
        if totals.total() == before {
            totals.undecided = true;
            return totals.remark(Severity::Warning, format!("{name}: no SIP or floor control message was found"));
        }
        for caveat in caveats {
            // The user asked for the monitors, and they judged nothing.
            totals.undecided |= caveat == Caveat::DeviceNotSeen && !self.device.is_empty();
            totals.notes.push(json!({ "file": path.to_string_lossy(), "text": caveat.to_string() }));
            totals.remark(Severity::Note, format!("{name}: {caveat}"));
        }
    }

    fn hide_secrets(&self, message: &mut Inspected, mask: &mut Mask) {
        mask.learn(&message.bytes);
        message.decrypted.iter().for_each(|plain| mask.learn(plain.bytes()));
        mask.hide(&mut message.summary);
        message.findings.iter_mut().for_each(|finding| finding.hide_secrets(mask));
        if self.html.is_some() {
            mask.hide_bytes(&mut message.bytes);
        }
    }

    fn draw(&self, path: &Path, totals: &Totals) -> std::io::Result<()> {
        let names: Vec<_> =
            self.files.iter().filter_map(|file| file.file_name()).map(|name| name.to_string_lossy()).collect();
        write_new(path, |out| ladder_page(&names.join(", "), &totals.ladder, &totals.marks, &totals.remarks, out))
    }
}

impl Totals {
    fn total(&self) -> usize {
        self.messages.values().sum()
    }

    fn remark(&mut self, severity: Severity, text: String) {
        tell(&format!("{severity}: {text}\n"));
        self.remarks.push((severity, text));
    }

    /// Whether the ladder takes one more message. The first that it does not is told.
    fn has_room(&mut self, message: &Inspected) -> bool {
        if self.ladder_bytes > MAX_LADDER_BYTES {
            return false;
        }
        let copies = 1 + usize::from(message.decrypted.is_some());
        self.ladder_bytes += copies * message.bytes.len() + ENTRY_BYTES * (1 + message.findings.len());
        if self.ladder_bytes > MAX_LADDER_BYTES {
            let (drawn, limit) = (counted(self.ladder.len(), "message"), MAX_LADDER_BYTES >> 20);
            self.remark(Severity::Warning, format!("the HTML page ends after {drawn}, at its limit of {limit} MiB"));
        }
        self.ladder_bytes <= MAX_LADDER_BYTES
    }

    fn add(&mut self, message: Inspected, draw: bool) {
        *self.messages.entry(message.kind).or_default() += 1;
        for finding in &message.findings {
            *self.findings.entry(finding.severity).or_default() += 1;
        }
        if draw && self.has_room(&message) {
            self.ladder.push(to_entry(&message));
            let number = self.ladder.len();
            if let Some(place) = message.place {
                self.rungs.entry(place.frame as usize).or_insert(number);
            }
            let rung = |frame: &usize| self.rungs.get(frame).copied();
            self.marks.extend(message.findings.into_iter().map(|finding| Finding {
                message: finding.message.as_ref().and_then(rung).or(Some(number)),
                related: finding.related.iter().filter_map(rung).collect(),
                ..finding
            }));
        }
    }

    fn summary(&self) -> String {
        let messages = self
            .messages
            .iter()
            .filter(|(kind, _)| **kind != MessageKind::Other)
            .map(|(kind, count)| counted(*count, kind.noun()));
        let findings = [Severity::Error, Severity::Warning, Severity::Note]
            .map(|severity| counted(self.findings.get(&severity).copied().unwrap_or(0), &severity.to_string()));
        format!("{}: {}\n", messages.collect::<Vec<_>>().join(", "), findings.join(", "))
    }

    fn exit(&self) -> Exit {
        match self {
            Self { bad_file: true, .. } => Exit::Usage,
            _ if self.findings.contains_key(&Severity::Error) => Exit::Failed,
            Self { undecided: true, .. } => Exit::Undecided,
            _ => Exit::Passed,
        }
    }
}

fn to_text(file: &str, message: &Inspected) -> String {
    let place = message.place.map(|place| format!(" frame {}, {} -> {}:", place.frame, place.hop.from, place.hop.to));
    let mut text = format!("{file}:{} {}\n", place.unwrap_or_default(), visible_line(&message.summary));
    for finding @ Finding { severity, rule, text: sentence, offset, .. } in &message.findings {
        let at = offset.map(|offset| match message.kind {
            MessageKind::Floor => format!(", byte {offset}"),
            _ => format!(", line {}", 1 + message.bytes.iter().take(offset).filter(|byte| **byte == b'\n').count()),
        });
        let _ = writeln!(text, "  {severity} [{rule}{}] {}", at.unwrap_or_default(), visible_line(sentence));
        if let Some(clause) = &finding.clause {
            let frames: Vec<_> = finding.messages().iter().map(usize::to_string).collect();
            let frames = match &frames[..] {
                [] => String::new(),
                [only] => format!("; frame {only}"),
                all => format!("; frames {}", all.join(", ")),
            };
            let _ = writeln!(text, "    {clause}{frames}");
        }
        for Mismatch { at, wanted, got } in &finding.mismatches {
            let _ = writeln!(text, "    {}", visible_line(&format!("{at}: wanted {wanted}, got {got}")));
        }
    }
    text
}

fn to_json(file: &Path, message: &Inspected) -> Value {
    let mut value = json!({ "file": file.to_string_lossy(), "kind": message.kind, "summary": message.summary });
    if let Some(place) = message.place {
        value["frame"] = place.frame.into();
        value["seconds"] = place.time.as_secs_f64().into();
        value["hop"] = json!(place.hop);
    }
    if message.kind == MessageKind::Floor {
        let subtype = message.floor.as_ref().map(|floor| floor.subtype());
        let fields = message.floor.iter().flat_map(|floor| &floor.fields);
        value["subtype"] = subtype.or(message.bytes.first().map(|first| first & 0x1f)).into();
        value["fields"] = fields.map(|field| json!({ "id": field.id().0, "value": field.json_value() })).collect();
    }
    if message.decrypted.is_some() {
        value["decrypted"] = true.into();
    }
    value["findings"] = json!(message.findings);
    value
}

fn to_entry(message: &Inspected) -> TraceEntry {
    TraceEntry {
        micros: message.place.map_or(0, |place| place.time.as_micros() as u64),
        kind: match message.kind {
            MessageKind::Floor => TraceKind::Floor,
            MessageKind::Other if message.place.is_some() => TraceKind::Speech,
            MessageKind::Other => TraceKind::Note,
            _ => TraceKind::Sip,
        },
        direction: Direction::Received,
        party: None,
        summary: message.summary.clone(),
        hop: message.place.map(|place| place.hop),
        bytes: message.bytes.clone(),
        decoded: match &message.decrypted {
            Some(plain) => Some(String::from_utf8_lossy(plain.body()).into_owned()),
            None => message.floor.as_ref().map(ToString::to_string),
        },
        repeat: false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ladder_stops_at_its_limit_and_says_so_once() {
        let (mut totals, bytes) = (Totals::default(), bytes::Bytes::from(vec![0; 1 << 20]));
        let (summary, findings) = Default::default();
        let message =
            Inspected { kind: MessageKind::Sip, place: None, summary, bytes, floor: None, decrypted: None, findings };
        (0..300).for_each(|_| totals.add(message.clone(), true));
        assert_eq!((totals.total(), totals.ladder.len()), (300, 255));
        let told = "the HTML page ends after 255 messages, at its limit of 256 MiB";
        assert_eq!(totals.remarks, [(Severity::Warning, told.to_owned())]);
    }
}
