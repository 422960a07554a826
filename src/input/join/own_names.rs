//! Gives one name to each of the lab's own quantities, however its tables spell it.

use std::collections::HashMap;
use std::sync::Arc;

use crate::base::text::folded;
use crate::model::study::{Entry, Field, OwnName, RecordTable};

/// What makes two names one: their letters and their unit.
#[derive(PartialEq, Eq, Hash)]
struct Identity {
    name: String,
    unit: Option<String>,
    is_response: bool,
}

impl Identity {
    fn of(entry: &Entry) -> Option<Identity> {
        let own = entry.own.as_ref()?;
        let name = folded(&own.name).replace([' ', '_'], "");
        Some(Identity { name, unit: own.unit.clone(), is_response: entry.slot.field == Field::Response })
    }
}

/// One quantity, as all tables will give it.
struct Settled {
    name: Arc<OwnName>,
    field: Field,
}

pub fn unify(tables: &mut [RecordTable]) {
    let mut settled: HashMap<Identity, Settled> = HashMap::new();
    let records = tables.iter().flat_map(|table| table.rows.iter().chain([&table.shared]));
    for entry in records.flat_map(|record| record.entries()) {
        let Some((identity, own)) = Identity::of(entry).zip(entry.own.as_ref()) else { continue };
        match settled.get_mut(&identity) {
            // What is a factor in one table is one in a table where it is constant, too.
            Some(known) if known.field == Field::Detail || entry.slot.field == Field::Factor => {
                known.field = entry.slot.field
            }
            Some(_) => {}
            None => {
                let name = with_free_key(own, &settled);
                settled.insert(identity, Settled { name, field: entry.slot.field });
            }
        }
    }

    let records = tables.iter_mut().flat_map(|table| table.rows.iter_mut().chain([&mut table.shared]));
    for entry in records.flat_map(|record| &mut record.0) {
        if let Some(Settled { name, field }) = Identity::of(entry).and_then(|identity| settled.get(&identity)) {
            let entry = Arc::make_mut(entry);
            entry.own = Some(name.clone());
            entry.slot.field = *field;
        }
    }
}

/// Two columns may have one header, and different units in their cells or titles. The second is keyed by both.
fn with_free_key(own: &Arc<OwnName>, settled: &HashMap<Identity, Settled>) -> Arc<OwnName> {
    if settled.values().all(|other| other.name.key != own.key) {
        return own.clone();
    }
    let key = format!("{} [{}]", own.key, own.unit.as_deref().unwrap_or("2"));
    Arc::new(OwnName { key, ..OwnName::clone(own) })
}
