//! Scoring with a program of the user's, which is how POLQA (ITU-T P.863) is reached.

use std::io;
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::Duration;

use regex_lite::Regex;
use tokio::io::{AsyncRead, AsyncReadExt};
use tokio::process::Command;

use crate::mask::Mask;

/// The most that is read of each of the program's outputs.
const MAX_OUTPUT_BYTES: u64 = 1 << 20;
const MAX_EXCERPT_CHARS: usize = 200;
const MOS_SCALE: std::ops::RangeInclusive<f64> = 1.0..=5.0;

#[derive(Debug, thiserror::Error)]
pub enum ScorerError {
    #[error("it cannot be run: {0}")]
    Io(#[from] io::Error),
    #[error("it did not finish within {0:?}")]
    Timeout(Duration),
    #[error("it printed more than the limit of {} MiB", MAX_OUTPUT_BYTES >> 20)]
    TooMuchOutput,
    #[error("it ended with {0}: {1:?}")]
    Failed(std::process::ExitStatus, String),
    #[error("the pattern finds no score from 1 to 5 in its output, which ends {0:?}")]
    NoScore(String),
}

#[derive(Clone, Debug)]
pub struct Scorer {
    program: PathBuf,
    arguments: Vec<String>,
    folder: PathBuf,
    pattern: Regex,
    timeout: Duration,
    mask: Mask,
}

impl Scorer {
    /// The command runs in `folder` and without a shell; `{reference}` and `{degraded}` in its arguments stand for the
    /// two files. The pattern's first group is the score.
    pub fn new(command: &[String], folder: &Path, pattern: Regex, timeout: Duration) -> Option<Self> {
        let (name, arguments) = command.split_first()?;
        // Systems differ on which folder a relative program is looked for in.
        let has_folder = Path::new(name).components().count() > 1;
        let program = if has_folder { std::path::absolute(folder.join(name)).ok()? } else { name.into() };
        let mask = Mask::of_program(command, folder);
        Some(Self { program, arguments: arguments.to_vec(), folder: folder.to_owned(), pattern, timeout, mask })
    }

    /// The score for two WAV files.
    pub async fn score(&self, reference: &[u8], degraded: &[u8]) -> Result<f64, ScorerError> {
        let files = tempfile::Builder::new().prefix("iwftest-").tempdir()?;
        let paths = ["reference.wav", "degraded.wav"].map(|name| files.path().join(name));
        tokio::fs::write(&paths[0], reference).await?;
        tokio::fs::write(&paths[1], degraded).await?;
        let [reference, degraded] = paths.each_ref().map(|path| path.to_string_lossy());
        let fill = |argument: &String| argument.replace("{reference}", &reference).replace("{degraded}", &degraded);
        let output = self.output(self.arguments.iter().map(fill).collect());
        let output =
            tokio::time::timeout(self.timeout, output).await.map_err(|_| ScorerError::Timeout(self.timeout))??;
        let score =
            self.pattern.captures(&output).and_then(|groups| groups.get(1)?.as_str().replace(',', ".").parse().ok());
        score.filter(|score| MOS_SCALE.contains(score)).ok_or_else(|| ScorerError::NoScore(self.last_line(&output)))
    }

    fn last_line(&self, text: &str) -> String {
        let text = self.mask.text(text);
        text.trim_end().lines().last().unwrap_or_default().chars().take(MAX_EXCERPT_CHARS).collect()
    }

    async fn output(&self, arguments: Vec<String>) -> Result<String, ScorerError> {
        let mut command = Command::new(&self.program);
        command.args(arguments).current_dir(&self.folder).kill_on_drop(true);
        let mut child = command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        let (output, complaints) = tokio::try_join!(read(child.stdout.take()), read(child.stderr.take()))?;
        match child.wait().await? {
            status if status.success() => Ok(output),
            status => Err(ScorerError::Failed(status, self.last_line(&format!("{output}\n{complaints}")))),
        }
    }
}

async fn read(stream: Option<impl AsyncRead + Unpin>) -> Result<String, ScorerError> {
    let mut bytes = Vec::new();
    if let Some(stream) = stream
        && stream.take(MAX_OUTPUT_BYTES + 1).read_to_end(&mut bytes).await? as u64 > MAX_OUTPUT_BYTES
    {
        return Err(ScorerError::TooMuchOutput);
    }
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// The programs here are stand-ins that print a fixed number. None of them is POLQA.
#[cfg(all(test, unix))]
mod tests {
    use super::*;

    async fn stand_in(command: &[&str], timeout: Duration) -> Result<f64, ScorerError> {
        let command: Vec<_> = command.iter().map(ToString::to_string).collect();
        let scorer =
            Scorer::new(&command, Path::new("."), Regex::new(r"MOS-LQO:\s*([0-9.,]+)").unwrap(), timeout).unwrap();
        scorer.score(b"MOS-LQO: ", b"3,25").await
    }

    const AMPLE: Duration = Duration::from_secs(60);

    #[tokio::test]
    async fn the_stand_in_gets_both_files_and_its_score_is_read() {
        assert_eq!(stand_in(&["cat", "{reference}", "{degraded}"], AMPLE).await.unwrap(), 3.25);
    }

    #[tokio::test]
    async fn no_shell_sees_the_arguments() {
        assert!(matches!(stand_in(&["echo", "MOS-LQO: $(echo 4)"], AMPLE).await, Err(ScorerError::NoScore(_))));
    }

    #[tokio::test]
    async fn a_stand_in_that_fails_gives_no_score() {
        assert!(matches!(stand_in(&["no-such-scorer"], AMPLE).await, Err(ScorerError::Io(_))));
        assert!(matches!(stand_in(&["echo", "MOS-LQO: 9"], AMPLE).await, Err(ScorerError::NoScore(_))));
        assert!(matches!(
            stand_in(&["sh", "-c", "echo MOS-LQO: 4; exit 2"], AMPLE).await,
            Err(ScorerError::Failed(..))
        ));
        assert!(matches!(stand_in(&["yes"], AMPLE).await, Err(ScorerError::TooMuchOutput)));
        assert!(matches!(stand_in(&["sleep", "60"], Duration::from_millis(50)).await, Err(ScorerError::Timeout(_))));
    }
}
