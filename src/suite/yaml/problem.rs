//! What is wrong with a file, and what to try.

use std::fmt;

use super::Position;

/// A longer list of candidates is no help to read.
const MAX_LISTED_CANDIDATES: usize = 30;
const NEAREST_OF_MANY: usize = 5;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub at: Position,
    pub cause: String,
    pub hint: Option<String>,
}

impl Problem {
    pub fn new(at: &Position, cause: impl Into<String>) -> Self {
        Self { at: at.clone(), cause: cause.into(), hint: None }
    }

    pub fn hint(mut self, text: impl Into<String>) -> Self {
        self.hint = Some(text.into());
        self
    }

    pub fn did_you_mean(self, meant: impl fmt::Display) -> Self {
        self.hint(format!("did you mean `{meant}`?"))
    }

    pub fn has_guess(&self) -> bool {
        self.hint.as_ref().is_some_and(|hint| hint.starts_with("did you mean"))
    }

    /// "unknown user `alcie`", with the nearest candidate as the hint.
    pub fn unknown<S: AsRef<str>>(at: &Position, what: &str, word: &str, known: impl IntoIterator<Item = S>) -> Self {
        Self { at: at.clone(), cause: format!("unknown {what} `{word}`"), hint: suggest(word, known) }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A word that is quoted from the file must not pass for a line of ours.
        let one_line = |text: &str| text.replace('\n', "\\n");
        write!(f, "{}: {}", self.at, one_line(&self.cause))?;
        match &self.hint {
            Some(hint) => write!(f, "\n  hint: {}", one_line(hint)),
            None => Ok(()),
        }
    }
}

impl std::error::Error for Problem {}

/// Distance costs the product of the lengths, and no name is this long.
fn fold(name: &str) -> String {
    name.chars().take(100).collect::<String>().to_lowercase().replace('_', "-")
}

/// The candidate that the word could be a misspelling of.
pub fn nearest<S: AsRef<str>>(word: &str, candidates: impl IntoIterator<Item = S>) -> Option<S> {
    let word = fold(word);
    let measured = candidates.into_iter().map(|name| (strsim::damerau_levenshtein(&word, &fold(name.as_ref())), name));
    let (distance, name) = measured.min_by_key(|(distance, _)| *distance)?;
    (distance <= (word.chars().count() / 3).max(1)).then_some(name)
}

/// "did you mean `x`?" if a candidate is near, otherwise the candidates, and `None` if there are none.
pub fn suggest<S: AsRef<str>>(word: &str, candidates: impl IntoIterator<Item = S>) -> Option<String> {
    let candidates: Vec<S> = candidates.into_iter().collect();
    let names = || candidates.iter().map(AsRef::as_ref);
    names().next()?;
    if let Some(nearest) = nearest(word, names()) {
        return Some(format!("did you mean `{nearest}`?"));
    }
    let word = fold(word);
    let mut listed: Vec<_> = names().collect();
    if listed.len() > MAX_LISTED_CANDIDATES {
        listed.sort_by_cached_key(|name| strsim::damerau_levenshtein(&word, &fold(name)));
        listed.truncate(NEAREST_OF_MANY);
    }
    let listed: Vec<_> = listed.iter().map(|name| format!("`{name}`")).collect();
    let more = match candidates.len() - listed.len() {
        0 => String::new(),
        more => format!(" and {more} more"),
    };
    Some(format!("expected one of {}{more}", listed.join(", ")))
}
