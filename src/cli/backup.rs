//! `wearlab backup`

use std::path::PathBuf;

use super::{Context, Exit};
use crate::base::error::{Result, refused};
use crate::records::restore::back_up;

/// Make a consistent copy of the database, even while a watcher writes to it
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wearlab backup backups/2026-01-31.db")]
pub struct Args {
    /// A file that does not exist yet
    file: PathBuf,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Exit> {
    let store = context.read()?;
    if args.file.exists() {
        return Err(refused!("{} exists, and a backup replaces nothing; name a new file", args.file.display()));
    }
    back_up(&store, &args.file)?;
    context.log.info(None, &format!("wrote {}", args.file.display()));
    Ok(Exit::Done)
}
