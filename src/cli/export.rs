//! `wearlab export`

use std::path::{Component, Path, PathBuf};

use clap::ValueEnum;
use rust_xlsxwriter::{Workbook, XlsxError};
use serde_json::{Map, Value};

use super::list::FilterArgs;
use super::{Context, Exit};
use crate::base::digest::Sha256;
use crate::base::error::{Result, refused};
use crate::model::results::lists;
use crate::model::results::table::FlatTable;
use crate::model::stored_file::FileRole;
use crate::records::output;
use crate::records::store::{Revision, Store};
use crate::report;
use crate::report::Stamp;

/// Write results as CSV, JSON or xlsx, or a report's figures, or give back the original files
#[derive(clap::Args)]
#[command(after_help = "Examples:
  wearlab export ptfe-on-steel --output results.xlsx
  wearlab export --material PTFE --table specimens > specimens.csv
  wearlab export ptfe-on-steel --revision 1 --format originals --output restored
  wearlab export ptfe-on-steel --format figures --output figures")]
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
    /// The one table to write, as CSV, JSON or xlsx [default for a single CSV file: the first that has rows]
    #[arg(long, value_parser = lists::exported())]
    table: Option<String>,
    /// A file; a folder for originals, figures, or every table as CSV [default: standard output]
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
    /// Each figure of the report, with its labels, as SVG and PDF
    Figures,
}

/// The rows of one list in some revisions, each with the study and revision in front.
fn rows_of(store: &Store, revisions: &[Revision], list: &str) -> Result<Vec<Value>> {
    let mut rows = Vec::new();
    for revision in revisions {
        for row in store.rows_of(revision, list)? {
            let mut fields = Map::new();
            fields.insert("study".to_owned(), revision.study.clone().into());
            fields.insert("revision".to_owned(), revision.number.into());
            fields.extend(serde_json::from_str::<Map<String, Value>>(&row)?);
            rows.push(fields.into());
        }
    }
    Ok(rows)
}

/// The tables that have rows.
fn tables(store: &Store, revisions: &[Revision], only: Option<&str>) -> Result<Vec<FlatTable>> {
    let mut tables = Vec::new();
    for name in lists::exported().into_iter().filter(|name| only.is_none_or(|only| only == *name)) {
        let rows = rows_of(store, revisions, name)?;
        if !rows.is_empty() {
            tables.push(FlatTable::new(name, rows));
        }
    }
    Ok(tables)
}

/// Texts are written as texts, so none can become a formula.
fn workbook(tables: &[FlatTable]) -> Result<Vec<u8>, XlsxError> {
    /// A cell holds a little more than this.
    const LONGEST_TEXT: usize = 32_000;
    let mut workbook = Workbook::new();
    let bold = rust_xlsxwriter::Format::new().set_bold();

    for table in tables {
        let sheet = workbook.add_worksheet().set_name(&table.name)?;
        sheet.write_row_with_format(0, 0, &table.columns, &bold)?.set_freeze_panes(1, 0)?;
        for (row, cells) in (1..).zip(&table.rows) {
            for (column, value) in (0..).zip(cells) {
                match (value, value.as_f64()) {
                    (Value::String(text), _) => {
                        sheet.write_string(row, column, text.chars().take(LONGEST_TEXT).collect::<String>())?
                    }
                    (Value::Bool(flag), _) => sheet.write_boolean(row, column, *flag)?,
                    (_, Some(number)) => sheet.write_number(row, column, number)?,
                    _ => continue,
                };
            }
        }
        sheet.autofit();
    }
    workbook.save_to_buffer()
}

fn originals(store: &Store, revision: &Revision, folder: &Path, context: &Context) -> Result<()> {
    let log = &context.log;
    let study = Some(revision.study.as_str());
    for file in store.files_of(revision)?.iter().filter(|file| file.role == FileRole::Input) {
        let Some(sha256) = &file.sha256 else {
            log.warn(study, &format!("{} could not be read at the time, so was never stored", file.path));
            continue;
        };
        if !Path::new(&file.path).components().all(|part| matches!(part, Component::Normal(_))) {
            return Err(refused!("the stored path `{}` leads out of its study; run `wearlab audit`", file.path));
        }

        let target = folder.join(&file.path);
        if target.exists() && Sha256::of_file(&target).ok().as_ref() != Some(sha256) {
            return Err(refused!(
                "{} exists with other content, and was left as it is; name an empty folder",
                target.display()
            ));
        }
        output::replace_with(&target, |out| store.extract(sha256, out))?;
    }
    log.info(study, &format!("wrote the files of revision {} to {}", revision.number, folder.display()));
    Ok(())
}

/// Each figure of the revision's report as SVG and as PDF, and a list of their captions.
fn figures(store: &Store, revision: &Revision, folder: &Path, context: &Context) -> Result<()> {
    let results = store.results(revision)?;
    let settings = serde_json::from_slice(&store.bytes(&revision.settings_sha256)?)?;
    let stamp = Stamp { created: revision.created_at, ..Stamp::default() };
    let mut fonts = Vec::new();
    for file in store.files_of(revision)?.into_iter().filter(|file| file.role == FileRole::Font) {
        fonts.extend(file.sha256.map(|sha256| store.bytes(&sha256)).transpose()?);
    }

    let figures = report::figures(report::study_report(&results, &settings, &stamp, &[]), fonts)
        .map_err(|error| refused!("{error}"))?;
    if figures.is_empty() {
        context.log.warn(Some(&revision.study), "its report has no figures");
        return Ok(());
    }
    let next = format!("figure-{}.svg", figures.len() + 1);
    if folder.join(&next).exists() {
        context.log.warn(Some(&revision.study), &format!("{next} and any after it are left from an earlier export"));
    }

    let mut captions = String::new();
    for (number, figure) in (1..).zip(figures) {
        context.write(&folder.join(format!("figure-{number}.svg")), figure.svg.as_bytes())?;
        context.write(&folder.join(format!("figure-{number}.pdf")), &figure.pdf)?;
        captions += &format!("figure-{number}: {}\n", figure.caption);
    }
    context.write(&folder.join("captions.txt"), captions.as_bytes())
}

fn chosen(args: &Args, store: &Store) -> Result<Vec<Revision>> {
    let revisions = match (args.revision, args.studies.as_slice()) {
        (Some(number), [study]) => vec![store.find(study, Some(number))?],
        (Some(_), _) => return Err(refused!("--revision goes with exactly one study")),
        (None, studies) => args.filter.select(store, studies)?,
    };
    if revisions.is_empty() { Err(refused!("no study matches; `wearlab list` shows them")) } else { Ok(revisions) }
}

/// Whether a path for output means a folder: it is one, or ends in a slash, or has nothing like an extension. The `.2`
/// of `results-1.2` is none.
fn is_folder(path: &Path) -> bool {
    if path == Path::new("-") || path.exists() {
        return path.is_dir();
    }
    let ends_in_slash = path.to_string_lossy().ends_with(std::path::is_separator);
    let extension = path.extension().unwrap_or_default().to_string_lossy();
    ends_in_slash || !(1..=4).contains(&extension.len()) || !extension.chars().all(|c| c.is_ascii_alphabetic())
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Exit> {
    let store = context.read()?;
    let revisions = chosen(args, &store)?;
    let is_one_study = args.studies.len() == 1;
    let by_extension = args.output.as_ref().and_then(|path| Format::from_str(path.extension()?.to_str()?, true).ok());
    let format = args.format.or(by_extension).unwrap_or(if context.json { Format::Json } else { Format::Csv });
    if args.output.is_none() && !matches!(format, Format::Csv | Format::Json) {
        return Err(refused!("say where to write with --output"));
    }

    if args.table.is_some() && matches!(format, Format::Originals | Format::Figures) {
        context.log.warn(None, "--table has no effect on originals or figures");
    }

    let target = args.output.as_deref().unwrap_or(Path::new("-"));
    let tables = || tables(&store, &revisions, args.table.as_deref());
    match format {
        Format::Originals | Format::Figures => {
            let write = if format == Format::Originals { originals } else { figures };
            for revision in &revisions {
                write(
                    &store,
                    revision,
                    &if is_one_study { target.to_owned() } else { target.join(revision.file_stem()) },
                    context,
                )?;
            }
        }
        Format::Xlsx => context
            .write(target, &workbook(&tables()?).map_err(|error| refused!("cannot make the workbook: {error}"))?)?,
        Format::Json if args.table.is_some() => {
            let rows = rows_of(&store, &revisions, args.table.as_deref().unwrap_or_default())?;
            context.write(target, format!("{}\n", Value::from(rows)).as_bytes())?;
        }
        Format::Json => {
            let documents =
                revisions.iter().map(|revision| store.document(revision)).collect::<Result<Vec<_>>>()?.join(",\n");
            context.write(
                target,
                if is_one_study { format!("{documents}\n") } else { format!("[{documents}]\n") }.as_bytes(),
            )?;
        }
        Format::Csv if by_extension.is_none() && is_folder(target) => {
            for table in tables()? {
                context.write(&target.join(format!("{}.csv", table.name)), &table.to_csv())?;
            }
        }
        Format::Csv => context.write(target, &tables()?.first().map(FlatTable::to_csv).unwrap_or_default())?,
    }
    Ok(Exit::Done)
}
