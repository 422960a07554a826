//! `wearlab list`, and the filter that `compare` and `export` share with it.

use jiff::civil::Date;

use super::{Context, Exit, print};
use crate::base::error::Result;
use crate::base::variant::{name_of, named};
use crate::records::store::{Filter, Revision, State, Store};

/// List the studies in the database
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  wearlab list\n  wearlab list --material ptfe --since 2015-01-01\n  wearlab list --specimen PR-10 --json"
)]
pub struct Args {
    #[command(flatten)]
    filter: FilterArgs,
}

#[derive(clap::Args)]
pub struct FilterArgs {
    /// Part of a material's name
    #[arg(long, value_name = "NAME")]
    material: Option<String>,
    /// Tested on or after this day (stored, where a study states no test date)
    #[arg(long, value_name = "YYYY-MM-DD")]
    since: Option<Date>,
    /// Tested on or before this day
    #[arg(long, value_name = "YYYY-MM-DD")]
    until: Option<Date>,
    /// The state of the latest revision
    #[arg(long, value_parser = ["ok", "review", "error", "draft", "issued", "withdrawn", "retired"])]
    status: Option<String>,
    /// The id of a specimen, run or gear case, in any revision
    #[arg(long, value_name = "ID")]
    specimen: Option<String>,
    /// Part of the name, title, customer, item or other particulars
    #[arg(long)]
    text: Option<String>,
}

impl FilterArgs {
    pub fn filter(&self) -> Filter {
        let status = self.status.as_deref();
        Filter {
            material: self.material.clone(),
            since: self.since,
            until: self.until,
            status: status.and_then(named),
            state: status.and_then(named),
            specimen: self.specimen.clone(),
            text: self.text.clone(),
        }
    }

    /// The current revisions of the named studies, or of all, that pass the filter. One that was withdrawn or retired
    /// passes only if it is asked for, by its name or by its state.
    pub fn select(&self, store: &Store, names: &[String]) -> Result<Vec<Revision>> {
        let filter = self.filter();
        let mut passing = store.list(&filter)?;
        if names.is_empty() {
            passing.retain(|revision| !revision.is_withdrawn() || filter.state.is_some());
            return Ok(passing);
        }

        if filter.state.is_none() {
            passing.extend(store.list(&Filter { state: Some(State::Retired), ..filter })?);
        }
        let mut named: Vec<Revision> = Vec::new();
        for name in names {
            let found = store.find(name, None)?;
            if passing.contains(&found) && !named.contains(&found) {
                named.push(found);
            }
        }
        Ok(named)
    }
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Exit> {
    let found = context.read()?.list(&args.filter.filter())?;
    let row = |revision: &Revision| {
        let [materials, title] = [&revision.materials, &revision.title]
            .map(|text| crate::base::wording::excerpt(text.as_deref().unwrap_or("-")));
        vec![
            revision.study.clone(),
            revision.number.to_string(),
            name_of(revision.status),
            name_of(revision.state),
            revision.date(),
            materials,
            title,
        ]
    };
    if context.json {
        print::json(&found)?;
    } else if found.is_empty() {
        context.log.info(None, "no study matches");
    } else {
        let header = print::titles(&["study", "revision", "status", "report", "date", "materials", "title"]);
        print::lines(print::table(&[header].into_iter().chain(found.iter().map(row)).collect::<Vec<_>>(), 0))?;
    }
    Ok(Exit::Done)
}
