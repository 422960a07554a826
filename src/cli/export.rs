//! `wearlab export`

use std::path::{Component, Path, PathBuf};

use clap::ValueEnum;
use rust_xlsxwriter::{Workbook, XlsxError};
use serde_json::Value;

use super::list::FilterArgs;
use super::{Context, Exit};
use crate::digest::Sha256;
use crate::error::{Result, refused};
use crate::pipeline::output;
use crate::results::table::{FlatTable, RESULT_LISTS};
use crate::store::{FileRole, Revision, Store};

/// Write results as CSV, JSON or xlsx, or give back the original files
#[derive(clap::Args)]
#[command(after_help = "Examples:
  wearlab export ptfe-on-steel --output results.xlsx
  wearlab export --material PTFE --table specimens > specimens.csv
  wearlab export ptfe-on-steel --revision 1 --format originals --output restored")]
pub struct Args {
    /// The studies to export [default: all that pass the filter]
    studies: Vec<String>,
    #[command(flatten)]
    filter: FilterArgs,
    /// With one study [default: the latest]
    #[arg(long, value_name = "N")]
    revision: Option<u32>,
    /// [default: by the extension of --output, else csv]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// The one table to write [default for a single CSV file: the first that has rows]
    #[arg(long, value_parser = RESULT_LISTS)]
    table: Option<String>,
    /// A file; a folder for originals, or for every table as CSV [default: standard output]
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
}

#[derive(Debug, Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Csv,
    Json,
    Xlsx,
    /// The study's files, byte for byte
    Originals,
}

/// The tables that have rows, each with the study and revision in front.
fn tables(store: &Store, revisions: &[Revision], only: Option<&str>) -> Result<Vec<FlatTable>> {
    let mut tables = Vec::new();
    for name in RESULT_LISTS.into_iter().filter(|name| only.is_none_or(|only| only == *name)) {
        let mut rows = Vec::new();
        for revision in revisions {
            for row in store.rows_of(revision, name)? {
                let mut fields = serde_json::Map::from_iter([
                    ("study".to_owned(), revision.study.clone().into()),
                    ("revision".to_owned(), revision.number.into()),
                ]);
                fields.extend(serde_json::from_str::<serde_json::Map<String, Value>>(&row)?);
                rows.push(fields.into());
            }
        }
        tables.extend((!rows.is_empty()).then(|| FlatTable::new(name, rows)));
    }
    Ok(tables)
}

/// Texts are written as texts, so none can become a formula.
fn workbook(tables: &[FlatTable]) -> Result<Vec<u8>, XlsxError> {
    const LONGEST_TEXT: usize = 32_000;
    let (mut workbook, bold) = (Workbook::new(), rust_xlsxwriter::Format::new().set_bold());
    for table in tables {
        let sheet = workbook.add_worksheet().set_name(&table.name)?;
        sheet.write_row_with_format(0, 0, &table.columns, &bold)?.set_freeze_panes(1, 0)?;
        for (row, column, value) in (1..)
            .zip(&table.rows)
            .flat_map(|(row, cells)| (0..).zip(cells).map(move |(column, value)| (row, column, value)))
        {
            match (value, value.as_f64()) {
                (Value::String(text), _) => {
                    sheet.write_string(row, column, text.chars().take(LONGEST_TEXT).collect::<String>())?
                }
                (Value::Bool(flag), _) => sheet.write_boolean(row, column, *flag)?,
                (_, Some(number)) => sheet.write_number(row, column, number)?,
                _ => continue,
            };
        }
        sheet.autofit();
    }
    workbook.save_to_buffer()
}

fn originals(store: &Store, revision: &Revision, folder: &Path, context: &Context) -> Result<()> {
    for file in store.files_of(revision)?.iter().filter(|file| file.role == FileRole::Input) {
        let Some(sha256) = &file.sha256 else {
            context.log.warn(
                Some(&revision.study),
                &format!("{} could not be read at the time, so was never stored", file.path),
            );
            continue;
        };
        let target = folder.join(&file.path);
        if !Path::new(&file.path).components().all(|part| matches!(part, Component::Normal(_))) {
            return Err(refused!("the stored path `{}` leads out of its study; run `wearlab audit`", file.path));
        } else if std::fs::File::open(&target)
            .is_ok_and(|there| Sha256::of_stream(there, std::io::sink()).ok().as_ref() != Some(sha256))
        {
            return Err(refused!(
                "{} exists with other content, and was left as it is; name an empty folder",
                target.display()
            ));
        }
        output::replace_with(&target, |out| store.extract(sha256, out))?;
    }
    context.log.info(
        Some(&revision.study),
        &format!("wrote the files of revision {} to {}", revision.number, folder.display()),
    );
    Ok(())
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Exit> {
    let store = context.read()?;
    let revisions = match (args.revision, args.studies.as_slice()) {
        (Some(number), [study]) => vec![store.find(study, Some(number))?],
        (Some(_), _) => return Err(refused!("--revision goes with exactly one study")),
        (None, studies) => args.filter.select(&store, studies)?,
    };
    let by_extension = args.output.as_ref().and_then(|path| Format::from_str(path.extension()?.to_str()?, true).ok());
    let target = args.output.as_deref().unwrap_or(Path::new("-"));
    let tables = || tables(&store, &revisions, args.table.as_deref());
    match (args.format.or(by_extension).unwrap_or(if context.json { Format::Json } else { Format::Csv }), &args.output)
    {
        _ if revisions.is_empty() => return Err(refused!("no study matches; `wearlab list` shows them")),
        (Format::Xlsx | Format::Originals, None) => return Err(refused!("say where to write with --output")),
        (Format::Originals, Some(folder)) => {
            let own = |revision: &Revision| {
                if args.studies.len() == 1 { folder.clone() } else { folder.join(revision.file_stem()) }
            };
            revisions.iter().try_for_each(|revision| originals(&store, revision, &own(revision), context))?;
        }
        (Format::Xlsx, _) => context
            .write(target, &workbook(&tables()?).map_err(|error| refused!("cannot make the workbook: {error}"))?)?,
        (Format::Json, _) => {
            let documents =
                revisions.iter().map(|revision| store.document(revision)).collect::<Result<Vec<_>>>()?.join(",\n");
            context.write(
                target,
                if args.studies.len() == 1 { format!("{documents}\n") } else { format!("[{documents}]\n") }.as_bytes(),
            )?;
        }
        (Format::Csv, Some(folder)) if by_extension.is_none() && folder != Path::new("-") => {
            tables()?
                .iter()
                .try_for_each(|table| context.write(&folder.join(format!("{}.csv", table.name)), &table.to_csv()))?;
        }
        (Format::Csv, _) => context.write(target, &tables()?.first().map(FlatTable::to_csv).unwrap_or_default())?,
    }
    Ok(Exit::Done)
}
