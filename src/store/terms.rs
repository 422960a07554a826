//! The terms that a revision can be found by.

use std::collections::BTreeSet;

use serde::Deserialize;

use crate::config::Particulars;
use crate::error::Result;
use crate::finding::Status;
use crate::study::IdKey;
use crate::text::folded;

/// The parts of a result that it can be found by.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Findable {
    pub status: Status,
    pub particulars: Particulars,
    specimens: Vec<Named>,
    runs: Vec<Named>,
    gear_wear: Vec<Named>,
    gear_life: Vec<Named>,
    gear_inputs: Vec<crate::results::GearInput>,
    conditions: Vec<crate::results::StatedCondition>,
}

#[derive(Deserialize)]
struct Named {
    id: String,
    specimen: Option<String>,
}

impl Findable {
    /// The materials in one line, for lists.
    pub fn materials(&self) -> Option<String> {
        const MOST: usize = 20;
        let mut names = self.texts(crate::study::Field::Material);
        names.truncate(MOST);
        if names.is_empty() { None } else { Some(names.join(", ")) }
    }

    fn texts(&self, field: crate::study::Field) -> Vec<String> {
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
        crate::grouping::grouped(stated.chain(of_gears), |level| *level)
            .into_iter()
            .map(|(level, _)| level.to_string())
            .collect()
    }

    pub fn terms(&self, study: &str) -> Result<BTreeSet<(&'static str, String)>> {
        use crate::study::Field::{Factor, Group, Lubricant, Material};
        let ids = [&self.specimens, &self.runs, &self.gear_wear, &self.gear_life]
            .into_iter()
            .flatten()
            .flat_map(|row| row.specimen.iter().chain([&row.id]));
        let stated = serde_json::to_value(&self.particulars)?;
        let stated = stated.as_object().into_iter().flatten().filter_map(|(_, value)| Some(value.as_str()?.to_owned()));
        let texts = stated
            .chain([study.to_owned()])
            .chain([Material, Group, Lubricant, Factor].into_iter().flat_map(|field| self.texts(field)));
        let materials = self.texts(Material).into_iter().map(|name| ("material", folded(&name)));
        Ok(ids
            .map(|id| ("specimen", IdKey::new(id).as_str().to_owned()))
            .chain(materials)
            .chain(texts.map(|text| ("text", folded(&text))))
            .collect())
    }
}
