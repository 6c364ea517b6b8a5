//! Loads a whole suite, and reports every bad file rather than the first.

use std::{
    collections::HashMap,
    fmt,
    path::Path,
    sync::{Arc, LazyLock},
};

use sha2::{Digest, Sha256};

use super::{
    case::{self, Case, Contract, Fragment, MediaStep, Setting, Step, StepKind},
    cast::Cast,
    fixtures::Fixtures,
    library::{Fragments, Library},
    origin::Origin,
    profile::{Feature, Profile},
    requirements::Catalogue,
    shipped,
    sources::{self, Folder, SuiteFile},
    yaml::{self, Node, Position, Problem},
};
use crate::wire::hex;

pub struct Suite {
    pub cases: Vec<Arc<Case>>,
    pub catalogue: Catalogue,
    pub contracts: Arc<[Contract]>,
    /// SHA-256 over the cases, fragments, contracts, requirements and fixtures.
    pub digest: String,
    /// One, and another for each suite that was added.
    pub origins: Vec<Origin>,
    pub(super) added_contracts: Vec<Arc<[Contract]>>,
    /// What loads as it is written, but was probably not meant.
    pub warnings: Vec<Problem>,
}

#[derive(Debug)]
pub struct Problems(pub Vec<Problem>);

impl fmt::Display for Problems {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.iter().map(Problem::to_string).collect::<Vec<_>>().join("\nerror: "))
    }
}

impl From<Problem> for Problems {
    fn from(problem: Problem) -> Self {
        Self(vec![problem])
    }
}

impl Suite {
    /// The cases in a folder or in one file; without a path, the built-in ones.
    pub fn load(path: Option<&Path>, profile: &Profile) -> Result<Self, Problems> {
        let Some(path) = path else {
            let files = sources::built_in();
            let read: Vec<_> = files.iter().filter(|source| !source.name.starts_with("fragments/")).collect();
            let mut library = Library::new(Catalogue::built_in().clone(), Fixtures::default());
            return Ok(Self::build(&read, &[], &mut library, profile)?.sealed(None, library, files.iter()));
        };
        let folder =
            if path.is_dir() { path } else { path.parent().filter(|parent| *parent != "").unwrap_or(".".as_ref()) };
        let (Folder { files, passed_over }, beside, tables) = match path.is_dir() {
            true => (Folder::read(folder)?, Vec::new(), Vec::new()),
            false => (
                Folder { files: vec![sources::read(path, folder)?], passed_over: Vec::new() },
                sources::fragments_beside(path, folder),
                sources::tables_in(folder),
            ),
        };
        let tables = files.iter().chain(&tables).filter(|source| source.is_catalogue());
        let mut library = Library::new(Catalogue::with_tables(tables)?, Fixtures::for_cases_in(folder));
        let changed = files.iter().chain(&beside).filter(|source| !sources::is_built_in(&source.text));
        library.own_files = changed.map(|source| source.path.clone()).collect();
        let unread = if path.is_dir() { shipped::changed_fragments_above(folder) } else { Vec::new() };
        passed_over.into_iter().chain(unread).for_each(|warning| library.warnings.add(warning));
        let built_in = sources::built_in_under(&["contracts", "fragments"]);
        let contracts = built_in.iter().filter(|source| source.name.starts_with("contracts/"));
        let borrowed: Vec<_> = beside.iter().chain(contracts).collect();
        let suite = Self::build(&Vec::from_iter(&files), &borrowed, &mut library, profile)?;
        // What `export` has written is the built-in suite for as long as nothing in it is changed.
        if path.is_dir() && shipped::is_whole_suite(&files) && library.fixtures.are_as_shipped() {
            return Ok(suite.sealed(None, library, sources::built_in().iter()));
        }
        Ok(suite.sealed(Some(path), library, files.iter().chain(&beside).chain(&built_in)))
    }

    /// The cases of one file that is built into the program. No report names such a suite, so it has no digest.
    pub fn of_text(name: &str, text: &str, profile: &Profile) -> Result<Self, Problems> {
        let source = SuiteFile { path: name.to_owned(), name: name.to_owned(), text: text.to_owned(), flaw: None };
        let mut library = Library::new(Catalogue::built_in().clone(), Fixtures::default());
        library.own_files.insert(name.to_owned());
        Self::build(&[&source], &[], &mut library, profile)
    }

    /// The contracts that apply where no suite is loaded. Of a profile, only one option bears on them.
    pub fn built_in_contracts(profile: &Profile) -> &'static [Contract] {
        fn compiled(profile: &Profile) -> Arc<[Contract]> {
            let files = sources::built_in_under(&["contracts"]);
            let mut library = Library::new(Catalogue::built_in().clone(), Fixtures::default());
            let suite = Suite::build(&Vec::from_iter(&files), &[], &mut library, profile);
            suite.unwrap_or_else(|problems| panic!("the built-in contracts are broken: {problems}")).contracts
        }
        static USUAL: LazyLock<Arc<[Contract]>> = LazyLock::new(|| compiled(&Profile::default()));
        static STRICT: LazyLock<Arc<[Contract]>> = LazyLock::new(|| compiled(&Profile::reference()));
        if profile.claims(Feature::ServerProcedures) { &STRICT } else { &USUAL }
    }

    /// The `borrowed` files are fragments and contracts, of which the first of each name is taken.
    fn build(
        own: &[&SuiteFile],
        borrowed: &[&SuiteFile],
        library: &mut Library,
        profile: &Profile,
    ) -> Result<Self, Problems> {
        let (mut files, mut contracts, mut problems) = (Vec::new(), Vec::new(), Vec::new());
        let mut broken_fragments = Vec::new();
        let own_files = own.iter().filter(|source| !source.is_catalogue()).map(|source| (source, false));
        for (source, is_borrowed) in own_files.chain(borrowed.iter().map(|source| (source, true))) {
            let sorted = parse(source).and_then(|file| {
                if file.get("contract").is_some() {
                    contracts.push((file, is_borrowed));
                } else if is_borrowed {
                    let fragment = Fragment::read(&file)?;
                    library.fragments.entry(fragment.name.clone()).or_insert(Ok(fragment));
                } else if file.get("fragment").is_some() {
                    let fragment = Fragment::read(&file)?;
                    fragment.warnings.iter().for_each(|warning| library.warnings.add(warning.clone()));
                    problems.extend(add_fragment(&mut library.fragments, fragment).err());
                } else {
                    files.push(file);
                }
                Ok(())
            });
            match (sorted, source.fragment_name()) {
                (Ok(()), _) => {}
                (Err(problem), None) => problems.push(problem),
                (Err(problem), Some(name)) => {
                    broken_fragments.extend((!is_borrowed).then(|| problem.clone()));
                    library.fragments.entry(name.to_owned()).or_insert(Err(problem));
                }
            }
        }
        library.contracts = compile_contracts(&contracts, library, profile, &mut problems);
        let cases = compile(&files, library, profile, &mut problems);
        if !problems.is_empty() || cases.is_empty() && !broken_fragments.is_empty() {
            broken_fragments.retain(|problem| !problems.contains(problem));
            return Err(Problems([problems, broken_fragments].concat()));
        }
        let unused =
            |problem: Problem| Problem { cause: format!("{}; no case uses this fragment", problem.cause), ..problem };
        let never_true = library.comparisons.never_true(|at| library.is_own(at));
        broken_fragments.into_iter().map(unused).chain(never_true).for_each(|warning| library.warnings.add(warning));
        let (catalogue, contracts) = (std::mem::take(&mut library.catalogue), library.contracts.clone());
        let (digest, origins, added_contracts) = Default::default();
        Ok(Self { cases, catalogue, contracts, digest, origins, added_contracts, warnings: library.warnings.take() })
    }

    fn sealed<'s>(
        mut self,
        path: Option<&Path>,
        library: Library,
        sources: impl Iterator<Item = &'s SuiteFile>,
    ) -> Self {
        self.digest = digest(sources, &self.catalogue, library.fixtures);
        Self { origins: vec![Origin::of(&self, path)], ..self }
    }
}

fn parse(source: &SuiteFile) -> Result<Node, Problem> {
    let file = yaml::parse(&source.path, source.decoded()?)?;
    if matches!(file.value, yaml::Value::Null) {
        return Err(Problem::new(&file.at, "the file is empty").hint("write a case in it, or remove it"));
    }
    file.check_format(case::FORMAT).map(|()| file)
}

fn add_fragment(fragments: &mut Fragments, fragment: Fragment) -> Result<(), Problem> {
    if let Some(Ok(earlier)) = fragments.get(&fragment.name) {
        let cause = format!("fragment `{}` is also defined at {}", fragment.name, earlier.at);
        return Err(Problem::new(&fragment.at, cause).hint("rename one of them"));
    }
    fragments.entry(fragment.name.clone()).or_insert(Ok(fragment));
    Ok(())
}

/// A user's contract hides a borrowed one of the same name.
fn compile_contracts(
    files: &[(Node, bool)],
    library: &Library,
    profile: &Profile,
    problems: &mut Vec<Problem>,
) -> Arc<[Contract]> {
    let cast = Cast::new(profile.population.clone());
    let mut contracts: Vec<Contract> = Vec::new();
    for &(ref file, is_borrowed) in files {
        match Contract::read(file, library, Setting { profile, cast: &cast }) {
            Ok(contract) => match contracts.iter().find(|earlier| earlier.name == contract.name) {
                None => contracts.push(Contract { is_borrowed, ..contract }),
                Some(_) if is_borrowed => {}
                Some(earlier) => {
                    let cause = format!("contract `{}` is also defined at {}", contract.name, earlier.at);
                    problems.push(Problem::new(&contract.at, cause).hint("rename one of them, and give it a `kind`"));
                }
            },
            Err(problem) => problems.push(problem),
        }
    }
    contracts.into()
}

fn compile(files: &[Node], library: &Library, profile: &Profile, problems: &mut Vec<Problem>) -> Vec<Arc<Case>> {
    let built_in = Profile::reference();
    let (cast, built_in_cast) = (Cast::new(profile.population.clone()), Cast::new(built_in.population.clone()));
    let (device, built_in) = (Setting { profile, cast: &cast }, Setting { profile: &built_in, cast: &built_in_cast });
    let mut cases = Vec::new();
    // Without case, because IDs become file names.
    let mut taken: HashMap<String, &Position> = HashMap::new();
    for file in files {
        let at = &file.get("id").unwrap_or(file).at;
        match case::cases(file, library, device, built_in) {
            Err(problem) if problems.contains(&problem) => {}
            Err(problem) => problems.push(problem),
            Ok(variants) => {
                for mut case in variants {
                    require_speech(&mut case, profile);
                    if let Some(earlier) = taken.insert(case.id.to_lowercase(), at) {
                        problems.push(
                            Problem::new(at, format!("case `{}` is also defined at {earlier}", case.id))
                                .hint("give one of them another `id`"),
                        );
                    }
                    cases.push(Arc::new(case));
                }
            }
        }
    }
    cases
}

/// A case that talks or listens needs speech without saying so.
fn require_speech(case: &mut Case, profile: &Profile) {
    use MediaStep::{Hear, Sample, Talk};
    let is_speech =
        |step: &Step| matches!(&step.kind, StepKind::Media(step) if matches!(**step, Talk(_) | Hear(_) | Sample(_)));
    if !profile.claims(Feature::Speech) && case.every_step().any(is_speech) {
        case.index.needs.push(Feature::Speech);
        case.not_applicable.get_or_insert_with(|| format!("the profile does not claim {}", Feature::Speech));
    }
}

fn digest<'s>(sources: impl Iterator<Item = &'s SuiteFile>, catalogue: &Catalogue, fixtures: Fixtures) -> String {
    let mut hash = Sha256::new();
    let mut add = |name: &str, content: &[u8]| {
        for piece in [name.as_bytes(), content] {
            hash.update((piece.len() as u64).to_be_bytes());
            hash.update(piece);
        }
    };
    sources.for_each(|source| add(&source.name, source.text.as_bytes()));
    catalogue.iter().for_each(|row| add(&row.id, &serde_json::to_vec(row).unwrap_or_default()));
    fixtures.into_used().for_each(|(name, content)| add(&name, &content));
    hex(&hash.finalize())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn without_speech_only_the_cases_that_talk_or_listen_are_left_out() {
        let profile =
            Profile::from_tree(yaml::parse("lab.yaml", "features: { speech: false }").unwrap(), Path::new("")).unwrap();
        let reason = |last: &str| {
            let case = format!(
                "id: a\npurpose: b\nsteps: [{{ send: INVITE, from: alice, to: ops }}, {{ expect: 200 }}, {last}]"
            );
            Suite::of_text("a.yaml", &case, &profile).ok().unwrap().cases[0].not_applicable.clone()
        };
        assert_eq!(reason("{ send: Floor Request, from: alice }"), None);
        for step in ["{ talk: alice }", "{ any_order: [{ talk: alice }] }"] {
            assert_eq!(reason(step).as_deref(), Some("the profile does not claim speech"));
        }
        assert!(profile.declaration().defect().is_some_and(|defect| defect.contains("speech")));
    }

    #[test]
    fn the_digest_follows_every_file_that_a_lone_case_draws_on() {
        let folder = tempfile::tempdir().unwrap();
        let digest_with = |name: &str, text: &str| {
            std::fs::write(folder.path().join(name), text).unwrap();
            Suite::load(Some(&folder.path().join("case.yaml")), &Profile::reference()).map(|suite| suite.digest).ok()
        };
        let send = "{ send: MESSAGE, from: alice, to: fire, parts: [{ type: text/plain, file: body.txt }] }";
        digest_with("body.txt", "one");
        digest_with("part.yaml", "fragment: answer\nsteps: [{ expect: 200 }]");
        let digests = [
            digest_with("case.yaml", &format!("id: a\npurpose: b\nsteps: [{send}, {{ use: answer }}]")),
            digest_with("body.txt", "two"),
            digest_with("part.yaml", "fragment: answer\nsteps: [{ expect: 403 }]"),
            digest_with("requirements-own.tsv", "id\tneeds\tweight\trequirement\nown/1\twire\tfails\tx"),
        ];
        assert_eq!(digests.iter().flatten().collect::<std::collections::HashSet<_>>().len(), 4);
        assert_eq!(digest_with("notes.txt", "x"), digests[3]);
    }
}
