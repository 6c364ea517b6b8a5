//! Loads a whole suite, and reports every bad file rather than the first.

use std::{
    collections::{BTreeMap, HashMap},
    fmt,
    path::Path,
    sync::Arc,
};

use sha2::{Digest, Sha256};

use super::{
    case::{self, Case, Fragment, Setting},
    cast::Cast,
    fixtures::Fixtures,
    library::Library,
    profile::Profile,
    requirements::Catalogue,
    sources::{self, Source},
    yaml::{self, Node, Position, Problem},
};

pub struct Suite {
    pub cases: Vec<Arc<Case>>,
    pub catalogue: Catalogue,
    /// SHA-256 over the names and texts of the files.
    pub digest: String,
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
            return Self::build(
                &sources::built_in(|_| true),
                Vec::new(),
                Catalogue::built_in().clone(),
                Fixtures::default(),
                profile,
            );
        };
        let folder =
            if path.is_dir() { path } else { path.parent().filter(|parent| *parent != "").unwrap_or(".".as_ref()) };
        let (own, beside) = match path.is_dir() {
            true => (sources::in_folder(folder)?, Vec::new()),
            false => (vec![sources::read(path, folder)?], sources::fragments_beside(path, folder)),
        };
        let built_in = sources::built_in(|path| path.starts_with("fragments"));
        Self::build(
            &own,
            beside.into_iter().chain(built_in).collect(),
            Catalogue::with_folder(folder)?,
            Fixtures::for_cases_in(folder),
            profile,
        )
    }

    /// The cases of one file that is built into the program, and uses no fragment.
    pub fn of_text(name: &str, text: &str, profile: &Profile) -> Result<Self, Problems> {
        let source = Source { path: name.to_owned(), name: name.to_owned(), text: text.to_owned() };
        Self::build(&[source], Vec::new(), Catalogue::default(), Fixtures::default(), profile)
    }

    /// Of the `borrowed` files only fragments are taken, the first of each name.
    fn build(
        own: &[Source],
        borrowed: Vec<Source>,
        catalogue: Catalogue,
        fixtures: Fixtures,
        profile: &Profile,
    ) -> Result<Self, Problems> {
        let mut library =
            Library { catalogue, fixtures, own_fragments: BTreeMap::new(), built_in_fragments: BTreeMap::new() };
        for fragment in borrowed.iter().filter_map(|source| Fragment::read(&parse(source).ok()?).ok()) {
            library.built_in_fragments.entry(fragment.name.clone()).or_insert(fragment);
        }
        let mut problems = Vec::new();
        let mut files = Vec::new();
        for source in own.iter().filter(|source| !source.is_catalogue()) {
            let sorted = parse(source).and_then(|file| match file.get("fragment") {
                Some(_) => add_fragment(&mut library.own_fragments, Fragment::read(&file)?),
                None => {
                    files.push(file);
                    Ok(())
                }
            });
            problems.extend(sorted.err());
        }
        let cases = compile(&files, &library, profile, &mut problems);
        if !problems.is_empty() {
            return Err(Problems(problems));
        }
        Ok(Self { cases, catalogue: library.catalogue, digest: digest(own) })
    }
}

fn parse(source: &Source) -> Result<Node, Problem> {
    let file = yaml::parse(&source.path, &source.text)?;
    if matches!(file.value, yaml::Value::Null) {
        return Err(Problem::new(&file.at, "the file is empty").hint("write a case in it, or remove it"));
    }
    file.check_format(case::FORMAT).map(|()| file)
}

fn add_fragment(fragments: &mut BTreeMap<String, Fragment>, fragment: Fragment) -> Result<(), Problem> {
    if let Some(earlier) = fragments.get(&fragment.name) {
        let cause = format!("fragment `{}` is also defined at {}", fragment.name, earlier.at);
        return Err(Problem::new(&fragment.at, cause).hint("rename one of them"));
    }
    fragments.insert(fragment.name.clone(), fragment);
    Ok(())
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
                for case in variants {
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

fn digest(sources: &[Source]) -> String {
    let mut hash = Sha256::new();
    for text in sources.iter().flat_map(|source| [&source.name, &source.text]) {
        hash.update(text);
        hash.update([0]);
    }
    hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}
