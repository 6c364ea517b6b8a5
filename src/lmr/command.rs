//! LMR control through a program: one run for each action, JSON in and JSON out.

use std::io;
use std::path::{Path, PathBuf};
use std::process::Stdio;

use tokio::io::{AsyncRead, AsyncReadExt, AsyncWriteExt};
use tokio::process::Command;

use super::error::{BadReply, NoAdapter};
use super::reply::excerpt;
use super::{Action, ControlError, MAX_MESSAGE_BYTES, Reply};

pub(super) struct Program {
    path: PathBuf,
    arguments: Vec<String>,
    folder: PathBuf,
}

impl Program {
    pub fn new(command: &[String], folder: &Path) -> Option<Self> {
        let (name, arguments) = command.split_first()?;
        // Systems differ on which folder a relative program is looked for in.
        let has_folder = Path::new(name).components().count() > 1;
        let path = if has_folder { std::path::absolute(folder.join(name)).ok()? } else { name.into() };
        Some(Self { path, arguments: arguments.to_vec(), folder: folder.to_owned() })
    }

    pub async fn perform(&self, action: &Action) -> Result<Reply, ControlError> {
        let mut child = Command::new(&self.path)
            .args(&self.arguments)
            .current_dir(&self.folder)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .kill_on_drop(true)
            .spawn()
            .map_err(|error| match self.arguments.is_empty() && self.path.to_string_lossy().contains(' ') {
                true => NoAdapter::UnsplitCommand(self.path.clone(), error),
                false => NoAdapter::Program(self.path.clone(), error),
            })?;
        let (input, mut output, mut complaints) = (child.stdin.take(), Vec::new(), Vec::new());
        let feed = async {
            if let Some(mut input) = input {
                // A program may reply without reading, which is no fault.
                let _ = input.write_all(format!("{}\n", action.to_json()).as_bytes()).await;
            }
            Ok(())
        };
        let (stdout, stderr) = (child.stdout.take(), child.stderr.take());
        let status = match tokio::try_join!(feed, read(stdout, &mut output), read(stderr, &mut complaints)) {
            Ok(_) => child.wait().await,
            Err(error) => Err(error),
        };
        let status = status.map_err(|error| BadReply::Output(self.path.clone(), error))?;
        match Reply::parse(&output) {
            reply if status.success() => reply.map_err(ControlError::BadReply),
            Ok(reply @ (Reply::Error(_) | Reply::Unsupported(_))) => Ok(reply),
            _ => {
                let complaints = String::from_utf8_lossy(&complaints);
                let last_words = excerpt(complaints.trim_end().lines().last().unwrap_or("it said nothing"));
                Err(BadReply::Exit { program: self.path.clone(), status, last_words }.into())
            }
        }
    }
}

async fn read(stream: Option<impl AsyncRead + Unpin>, bytes: &mut Vec<u8>) -> io::Result<()> {
    if let Some(stream) = stream {
        stream.take(MAX_MESSAGE_BYTES as u64 + 1).read_to_end(bytes).await?;
    }
    if bytes.len() > MAX_MESSAGE_BYTES {
        return Err(io::Error::other(format!("its output passes the limit of {} MiB", MAX_MESSAGE_BYTES >> 20)));
    }
    Ok(())
}
