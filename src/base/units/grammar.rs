//! Works out a unit from its parts: prefixes, powers, products, quotients and scale factors.
//!
//! ```text
//! quotient = product { "/" product }
//! product  = { word [power] | "(" quotient ")" [power] | scale | number }
//! ```
//!
//! All that follows a slash divides, as papers mean it: `mm³/N·m` is mm³/(N·m). A word can have several meanings (`g`
//! is a mass or a force), so each step keeps every reading, and the field that wants the unit picks one.

use std::iter::Peekable;
use std::slice;

use super::dimension::{Dimension, Unit};
use super::spellings::SPELLINGS;
use super::tokens::{Token, tokens};

/// No spelling of a unit is longer, in bytes. The limit also bounds the readings and the depth of brackets.
pub const LONGEST: usize = 64;
const MOST_READINGS: usize = 32;

/// The powers of the base quantities. Force is one of them, since no unit here is built from kg·m/s².
#[derive(Debug, Clone, Copy, Default, PartialEq)]
struct Powers {
    mass: i32,
    length: i32,
    time: i32,
    force: i32,
    /// Cycles, joules or percent. They convert to none of the others, so that mm³/cycle is no volume.
    foreign: bool,
}

/// One reading of a spelling, with its size in grams, metres, seconds and newtons.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Term {
    powers: Powers,
    size: f64,
}

const fn term([mass, length, time, force]: [i32; 4], size: f64) -> Term {
    Term { powers: Powers { mass, length, time, force, foreign: false }, size }
}

const ONE: Term = term([0, 0, 0, 0], 1.0);

/// The first unit of each dimension that can be built from others, in powers of mass, length, time and force.
const BUILT: [(Dimension, Term); 20] = [
    (Dimension::Mass, term([1, 0, 0, 0], 1.0)),
    (Dimension::Length, term([0, 1, 0, 0], 1.0)),
    (Dimension::Time, term([0, 0, 1, 0], 1.0)),
    (Dimension::Force, term([0, 0, 0, 1], 1.0)),
    (Dimension::Volume, term([0, 3, 0, 0], 1e-9)),
    (Dimension::Density, term([1, -3, 0, 0], 1e6)),
    (Dimension::Pressure, term([0, -2, 0, 1], 1e6)),
    (Dimension::Rotation, term([0, 0, -1, 0], 1.0 / 60.0)),
    (Dimension::Velocity, term([0, 1, -1, 0], 1.0)),
    (Dimension::Power, term([0, 1, -1, 1], 1.0)),
    (Dimension::Torque, term([0, 1, 0, 1], 1.0)),
    (Dimension::PerLength, term([0, -1, 0, 0], 1.0 / 0.0254)),
    (Dimension::SpecificWear, term([0, 2, 0, -1], 1e-9)),
    (Dimension::VolumePerLength, term([0, 2, 0, 0], 1e-9)),
    (Dimension::MassPerLength, term([1, -1, 0, 0], 1e-3)),
    (Dimension::MassLength, term([1, 1, 0, 0], 1.0)),
    (Dimension::DepthRate, term([0, 1, -1, 0], 1e-6 / 3600.0)),
    (Dimension::Area, term([0, 2, 0, 0], 1e-12)),
    (Dimension::MassRate, term([1, 0, -1, 0], 1.0 / 60.0)),
    (Dimension::VolumePerMass, term([-1, 3, 0, 0], 1e-9)),
];

impl Term {
    fn of(unit: Unit) -> Term {
        match BUILT.iter().find(|(dimension, _)| *dimension == unit.dimension) {
            Some((_, first)) => Term { size: first.size * unit.size, ..*first },
            None => Term { powers: Powers { foreign: true, ..Powers::default() }, size: 1.0 },
        }
    }

    /// This term times a power of another.
    fn times(self, other: Term, power: i32) -> Term {
        let add = |own: i32, theirs: i32| own.saturating_add(theirs.saturating_mul(power));
        let own = self.powers;
        let theirs = other.powers;
        let powers = Powers {
            mass: add(own.mass, theirs.mass),
            length: add(own.length, theirs.length),
            time: add(own.time, theirs.time),
            force: add(own.force, theirs.force),
            foreign: own.foreign || theirs.foreign,
        };
        Term { powers, size: self.size * libm::pow(other.size, power.into()) }
    }
}

/// Each reading of `left` times a power of each reading of `right`.
fn products(left: &[Term], right: &[Term], power: i32) -> Vec<Term> {
    let all = left.iter().flat_map(|left| right.iter().map(move |right| left.times(*right, power)));
    all.take(MOST_READINGS).collect()
}

/// The units that one word stands for by itself.
fn simple_units(word: &str) -> Vec<Unit> {
    match SPELLINGS.with_prefix(word) {
        // The list knows better where a prefix is not meant (Mg for mg), or not all that is meant (kg as a load).
        Some(unit) if SPELLINGS.listed(word).is_empty() => vec![unit],
        _ => SPELLINGS.listed(word).to_vec(),
    }
}

/// The readings of a word raised to a power. `divides` tells whether it stands behind a slash.
fn word_terms(word: &str, power: i32, divides: bool) -> Vec<Term> {
    let terms_of = |word: &str| simple_units(word).into_iter().map(Term::of).collect::<Vec<Term>>();
    let mut units = simple_units(word);

    // Nothing is measured per nanometre, so there "nm" is a careless N·m. "Nm" is never a nanometre.
    if word.eq_ignore_ascii_case("nm") && (divides || power < 0 || word == "Nm") {
        units.retain(|unit| unit.dimension != Dimension::Length);
    }
    let own: Vec<Term> = units.into_iter().map(Term::of).collect();
    let mut readings = products(&[ONE], &own, power);

    // Newtons are often written against their neighbour: mm³/Nkm, mm³/mN, Nmm⁻².
    if let Some(neighbour) = word.strip_prefix('N').or(word.strip_suffix('N')).filter(|rest| !rest.is_empty()) {
        let newtons = terms_of("N");
        let mut lengths = terms_of(neighbour);
        lengths.retain(|term| term.powers == Powers { length: 1, ..Powers::default() });
        readings.extend(products(&[ONE], &products(&newtons, &lengths, 1), power));
        if power != 1 && word.starts_with('N') {
            readings.extend(products(&newtons, &lengths, power));
        }
    }
    readings
}

struct Parser<'a> {
    tokens: Peekable<slice::Iter<'a, Token>>,
    /// The scale factors, which hold for the whole unit wherever they stand.
    scale: f64,
}

impl Parser<'_> {
    fn quotient(&mut self, divides: bool) -> Option<Vec<Term>> {
        let mut readings = self.product(divides)?;
        while self.tokens.next_if_eq(&&Token::Slash).is_some() {
            // A number right behind the slash counts the divisor: mg/1000 m.
            let mut divisor = vec![ONE];
            if let Some(Token::Number(count) | Token::Scale(count)) = self.tokens.peek() {
                divisor = vec![Term { size: *count, ..ONE }];
                self.tokens.next();
            }
            if !matches!(self.tokens.peek(), Some(Token::Word(_) | Token::Open)) {
                return None;
            }
            divisor = products(&divisor, &self.product(true)?, 1);
            readings = products(&readings, &divisor, -1);
        }
        Some(readings)
    }

    fn product(&mut self, divides: bool) -> Option<Vec<Term>> {
        let mut readings = vec![ONE];
        while let Some(token) = self.tokens.next_if(|token| !matches!(token, Token::Slash | Token::Close)) {
            match token {
                Token::Word(word) => {
                    let power = self.power();
                    readings = products(&readings, &word_terms(word, power, divides), 1);
                }
                Token::Open => {
                    let inner = self.quotient(divides)?;
                    self.tokens.next_if_eq(&&Token::Close)?;
                    readings = products(&readings, &inner, self.power());
                }
                Token::Scale(factor) => self.scale *= factor,
                // The 1 of 1/min.
                Token::Number(1.0) if self.tokens.peek() == Some(&&Token::Slash) => {}
                _ => return None,
            }
        }
        Some(readings)
    }

    fn power(&mut self) -> i32 {
        match self.tokens.next_if(|token| matches!(token, Token::Power(_))) {
            Some(Token::Power(power)) => *power,
            _ => 1,
        }
    }
}

/// Every unit that a spelling can be built as. There is none where it is no unit.
pub fn readings(text: &str) -> Vec<Unit> {
    let Some(tokens) = tokens(text) else { return Vec::new() };
    let mut parser = Parser { tokens: tokens.iter().peekable(), scale: 1.0 };
    let Some(terms) = parser.quotient(false) else { return Vec::new() };
    if parser.tokens.next().is_some() {
        return Vec::new();
    }

    let scale = parser.scale;
    let parts: Vec<&Token> = tokens.iter().filter(|it| !matches!(it, Token::Open | Token::Close)).collect();
    match parts.as_slice() {
        [Token::Scale(_)] => return vec![Unit { size: scale, ..Unit::PLAIN }],
        // One word keeps its own dimension, which may be none that can be built: 10³ cycles.
        [Token::Word(word)] | [Token::Scale(_), Token::Word(word)] | [Token::Word(word), Token::Scale(_)] => {
            return simple_units(word).into_iter().map(|unit| Unit { size: unit.size * scale, ..unit }).collect();
        }
        _ => {}
    }

    let mut units = Vec::new();
    for term in &terms {
        for (dimension, first) in BUILT.iter().filter(|(_, first)| first.powers == term.powers) {
            units.push(Unit { dimension: *dimension, size: scale * term.size / first.size });
        }
    }
    units.retain(|unit| unit.size.is_normal());

    // Words side by side are seldom a unit that we do not know. With a slash or a negative power they are.
    let divides = tokens.iter().any(|token| matches!(token, Token::Slash | Token::Power(..0)));
    let words = tokens.iter().filter(|token| matches!(token, Token::Word(_))).count();
    if units.is_empty() && !terms.is_empty() && divides && words > 1 {
        units.push(Unit { dimension: Dimension::Other, size: 1.0 });
    }
    units
}

/// What the first word of a unit measures: a mass in mg/cm², a length in mm³/cycle.
pub fn leading_dimensions(text: &str) -> Vec<Dimension> {
    for token in tokens(text).unwrap_or_default() {
        if let Token::Word(word) = token {
            return simple_units(&word).iter().map(|unit| unit.dimension).collect();
        }
    }
    Vec::new()
}
