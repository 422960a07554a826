//! Holds what the settings say that a column means against the unit that the column itself states.

use super::cells::{Placed, unit_in};
use super::grid::HeaderCell;
use super::lexicon::{Aliases, ParsedHeader, split_brackets};
use crate::base::finding::{Cause, Finding, finding};
use crate::base::origin::Origin;
use crate::base::units::{Dimension, Unit};
use crate::base::wording::excerpt;
use crate::model::study::Field;

/// Gives the one finding about a mapping that contradicts its column. `first` is the column's first value.
///
/// A mapping to another kind of quantity is refused, and the column is read by its own name. One that only gives
/// another size of unit holds, since that is how a wrong header is put right.
pub fn check(cell: &mut HeaderCell, first: Option<&Placed>, sheet: &Origin) -> Option<Finding> {
    let field = cell.parsed.field().filter(|field| cell.parsed.is_stated() && !field.is_own())?;
    if field.measure().is_none() || field == Field::Value {
        return None;
    }

    let in_header = split_brackets(cell.text()).map(|(_, unit)| unit.to_owned()).filter(|unit| Unit::is_spelt(unit));
    let own = in_header.or(cell.unit.clone()).or_else(|| unit_in(&first?.cell))?;
    // A dash says nothing, and a sensor's volts may well have been scaled to newtons.
    let is_telling = |unit: &Unit| !matches!(unit.dimension, Dimension::Plain | Dimension::Other);
    if !Unit::readings(&own).iter().any(is_telling) {
        return None;
    }

    let header = excerpt(cell.text());
    let origin = cell.position.within(sheet);
    let Some(unit) = field.parse_unit(&own) else {
        cell.parsed = ParsedHeader::parse(cell.text(), &Aliases::default());
        return Some(finding!(Cause::MappingRefused, header = header, unit = own, name = field.phrase()).at(&origin));
    };

    let mapped = cell.parsed.unit.as_deref()?;
    let is_in_cells = first.is_some_and(|first| unit_in(&first.cell).is_some());
    if is_in_cells || field.parse_unit(mapped).is_none_or(|mapped| mapped == unit) {
        return None;
    }
    Some(finding!(Cause::MappingOverrides, header = header, unit = own, mapped = mapped).at(&origin))
}
