//! `wearlab query`

use serde_json::{Map, Value};

use super::{Context, Exit, print};
use crate::base::error::Result;

/// Run one read-only SQL query on the database's views
#[derive(clap::Args)]
#[command(
    after_help = "Views: studies, history, specimens, runs, group_means, t_tests, anova, comparisons, gear_wear, gear_life,
claims, findings, inputs, sources.

Example:
  wearlab query \"SELECT study, material, avg(volume_mm3) FROM specimens WHERE is_latest GROUP BY 1, 2\""
)]
pub struct Args {
    sql: String,
    /// Print CSV
    #[arg(long, conflicts_with = "json")]
    csv: bool,
}

/// An object cannot have one key twice, so a second `id` becomes `id:2`.
fn distinct(columns: &[String]) -> Vec<String> {
    let mut keys: Vec<String> = Vec::new();
    for name in columns {
        let (mut key, mut number) = (name.clone(), 1);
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
