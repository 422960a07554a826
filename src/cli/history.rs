//! `wearlab history`

use serde::Serialize;

use super::{Context, Exit, print};
use crate::error::Result;
use crate::results::Results;
use crate::results::diff::{Diff, FileChange};
use crate::store::Revision;
use crate::variant::name_of;

/// Show each revision of a study: when, by whom, and what changed
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wearlab history ptfe-on-steel")]
pub struct Args {
    study: String,
}

#[derive(Serialize)]
struct Entry<'a> {
    #[serde(flatten)]
    revision: &'a Revision,
    changed_files: Vec<FileChange>,
    changed_inputs: usize,
    changed_settings: bool,
    changed_version: bool,
}

impl Entry<'_> {
    fn row(&self) -> Vec<String> {
        let revision = self.revision;
        let files = self.changed_files.iter().map(|file| format!("{} {}", file.path, name_of(file.change))).collect();
        let others = [
            (self.changed_inputs > 0 && revision.number > 1)
                .then(|| format!("values changed: {}", self.changed_inputs)),
            self.changed_settings.then(|| "new settings".to_owned()),
            self.changed_version.then(|| "new version".to_owned()),
        ];
        let standing = match &revision.withdrawal {
            Some(withdrawal) => Some(format!(
                "{} by {}, {}: {}",
                name_of(revision.state),
                withdrawal.by,
                withdrawal.on,
                withdrawal.reason
            )),
            None if revision.is_reinstated => Some("stands again".to_owned()),
            None => None,
        };
        let files = Some(crate::wording::Language::default().wording().list(files)).filter(|files| !files.is_empty());
        vec![
            revision.number.to_string(),
            revision.created_at.to_string(),
            revision.created_by.clone(),
            revision.version.clone(),
            name_of(revision.status),
            revision.approval.as_ref().map_or("-".to_owned(), |issue| format!("{}, {}", issue.by, issue.on)),
            files.into_iter().chain(others.into_iter().flatten()).chain(standing).collect::<Vec<_>>().join("; "),
        ]
    }
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Exit> {
    let store = context.read()?;
    let revisions = store.history(&store.find(&args.study, None)?)?;
    let (mut entries, mut earlier) = (Vec::new(), Results::default());
    for (index, revision) in revisions.iter().enumerate() {
        let results = store.results(revision)?;
        let (diff, before) = (Diff::of_inputs(&earlier, &results), &revisions[index.saturating_sub(1)]);
        entries.push(Entry {
            revision,
            changed_files: diff.files,
            changed_inputs: diff.inputs.len(),
            changed_settings: before.settings_sha256 != revision.settings_sha256,
            changed_version: before.version != revision.version,
        });
        earlier = results;
    }
    let header = print::titles(&["revision", "stored", "user", "version", "status", "approved", "changes"]);
    let rows: Vec<_> = [header].into_iter().chain(entries.iter().map(Entry::row)).collect();
    if context.json {
        print::json(&entries)?
    } else {
        print::lines(print::table(&rows, 0))?
    }
    Ok(Exit::Done)
}
