//! The test methods, one file each. A method owns its bodies, formulas, default response, usual conditions and wording.
//!
//! Its sentences stand in the language files, in the table that is named like its module.

mod block_on_ring;
mod choice;
mod erosion;
mod four_ball;
mod mark;
mod pin_on_disk;
mod reciprocating;
mod rubber_wheel;
mod taber;
mod unstated;

use serde::{Deserialize, Serialize};

pub use self::choice::{Quantities, choose};
pub use self::mark::{Mark, Unfit};
pub use self::reciprocating::distance as reciprocated;
use super::study::{Body, Field, Record};
use crate::base::units::{CubicMillimetres, Metres, Milligrams, Millimetres};
use crate::base::wording::Phrase;

/// Where a title or the quantities fit several, the earlier is taken.
const METHODS: [TestMethod; 8] = [
    TestMethod(&erosion::Erosion),
    TestMethod(&taber::Taber),
    TestMethod(&four_ball::FourBall),
    TestMethod(&block_on_ring::BlockOnRing),
    TestMethod(&rubber_wheel::RubberWheel),
    TestMethod(&reciprocating::Reciprocating),
    TestMethod::PIN_ON_DISK,
    TestMethod::UNSTATED,
];

/// What sets one way of testing apart. The defaults are those of a test that has no such thing.
pub trait Method: Sync {
    /// Its name in the settings and the results.
    fn key(&self) -> &'static str;

    /// The standard that its calculation follows.
    fn standard(&self) -> Option<&'static str>;

    /// The phrases by which a title names it, in any language.
    fn titles(&self) -> &'static [&'static str];

    /// Whether some quantities occur together only in this kind of test.
    fn is_shown_by(&self, _quantities: &Quantities) -> bool {
        false
    }

    /// The body on which a width or a section is measured, where the sheet does not say.
    fn body_with_width(&self) -> Body {
        Body::Disk
    }

    /// How the size of a body's scar or track gives its volume.
    fn mark(&self, _body: Body) -> Option<&'static Mark> {
        None
    }

    /// The length of the track that a traced section runs along, or else the quantity that would give it.
    fn track_length(&self, record: &Record) -> Result<Millimetres, Field> {
        record.number(record.condition(Field::Stroke)).map(Millimetres).ok_or(Field::Stroke)
    }

    /// Whether a speed and a time make a distance of sliding.
    fn slides(&self) -> bool {
        true
    }

    /// How far the contact slides in so many turns or cycles.
    fn distance(&self, _record: &Record, _cycles: f64) -> Option<Metres> {
        None
    }

    /// The size that gives the length of one turn or cycle in [`Method::distance`], and the arm of a torque.
    fn path_size(&self, record: &Record) -> Field {
        if record.track_radius().is_some() { Field::TrackRadius } else { Field::Stroke }
    }

    /// The arm that turns a friction torque into the force that, over the load, is the coefficient.
    fn torque_arm(&self, record: &Record) -> Option<Millimetres> {
        record.track_radius().map(Millimetres)
    }

    /// Whether a ball in it bears the whole load on a flat, so that Hertz's formula for those holds.
    fn is_ball_on_flat(&self) -> bool {
        self.mark(Body::Pin).is_some_and(|mark| mark.formula == mark::CAP.formula)
    }

    /// The result by which specimens are compared, unless the settings choose another.
    fn response(&self) -> Field {
        Field::Volume
    }

    /// Its [response](Method::response), where only this method computes that. Else the quantity that is lacking.
    fn own_result(&self, _record: &Record, _wear: Wear) -> Result<Option<f64>, Field> {
        Ok(None)
    }

    /// Whether a report of it is incomplete without the wear for each unit of load and distance.
    fn has_wear_rate(&self) -> bool {
        false
    }

    /// What its standard asks of a condition, in the field's unit.
    fn usual(&self, _field: Field) -> Option<Usual> {
        None
    }

    /// What a full report states. Any one field of a line will do, and the first names it.
    fn expected(&self) -> &'static [&'static [Field]] {
        &[]
    }
}

/// What a body has lost.
#[derive(Debug, Clone, Copy)]
pub struct Wear {
    pub mass: Option<Milligrams>,
    pub volume: Option<CubicMillimetres>,
}

#[derive(Debug, Clone, Copy)]
pub enum Usual {
    UpTo(f64),
    Between(f64, f64),
    /// One of these, within 2 %.
    OneOf(&'static [f64]),
}

impl Usual {
    pub fn holds(self, value: f64) -> bool {
        // A value that was converted from another unit may be off in its last digits.
        let is_at_most = |max: f64| value <= max * (1.0 + 1e-9);
        match self {
            Usual::UpTo(max) => is_at_most(max),
            Usual::Between(min, max) => value >= min && is_at_most(max),
            Usual::OneOf(values) => values.iter().any(|usual| (value / usual - 1.0).abs() <= 0.02),
        }
    }
}

/// The entries that each method has in the language files.
#[derive(Debug, Clone, Copy, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Word {
    /// For the front of a report.
    Name,
    /// What it calls the two bodies, and the marks on them.
    Pin,
    Disk,
    PinMark,
    DiskMark,
    /// The paragraph on its own formulas. It is empty where there are none.
    Explained,
}

/// One of the methods.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct TestMethod(&'static dyn Method);

impl TestMethod {
    pub const PIN_ON_DISK: TestMethod = TestMethod(&pin_on_disk::PinOnDisk);
    pub const UNSTATED: TestMethod = TestMethod(&unstated::Unstated);

    pub fn phrase(self, word: Word) -> Phrase {
        Phrase::entry(&self.key().replace('-', "_"), word)
    }

    pub fn body(self, body: Body) -> Phrase {
        self.phrase(if body == Body::Pin { Word::Pin } else { Word::Disk })
    }

    /// What the size of the mark on a body is called.
    pub fn mark_size(self, body: Body) -> Phrase {
        self.phrase(if body == Body::Pin { Word::PinMark } else { Word::DiskMark })
    }
}

/// A result that was stored before there were other methods is that of a pin-on-disk test.
impl Default for TestMethod {
    fn default() -> TestMethod {
        TestMethod::PIN_ON_DISK
    }
}

impl std::ops::Deref for TestMethod {
    type Target = dyn Method;

    fn deref(&self) -> &Self::Target {
        self.0
    }
}

impl PartialEq for TestMethod {
    fn eq(&self, other: &TestMethod) -> bool {
        self.key() == other.key()
    }
}

impl std::fmt::Debug for TestMethod {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.key())
    }
}

impl TryFrom<String> for TestMethod {
    type Error = String;

    fn try_from(key: String) -> Result<TestMethod, String> {
        let spelt = key.to_lowercase().replace([' ', '_'], "-").replace("disc", "disk");
        METHODS.into_iter().find(|method| method.key() == spelt).ok_or_else(|| {
            let known = METHODS.map(|method| method.key()).join(", ");
            format!("unknown test method `{key}`; the methods are {known}")
        })
    }
}

impl From<TestMethod> for String {
    fn from(method: TestMethod) -> String {
        method.key().to_owned()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::wording::Language;

    #[test]
    fn every_method_has_its_words() {
        let wording = Language::default().wording();
        for method in METHODS {
            let table = wording.table(&method.key().replace('-', "_"));
            let keys: Vec<&str> = table.into_keys().collect();
            assert_eq!(keys, ["disk", "disk_mark", "explained", "name", "pin", "pin_mark"], "{method:?}");
        }
    }
}
