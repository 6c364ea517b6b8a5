//! `inspect`: the standing rules, applied to files.

use std::collections::BTreeMap;
use std::fmt::Write as _;
use std::fs::File;
use std::io::{BufWriter, Write as _};
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::exit::{Exit, Failure, Outcome};
use crate::check::{Finding, Severity};
use crate::inspect::{Blind, Inspected, MessageKind, inspect};
use crate::report::{counted, ladder_page, print, visible_line};
use crate::result::{Direction, TraceEntry, TraceKind};

#[derive(clap::Args)]
pub struct Args {
    /// Captures (pcap, pcapng) or single SIP messages, XML documents or SDP descriptions
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print every message and its findings as JSON
    #[arg(long)]
    json: bool,
    /// List the messages that have no finding too
    #[arg(long, conflicts_with = "json")]
    all: bool,
    /// Also draw the SIP and floor control messages as a ladder diagram, in a new file
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
}

/// Messages are printed as they are found, so that a capture of any size needs little memory.
#[derive(Default)]
struct Totals {
    messages: BTreeMap<MessageKind, usize>,
    findings: BTreeMap<Severity, usize>,
    unread: Vec<Value>,
    undecided: bool,
    bad_file: bool,
    ladder: Vec<TraceEntry>,
    marks: Vec<Finding>,
}

impl Args {
    pub fn execute(self) -> Outcome {
        if let Some(path) = self.html.as_ref().filter(|path| path.exists()) {
            return Err(Failure::usage(format!("{} exists already; name a new file for --html", path.display())));
        }
        let mut totals = Totals::default();
        if self.json {
            print("{\"format\":1,\"messages\":[");
        }
        for path in &self.files {
            self.one_file(path, &mut totals);
        }
        if self.json {
            print(&format!("\n],\"unread\":{}}}\n", Value::from(std::mem::take(&mut totals.unread))));
        } else if totals.total() > 0 {
            print(&totals.summary());
        }
        if let Some(path) = self.html.as_ref().filter(|_| totals.total() > 0) {
            self.draw(path, &totals)
                .map_err(|error| Failure::usage(format!("cannot write {}: {error}", path.display())))?;
        }
        Ok(totals.exit())
    }

    fn one_file(&self, path: &Path, totals: &mut Totals) {
        let (name, before) = (visible_line(&path.to_string_lossy()), totals.total());
        let mut found = |message: Inspected| {
            if self.json {
                print(&format!("{}\n{}", if totals.total() == 0 { "" } else { "," }, to_json(path, &message)));
            } else if self.all || !message.findings.is_empty() {
                print(&to_text(&name, &message));
            }
            totals.add(message, self.html.is_some());
        };
        let blind = match File::open(path).map_err(Into::into).and_then(|file| inspect(file, &mut found)) {
            Ok(blind) => blind,
            Err(error) => {
                totals.bad_file = true;
                return eprintln!("error: cannot inspect {name}: {error}");
            }
        };
        for (what, count) in blind {
            // A capture of a whole host has TLS of every kind in it.
            totals.undecided |= what != Blind::Tls;
            totals.unread.push(json!({ "file": path.to_string_lossy(), "what": what.to_string(), "count": count }));
            let count = if matches!(what, Blind::DamagedAfter(_) | Blind::Fragments) {
                String::new()
            } else {
                format!(" ({count})")
            };
            eprintln!("warning: {name}: not judged: {what}{count}");
        }
        if totals.total() == before {
            totals.undecided = true;
            eprintln!("warning: {name}: no SIP or floor control message was found");
        }
    }

    fn draw(&self, path: &Path, totals: &Totals) -> std::io::Result<()> {
        let names: Vec<_> =
            self.files.iter().filter_map(|file| file.file_name()).map(|name| name.to_string_lossy()).collect();
        let mut out = BufWriter::new(File::create_new(path)?);
        ladder_page(&names.join(", "), &totals.ladder, &totals.marks, &mut out)?;
        out.flush()
    }
}

impl Totals {
    fn total(&self) -> usize {
        self.messages.values().sum()
    }

    fn add(&mut self, message: Inspected, draw: bool) {
        *self.messages.entry(message.kind).or_default() += 1;
        for finding in &message.findings {
            *self.findings.entry(finding.severity).or_default() += 1;
        }
        if draw {
            self.ladder.push(to_entry(&message));
            let number = Some(self.ladder.len());
            self.marks.extend(message.findings.into_iter().map(|finding| Finding { message: number, ..finding }));
        }
    }

    fn summary(&self) -> String {
        let messages = self.messages.iter().map(|(kind, count)| counted(*count, kind.noun()));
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
    for Finding { severity, rule, text: sentence, offset, .. } in &message.findings {
        let at = offset.map(|offset| match message.kind {
            MessageKind::Floor => format!(", byte {offset}"),
            _ => format!(", line {}", 1 + message.bytes.iter().take(offset).filter(|byte| **byte == b'\n').count()),
        });
        let _ = writeln!(text, "  {severity} [{rule}{}] {}", at.unwrap_or_default(), visible_line(sentence));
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
    value["findings"] = json!(message.findings);
    value
}

fn to_entry(message: &Inspected) -> TraceEntry {
    TraceEntry {
        micros: message.place.map_or(0, |place| place.time.as_micros() as u64),
        kind: if message.kind == MessageKind::Floor { TraceKind::Floor } else { TraceKind::Sip },
        direction: Direction::Received,
        party: None,
        summary: message.summary.clone(),
        hop: message.place.map(|place| place.hop),
        bytes: message.bytes.clone(),
        decoded: message.floor.as_ref().map(ToString::to_string),
        repeat: false,
    }
}
