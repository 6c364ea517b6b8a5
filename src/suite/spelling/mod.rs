//! Slips of the keyboard that are valid YAML, and would leave a check unable to fail or a fault unable to act.

mod names;
mod values;
mod words;

use std::cell::RefCell;

pub use names::{content_type, header_name, header_parameter, method, pattern, xml_path};
pub use values::Speller;

use super::yaml::{Position, Problem, nearest};

/// More would bury the first ones.
const MOST_WARNINGS: usize = 100;

#[derive(Debug)]
pub enum Slip {
    /// The file is refused.
    Certain(Problem),
    /// It may have been meant as written, so the file loads with a warning.
    Likely(Problem),
}

pub type Spelling = Result<(), Slip>;

impl Slip {
    /// For what is sent, which may be wrong on purpose.
    pub fn if_not_meant(self) -> Self {
        let (Self::Certain(problem) | Self::Likely(problem)) = self;
        Self::Likely(problem)
    }
}

#[derive(Default)]
pub struct Warnings(RefCell<Vec<Problem>>);

impl Warnings {
    pub fn add(&self, warning: Problem) {
        let mut all = self.0.borrow_mut();
        if all.len() < MOST_WARNINGS && !all.contains(&warning) {
            all.push(warning);
        }
    }

    /// Refuses a certain slip, and notes a likely one.
    pub fn weigh(&self, spelling: Spelling) -> Result<(), Problem> {
        match spelling {
            Err(Slip::Certain(problem)) => return Err(problem),
            Err(Slip::Likely(warning)) => self.add(warning),
            Ok(()) => {}
        }
        Ok(())
    }

    pub fn take(&self) -> Vec<Problem> {
        self.0.take()
    }
}

/// `true` or `false`, in any letter case.
pub fn truth(text: &str) -> Option<bool> {
    [("true", true), ("false", false)].into_iter().find(|(word, _)| word.eq_ignore_ascii_case(text)).map(|(_, it)| it)
}

/// The truth value that a word such as `no` stands for in older YAML, or that it is a misspelling of.
pub fn truth_meant(text: &str) -> Option<bool> {
    match text.to_lowercase().as_str() {
        "yes" | "y" | "on" => Some(true),
        "no" | "n" | "off" => Some(false),
        other => ["true", "false"].into_iter().find(|word| strsim::osa_distance(word, other) == 1).and_then(truth),
    }
}

/// Objects to a word that is nearly one of an open set.
pub fn near_miss(at: &Position, what: &str, word: &str, known: &[&str]) -> Spelling {
    // Long words of one set have much in common.
    let is_close = |meant: &&&str| strsim::osa_distance(&meant.to_lowercase(), &word.to_lowercase()) <= 2;
    match nearest(word, known).filter(is_close).filter(|_| !known.contains(&word)) {
        Some(meant) => Err(Slip::Likely(Problem::new(at, format!("unknown {what} `{word}`")).did_you_mean(meant))),
        None => Ok(()),
    }
}

/// The same, where letter case does not matter.
fn near_miss_in_any_case(at: &Position, what: &str, word: &str, known: &[&str]) -> Spelling {
    if known.iter().any(|it| it.eq_ignore_ascii_case(word)) { Ok(()) } else { near_miss(at, what, word, known) }
}
