//! SQLite's mathematical functions, which the copy of it that is compiled in leaves out.

use rusqlite::Connection;
use rusqlite::functions::{Context, FunctionFlags};
use rusqlite::types::ValueRef;

use crate::base::error::Result;

type OfOne = fn(f64) -> f64;
type OfTwo = fn(f64, f64) -> f64;

const OF_ONE: [(&str, OfOne); 24] = [
    ("acos", libm::acos),
    ("acosh", libm::acosh),
    ("asin", libm::asin),
    ("asinh", libm::asinh),
    ("atan", libm::atan),
    ("atanh", libm::atanh),
    ("ceil", f64::ceil),
    ("ceiling", f64::ceil),
    ("cos", libm::cos),
    ("cosh", libm::cosh),
    ("degrees", f64::to_degrees),
    ("exp", libm::exp),
    ("floor", f64::floor),
    ("ln", libm::log),
    ("log", libm::log10),
    ("log10", libm::log10),
    ("log2", libm::log2),
    ("radians", f64::to_radians),
    ("sin", libm::sin),
    ("sinh", libm::sinh),
    ("sqrt", f64::sqrt),
    ("tan", libm::tan),
    ("tanh", libm::tanh),
    ("trunc", f64::trunc),
];

const OF_TWO: [(&str, OfTwo); 5] = [
    ("atan2", libm::atan2),
    ("log", |base, value| libm::log(value) / libm::log(base)),
    ("mod", libm::fmod),
    ("pow", libm::pow),
    ("power", libm::pow),
];

/// As in SQLite, anything but a number, and any result that is none, gives NULL.
fn argument(call: &Context<'_>, index: usize) -> Option<f64> {
    match call.get_raw(index) {
        ValueRef::Integer(value) => Some(value as f64),
        ValueRef::Real(value) => Some(value),
        ValueRef::Text(text) => std::str::from_utf8(text).ok()?.trim().parse().ok(),
        ValueRef::Null | ValueRef::Blob(_) => None,
    }
}

pub fn add_to(connection: &Connection) -> Result<()> {
    let flags = FunctionFlags::SQLITE_UTF8 | FunctionFlags::SQLITE_DETERMINISTIC | FunctionFlags::SQLITE_INNOCUOUS;
    connection.create_scalar_function("pi", 0, flags, |_| Ok(std::f64::consts::PI))?;
    for (name, function) in OF_ONE {
        connection.create_scalar_function(name, 1, flags, move |call| {
            Ok(argument(call, 0).map(function).filter(|value| value.is_finite()))
        })?;
    }
    for (name, function) in OF_TWO {
        connection.create_scalar_function(name, 2, flags, move |call| {
            let value = argument(call, 0).zip(argument(call, 1)).map(|(first, second)| function(first, second));
            Ok(value.filter(|value| value.is_finite()))
        })?;
    }
    Ok(())
}
