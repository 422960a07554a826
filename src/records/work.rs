//! Tells whether two sets of results are of one job, whatever their folders are called. A job is what a lab did for one
//! order of one customer.

use std::collections::BTreeSet;

use crate::base::grouping::differ;
use crate::base::text::folded;
use crate::model::results::{Results, SpecimenResult};
use crate::model::study::{Field, IdKey, SourceKind};

/// Two unrelated jobs have a loss of 5.1 mg in common now and then, but not this share of their readings.
const SHARE_BEYOND_CHANCE: f64 = 0.3;

/// Names at least this alike, by Jaro and Winkler's measure, are two spellings of one.
const ALIKE: f64 = 0.9;

/// Whether a study's folder has been in the inbox all along.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Presence {
    Stayed,
    Returned,
}

/// What tells one job from another. Names are held as [`bare`] gives them.
pub struct JobFingerprint {
    customer: Option<String>,
    title: Option<String>,
    dates: Option<String>,
    /// The hashes of its data files.
    files: BTreeSet<String>,
    /// The digits of what was measured. They stay the same when a unit is corrected.
    readings: BTreeSet<String>,
    /// Of its specimens, runs, gear cases and series.
    ids: BTreeSet<String>,
    materials: BTreeSet<String>,
    specimens: Vec<SpecimenFingerprint>,
}

/// One specimen, as far as it tells one job from another.
struct SpecimenFingerprint {
    id: String,
    material: Option<String>,
    readings: Vec<String>,
}

/// The first seven significant digits of a number, without its sign and its power of ten.
fn digits(value: f64) -> String {
    format!("{:.6e}", value.abs()).split('e').next().unwrap_or_default().to_owned()
}

/// What was read off for a specimen, rather than computed.
fn readings(specimen: &SpecimenResult) -> Vec<f64> {
    let weighings: Vec<f64> = [specimen.mass_before_g, specimen.mass_after_g].into_iter().flatten().collect();
    if !weighings.is_empty() {
        return weighings;
    }
    let wear = specimen.mass_loss_mg.or(specimen.scar_mm).or(specimen.wear_depth_um).or(specimen.volume_mm3);
    let others = [wear.or(specimen.specific_wear_rate_mm3_per_nm), specimen.value, specimen.friction_steady];
    others.into_iter().flatten().chain(specimen.responses.values().copied()).collect()
}

/// A name without its case, accents, spaces and punctuation.
fn bare(name: &str) -> String {
    folded(name).chars().filter(|c| c.is_alphanumeric()).collect()
}

/// "Acme" may have become "Acme Ltd", or "Baerings" "Bearings". But "Plant 1" is not "Plant 2".
fn may_be_respelt(one: &str, other: &str) -> bool {
    if one.starts_with(other) || other.starts_with(one) {
        return true;
    }
    strsim::jaro_winkler(one, other) >= ALIKE && one.chars().last() == other.chars().last()
}

/// Whether at least `fewest` items, and more than half of the larger set, are in both sets.
fn are_mostly_shared(one: &BTreeSet<String>, other: &BTreeSet<String>, fewest: usize) -> bool {
    let shared = one.intersection(other).count();
    shared >= fewest && 2 * shared > one.len().max(other.len())
}

/// Whether two jobs both state a particular, and state it differently.
fn contradict(one: &Option<String>, other: &Option<String>) -> bool {
    one.is_some() && other.is_some() && one != other
}

/// The share of the smaller set that is also in the larger one.
fn overlap(one: &BTreeSet<String>, other: &BTreeSet<String>) -> f64 {
    one.intersection(other).count() as f64 / one.len().min(other.len()).max(1) as f64
}

impl JobFingerprint {
    pub fn of(results: &Results) -> JobFingerprint {
        let data = results.sources.iter().filter(|source| source.interpretation.kind == SourceKind::Data);

        let mut numbers: Vec<f64> = results.specimens.iter().flat_map(readings).collect();
        numbers.extend(results.runs.iter().filter_map(|run| run.friction_mean));
        numbers.extend(results.profiles.iter().filter_map(|profile| profile.groove_area_um2));
        numbers.extend(results.series.iter().flat_map(|series| &series.points).map(|[_, y]| y));

        let mut ids: Vec<&str> = results.specimens.iter().map(|specimen| specimen.id.as_str()).collect();
        ids.extend(results.runs.iter().map(|run| run.id.as_str()));
        ids.extend(results.gear_wear.iter().map(|case| case.id.as_str()));
        ids.extend(results.gear_life.iter().map(|case| case.id.as_str()));
        ids.extend(results.series.iter().map(|series| series.name.as_str()));

        let measured = |specimen: &SpecimenResult| SpecimenFingerprint {
            id: IdKey::new(&specimen.id).as_str().to_owned(),
            material: specimen.setup.material.as_deref().map(bare),
            readings: readings(specimen).into_iter().map(digits).collect(),
        };
        let materials = results.conditions.iter().filter(|condition| condition.quantity.field == Field::Material);
        JobFingerprint {
            specimens: results.specimens.iter().map(measured).collect(),
            customer: results.particulars.customer.as_deref().map(bare),
            title: results.particulars.title.as_deref().map(bare),
            dates: results.particulars.test_date.clone(),
            files: data.filter_map(|source| Some(source.sha256.clone()?.0)).collect(),
            readings: numbers.into_iter().filter(|&number| number != 0.0).map(digits).collect(),
            ids: ids.into_iter().map(|id| IdKey::new(id).as_str().to_owned()).collect(),
            materials: materials.flat_map(|condition| &condition.values).map(|name| bare(&name.to_string())).collect(),
        }
    }

    /// Whether specimens have made way for others of another material, whatever else is the same. Two jobs may well share
    /// their reference pins.
    fn has_replaced_part_of(&self, earlier: &JobFingerprint) -> bool {
        differ(&self.materials_of_specimens_not_in(earlier), &earlier.materials_of_specimens_not_in(self))
    }

    /// The materials of the specimens that are new against another job. A specimen is new if the other job lacks one of
    /// its readings, and also its id or its material.
    fn materials_of_specimens_not_in(&self, other: &JobFingerprint) -> BTreeSet<String> {
        let mut materials = BTreeSet::new();
        for specimen in &self.specimens {
            let Some(material) = &specimen.material else { continue };
            let has_new_reading = specimen.readings.iter().any(|reading| !other.readings.contains(reading));
            if has_new_reading && (!other.ids.contains(&specimen.id) || !other.materials.contains(material)) {
                materials.insert(material.clone());
            }
        }
        materials
    }

    /// Whether two jobs have more readings in common than chance explains, or else a data file.
    pub fn shares_data_with(&self, other: &JobFingerprint) -> bool {
        if overlap(&self.readings, &other.readings) >= SHARE_BEYOND_CHANCE {
            return true;
        }
        // A lab's table of materials may lie in every study, so a shared file does not count against differing readings.
        !self.files.is_disjoint(&other.files) && !differ(&self.readings, &other.readings)
    }

    /// Whether both name a customer, and not the same one. A similar name is the same only if data are shared too.
    fn has_other_customer(&self, other: &JobFingerprint) -> bool {
        let (Some(own), Some(theirs)) = (&self.customer, &other.customer) else { return false };
        if own == theirs {
            return false;
        }
        !(may_be_respelt(own, theirs) && self.shares_data_with(other))
    }

    /// Whether this is a new job in the folder that an earlier one had, rather than a correction of that job.
    pub fn is_other_than(&self, earlier: &JobFingerprint, presence: Presence) -> bool {
        if self.has_other_customer(earlier) {
            return true;
        }
        let names_its_order = self.customer.is_some() && self.title.is_some();
        if names_its_order && self.customer == earlier.customer && self.title == earlier.title {
            return false;
        }

        // These hint at a new job without proving it.
        let has_lost_customer = self.customer.is_none() && earlier.customer.is_some();
        let is_hinted = contradict(&self.title, &earlier.title) || has_lost_customer || presence == Presence::Returned;
        if self.shares_data_with(earlier) {
            return is_hinted && self.has_replaced_part_of(earlier);
        }
        if differ(&self.ids, &earlier.ids) {
            return true;
        }

        // A gear case has no readings to share, and trying another material in it is no new job.
        if self.readings.is_empty() || earlier.readings.is_empty() {
            return false;
        }
        // The same specimens may all have been weighed again, so new readings alone do not make a new job.
        differ(&self.materials, &earlier.materials) || contradict(&self.dates, &earlier.dates) || is_hinted
    }

    /// Whether this job has so much of an earlier one's data that it must be that job, under another name.
    pub fn continues(&self, earlier: &JobFingerprint) -> bool {
        const FEWEST_READINGS: usize = 3;
        if self.has_other_customer(earlier) || self.has_replaced_part_of(earlier) {
            return false;
        }

        let has_its_readings = are_mostly_shared(&self.readings, &earlier.readings, FEWEST_READINGS)
            && !differ(&self.materials, &earlier.materials)
            && !differ(&self.ids, &earlier.ids);
        let has_its_files = are_mostly_shared(&self.files, &earlier.files, 1) && self.shares_data_with(earlier);
        has_its_readings || has_its_files
    }
}
