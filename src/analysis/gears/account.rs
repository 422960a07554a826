//! What the gear cases lacked and what was assumed for them, said once for the study.

use super::case::Inputs;
use crate::base::finding::{Cause, Code, Finding, finding};
use crate::base::grouping::grouped;
use crate::base::wording::{Phrase, phrase};
use crate::model::study::{Field, GearCase, Slot};

/// How a model fared with one case.
pub struct Attempt<'a> {
    /// Its key in the language files.
    pub model: &'static str,
    pub case: &'a GearCase,
    pub inputs: Inputs<'a>,
    pub has_result: bool,
    /// The case looks meant for this model, so what that lacks is worth a finding.
    pub is_wanted: bool,
}

/// The inputs that a model missed in one case.
struct Lack<'a> {
    model: &'static str,
    slots: Vec<Slot>,
    case: &'a GearCase,
}

#[derive(Default)]
pub struct Account<'a> {
    lacks: Vec<Lack<'a>>,
    assumed: Vec<(Field, f64)>,
    findings: Vec<Finding>,
}

impl<'a> Account<'a> {
    pub fn add(&mut self, Attempt { model, case, inputs, has_result, is_wanted }: Attempt<'a>) {
        // What was assumed for a model that gave nothing is of no interest.
        for assumed in inputs.assumed {
            if has_result && !self.assumed.contains(&assumed) {
                self.assumed.push(assumed);
            }
        }
        self.findings.extend(
            inputs.findings.into_iter().filter(|finding| has_result || is_wanted && finding.code == Code::BadValue),
        );

        if is_wanted && !inputs.missing.is_empty() {
            self.lacks.push(Lack { model, slots: inputs.missing, case });
        }
    }

    pub fn into_findings(mut self) -> Vec<Finding> {
        for ((model, slots), lacks) in grouped(&self.lacks, |lack| (lack.model, &lack.slots)) {
            let first = lacks[0].case;
            let n = lacks.len();
            let names: Vec<Phrase> = slots.iter().map(|slot| slot.phrase()).collect();
            let finding = finding!(Cause::ModelLacks, model = phrase!(model), names = names, n = n).at(&first.origin);
            self.findings.push(if n == 1 { finding.about(first.id.as_str()) } else { finding });
        }

        self.assumed.sort_by_key(|(field, _)| *field);
        let describe = |&(field, value): &(Field, f64)| {
            phrase!("word.is", name = field.phrase(), value = value, unit = field.unit())
        };
        let defaults: Vec<Phrase> = self.assumed.iter().map(describe).collect();
        if !defaults.is_empty() {
            self.findings.push(finding!(Cause::Defaults, values = defaults));
        }
        self.findings
    }
}
