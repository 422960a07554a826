//! `wearlab report`

use std::path::PathBuf;

use super::{Context, Exit};
use crate::base::error::Result;

/// Write a stored report: the PDF as it was issued, or else its draft
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wearlab report ptfe-on-steel --revision 1 --output first.pdf")]
pub struct Args {
    study: String,
    /// [default: the latest]
    #[arg(long, value_name = "N")]
    revision: Option<u32>,
    /// The file to write, or - for standard output [default: <study>-r<N>.pdf]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Exit> {
    let store = context.read()?;
    let revision = store.find(&args.study, args.revision)?;
    let default = || revision.numbered_file().into();
    context.write(&args.output.clone().unwrap_or_else(default), &store.bytes(revision.report())?)?;
    Ok(Exit::Done)
}
