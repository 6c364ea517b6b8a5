//! Tables as spreadsheets save them: tabs, commas or semicolons, quoted cells, a title, and columns in any order.

use super::yaml::{Position, Problem};

const SEPARATORS: [char; 3] = ['\t', ';', ','];
/// The heading may stand under a title and some notes.
const MOST_ROWS_ABOVE_HEADING: usize = 10;

pub(super) struct Table<'a> {
    /// Of the heading.
    pub at: Position,
    /// In small letters.
    pub columns: Vec<String>,
    required: &'a [&'a str],
    below: Rows<'a>,
}

pub(super) struct Row<'a> {
    pub at: Position,
    columns: &'a [String],
    cells: Vec<String>,
}

impl<'a> Table<'a> {
    /// Its heading is the row that names the `required` columns. `None` if the text has no row at all.
    pub fn read(name: &str, text: &'a str, required: &'a [&'a str]) -> Result<Option<Self>, Problem> {
        let at = |line| Position { file: name.into(), line, column: 1 };
        let Some((first, _)) = Rows::of(text, SEPARATORS[0]).next() else { return Ok(None) };
        let table = SEPARATORS.into_iter().find_map(|separator| {
            let mut below = Rows::of(text, separator);
            let mut rows = below.by_ref().take(MOST_ROWS_ABOVE_HEADING + 1).map(|(line, cells)| (line, names(&cells)));
            let (line, columns) =
                rows.find(|(_, names)| required.iter().all(|it| names.iter().any(|name| name == it)))?;
            Some(Self { at: at(line), columns, required, below })
        });
        table.map(Some).ok_or_else(|| {
            Problem::new(&at(first), format!("the first row must name the columns {}", required.join(", ")))
                .hint("put tabs, commas or semicolons between them")
        })
    }

    /// Without empty rows, comments and repeats of the heading.
    pub fn rows(&self) -> impl Iterator<Item = Result<Row<'_>, Problem>> {
        let is_heading =
            |cells: &[String]| cells.iter().map(|cell| name(cell)).eq(self.columns.iter().map(String::as_str));
        self.below.clone().filter(move |(_, cells)| !is_heading(cells)).map(|(line, cells)| {
            let row = Row { at: Position { line, ..self.at.clone() }, columns: &self.columns, cells };
            let cause = match self.required.iter().find(|column| row.cell(column) == Some("")) {
                _ if row.cells.len() > self.columns.len() => "this row has more cells than the heading".to_owned(),
                Some(column) => format!("this row has no `{column}`"),
                None => return Ok(row),
            };
            let separator = self.below.separator.escape_default();
            Err(Problem::new(&row.at, cause).hint(format!("cells end at `{separator}`, unless they are in quotes")))
        })
    }
}

impl Row<'_> {
    /// `None` if the table has no such column.
    pub fn cell(&self, column: &str) -> Option<&str> {
        let place = self.columns.iter().position(|name| name == column)?;
        Some(self.cells.get(place).map_or("", String::as_str))
    }
}

fn names(cells: &[String]) -> Vec<String> {
    cells.iter().map(|cell| name(cell)).collect()
}

fn name(cell: &str) -> String {
    cell.to_lowercase().replace([' ', '_'], "-")
}

/// Each row's line and cells, without the empty ones at its end.
#[derive(Clone)]
struct Rows<'a> {
    rest: &'a str,
    separator: char,
    line: u32,
}

impl<'a> Rows<'a> {
    fn of(text: &'a str, separator: char) -> Self {
        Self { rest: text, separator, line: 1 }
    }

    /// The next cell, and whether its row goes on.
    fn cell(&mut self) -> (String, bool) {
        let text = self.rest.trim_start_matches(' ');
        let (cell, rest) = self.quoted(text).unwrap_or_else(|| {
            let (cell, rest) = text.split_at(text.find([self.separator, '\n']).unwrap_or(text.len()));
            (cell.to_owned(), rest)
        });
        self.line += (cell.matches('\n').count() + usize::from(rest.starts_with('\n'))) as u32;
        self.rest = rest.get(1..).unwrap_or_default();
        let cell = if cell.contains('\n') { cell.replace('\n', " ") } else { cell };
        (cell.trim().to_owned(), rest.starts_with(self.separator))
    }

    /// A typed table may open a cell with a quotation, which a reader of strict CSV would let swallow the next rows.
    fn quoted(&self, text: &'a str) -> Option<(String, &'a str)> {
        let inside = text.strip_prefix('"')?;
        let mut end = inside.find('"')?;
        while inside[end..].starts_with("\"\"") {
            end += 2 + inside[end + 2..].find('"')?;
        }
        let rest = inside[end + 1..].trim_start_matches(' ');
        (rest.is_empty() || rest.starts_with([self.separator, '\n']))
            .then(|| (inside[..end].replace("\"\"", "\""), rest))
    }
}

impl Iterator for Rows<'_> {
    type Item = (u32, Vec<String>);

    fn next(&mut self) -> Option<Self::Item> {
        while !self.rest.is_empty() {
            let (line, mut cells, mut goes_on) = (self.line, Vec::new(), true);
            while goes_on {
                let cell;
                (cell, goes_on) = self.cell();
                cells.push(cell);
            }
            cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
            if cells.first().is_some_and(|first| !first.starts_with('#')) {
                return Some((line, cells));
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cells(text: &str) -> Result<Vec<[String; 2]>, String> {
        let read = || -> Result<_, Problem> {
            let table = Table::read("t.tsv", text, &["id", "text"])?.unwrap();
            table.rows().map(|row| row.map(|row| ["id", "text"].map(|it| row.cell(it).unwrap().to_owned()))).collect()
        };
        read().map_err(|problem| problem.to_string())
    }

    #[test]
    fn every_way_of_saving_a_table_gives_the_same_cells() {
        let saved = [
            "id\ttext\na\t\"Hi\", she says; bye\nb\tc d\n",
            "ID\tText\tNotes\t\t\n a \t\"\"\"Hi\"\", she says; bye\"\tnew\n\t\t\t\nb\t\"c\nd\"",
            "sep=;\nOur table;;\n\nText;Owner;Id\n\"\"\"Hi\"\", she says; bye\";;a\nText;Owner;Id\nc d;me;b\n;;\n",
            "\"id\", \"text\"\n# a note\n\"a\", \"\"\"Hi\"\", she says; bye\"\nb, c d\n",
            "\tid\ttext\n\ta\t\"Hi\", she says; bye\n\tb\tc d\n",
        ];
        for text in saved {
            assert_eq!(cells(text).unwrap(), [["a", "\"Hi\", she says; bye"], ["b", "c d"]], "{text}");
        }
    }

    #[test]
    fn a_row_that_does_not_fit_the_heading_is_refused_at_its_line() {
        assert!(cells("id,text\na,\"b\nc\"\nd,e,f").unwrap_err().starts_with("t.tsv:4:1: this row has more cells"));
        assert!(cells("id,text\na").unwrap_err().starts_with("t.tsv:2:1: this row has no `text`"));
        assert!(cells("\nid|text\na|b").unwrap_err().starts_with("t.tsv:2:1: the first row must name"));
    }
}
