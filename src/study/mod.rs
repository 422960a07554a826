//! The typed model of a study. Every value knows its file and cell.

mod field;
mod id;
mod log;
mod record;

use serde::{Deserialize, Serialize};

pub use self::field::{Field, Part, Range, Role, Slot};
pub use self::id::{IdKey, tokens};
pub use self::log::{Break, BreakKind, CurvePoint, Extent, Log, Signal};
pub use self::record::{Entry, Record, Value};
use crate::config::Particulars;
use crate::finding::{Finding, Origin};

/// What a table is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum TableKind {
    /// Masses, scars, results or a plan, by specimen.
    Specimens,
    /// Encoder counts and times, by run.
    Runs,
    Log,
    Series,
    GearCases,
    Published,
    Materials,
    /// `Label | value` pairs alone.
    Conditions,
}

/// The rows of one table, and the pairs above it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct RecordTable {
    pub kind: TableKind,
    pub origin: Origin,
    pub shared: Record,
    pub rows: Vec<Record>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum SeriesRole {
    Reference,
    Model,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SeriesPoint {
    pub x: f64,
    pub y: f64,
    pub origin: Origin,
}

/// One column of a model-against-reference table, in the units that it was written in.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Series {
    pub name: String,
    pub role: SeriesRole,
    /// What its values are, where the reference's header or the name of the sheet or file says.
    pub field: Option<Field>,
    pub unit: Option<String>,
    pub x_name: String,
    pub x_field: Option<Field>,
    pub x_unit: Option<String>,
    pub points: Vec<SeriesPoint>,
    /// The header row of its table.
    pub table: Origin,
    /// The gear and the case that was measured, where the table says.
    pub part: Option<Part>,
    pub case: Option<String>,
}

/// How one column or label was understood.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ColumnReading {
    pub header: String,
    /// `None` where it was ignored or is a series.
    pub meaning: Option<Slot>,
    pub unit: Option<String>,
    pub unit_assumed: bool,
    pub used: bool,
}

/// How one table was understood.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct TableReading {
    pub kind: TableKind,
    pub location: Option<String>,
    pub rows: u64,
    pub columns: Vec<ColumnReading>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SourceKind {
    Data,
    Settings,
    Photo,
    Attachment,
    #[default]
    Unread,
}

/// What was recognised in a file.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Reading {
    pub kind: SourceKind,
    pub format: Option<String>,
    pub instrument: Option<String>,
    pub tables: Vec<TableReading>,
}

/// Everything that one file gives, whatever the other files hold.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct FileContent {
    pub reading: Reading,
    pub title: Option<String>,
    pub tables: Vec<RecordTable>,
    pub logs: Vec<Log>,
    pub series: Vec<Series>,
    pub findings: Vec<Finding>,
    /// Findings that hold only if the whole study turns out to have no measurement.
    pub doubts: Vec<Finding>,
}

/// The properties that go with the name of a material, an abrasive or a kind of contact.
#[derive(Debug, Clone)]
pub struct NamedMaterial {
    pub name: String,
    pub properties: Record,
}

/// The values that the settings give.
#[derive(Debug, Clone, Default)]
pub struct StatedValues {
    /// From `study.toml`.
    pub conditions: Record,
    /// From `wearlab.toml`.
    pub materials: Vec<NamedMaterial>,
}

/// A specimen's loss so far, from running weighings.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct WearPoint {
    pub distance_m: Option<f64>,
    pub mass_loss_mg: f64,
}

#[derive(Debug, Clone)]
pub struct WearCurve {
    pub part: Option<Part>,
    pub points: Vec<WearPoint>,
}

#[derive(Debug, Clone, Default)]
pub struct Specimen {
    pub id: String,
    pub record: Record,
    pub wear_curves: Vec<WearCurve>,
    /// Why `study.toml` leaves it out of the statistics.
    pub exclusion: Option<String>,
}

/// One run of the tribometer: a log, or a row of a controller's run table.
#[derive(Debug, Clone)]
pub struct Run {
    pub id: String,
    pub origin: Origin,
    /// An index into [`Study::specimens`].
    pub specimen: Option<usize>,
    /// The row of the run table, or the log's preamble.
    pub record: Record,
    /// What the plan says of its specimen, or else the study's conditions.
    pub plan: Record,
    pub log: Option<Log>,
    pub exclusion: Option<String>,
}

#[derive(Debug, Clone)]
pub struct GearCase {
    pub id: String,
    pub origin: Origin,
    pub record: Record,
}

/// A study's files, joined.
#[derive(Debug, Clone, Default)]
pub struct Study {
    pub particulars: Particulars,
    pub specimens: Vec<Specimen>,
    pub runs: Vec<Run>,
    pub gear_cases: Vec<GearCase>,
    pub series: Vec<Series>,
    /// Rows of published values that name a group, a pair of levels or a model.
    pub published: Vec<Record>,
    /// Every value that was read, as it was read.
    pub tables: Vec<RecordTable>,
}
