//! `wearlab history`

use serde::Serialize;

use super::{Context, Exit, print};
use crate::base::error::Result;
use crate::base::variant::name_of;
use crate::base::wording::Language;
use crate::model::results::Results;
use crate::model::results::diff::{Diff, FileChange};
use crate::records::store::Revision;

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
    /// What made this revision, and what has become of it.
    fn changes(&self) -> Vec<String> {
        let revision = self.revision;
        let mut changes = Vec::new();
        if !self.changed_files.is_empty() {
            let files = self.changed_files.iter().map(|file| format!("{} {}", file.path, name_of(file.change)));
            changes.push(Language::default().wording().list(files.collect()));
        }
        if self.changed_inputs > 0 && revision.number > 1 {
            changes.push(format!("values changed: {}", self.changed_inputs));
        }
        if self.changed_settings {
            changes.push("new settings".to_owned());
        }
        if self.changed_version {
            changes.push("new version".to_owned());
        }

        if let Some(withdrawal) = &revision.withdrawal {
            changes.push(format!(
                "{} by {}, {}: {}",
                name_of(revision.state),
                withdrawal.by,
                withdrawal.on,
                withdrawal.reason
            ));
        } else if revision.is_reinstated {
            changes.push("stands again".to_owned());
        }
        changes
    }

    fn row(&self) -> Vec<String> {
        let revision = self.revision;
        vec![
            revision.number.to_string(),
            revision.created_at.to_string(),
            revision.created_by.clone(),
            revision.version.clone(),
            name_of(revision.status),
            revision.approval.as_ref().map_or("-".to_owned(), |issue| format!("{}, {}", issue.by, issue.on)),
            self.changes().join("; "),
        ]
    }
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Exit> {
    let store = context.read()?;
    let revisions = store.history(&store.find(&args.study, None)?)?;

    let mut entries = Vec::new();
    let mut earlier = Results::default();
    for (index, revision) in revisions.iter().enumerate() {
        let results = store.results(revision)?;
        let diff = Diff::of_inputs(&earlier, &results);
        let before = &revisions[index.saturating_sub(1)];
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
