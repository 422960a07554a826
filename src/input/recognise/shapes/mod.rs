//! The layouts that a table can have. Each looks at the rows from one point down, and offers a [`Candidate`].
//!
//! A shape only finds cells. What they mean is settled later, in the same way for all shapes. To add a layout, write
//! its `detect` in a file here, and put it in [`SHAPES`].

mod anova;
mod bare;
mod candidate;
mod columns;
mod complete;
mod form;
mod list;
mod matrix;
mod transposed;

pub use self::bare::detect as without_header;
pub use self::candidate::{Candidate, Context};
use super::cells::ClassifiedRow;
use super::grid::HeaderRow;

/// A way to lay a table out.
pub struct Shape {
    /// The key of its name in the language files.
    pub name: &'static str,
    /// Finds a table that starts at the first row. It must give up within a few rows where there is none.
    pub detect: fn(&[ClassifiedRow], &Context<'_>) -> Option<Candidate>,
}

/// Of two that fit equally well, the earlier is taken.
pub const SHAPES: [Shape; 6] = [
    Shape { name: "shape.anova", detect: anova::detect },
    Shape { name: "shape.matrix", detect: matrix::detect },
    Shape { name: "shape.columns", detect: columns::detect },
    Shape { name: "shape.transposed", detect: transposed::detect },
    Shape { name: "shape.form", detect: form::detect },
    Shape { name: "shape.list", detect: list::detect },
];

/// Finds rows that have no header of their own, and go on under that of the table above.
pub fn resume(rows: &[ClassifiedRow], header: &HeaderRow, context: &Context<'_>) -> Option<Candidate> {
    columns::resume(rows, header, context)
}
