//! Chooses the columns of a log, by their names and by what their first rows hold.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::sample::LogRow;
use crate::base::units::{Conversion, Unit};
use crate::base::vocabulary::{Marker, VOCABULARY};
use crate::input::formats::{Cell, Marks, clock_seconds};
use crate::input::recognise::cells::{ClassifiedRow, Placed, unit_in};
use crate::input::recognise::grid::{HeaderCell, HeaderRow};
use crate::input::recognise::lexicon::{Aliases, ParsedHeader, Strength, name_words, split_brackets};
use crate::input::recognise::values::Column;
use crate::model::study::{Field, Part, Role, Signal};

/// How good a column is for its field. Of several, the least is read.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Preference {
    /// A wall clock counts whole seconds, so an elapsed time is better; so is a measured value than a set one.
    is_second_best: bool,
    strength: Strength,
}

/// One column of a log that is read.
#[derive(Debug, Clone)]
pub struct Channel {
    pub index: u32,
    pub column: Column,
    pub conversion: Conversion,
    /// Its values in the rows that were looked at.
    pub first_values: Vec<f64>,
    preference: Preference,
}

/// The columns of one run.
#[derive(Debug, Clone)]
pub struct RunColumns {
    pub label: Option<String>,
    /// The coefficient, or else the force, or else the torque.
    pub friction: Channel,
    /// A force that shows the direction of sliding, where the friction column may be a magnitude.
    pull: Option<Channel>,
    /// In the order of [`OTHERS`].
    others: [Option<Channel>; OTHERS.len()],
    /// Whether its load and its radius turn its friction column into a coefficient.
    divides_by_load: bool,
    divides_by_radius: bool,
}

/// What a log can give besides friction. Those before the load can be its axis.
const OTHERS: [Field; 15] = [
    Field::Time,
    Field::Distance,
    Field::Cycles,
    Field::Counts,
    Field::Load,
    Field::Speed,
    Field::SlidingSpeed,
    Field::Frequency,
    Field::Stroke,
    Field::Position,
    Field::TrackRadius,
    Field::Temperature,
    Field::Humidity,
    Field::WearDepth,
    Field::Step,
];
const AXES: usize = place(Field::Load);

/// Where a field stands in [`OTHERS`]. One that is not there fails to compile.
const fn place(field: Field) -> usize {
    let mut index = 0;
    while OTHERS[index] as usize != field as usize {
        index += 1;
    }
    index
}

/// What friction can be read from, the best first. An instrument's own coefficient knows the shape of its contact.
const SIGNALS: [Field; 3] = [Field::Friction, Field::FrictionForce, Field::Torque];

impl RunColumns {
    fn new(
        label: Option<String>,
        friction: Channel,
        pull: Option<Channel>,
        others: [Option<Channel>; OTHERS.len()],
    ) -> RunColumns {
        let mut track = RunColumns { label, friction, pull, others, divides_by_load: false, divides_by_radius: false };
        let signal = track.friction.column.field();
        track.divides_by_load = signal != Field::Friction && track.channel(Field::Load).is_some();
        track.divides_by_radius = signal == Field::Torque && track.channel(Field::TrackRadius).is_some();
        track
    }

    pub fn channels(&self) -> impl Iterator<Item = &Channel> + Clone {
        self.others.iter().flatten().chain([&self.friction]).chain(&self.pull)
    }

    pub fn channel(&self, field: Field) -> Option<&Channel> {
        self.channels().find(|channel| channel.column.field() == field)
    }

    /// The column that tells a sample from any other row.
    pub fn axis(&self) -> &Channel {
        self.others[..AXES].iter().flatten().next().unwrap_or(&self.friction)
    }

    pub fn signal(&self) -> Signal {
        let signal = self.friction.column.field();
        Signal {
            lacks_load: signal != Field::Friction && !self.divides_by_load,
            lacks_radius: signal == Field::Torque && !self.divides_by_radius,
        }
    }

    /// Stops reading the columns that only a reciprocating test needs.
    pub fn drop_stroke_channels(&mut self) {
        self.pull = None;
        for other in &mut self.others {
            other.take_if(|channel| channel.column.field() == Field::Position);
        }
    }

    #[inline]
    pub fn sample(&self, row: u64, starts_step: bool, mut read: impl FnMut(&Channel) -> f64) -> LogRow {
        // A plain loop, since `map` on an array this long is not inlined, and this runs for every sample.
        let mut values = [f64::NAN; OTHERS.len()];
        for (value, channel) in values.iter_mut().zip(&self.others) {
            if let Some(channel) = channel {
                *value = read(channel);
            }
        }
        let load = values[const { place(Field::Load) }];
        let radius = values[const { place(Field::TrackRadius) }];

        let signal = read(&self.friction);
        let mut friction = signal.abs();
        if self.divides_by_load {
            friction /= load.abs();
        }
        if self.divides_by_radius {
            friction /= radius / 1000.0;
        }

        let pull = self.pull.as_ref().map_or(signal, read);
        LogRow {
            row,
            starts_step,
            stands_still: false,
            step: values[const { place(Field::Step) }],
            time: values[const { place(Field::Time) }],
            distance: values[const { place(Field::Distance) }],
            cycles: values[const { place(Field::Cycles) }],
            counts: values[const { place(Field::Counts) }],
            load,
            speed: values[const { place(Field::Speed) }],
            sliding_speed: values[const { place(Field::SlidingSpeed) }],
            frequency: values[const { place(Field::Frequency) }],
            stroke: values[const { place(Field::Stroke) }],
            position: values[const { place(Field::Position) }],
            radius,
            temperature: values[const { place(Field::Temperature) }],
            humidity: values[const { place(Field::Humidity) }],
            depth: values[const { place(Field::WearDepth) }],
            friction,
            pull,
        }
    }
}

fn is_friction(field: Field) -> bool {
    SIGNALS.contains(&field)
}

/// A friction column that is told from others by a label: "COF PR-1", "µ (PR-1)".
struct Labelled {
    parsed: ParsedHeader,
    label: String,
}

fn labelled_friction(text: &str, aliases: &Aliases) -> Option<Labelled> {
    const MOST_WORDS: usize = 8;
    let (name, unit) = match split_brackets(text).filter(|(_, unit)| Unit::is_spelt(unit)) {
        Some((name, unit)) => (name, format!(" ({unit})")),
        None => (text.to_owned(), String::new()),
    };

    for (at, _) in name.rmatch_indices([' ', '_']).take(MOST_WORDS) {
        let left = &name[..at];
        let right = &name[at + 1..];
        for (part, label) in [(left, right), (right, left)] {
            let label = label.trim_matches(['(', ')', ' ']);
            let is_letter = label.len() == 1 && !VOCABULARY.is(Marker::Signal, &label.to_lowercase());
            if !is_letter && !label.contains(|c: char| c.is_ascii_digit()) {
                continue;
            }
            let parsed = ParsedHeader::parse(&format!("{part}{unit}"), aliases);
            if parsed.meaning(None).is_ok_and(|it| is_friction(it.slot.field) && !it.strength.is_qualified()) {
                return Some(Labelled { parsed: parsed.titled(text), label: label.to_owned() });
            }
        }
    }
    None
}

/// Whether a row names a friction column, and so may be the header of a log.
pub fn mentions_friction(row: &ClassifiedRow, aliases: &Aliases) -> bool {
    const WIDEST: usize = 1000;
    if row.cells.iter().rev().take(2).all(|placed| placed.is_number()) {
        return false;
    }

    row.cells.iter().take(WIDEST).any(|placed| {
        let Some(text) = placed.words().filter(|text| text.len() < 80) else { return false };
        let field =
            aliases.at(placed.column()).map_or(placed.field(), |meaning| ParsedHeader::of_meaning(meaning).field());
        let may_be_labelled = text.contains([' ', '_']) && VOCABULARY.says(Marker::Friction, text);
        field.is_some_and(is_friction) || may_be_labelled && labelled_friction(text, aliases).is_some()
    })
}

/// The rows under a header up to the next line of text. One such line may come before them.
pub fn first_samples(body: &[ClassifiedRow]) -> Option<&[ClassifiedRow]> {
    let start = body.iter().take(2).position(|row| row.numbers() > 0)?;
    let length = body[start..].iter().take_while(|row| row.numbers() > 0 && row.label().is_none()).count();
    Some(&body[start..start + length])
}

/// Whether most of a column's first values differ.
fn keeps_changing<'a>(cells: impl Iterator<Item = &'a Placed>) -> bool {
    const FEW: usize = 20;
    let values: Vec<String> = cells.take(FEW).map(|placed| placed.cell.shown()).collect();
    values.iter().collect::<HashSet<_>>().len() * 2 > values.len().max(4)
}

fn channel(cell: &HeaderCell, parsed: &ParsedHeader, body: &[ClassifiedRow], marks: &Marks) -> Option<Channel> {
    let cells = body.iter().filter_map(|row| row.get(cell.column()));
    let sample = &cells.clone().find(|placed| placed.is_number())?.cell;
    let mut column = Column::new(parsed, cell.unit.as_deref(), Some(sample)).ok()?;
    let is_clock =
        matches!(sample, Cell::Date { .. } | Cell::Time(_)) || sample.text().and_then(clock_seconds).is_some();

    column.slot.field = match column.field() {
        Field::Hours | Field::Minutes | Field::Seconds => {
            column.offer_unit(column.field().unit());
            Field::Time
        }
        Field::Date if is_clock => Field::Time,
        Field::RoomTemperature => Field::Temperature,
        // A "Stroke" is the length that was set, or else where along it the pin is.
        Field::Stroke if keeps_changing(cells.clone()) => Field::Position,
        field => field,
    };
    let has_unit = column.unit_text.is_some() || is_clock || unit_in(sample).is_some();
    column.is_unit_assumed = !has_unit && column.field().needs_unit();

    let first_values: Vec<f64> = cells.filter_map(|placed| column.sample(&placed.cell, marks).ok()).collect();
    let is_claim_or_gear =
        column.slot.role == Role::Published || matches!(column.slot.part, Some(Part::Gear1 | Part::Gear2));
    if is_claim_or_gear || first_values.is_empty() {
        return None;
    }
    Some(Channel {
        index: cell.column(),
        conversion: column.unit().conversion(column.field().kept_unit(column.unit())),
        preference: Preference { is_second_best: is_clock || column.slot.role == Role::Set, strength: column.strength },
        first_values,
        column,
    })
}

/// A channel, and what tells it from others for the same field.
struct LabelledChannel {
    channel: Channel,
    label: Option<String>,
}

fn channels(header: &HeaderRow, body: &[ClassifiedRow], marks: &Marks) -> Vec<LabelledChannel> {
    let mut channels = Vec::new();
    for cell in header.cells.iter().filter(|cell| !cell.parsed.is_ignored) {
        // The "g" of "friction_force_g" is its unit, not the id of a run.
        let is_unit = |label: &str| cell.field().is_some() && cell.parsed.unit.as_deref() == Some(label);
        let labelled = labelled_friction(cell.text(), &Aliases::default()).filter(|it| !is_unit(&it.label));

        let parsed = labelled.as_ref().map_or(&cell.parsed, |labelled| &labelled.parsed);
        let Some(channel) = channel(cell, parsed, body, marks) else { continue };
        let beside = cell.above.as_ref().or(cell.conditions.first().map(|condition| &condition.level));
        channels.push(LabelledChannel {
            channel,
            label: labelled.map(|it| it.label).or(beside.map(|placed| placed.cell.shown())),
        });
    }
    channels
}

/// The runs under a header, if it has a friction column and nothing that only a table of results has.
pub fn tracks(header: &HeaderRow, body: &[ClassifiedRow], marks: &Marks) -> Option<Vec<RunColumns>> {
    use Field::*;
    let says = |marker| header.cells.iter().any(|cell| cell.parsed.says(marker));
    let compares_models = says(Marker::Model) && (says(Marker::Measured) || says(Marker::Reference));
    if compares_models
        || header.has(|field| {
            matches!(field, MassBefore | MassAfter | ScarDiameter | TrackWidth | TrackArea | Volume | Teeth)
        })
    {
        return None;
    }

    let channels = channels(header, body, marks);
    let of = |field: Field| channels.iter().filter(move |named| named.channel.column.field() == field);
    let signal = SIGNALS.into_iter().find(|&field| of(field).next().is_some())?;
    let best = of(signal).map(|named| named.channel.preference).min()?;
    let mut frictions: Vec<&LabelledChannel> = of(signal).filter(|named| named.channel.preference == best).collect();
    frictions.dedup_by(|a, b| a.channel.first_values == b.channel.first_values && a.label == b.label);

    // One run takes the best channel of each kind.
    if let [LabelledChannel { channel: friction, .. }] = frictions[..] {
        let best = |field| usable(field, &channels).into_iter().min_by_key(|channel| channel.preference).cloned();
        let pull = direction_force(friction, &channels).cloned();
        return Some(vec![RunColumns::new(None, friction.clone(), pull, OTHERS.map(best))]);
    }

    // Of equally good channels, each of several runs takes the nearest to its left.
    let mut runs = Vec::new();
    for LabelledChannel { channel: friction, label } in frictions {
        let rank = |channel: &&Channel| {
            (channel.preference, channel.index > friction.index, channel.index.abs_diff(friction.index))
        };
        let nearest = |field| usable(field, &channels).into_iter().min_by_key(rank).cloned();
        let label = label.clone().unwrap_or_else(|| crate::base::origin::column_name(friction.index));
        runs.push(RunColumns::new(Some(label), friction.clone(), None, OTHERS.map(nearest)));
    }
    Some(runs)
}

/// The channels for a field. Of several loads or speeds, one that reads zero throughout belongs to a head or a drive that
/// is not in use.
fn usable(field: Field, channels: &[LabelledChannel]) -> Vec<&Channel> {
    let mut usable: Vec<&Channel> =
        channels.iter().map(|it| &it.channel).filter(|it| it.column.field() == field).collect();
    if matches!(field, Field::Load | Field::Speed | Field::SlidingSpeed) && usable.iter().any(|it| is_live(it)) {
        usable.retain(|it| is_live(it));
    }
    usable
}

/// The force that shows the direction of sliding, where the friction is a magnitude.
///
/// One that has shown a sign comes first. Then the worse name wins: beside a `Friction force`, which is worked out as a
/// magnitude, a bare `Fx` is the sensor's own reading. Of equals it is the leftmost.
fn direction_force<'a>(friction: &Channel, channels: &'a [LabelledChannel]) -> Option<&'a Channel> {
    if has_sign(friction) {
        return None;
    }
    let forces = usable(Field::FrictionForce, channels).into_iter().filter(|force| force.index != friction.index);
    forces.min_by_key(|force| Reverse((has_sign(force), force.preference)))
}

/// The force across the one that is read as friction, if it is the greater by far. A stage may be mounted either way.
pub fn greater_side_force<'a>(
    header: &'a HeaderRow,
    track: &RunColumns,
    body: &[ClassifiedRow],
    marks: &Marks,
) -> Option<&'a HeaderCell> {
    let mean = |channel: &Channel| {
        channel.first_values.iter().map(|value| value.abs()).sum::<f64>() / channel.first_values.len() as f64
    };
    let friction = &track.friction;
    if friction.column.field() != Field::FrictionForce || friction.column.strength == Strength::Stated {
        return None;
    }

    header.cells.iter().find(|cell| {
        let words = name_words(cell.text());
        let is_y = words.iter().any(|word| word == "fy" || word == "y") && !cell.parsed.is_stated();
        let as_force = ParsedHeader::of_field(Field::FrictionForce).in_unit(cell.unit());
        is_y && channel(cell, &as_force, body, marks).is_some_and(|side| mean(&side) > 2.0 * mean(friction))
    })
}

fn is_live(channel: &Channel) -> bool {
    channel.first_values.iter().any(|&value| value != 0.0)
}

fn has_sign(channel: &Channel) -> bool {
    channel.first_values.iter().any(|&value| value < 0.0)
}
