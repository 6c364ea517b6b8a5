//! The requirements that cases can prove, from `requirements*.tsv` files.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::Path;
use std::sync::{Arc, LazyLock};

use serde::{Deserialize, Serialize};

use super::applicability::Applicability;
use super::profile::Profile;
use super::sources::{self, SuiteFile, is_catalogue};
use super::table::{Row, Table};
use super::yaml::{self, Node, Position, Problem, Value, from_node};

pub(super) const COLUMNS: [&str; 4] = ["id", "needs", "weight", "requirement"];
/// Begins a comment that names a specification whose every duty is a row.
const COMPLETE: &str = "# complete:";

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Requirement {
    pub id: String,
    pub needs: Needs,
    pub weight: Weight,
    pub text: String,
    #[serde(flatten)]
    pub applicability: Applicability,
}

impl Requirement {
    /// `29.380` of `29.380/6.4.4.5/speech`.
    pub fn specification(&self) -> &str {
        self.id.split('/').next().unwrap_or_default()
    }

    /// `6.4.4.5` of it.
    pub fn clause(&self) -> &str {
        self.id.split('/').nth(1).unwrap_or_default()
    }

    /// What a breach means for a device that has declared this profile.
    pub fn weight_under(&self, profile: &Profile) -> Weight {
        match self.applicability.fails_under {
            Some(feature) if self.weight == Weight::Warns && profile.claims(feature) => Weight::Fails,
            _ => self.weight,
        }
    }
}

/// What it takes to test a requirement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Needs {
    /// SIP and RTP alone.
    Wire,
    /// The radio side too.
    Lmr,
    #[serde(rename = "-")]
    Nothing,
}

/// What a breach means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Weight {
    Fails,
    Warns,
    /// Only the user's POLQA tool can tell.
    Tool,
    /// It cannot be observed, and has no case.
    Internal,
}

/// Requirements in the order of their files. A clone shares them until one of the two changes.
#[derive(Clone, Debug, Default)]
pub struct Catalogue {
    rows: Arc<Vec<Requirement>>,
    index: Arc<HashMap<String, (usize, Position)>>,
    /// The built-in rows that no other file has named yet.
    replaceable: Arc<HashSet<String>>,
    /// The specifications that the rows cover whole. Of the others they are a selection.
    pub complete: BTreeSet<String>,
}

impl Catalogue {
    pub fn built_in() -> &'static Self {
        static BUILT_IN: LazyLock<Catalogue> = LazyLock::new(|| {
            let mut files: Vec<_> = sources::BUILT_IN.files().filter(|file| is_catalogue(file.path())).collect();
            files.sort_by_key(|file| file.path().file_stem());
            let mut catalogue = Catalogue::default();
            for file in files {
                let name = format!("testcases/{}", file.path().display());
                let added = yaml::decode(&name, file.contents()).and_then(|text| catalogue.add(&name, &text));
                added.unwrap_or_else(|problem| panic!("the built-in requirements are broken: {problem}"));
            }
            catalogue.replaceable = Arc::new(catalogue.index.keys().cloned().collect());
            catalogue
        });
        &BUILT_IN
    }

    /// The built-in requirements and those of a user's tables.
    pub fn with_tables<'s>(tables: impl IntoIterator<Item = &'s SuiteFile>) -> Result<Self, Problem> {
        let mut tables = Vec::from_iter(tables);
        tables.sort_by_key(|table| (Path::new(&table.name).file_stem(), &table.name));
        let mut catalogue = Self::built_in().clone();
        tables.into_iter().try_for_each(|table| catalogue.add(&table.path, table.decoded()?))?;
        Ok(catalogue)
    }

    /// Adds the rows of one file. A row may repeat a known one, and in a file that is named like a built-in one it
    /// replaces the built-in row, so that a copy of an earlier suite loads.
    pub fn add(&mut self, name: &str, text: &str) -> Result<(), Problem> {
        let Some(table) = Table::read(name, text, &COLUMNS)? else { return Ok(()) };
        check_columns(&table)?;
        let complete = text.lines().filter_map(|line| line.trim_start_matches('"').strip_prefix(COMPLETE));
        self.complete
            .extend(complete.map(|specification| specification.trim_matches([' ', '\t', ',', ';', '"']).to_owned()));
        table.rows().try_for_each(|row| self.add_row(row?))
    }

    fn add_row(&mut self, row: Row) -> Result<(), Problem> {
        let [id, needs, weight, text] = COLUMNS.map(|column| row.cell(column).unwrap_or_default().to_owned());
        let optional: Vec<_> = Applicability::COLUMNS.iter().filter_map(|name| Some((name, row.cell(name)?))).collect();
        let at = row.at.clone();
        if !id.contains('/') || id.contains(char::is_whitespace) {
            return Err(Problem::new(&at, format!("`{id}` is not a requirement ID such as `24.379/9.2.2/publish`")));
        }
        let node = |word: String| Node { at: at.clone(), value: Value::Text(word.to_lowercase()) };
        // A table without a column leaves that part of a known row as it is.
        let mut applicability = self.get(&id).map(|known| known.applicability.clone()).unwrap_or_default();
        optional.iter().try_for_each(|(column, cell)| applicability.read(column, cell, &at))?;
        let (needs, weight) = (from_node(&node(needs))?, from_node(&node(weight))?);
        let claims =
            [weight == Weight::Internal, applicability.untested.is_some(), !applicability.proved_by.is_empty()];
        if !optional.is_empty() && claims.into_iter().filter(|holds| *holds).count() > 1 {
            return Err(Problem::new(&at, "a row can be only one of `internal`, `untested` and `proved-by` rules"));
        }
        let requirement = Requirement { id, needs, weight, text, applicability };
        let is_built_in = Arc::make_mut(&mut self.replaceable).remove(&requirement.id);
        match Arc::make_mut(&mut self.index).get_mut(&requirement.id) {
            Some((known, _)) if self.rows[*known] == requirement => {}
            Some((known, first)) if is_built_in && is_copy(&at) => {
                Arc::make_mut(&mut self.rows)[*known] = requirement;
                *first = at;
            }
            Some((_, first)) => {
                return Err(Problem::new(&at, format!("`{}` is already defined, at {first}", requirement.id)));
            }
            None => self.push(requirement, at),
        }
        Ok(())
    }

    fn push(&mut self, row: Requirement, at: Position) {
        Arc::make_mut(&mut self.index).insert(row.id.clone(), (self.rows.len(), at));
        Arc::make_mut(&mut self.rows).push(row);
    }

    /// Adds the rows of another suite. Those that both have must be the same.
    pub fn take_in(&mut self, other: &Self) -> Result<(), Problem> {
        for (row, at) in other.rows.iter().map(|row| (row, &other.index[&row.id].1)) {
            match self.index.get(&row.id) {
                Some((known, _)) if self.rows[*known] == *row => {}
                Some((_, first)) => {
                    return Err(Problem::new(at, format!("`{}` is defined otherwise at {first}", row.id)));
                }
                None => self.push(row.clone(), at.clone()),
            }
        }
        self.complete.extend(other.complete.iter().cloned());
        Ok(())
    }

    pub fn get(&self, id: &str) -> Option<&Requirement> {
        self.index.get(id).map(|(row, _)| &self.rows[*row])
    }

    /// Where a row is written.
    pub fn place_of(&self, id: &str) -> Option<&Position> {
        self.index.get(id).map(|(_, at)| at)
    }

    /// Like `get`, for an ID that was written at `at`.
    pub fn find(&self, id: &str, at: &Position) -> Result<&Requirement, Problem> {
        self.get(id).ok_or_else(|| Problem::unknown(at, "requirement", id, self.iter().map(|row| &row.id)))
    }

    pub fn iter(&self) -> std::slice::Iter<'_, Requirement> {
        self.rows.iter()
    }
}

/// A column of the user's own is passed over, but a misspelt one of ours would lose what it says.
fn check_columns(table: &Table) -> Result<(), Problem> {
    for (index, name) in table.columns.iter().enumerate() {
        let is_ours = COLUMNS.contains(&name.as_str()) || Applicability::COLUMNS.contains(&name.as_str());
        if is_ours && table.columns[..index].contains(name) {
            return Err(Problem::new(&table.at, format!("the column `{name}` is there twice")));
        }
        let is_near = |ours: &&str| strsim::osa_distance(ours, name) == 1 && !table.columns.iter().any(|it| it == ours);
        if let Some(meant) = Applicability::COLUMNS.into_iter().find(is_near).filter(|_| !is_ours) {
            return Err(Problem::new(&table.at, format!("unknown column `{name}`")).did_you_mean(meant));
        }
    }
    Ok(())
}

fn is_copy(at: &Position) -> bool {
    Path::new(&*at.file).file_name().is_some_and(|name| sources::BUILT_IN.get_file(name).is_some())
}

#[cfg(test)]
mod tests {
    use super::*;

    const HEADER: &str = "id\tneeds\tweight\trequirement\n";

    #[test]
    fn a_folder_adds_rows_as_a_spreadsheet_saves_them() {
        let folder = tempfile::tempdir().unwrap();
        let saved =
            format!("\u{FEFF}{HEADER}acme/1\tlmr\twarns\t\"Says \"\"hi\"\"\"\t\n\t\t\t\n").replace('\n', "\r\n");
        std::fs::write(folder.path().join("requirements-acme.tsv"), saved).unwrap();
        std::fs::write(
            folder.path().join("requirements.tsv"),
            sources::BUILT_IN.get_file("requirements.tsv").unwrap().contents(),
        )
        .unwrap();
        let catalogue = Catalogue::with_tables(&sources::tables_in(folder.path())).unwrap();
        let added = Requirement {
            id: "acme/1".into(),
            needs: Needs::Lmr,
            weight: Weight::Warns,
            text: "Says \"hi\"".into(),
            applicability: Applicability::default(),
        };
        assert_eq!(catalogue.iter().skip(Catalogue::built_in().iter().len()).collect::<Vec<_>>(), [&added]);
        assert_eq!(catalogue.get("24.883/112.1.3.2/1b-ii").unwrap().weight, Weight::Internal);
    }

    #[test]
    fn a_table_of_four_columns_can_repeat_a_row_that_has_more() {
        let known = Catalogue::built_in().get("29.380/13.3.4/floor-protected").unwrap();
        assert!(!known.applicability.roles.is_empty());
        let mut catalogue = Catalogue::built_in().clone();
        catalogue.add("r.tsv", &format!("{HEADER}{}\twire\tfails\t{}", known.id, known.text)).unwrap();
        assert_eq!(catalogue.get(&known.id), Some(known));
        assert_eq!(Vec::from_iter(catalogue.complete), ["29.380"]);
    }

    #[test]
    fn a_slip_in_an_optional_column_is_refused() {
        for (columns, cells, wanted) in [
            ("role", "controlling", "r.tsv:1:1: unknown column `role`"),
            ("roles\troles", "", "is there twice"),
            ("roles", "controling", "did you mean `controlling`?"),
            ("roles", "controlling\tdual-floor", "r.tsv:2:1: this row has more cells than the heading"),
            ("applies", "dual-flor", "did you mean `dual-floor`?"),
            ("fails-under", "server-procedure", "did you mean `server-procedures`?"),
            ("applies", "T9 < T3", "unknown timer `T9`"),
            ("applies", "T8 < C7", "compares a time with a count"),
            ("untested\tproved-by", "no tool\tdialog.cseq", "only one of"),
        ] {
            let table = format!("{}\t{columns}\na/1\twire\tfails\tx\t{cells}", HEADER.trim_end());
            let refusal = Catalogue::default().add("r.tsv", &table).unwrap_err().to_string();
            assert!(refusal.contains(wanted), "{refusal}");
        }
    }

    #[test]
    fn a_duty_by_analogy_fails_only_a_device_that_has_taken_it_on() {
        let row = Catalogue::built_in().get("24.379/6.3.3.1.15/both-indicators").unwrap();
        let all = Profile::from_tree(yaml::parse("lab.yaml", "features: all").unwrap(), Path::new("")).unwrap();
        let weights = [Profile::default(), all, Profile::reference()].map(|profile| row.weight_under(&profile));
        assert_eq!(weights, [Weight::Warns, Weight::Warns, Weight::Fails]);
    }

    #[test]
    fn a_bad_row_is_refused_with_its_line() {
        let refusal = |text: String| Catalogue::built_in().clone().add("r.tsv", &text).unwrap_err().to_string();
        assert!(refusal("id,needs,requirement".into()).starts_with("r.tsv:1:1: the first row must name"));
        assert!(refusal(format!("{HEADER}\na/1 wire fails x")).starts_with("r.tsv:3:1: this row has no `needs`"));
        assert!(refusal(format!("{HEADER}a/1\twire\tfail\tx")).ends_with("did you mean `fails`?"));
        assert!(
            refusal(format!("{HEADER}23.283/10.5.4/1\tlmr\twarns\tx")).contains("is already defined, at testcases/")
        );
    }
}
