//! A test that nothing names. It has no standard, and nothing is asked of it.

use super::mark::{CAP, Mark};
use super::{Method, pin_on_disk};
use crate::base::units::{Metres, Millimetres};
use crate::model::study::{Body, Field, Record};

pub struct Unstated;

impl Method for Unstated {
    fn key(&self) -> &'static str {
        "unstated"
    }

    fn standard(&self) -> Option<&'static str> {
        None
    }

    fn titles(&self) -> &'static [&'static str] {
        &[]
    }

    /// A flat on a ball is a cap in any test.
    fn mark(&self, body: Body) -> Option<&'static Mark> {
        if body == Body::Pin { Some(&CAP) } else { None }
    }

    fn track_length(&self, record: &Record) -> Result<Millimetres, Field> {
        pin_on_disk::PinOnDisk.track_length(record)
    }

    fn distance(&self, record: &Record, cycles: f64) -> Option<Metres> {
        pin_on_disk::PinOnDisk.distance(record, cycles)
    }
}
