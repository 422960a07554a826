//! `wearlab query`

use serde_json::{Map, Value};

use super::{Context, Exit, print};
use crate::base::error::Result;
use crate::model::results::lists::{LISTS, ResultList};

/// Run one read-only SQL query on the database's views
#[derive(clap::Args)]
#[command(after_help = help())]
pub struct Args {
    /// One SELECT statement, in the dialect of SQLite
    sql: String,
    /// Print CSV
    #[arg(long, conflicts_with = "json")]
    csv: bool,
}

/// The views that are not of a list of results.
const OTHER_VIEWS: [&str; 4] = ["studies", "history", "deliveries", "specimen_values"];

fn help() -> String {
    let views: Vec<&str> = OTHER_VIEWS.into_iter().chain(LISTS.iter().filter_map(ResultList::view_name)).collect();
    let example = "SELECT study, material, avg(volume_mm3) FROM specimens WHERE is_latest GROUP BY 1, 2";
    format!("Views: {}.\n\nExample:\n  wearlab query \"{example}\"", views.join(", "))
}

/// An object cannot have one key twice, so a second `id` becomes `id:2`.
fn distinct(columns: &[String]) -> Vec<String> {
    let mut keys: Vec<String> = Vec::new();
    for name in columns {
        let mut key = name.clone();
        let mut number = 1;
        while keys.contains(&key) || number > 1 && columns.contains(&key) {
            number += 1;
            key = format!("{name}:{number}");
        }
        keys.push(key);
    }
    keys
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Exit> {
    let table = context.read()?.query(&args.sql)?;
    if context.json {
        let keys = distinct(&table.columns);
        let object = |row: Vec<Value>| keys.iter().cloned().zip(row).collect::<Map<_, _>>();
        print::json(&table.rows.iter().cloned().map(object).collect::<Vec<_>>())?;
    } else if args.csv {
        context.write("-".as_ref(), &table.to_csv())?;
    } else {
        let rows = table.rows.iter().map(|row| row.iter().map(print::cell).collect());
        print::lines(print::table(&[table.columns.clone()].into_iter().chain(rows).collect::<Vec<_>>(), 0))?;
    }
    Ok(Exit::Done)
}
