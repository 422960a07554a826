//! `wearlab diff`

use super::{Context, Exit, print};
use crate::error::Result;
use crate::results::Level;
use crate::results::diff::{Diff, InputChange, ValueChange};
use crate::variant::name_of;

const MOST_RESULTS: usize = 60;

/// Show what changed between two revisions: inputs by cell, then results and conclusions
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  wearlab diff ptfe-on-steel\n  wearlab diff ptfe-on-steel 1 3 --json")]
pub struct Args {
    study: String,
    /// The earlier revision [default: the one before the latest]
    a: Option<u32>,
    /// The later revision [default: the latest]
    b: Option<u32>,
}

fn input(change: &InputChange) -> Vec<String> {
    let shown = |value: &Option<Level>| value.as_ref().map_or("-".to_owned(), ToString::to_string);
    let place =
        [Some(&change.source), change.location.as_ref()].into_iter().flatten().cloned().collect::<Vec<_>>().join(" ");
    vec![
        place,
        change.of.clone().unwrap_or_default(),
        change.quantity.clone(),
        format!("{} → {} {}", shown(&change.old), shown(&change.new), change.unit),
    ]
}

fn value(change: &ValueChange) -> Vec<String> {
    vec![
        change.list.clone(),
        change.row.clone(),
        change.field.clone(),
        format!("{} → {}", print::cell(&change.old), print::cell(&change.new)),
    ]
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Exit> {
    let store = context.read()?;
    let later = store.find(&args.study, args.b)?;
    let earlier = store.find(&args.study, Some(args.a.unwrap_or(later.number.max(2) - 1)))?;
    let diff = Diff::between(&store.results(&earlier)?, &store.results(&later)?);
    let (settings, version) = (earlier.settings_sha256 != later.settings_sha256, earlier.version != later.version);
    if context.json {
        let mut json = serde_json::json!({ "study": later.study, "a": earlier.number, "b": later.number, "changed_settings": settings, "changed_version": version });
        serde_json::to_value(&diff)?
            .as_object()
            .into_iter()
            .flatten()
            .for_each(|(key, value)| json[key] = value.clone());
        return print::json(&json).map(|()| Exit::Done);
    }
    let mut lines = vec![format!("{}, revision {} → {}", later.study, earlier.number, later.number)];
    lines.extend(settings.then(|| "The lab's settings changed.".to_owned()));
    lines.extend(version.then(|| format!("The version changed from {} to {}.", earlier.version, later.version)));
    let signed = [("+", &diff.findings_added), ("-", &diff.findings_removed)];
    let more = (diff.results.len() > MOST_RESULTS)
        .then(|| vec![format!("and {} more; --json gives them all", diff.results.len() - MOST_RESULTS)]);
    let parts: [(&str, Vec<Vec<String>>); 5] = [
        ("Files", diff.files.iter().map(|file| vec![file.path.clone(), name_of(file.change)]).collect()),
        ("Inputs", diff.inputs.iter().map(input).collect()),
        ("Results", diff.results.iter().take(MOST_RESULTS).map(value).collect()),
        ("Conclusions", diff.conclusions.iter().map(value).collect()),
        (
            "Findings",
            signed
                .iter()
                .flat_map(|(sign, findings)| findings.iter().map(move |finding| vec![format!("{sign} {finding}")]))
                .collect(),
        ),
    ];
    for (title, rows) in parts {
        lines.extend([String::new(), if rows.is_empty() { format!("{title}: no change") } else { title.to_owned() }]);
        lines.extend(print::table(&rows, 2));
        lines.extend(
            more.iter().filter(|_| title == "Results").flat_map(|more| print::table(std::slice::from_ref(more), 2)),
        );
    }
    print::lines(lines).map(|()| Exit::Done)
}
