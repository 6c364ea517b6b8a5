//! Durations in cases: `2s`, `4s * 0.5 + 250ms`.

use std::time::Duration;

use super::fields::text;
use crate::suite::yaml::{Node, Problem, from_node};

const LONGEST: Duration = Duration::from_secs(24 * 60 * 60);

pub fn duration(node: &Node) -> Result<Duration, Problem> {
    let expression = text(node)?;
    let problem = |cause: &str| Problem::new(&node.at, format!("`{expression}` {cause}"));
    let mut seconds = 0.0;
    let mut sign = 1.0;
    for term in expression.split_inclusive(['+', '-']) {
        let product = term.trim_end_matches(['+', '-']);
        let (length, factor) = product.split_once('*').unwrap_or((product, "1"));
        let factor: f64 = factor.trim().parse().map_err(|_| problem("is not a duration").hint("write `2s * 1.5`"))?;
        let length: crate::population::Period =
            from_node(&super::scope::text_node(&node.at, length.trim().to_owned()))?;
        seconds += sign * factor * Duration::from(length).as_secs_f64();
        sign = if term.ends_with('-') { -1.0 } else { 1.0 };
    }
    if expression.trim().is_empty() || expression.trim_end().ends_with(['+', '-']) {
        return Err(problem("is not a duration").hint("write `500ms`, `2s` or `2s + 500ms`"));
    }
    Duration::try_from_secs_f64(seconds)
        .ok()
        .filter(|total| *total <= LONGEST)
        .ok_or_else(|| problem("is negative or longer than a day"))
}
