//! `wearlab init`

use std::path::PathBuf;

use rust_xlsxwriter::{
    Color, DataValidation, DataValidationRule, Format, FormatBorder, Workbook, Worksheet, XlsxError,
};

use super::{Context, Exit};
use crate::base::error::{OnFile, Result, refused};
use crate::base::wording::{Language, Wording, capitalised};
use crate::model::settings::{DEFAULT_FILE, LAB_FILE};
use crate::model::study::{Field, Part, Slot};

const WORKBOOK: &str = "balance-sheet.xlsx";
const BLANK_ROWS: u32 = 60;

/// Make a lab folder: settings, an inbox, a folder for layouts, and a blank balance workbook
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  wearlab init lab\n  wearlab init laboratorio --language es")]
pub struct Args {
    #[arg(default_value = ".")]
    dir: PathBuf,
    /// The language of the workbook and the reports: en or es
    #[arg(long, value_parser = |code: &str| Language::try_from(code.to_owned()))]
    language: Option<Language>,
}

fn label(slot: Slot, wording: &Wording) -> String {
    let name = capitalised(&wording.say(&slot.phrase()));
    match slot.field {
        Field::Hardness => format!("{name} (HV)"),
        field if field.unit().is_empty() => name,
        field => format!("{name} ({})", field.unit()),
    }
}

/// The conditions that the form asks for, above its table.
fn conditions() -> Vec<Slot> {
    use Field::*;
    let mut slots = [Customer, Operator, Date].map(Slot::from).to_vec();
    slots.extend([Material.of(Part::Pin), Material.of(Part::Disk)]);
    slots.extend([Density, Hardness, PinDiameter, DiskDiameter, Roughness, Preparation, Lubricant].map(Slot::from));
    slots.extend([Speed, TrackRadius, RoomTemperature, Humidity, Resolution].map(Slot::from));
    slots
}

fn boxed() -> Format {
    Format::new().set_border(FormatBorder::Thin).set_border_color(Color::RGB(0xB0_B8C0))
}

/// The format of a cell that is to be filled in.
fn entry(number_format: &str) -> Format {
    boxed().set_background_color(Color::RGB(0xFF_FBEA)).set_num_format(number_format)
}

/// The table of specimens, with its header in the row `top`.
fn write_table(sheet: &mut Worksheet, top: u32, wording: &Wording) -> Result<(), XlsxError> {
    use Field::*;
    let heading = boxed().set_bold().set_font_color(Color::White).set_background_color(Color::RGB(0x17_466B));
    let positive = DataValidation::new().allow_decimal_number(DataValidationRule::GreaterThan(0.0));

    for (column, field) in (0..).zip([Specimen, Load, Distance, MassBefore, MassAfter, Note]) {
        sheet.set_column_width(column, if column == 0 { 34 } else { 18 })?;
        sheet.write_with_format(top, column, label(field.into(), wording), &heading)?;

        // Ids are texts, or Excel would make a date of `1-2`.
        let format = entry(match field {
            MassBefore | MassAfter => "0.0000",
            Specimen | Note => "@",
            _ => "General",
        });
        for row in top + 1..=top + BLANK_ROWS {
            sheet.write_blank(row, column, &format)?;
        }
        if field.measure().is_some() {
            sheet.add_data_validation(top + 1, column, top + BLANK_ROWS, column, &positive)?;
        }
    }
    Ok(())
}

/// A form with the study's conditions above a table of specimens.
fn workbook(wording: &Wording) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet().set_name(wording.word("form.sheet"))?;
    sheet.set_screen_gridlines(false).set_print_fit_to_pages(1, 0);
    sheet.write_with_format(0, 0, wording.word("form.title"), &Format::new().set_bold().set_font_size(14))?;
    sheet.write_with_format(
        1,
        0,
        wording.word("form.help"),
        &Format::new().set_italic().set_font_color(Color::Gray),
    )?;

    let mut row = 3;
    for slot in conditions() {
        sheet.write_with_format(row, 0, label(slot, wording), &boxed())?;
        sheet.write_blank(row, 1, &entry(if slot.field == Field::Date { "yyyy-mm-dd" } else { "General" }))?;
        row += 1;
    }

    write_table(sheet, row + 1, wording)?;
    workbook.save_to_buffer()
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Exit> {
    let inbox = args.dir.join("inbox");
    for folder in [&inbox, &args.dir.join("layouts")] {
        std::fs::create_dir_all(folder).on_file("make the folder", folder)?;
    }

    let settings = args.language.map_or(DEFAULT_FILE.to_owned(), |language| {
        DEFAULT_FILE.replace("#language = \"en\"", &format!("language = \"{}\"", language.code()))
    });
    let form = workbook(args.language.unwrap_or_default().wording())
        .map_err(|error| refused!("cannot make the workbook: {error}"))?;
    for (name, bytes) in [(LAB_FILE, settings.into_bytes()), (WORKBOOK, form)] {
        let path = args.dir.join(name);
        if path.exists() {
            context.log.info(None, &format!("kept {}", path.display()))
        } else {
            context.write(&path, &bytes)?
        }
    }

    context.log.info(
        None,
        &format!(
            "Fill in a copy of {WORKBOOK}, save it in a new sub-folder of {}, and run `wearlab run` in {}.",
            inbox.display(),
            args.dir.display()
        ),
    );
    Ok(Exit::Done)
}
