//! What is reported to a person: a place, a cause and a remedy.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::origin::Origin;
use super::variant::name_of;
use super::wording::{Phrase, Wording};

/// How much a finding matters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// Something could not be used.
    Error,
    /// A person should look before the report goes out.
    Warning,
    /// Something was assumed or is worth knowing.
    Note,
}

/// The state of a study, from its worst finding.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// There are notes at most.
    #[default]
    Ok,
    /// There are warnings.
    Review,
    /// There are errors.
    Error,
}

impl Status {
    pub(crate) fn of(findings: &[WordedFinding]) -> Status {
        match findings.iter().map(|finding| finding.severity).min() {
            Some(Severity::Error) => Status::Error,
            Some(Severity::Warning) => Status::Review,
            _ => Status::Ok,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Code {
    UnreadableFile,
    OverLimit,
    BadValue,
    Conflict,
    BadSetting,
    TemplateError,
    UnrecognisedFile,
    MissingInput,
    SuspectValue,
    MassGain,
    ColumnsSwapped,
    DuplicateId,
    UnsettledReading,
    MethodsDisagree,
    PublishedMismatch,
    RunInterrupted,
    RunMismatch,
    FactorBelowOne,
    UnusedData,
    DoubtfulUnit,
    UnrelatedJobs,
    AssumedRole,
    AssumedUnit,
    AssumedValue,
    Excluded,
    Skipped,
    OffStandard,
    Extrapolated,
}

impl Code {
    pub fn severity(self) -> Severity {
        use Code::*;
        match self {
            UnreadableFile | OverLimit | BadValue | Conflict | BadSetting | TemplateError => Severity::Error,
            UnrecognisedFile | MissingInput | SuspectValue | MassGain | ColumnsSwapped | DuplicateId
            | UnsettledReading | MethodsDisagree | PublishedMismatch | RunInterrupted | RunMismatch
            | FactorBelowOne | UnusedData | DoubtfulUnit | UnrelatedJobs => Severity::Warning,
            AssumedRole | AssumedUnit | AssumedValue | Excluded | Skipped | OffStandard | Extrapolated => {
                Severity::Note
            }
        }
    }
}

/// A finding before it is put into a language.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Finding {
    pub code: Code,
    pub origin: Option<Box<Origin>>,
    pub specimen: Option<String>,
    /// Its key names an entry in both `[finding]` and `[hint]` of the language files.
    pub phrase: Phrase,
}

/// `finding!(BadValue, "not_a_number", text = cell)` makes a [`Finding`].
macro_rules! finding {
    ($code:ident, $($phrase:tt)*) => {
        $crate::base::finding::Finding::new($crate::base::finding::Code::$code, $crate::base::wording::phrase!($($phrase)*))
    };
}
pub(crate) use finding;

impl Finding {
    pub fn new(code: Code, phrase: Phrase) -> Finding {
        Finding { code, origin: None, specimen: None, phrase }
    }

    pub fn at<'a>(self, origin: impl Into<Option<&'a Origin>>) -> Finding {
        Finding { origin: origin.into().cloned().map(Box::new), ..self }
    }

    pub fn about<'a>(self, specimen: impl Into<Option<&'a str>>) -> Finding {
        Finding { specimen: specimen.into().map(str::to_owned), ..self }
    }

    pub fn worded(&self, wording: &Wording) -> WordedFinding {
        let say = |table: &str| wording.say(&self.phrase.within(table));
        WordedFinding {
            code: name_of(self.code),
            severity: self.code.severity(),
            source: self.origin.as_ref().map(|origin| origin.source.to_string()),
            location: self.origin.as_deref().and_then(Origin::location),
            specimen: self.specimen.clone(),
            message: say("finding"),
            hint: say("hint"),
            cause: self.phrase.key.to_string(),
        }
    }
}

/// Something that a person should know about a study, in the study's language.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct WordedFinding {
    /// The kind of finding, such as `bad-value`.
    pub code: String,
    /// How much it matters.
    pub severity: Severity,
    /// The file, as a path within the study.
    pub source: Option<String>,
    /// The place in that file, such as `Masses!D22` or `line 17`.
    pub location: Option<String>,
    /// The specimen, run or gear case concerned.
    pub specimen: Option<String>,
    /// What is the matter.
    pub message: String,
    /// What to do about it.
    pub hint: String,
    /// Findings with one cause read as one line in the report.
    pub(crate) cause: String,
}

impl fmt::Display for WordedFinding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}[{}]", name_of(self.severity), self.code)?;
        let specimen = self.specimen.as_ref().filter(|id| !self.message.starts_with(&format!("{id} ")));
        for part in self.source.iter().chain(&self.location).chain(specimen) {
            write!(f, " {part}:")?;
        }
        write!(f, " {}", self.message)
    }
}
