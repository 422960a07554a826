//! The lists of a result as flat tables, for CSV files and workbooks.

use serde_json::Value;

#[derive(Debug, Clone, Default)]
pub struct FlatTable {
    pub name: String,
    pub columns: Vec<String>,
    /// Each cell is null, a boolean, a number or a text.
    pub rows: Vec<Vec<Value>>,
}

/// The plain values of a row, with nested keys joined by dots. Curves and other inner lists are left out.
pub fn flatten(row: &Value) -> Vec<(String, &Value)> {
    let mut cells = Vec::new();
    for (key, value) in row.as_object().into_iter().flatten().filter(|(key, _)| *key != "inputs") {
        match value {
            Value::Array(_) => {}
            Value::Object(_) => {
                cells.extend(flatten(value).into_iter().map(|(inner, value)| (format!("{key}.{inner}"), value)))
            }
            _ => cells.push((key.clone(), value)),
        }
    }
    cells
}

impl FlatTable {
    pub fn new(name: &str, rows: impl IntoIterator<Item = Value>) -> FlatTable {
        let mut table = FlatTable { name: name.to_owned(), ..FlatTable::default() };
        for row in rows {
            let mut cells = vec![Value::Null; table.columns.len()];
            for (key, value) in flatten(&row) {
                match table.columns.iter().position(|column| *column == key) {
                    Some(index) => cells[index] = value.clone(),
                    None => {
                        table.columns.push(key);
                        cells.push(value.clone());
                    }
                }
            }
            table.rows.push(cells);
        }

        // Earlier rows lack the columns that later ones brought.
        for row in &mut table.rows {
            row.resize(table.columns.len(), Value::Null);
        }
        table
    }

    /// CSV in which no text can be taken for a formula: one that starts like a formula gets a leading apostrophe.
    pub fn to_csv(&self) -> Vec<u8> {
        let guarded = |text: &str| {
            let is_formula = text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
            if is_formula { format!("'{text}") } else { text.to_owned() }
        };
        let cell = |value: &Value| match value {
            Value::Null => String::new(),
            Value::String(text) => guarded(text),
            other => other.to_string(),
        };
        let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
        let header = self.columns.iter().map(|column| guarded(column)).collect::<Vec<_>>();
        for record in std::iter::once(header).chain(self.rows.iter().map(|row| row.iter().map(cell).collect())) {
            // Writing to memory cannot fail.
            writer.write_record(record).ok();
        }
        writer.into_inner().unwrap_or_default()
    }
}
