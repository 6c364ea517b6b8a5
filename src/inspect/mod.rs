//! Findings from captures and single messages.
