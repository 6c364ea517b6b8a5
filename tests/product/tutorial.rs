//! Does what docs/tutorial.md tells its reader to do.

use std::fs;

use crate::support::{iwftest, project, ran};

#[test]
fn every_example_does_what_the_page_says() {
    let folder = tempfile::tempdir().unwrap();
    let page = fs::read_to_string(project("docs/tutorial.md")).unwrap().replace("\r\n", "\n");
    let mut commands = 0;
    for (language, block) in page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap()) {
        match language {
            // The first line names the file.
            "yaml" | "tsv" => {
                let (name, text) = block.strip_prefix("# ").unwrap().split_once('\n').unwrap();
                let path = folder.path().join(name);
                fs::create_dir_all(path.parent().unwrap()).unwrap();
                fs::write(path, text).unwrap();
            }
            // Each command is followed by excerpts of its output.
            "console" => {
                for session in block.split("$ iwftest ").skip(1) {
                    let (command, excerpts) = session.split_once('\n').unwrap();
                    let (arguments, code) = command.split_once("# exits with ").unwrap_or((command, "0"));
                    let done = ran(iwftest().args(arguments.split_whitespace()).current_dir(&folder));
                    excerpts.lines().fold(done.exits(code.parse().unwrap()), |done, excerpt| done.says(excerpt));
                    commands += 1;
                }
            }
            other => assert_eq!(other, "sh"),
        }
    }
    assert_eq!(commands, page.matches("\n$ ").count());
    assert!(folder.path().join("first/report.html").is_file());
}
