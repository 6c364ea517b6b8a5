//! LMR control through a program: one run for each action, JSON in and JSON out.

use std::io;
use std::path::{Path, PathBuf};
use std::process::Stdio;

use tokio::io::{AsyncRead, AsyncReadExt, AsyncWriteExt};
use tokio::process::Command;

use super::error::{BadReply, NoAdapter};
use super::reply::{excerpt, masked};
use super::{Action, ControlError, MAX_MESSAGE_BYTES, Reply};
use crate::mask::{Mask, command::program_name};

pub(super) struct Program {
    path: PathBuf,
    /// For messages.
    name: String,
    arguments: Vec<String>,
    folder: PathBuf,
    pub mask: Mask,
}

impl Program {
    pub fn new(command: &[String], folder: &Path) -> Option<Self> {
        let (name, arguments) = command.split_first()?;
        // Systems differ on which folder a relative program is looked for in.
        let locate = |name: &str| match Path::new(name).components().count() > 1 {
            true => std::path::absolute(folder.join(name)).ok(),
            false => Some(name.into()),
        };
        let path = locate(name)?;
        let shown = if path.exists() { path.clone() } else { locate(&program_name(name))? };
        let (name, mask) = (shown.display().to_string(), Mask::of_program(command, folder));
        Some(Self { path, name, arguments: arguments.to_vec(), folder: folder.to_owned(), mask })
    }

    pub async fn perform(&self, action: &Action) -> Result<Reply, ControlError> {
        let mut command = Command::new(&self.path);
        command.args(&self.arguments).current_dir(&self.folder).kill_on_drop(true);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        spare_from_ctrl_c(&mut command);
        let mut child = command.spawn().map_err(|error| match self.name.ends_with(" ...") {
            true => NoAdapter::UnsplitCommand(self.name.clone(), error),
            false => NoAdapter::Program(self.name.clone(), error),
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
        let status = status.map_err(|error| BadReply::Output(self.name.clone(), error))?;
        match Reply::parse(&output, &self.mask) {
            reply if status.success() => reply.map_err(ControlError::BadReply),
            Ok(reply @ (Reply::Error(_) | Reply::Unsupported(_))) => Ok(reply),
            _ => {
                let complaints = masked(&complaints, &self.mask);
                let last_words = excerpt(complaints.trim_end().lines().last().unwrap_or("it said nothing"));
                Err(BadReply::Exit { program: self.name.clone(), status, last_words }.into())
            }
        }
    }
}

/// A terminal signals a whole process group. The harness decides what ends, and the command may be its clean-up.
fn spare_from_ctrl_c(command: &mut Command) {
    #[cfg(unix)]
    command.process_group(0);
    #[cfg(windows)]
    {
        const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;
        command.creation_flags(CREATE_NEW_PROCESS_GROUP);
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
