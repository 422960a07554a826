//! Checks a published analysis of variance.
//!
//! Such a table does not say in so many words what it is of: which response, its means or its signal-to-noise ratios,
//! and with which interactions. So each is fitted, and the table is set against the one that it agrees with most.

use super::checked::{Checked, Truth, is_near};
use crate::analysis::specimens::WornBody;
use crate::analysis::statistics::model::{Model, Term, signal_to_noise};
use crate::analysis::statistics::{Dataset, Observation, Subject, values};
use crate::base::grouping::grouped;
use crate::base::units::power_of_ten;
use crate::base::variant::name_of;
use crate::base::vocabulary::VOCABULARY;
use crate::model::results::{Condition, Goal, ModelKind, Response, Variable};
use crate::model::study::{Entry, Field, PrintedName, PrintedTerm, Record, Study, TableKind};

/// No more observations than this are fitted again and again. Published designs have a few dozen.
const MOST_OBSERVATIONS: usize = 2000;

/// One row of an analysis of variance, recomputed.
#[derive(Debug, Clone, Copy, Default)]
struct Recomputed {
    df: f64,
    squares: f64,
    f: Option<f64>,
    p: Option<f64>,
    total: f64,
}

impl Recomputed {
    /// `scale` is the square of the publication's unit of the response, over ours.
    fn value(&self, field: Field, scale: f64) -> Option<f64> {
        match field {
            Field::Df => Some(self.df),
            Field::SumOfSquares => Some(self.squares * scale),
            Field::MeanSquare => (self.df > 0.0).then(|| self.squares * scale / self.df),
            Field::F => self.f,
            Field::P => self.p,
            Field::Contribution => (self.total > 0.0).then(|| 100.0 * self.squares / self.total),
            _ => None,
        }
    }
}

/// A published number, and the row that it stands in.
struct Printed<'a> {
    entry: &'a Entry,
    row: usize,
}

pub fn check(study: &Study, bodies: &[WornBody], datasets: &[Dataset], variables: &[Variable], checked: &mut Checked) {
    let tables = study.tables.iter().filter(|table| table.kind == TableKind::Published);
    let tables: Vec<&[Record]> =
        tables.map(|table| &table.rows[..]).filter(|rows| rows.iter().any(|row| row.has(Field::Term))).collect();
    if tables.is_empty() {
        return;
    }
    let models: Vec<Model> = datasets.iter().flat_map(|dataset| models_of(dataset, bodies)).collect();

    for rows in tables {
        let names: Vec<&str> = rows.iter().map(|row| row.text(Field::Term).unwrap_or_default()).collect();
        let mut printed = Vec::new();
        for (row, record) in rows.iter().enumerate() {
            printed
                .extend(record.entries().filter(|entry| entry.number().is_some()).map(|entry| Printed { entry, row }));
        }

        let terms: Vec<Option<&PrintedTerm>> = names.iter().map(|&name| study.glossary.terms.get(name)).collect();
        let (lines, scale) = likeliest(&printed, &terms, &models, variables);
        for Printed { entry, row } in printed {
            let value = lines[row].and_then(|line| line.value(entry.slot.field, scale));
            checked.add(
                entry,
                names[row],
                None,
                Truth { quantity: name_of(entry.slot.field), value, ..Truth::default() },
            );
        }
    }
}

/// The recomputed rows and the scale that reproduce the most numbers. Without any such, they are those of the first model.
fn likeliest(
    printed: &[Printed<'_>],
    terms: &[Option<&PrintedTerm>],
    models: &[Model],
    variables: &[Variable],
) -> (Vec<Option<Recomputed>>, f64) {
    let mut likeliest = (vec![None; terms.len()], 1.0);
    let mut most = None;
    for model in models {
        let lines: Vec<Option<Recomputed>> = terms.iter().map(|&term| line_of(term?, model, variables)).collect();
        for scale in (0..=12).flat_map(|power| [power, -power]).map(|power| power_of_ten(2 * power)) {
            let agrees = |it: &&Printed<'_>| {
                let value = lines[it.row].and_then(|line| line.value(it.entry.slot.field, scale));
                it.entry.number().zip(value).is_some_and(|(number, value)| is_near(number, it.entry.step, value, 0.0))
            };
            let count = Some(printed.iter().filter(agrees).count());
            if count > most {
                likeliest = (lines.clone(), scale);
                most = count;
            }
        }
    }
    likeliest
}

/// The models that a publication may have fitted to one dataset.
fn models_of(dataset: &Dataset, bodies: &[WornBody]) -> Vec<Model> {
    let all: Vec<&Observation> = dataset.observations.iter().collect();
    if all.len() > MOST_OBSERVATIONS {
        return Vec::new();
    }

    // We analyse the volume where a paper has the mass loss.
    let mass_loss = |it: &&Observation| match it.subject {
        Subject::Body(index) if dataset.of.response == Response::VolumeMm3 => bodies[index].result.mass_loss_mg,
        _ => None,
    };
    let losses: Option<Vec<f64>> = all.iter().map(mass_loss).collect();
    let runs = grouped(0..all.len(), |&index| &all[index].at);
    let firsts: Vec<&Observation> = runs.iter().map(|(_, members)| all[members[0]]).collect();

    let mut models = Vec::new();
    for values in [Some(values(&all)), losses].into_iter().flatten() {
        let of_run = |members: &[usize]| members.iter().map(|&member| values[member]).collect::<Vec<f64>>();
        let ratios = |goal: Goal| {
            runs.iter().map(|(_, members)| signal_to_noise(&of_run(members), goal)).collect::<Option<Vec<f64>>>()
        };
        for kind in [ModelKind::Main, ModelKind::Interactions, ModelKind::Quadratic].map(Some) {
            models.extend(Model::of(dataset, &all, values.clone(), kind));
            for ratios in [Goal::Smaller, Goal::Larger].into_iter().filter_map(ratios) {
                models.extend(Model::of(dataset, &firsts, ratios, kind));
            }
        }
    }
    models
}

/// The row of a model that a publication's term stands for.
fn line_of(printed: &PrintedTerm, model: &Model, variables: &[Variable]) -> Option<Recomputed> {
    let total = model.cells.grand.squares;
    let names = match printed {
        PrintedTerm::Total => {
            return Some(Recomputed {
                df: model.cells.values.len() as f64 - 1.0,
                squares: total,
                total,
                ..Recomputed::default()
            });
        }
        PrintedTerm::Residual => {
            return Some(Recomputed {
                df: model.residual.df as f64,
                squares: model.residual.squares,
                total,
                ..Recomputed::default()
            });
        }
        PrintedTerm::Product(names) => names,
    };

    let is_named = |term: &Term| {
        let mut conditions = term.conditions(&model.cells);
        if matches!(term, Term::Square(_)) {
            conditions.push(conditions[0].clone());
        }
        let fits = |(name, condition)| is_name_of(name, condition, variables);
        conditions.len() == names.len()
            && (names.iter().zip(&conditions).all(fits) || names.iter().rev().zip(&conditions).all(fits))
    };

    let gain = model.gain(model.terms().find(is_named)?);
    let test = model.test(gain);
    Some(Recomputed {
        df: gain.df as f64,
        squares: gain.squares,
        f: test.map(|it| it.f),
        p: test.map(|it| it.p),
        total,
    })
}

fn is_name_of(name: &PrintedName, condition: &Condition, variables: &[Variable]) -> bool {
    match (condition.variable(variables), name.field) {
        (Some(own), _) => {
            !name.words.is_empty() && name.words.iter().all(|word| VOCABULARY.words(own.key.as_str()).contains(word))
        }
        (None, Some(Field::SlidingSpeed)) => *condition == Condition::Speed,
        (None, field) => field == Some(condition.field()),
    }
}
