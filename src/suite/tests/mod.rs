mod bounds;
mod folders;
mod slips;

use tempfile::TempDir;

use super::{Suite, profile::Profile};

fn of_case(text: &str) -> Result<Suite, String> {
    let loaded = Suite::of_text("c.yaml", &format!("id: c\npurpose: p\n{text}\n"), &Profile::reference());
    loaded.map_err(|problems| problems.to_string())
}

fn folder_with(files: &[(&str, &[u8])]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }
    folder
}

/// `name` is a file in the folder, or nothing for all of it.
fn load(folder: &TempDir, name: &str) -> Result<Suite, String> {
    Suite::load(Some(&folder.path().join(name)), &Profile::reference()).map_err(|problems| problems.to_string())
}

fn warnings(suite: &Suite) -> String {
    suite.warnings.iter().map(|warning| format!("{warning}\n")).collect()
}
