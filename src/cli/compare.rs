//! `wearlab compare`

use std::path::PathBuf;

use super::list::FilterArgs;
use super::{Context, Exit, print};
use crate::analysis::across::{self, Dated};
use crate::error::{Result, refused};
use crate::pipeline::lab::Lab;
use crate::report;
use crate::results::Results;

/// Compare studies in one PDF: wear and friction side by side, and a material over time
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  wearlab compare ptfe-2025 ptfe-2026\n  wearlab compare --material PTFE --since 2024-01-01 --output ptfe.pdf"
)]
pub struct Args {
    /// The studies to compare [default: all that pass the filter]
    studies: Vec<String>,
    #[command(flatten)]
    filter: FilterArgs,
    /// The PDF to write
    #[arg(short, long, value_name = "FILE", default_value = "comparison.pdf")]
    output: PathBuf,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Exit> {
    let (store, lab) = (context.read()?, Lab::load(&context.config)?);
    let mut revisions = args.filter.select(&store, &args.studies)?;
    if revisions.len() < 2 {
        return Err(refused!(
            "a comparison needs two studies or more, and {} match; `wearlab list` shows them",
            revisions.len()
        ));
    }
    revisions.sort_by_key(|revision| (revision.date(), revision.created_at));
    let mut studies = Vec::new();
    for revision in &revisions {
        let study = revision.study.clone();
        let Results { revision: number, status, specimens, mut runs, .. } = store.results(revision)?;
        runs.iter_mut().for_each(|run| run.curve = Vec::new());
        studies.push(Dated {
            results: Results { study, revision: number, status, specimens, runs, ..Results::default() },
            date: revision.date(),
        });
    }
    let compared = across::compare(&studies, lab.settings.limits.pairwise_tests);
    for pair in compared.mismatches.iter().take(10) {
        context.log.warn(
            None,
            &format!("{} and {} share no test conditions, so were not tested against each other", pair.a, pair.b),
        );
    }
    let document = report::comparison(&compared, &studies, &lab.settings, &jiff::ZonedDateTime::now());
    context
        .write(&args.output, &report::render(document, &lab.report_assets()).map_err(|error| refused!("{error}"))?)?;
    if context.json {
        print::json(&compared)?;
    }
    Ok(Exit::Done)
}
