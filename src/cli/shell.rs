//! Paths in the commands that we suggest.

use std::path::Path;

use crate::report::{for_shell, visible_line};

/// So that the shell reads it as one word, and the program not as an option.
pub fn word(path: &Path) -> String {
    let text = visible_line(&path.to_string_lossy());
    for_shell(&if text.starts_with('-') { format!("./{text}") } else { text })
}
