//! Markdown in which a user's text stays text.

use std::fmt::Display;

#[derive(Default)]
pub struct Markdown(String);

impl Markdown {
    /// Adds a block that is Markdown already.
    pub fn block(&mut self, text: impl Display) {
        let gap = if self.0.is_empty() { "" } else { "\n" };
        self.0 += &format!("{gap}{}\n", text.to_string().trim_end());
    }

    /// Cells are Markdown already.
    pub fn table<const N: usize>(&mut self, head: [&str; N], rows: impl IntoIterator<Item = [String; N]>) {
        let line = |cells: &[String]| format!("| {} |\n", cells.join(" | "));
        let rows: String = rows.into_iter().map(|cells| line(&cells.map(|cell| cell.replace('|', "\\|")))).collect();
        self.block(format!("{}{}|\n{rows}", line(&head.map(String::from)), "|---".repeat(N)));
    }

    pub fn finish(self) -> String {
        self.0
    }
}

pub fn text(text: &str) -> String {
    let mut escaped = String::new();
    for character in one_line(text).chars() {
        if "\\`*_[]<>&".contains(character) {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}

pub fn code(text: impl Display) -> String {
    let text = one_line(&text.to_string());
    let longest_run = text.split(|c| c != '`').map(str::len).max().unwrap_or_default();
    let (fence, padding) = ("`".repeat(longest_run + 1), if longest_run > 0 || text.is_empty() { " " } else { "" });
    format!("{fence}{padding}{text}{padding}{fence}")
}

/// For a terminal as much as for Markdown.
pub fn one_line(text: &str) -> String {
    text.trim().replace(char::is_control, " ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_in_values_stays_text() {
        let mut page = Markdown::default();
        page.table(["a", "b"], [[text("<b>x|y</b>\n# z"), code("a`b")]]);
        assert_eq!(page.finish(), "| a | b |\n|---|---|\n| \\<b\\>x\\|y\\</b\\> # z | `` a`b `` |\n");
    }
}
