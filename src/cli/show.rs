//! `wearlab show`

use serde_json::json;

use super::describe::{self, Detail};
use super::{Context, Exit, print};
use crate::base::error::{Result, refused};
use crate::base::origin::Location;
use crate::model::results::Input;
use crate::model::results::derivations::{self, Explanation};
use crate::model::study::IdKey;
use crate::records::replay;
use crate::records::store::{Revision, Store};

/// Show a stored result, or trace one specimen's results to their cells and formulas
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  wearlab show ptfe-on-steel\n  wearlab show ptfe-on-steel --revision 1 --json\n  wearlab show ptfe-on-steel --specimen PR-10"
)]
pub struct Args {
    study: String,
    /// [default: the latest]
    #[arg(long, value_name = "N")]
    revision: Option<u32>,
    /// The id of a specimen, a run or a gear case
    #[arg(long, value_name = "ID")]
    specimen: Option<String>,
}

fn input_row(input: &Input) -> Vec<String> {
    let value = input.value.as_ref().map_or("unusable".to_owned(), ToString::to_string);
    vec![
        input.quantity.to_string(),
        format!("{value} {}", input.unit),
        input.source.to_string(),
        input.location.as_ref().map(Location::to_string).unwrap_or_default(),
    ]
}

fn step_lines(steps: &[Explanation<'_>]) -> Vec<String> {
    let mut lines = Vec::new();
    for of_subject in steps.chunk_by(|one, next| one.subject == next.subject) {
        lines.extend([String::new(), of_subject[0].subject.clone()]);
        for step in of_subject {
            lines.push(format!("  {} = {}    {}", step.quantity, print::cell(&step.value.into()), step.formula));
            lines.extend(print::table(&step.inputs.iter().copied().map(input_row).collect::<Vec<_>>(), 6));
        }
    }
    lines
}

fn show_derivations(id: &str, store: &Store, revision: &Revision, as_json: bool) -> Result<()> {
    let key = IdKey::new(id);
    let results = store.results(revision)?;
    let study = &results.study;

    let recomputed;
    let steps = if derivations::are_lacking(&key, &results) {
        recomputed = replay::results(store, revision)?;
        derivations::explain_by_recomputing(&key, &results, &recomputed)
    } else {
        derivations::explain(&key, &results)
    };
    let specimens: Vec<_> = results.specimens.iter().filter(|specimen| IdKey::new(&specimen.id) == key).collect();
    if steps.is_empty() && specimens.is_empty() {
        return Err(refused!("`{study}` has no specimen, run or gear case `{id}`; `wearlab show` lists them"));
    }

    let mut findings: Vec<_> = results.findings.iter().collect();
    findings.retain(|finding| finding.specimen.as_deref().is_some_and(|own| IdKey::new(own) == key));
    if as_json {
        let revision = results.revision;
        return print::json(
            &json!({ "study": study, "revision": revision, "specimens": specimens, "trace": steps, "findings": findings }),
        );
    }

    let mut lines = vec![format!("{study}, revision {}", results.revision.unwrap_or(0))];
    lines.extend(step_lines(&steps));
    for finding in findings {
        lines.extend([String::new(), finding.to_string()]);
    }
    print::lines(lines)
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Exit> {
    let store = context.read()?;
    let revision = store.find(&args.study, args.revision)?;
    match &args.specimen {
        Some(id) => show_derivations(id, &store, &revision, context.json)?,
        None if context.json => print::document(&store.document(&revision)?)?,
        None => describe::print(&store.document(&revision)?, Detail::Results)?,
    }
    Ok(Exit::Done)
}
