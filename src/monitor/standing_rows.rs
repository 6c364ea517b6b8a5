//! The rows of TS 29.380 that standing rules judge. That text binds an IWF, so they count only for a known device.

use crate::check::{Finding, Severity};
use crate::rule::Rule;

/// With the least that a breach weighs.
static ROWS: [(Rule, &str, Severity); 15] = [
    (Rule::SDP_FLOOR_LINE, "29.380/4.3.3.1/media-line", Severity::Error),
    (Rule::SDP_FLOOR_PORT, "29.380/4.3.3.1/own-port", Severity::Error),
    (Rule::FLOOR_SYNTAX_HEADER, "29.380/8.1/header", Severity::Error),
    (Rule::FLOOR_SYNTAX_LENGTH, "29.380/8.1/header", Severity::Error),
    (Rule::FLOOR_COMPOUND, "29.380/8.1/not-compound", Severity::Error),
    (Rule::FLOOR_SYNTAX_FIELD, "29.380/8.1/field-coding", Severity::Error),
    (Rule::FLOOR_SYNTAX_PADDING, "29.380/8.1/field-coding", Severity::Error),
    (Rule::FLOOR_SUBTYPE, "29.380/8.2/subtype", Severity::Error),
    (Rule::FLOOR_FIELD_VALUE, "29.380/8.2/values", Severity::Error),
    (Rule::FLOOR_FIELD_UNKNOWN, "29.380/8.2/values", Severity::Error),
    (Rule::FLOOR_FIELD_EARLY_NUMBERING, "29.380/8.2/values", Severity::Error),
    (Rule::SDP_FLOOR_OPTIONS, "29.380/12/fmtp", Severity::Error),
    (Rule::SDP_FLOOR_FORMAT_TWICE, "29.380/12/fmtp", Severity::Error),
    (Rule::SDP_FLOOR_PRIORITY, "29.380/12/priority-range", Severity::Warning),
    (Rule::SDP_ANSWER_FLOOR_PARAM, "29.380/14.3/nothing-added", Severity::Error),
];

/// The row that a rule judges, and the least that a breach of it weighs.
pub fn row_of(rule: &Rule) -> Option<(&'static str, Severity)> {
    ROWS.iter().find(|(judge, ..)| judge == rule).map(|(_, row, weight)| (*row, *weight))
}

/// Names the row that the finding breaks, if there is one, and gives it that row's weight.
pub(super) fn bind(finding: &mut Finding) {
    // The note is for an `mc_floor_ssrc`, which TS 24.379 6.3.3.2.1 puts into every answer.
    if finding.rule == Rule::SDP_ANSWER_FLOOR_PARAM && finding.severity == Severity::Note {
        return;
    }
    if let Some((row, weight)) = row_of(&finding.rule) {
        finding.requirements.push(row.to_owned());
        finding.severity = finding.severity.max(weight);
    }
}
