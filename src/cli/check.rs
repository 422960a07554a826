//! `wearlab check`

use std::path::PathBuf;

use super::{Context, Exit, describe, print};
use crate::base::error::Result;
use crate::base::finding::Status;
use crate::pipeline::worker::Worker;
use crate::pipeline::{check, lab};

/// Show how a file or a study folder is understood; stores nothing
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  wearlab check inbox/pins/balance.xlsx\n  wearlab check inbox/pins --json")]
pub struct Args {
    /// A file, or the folder of one study
    path: PathBuf,
    /// Print the layout that confirms this reading, to be edited and saved as NAME.layout.toml
    #[arg(long)]
    layout: bool,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Exit> {
    let mut task = check::task(&args.path, lab::settings(&context.config)?, &lab::LabLayouts::load(&context.config)?)?;
    let mut worker = Worker::telling(Some(context.log.file_progress()));
    let product = context.log.with_progress("reading", 1, |_| worker.run(&mut task))?;
    if args.layout {
        print::document(product.synopsis.proposed_layout.trim_end())?;
        return Ok(Exit::Done);
    }
    if context.json {
        print::document(&product.results)?
    } else {
        describe::print(&product.results, describe::Detail::Columns)?
    }
    Ok(Exit::unless(product.synopsis.status == Status::Error))
}
