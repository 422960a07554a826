//! The terms that a revision can be found by.

use std::collections::{BTreeMap, BTreeSet};

use serde::Deserialize;

use crate::base::error::Result;
use crate::base::finding::Status;
use crate::base::grouping::distinct;
use crate::base::text::folded;
use crate::model::results::lists::ResultList;
use crate::model::results::rows::SplitDocument;
use crate::model::results::{GearInput, StatedCondition};
use crate::model::settings::Particulars;
use crate::model::study::{Field, IdKey};

/// The parts of a result that it can be found by.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Findable {
    pub status: Status,
    pub particulars: Particulars,
    gear_inputs: Vec<GearInput>,
    conditions: Vec<StatedCondition>,
}

/// A row that goes by an id.
#[derive(Deserialize)]
struct Named {
    id: String,
    specimen: Option<String>,
}

impl Findable {
    /// The materials in one line, for lists.
    pub fn materials(&self) -> Option<String> {
        const MOST: usize = 20;
        let mut names = self.texts(Field::Material);
        names.truncate(MOST);
        if names.is_empty() { None } else { Some(names.join(", ")) }
    }

    /// The different values that a field takes.
    fn texts(&self, field: Field) -> Vec<String> {
        let stated = self
            .conditions
            .iter()
            .filter(|condition| condition.quantity.field == field)
            .flat_map(|condition| &condition.values);
        let of_gears = self
            .gear_inputs
            .iter()
            .filter(|input| input.quantity.field == field)
            .flat_map(|input| input.values.iter().flatten());
        distinct(stated.chain(of_gears)).into_iter().map(ToString::to_string).collect()
    }

    /// Each term with its kind.
    pub fn terms(&self, study: &str, document: &SplitDocument<'_>) -> Result<BTreeSet<(&'static str, String)>> {
        let mut terms = BTreeSet::new();
        for list in document.lists.iter().filter(|list| ResultList::named(&list.name).is_some_and(ResultList::has_ids))
        {
            for row in &list.rows {
                let row: Named = serde_json::from_str(row.get())?;
                for id in row.specimen.iter().chain([&row.id]) {
                    terms.insert(("specimen", IdKey::new(id).as_str().to_owned()));
                }
            }
        }
        terms.extend(self.texts(Field::Material).iter().map(|name| ("material", folded(name))));

        let particulars: BTreeMap<String, Option<String>> =
            serde_json::from_value(serde_json::to_value(&self.particulars)?)?;
        let mut texts: Vec<String> = particulars.into_values().flatten().chain([study.to_owned()]).collect();
        for field in [Field::Material, Field::Group, Field::Lubricant, Field::Factor] {
            texts.extend(self.texts(field));
        }
        terms.extend(texts.iter().map(|text| ("text", folded(text))));
        Ok(terms)
    }
}
