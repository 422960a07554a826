//! Where a value stands in a study's files.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

/// Where something stands: a file of the study and, where known, its sheet, row and column.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Origin {
    pub source: Arc<str>,
    pub sheet: Option<Arc<str>>,
    /// Counted from 1.
    pub row: Option<u64>,
    /// Counted from 0.
    pub column: Option<u32>,
}

impl Origin {
    pub fn file(source: &str) -> Origin {
        Origin { source: source.into(), sheet: None, row: None, column: None }
    }

    /// The file's name up to its first dot.
    pub fn stem(&self) -> &str {
        self.source.rsplit('/').next().and_then(|name| name.split('.').next()).unwrap_or_default()
    }

    pub fn line(&self, row: u64) -> Origin {
        Origin { row: Some(row), column: None, ..self.clone() }
    }

    pub fn cell(&self, row: u64, column: u32) -> Origin {
        Origin { row: Some(row), column: Some(column), ..self.clone() }
    }

    /// `Masses!D22` in a workbook, `line 17` in a text file.
    pub fn location(&self) -> Option<String> {
        match (&self.sheet, self.row) {
            (Some(sheet), Some(row)) => Some(format!("{sheet}!{}{row}", column_name(self.column.unwrap_or(0)))),
            (Some(sheet), None) => Some(sheet.to_string()),
            (None, row) => row.map(|row| format!("line {row}")),
        }
    }
}

/// A column's letters as a spreadsheet shows them.
pub fn column_name(column: u32) -> String {
    let letter = char::from(b'A' + (column % 26) as u8);
    if column < 26 { letter.to_string() } else { format!("{}{letter}", column_name(column / 26 - 1)) }
}
