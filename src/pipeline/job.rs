//! One study from bytes to results and a PDF. `check`, `run`, `watch`, `approve` and `audit` all come through here.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::setback::{Cause, Setback, Stage};
use crate::config::{STUDY_FILE, Settings, StudySettings};
use crate::digest::Sha256;
use crate::finding::{Finding, Origin, Status, finding};
use crate::recognise::{self, ReadSettings};
use crate::report::{self, Assets, Stamp, TemplateError};
use crate::results::{Results, Source};
use crate::store::{FileRole, StoredFile};
use crate::study::{FileContent, Reading, SourceKind};

/// A smaller file is read again sooner than it is looked up.
pub const WORTH_CACHING: u64 = 1 << 20;
const LARGEST_SETTINGS: u64 = 1 << 20;
const MOST_PHOTOS: usize = 24;
const PHOTO_BYTES: u64 = 64 << 20;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct JobFile {
    pub stored: StoredFile,
    /// Where its bytes are.
    pub local: Option<PathBuf>,
    /// What was recognised in it before, as JSON, in which case its bytes are not needed.
    pub reading: Option<String>,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Job {
    pub study: String,
    pub revision: Option<u32>,
    pub settings: Settings,
    pub files: Vec<JobFile>,
    /// The `study.toml` beside a file that is checked by itself.
    pub neighbour: Option<PathBuf>,
    pub setbacks: Vec<Setback>,
    /// Stored results, as JSON, which are to be reported rather than computed.
    pub results: Option<String>,
    /// `None` where no PDF is wanted.
    pub stamp: Option<Stamp>,
}

/// What was recognised in a large file, for the next time.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct NewReading {
    pub path: String,
    pub content: String,
}

/// What the parent needs to know of a result without parsing it.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Outline {
    pub status: Status,
    /// The errors and warnings, as lines for a log.
    pub urgent: Vec<String>,
    pub logs: Vec<String>,
    pub readings: Vec<NewReading>,
}

#[derive(Debug, Default)]
pub struct Product {
    pub outline: Outline,
    pub results: String,
    pub pdf: Vec<u8>,
}

impl Job {
    pub fn inputs(&self) -> impl Iterator<Item = &JobFile> {
        self.files.iter().filter(|file| file.stored.role == FileRole::Input)
    }

    fn failed(&self, stage: &Stage) -> bool {
        self.setbacks.iter().any(|setback| setback.stage == *stage)
    }

    pub fn study_settings(&self) -> (StudySettings, Vec<Finding>) {
        let own = self
            .inputs()
            .find(|file| file.stored.path == STUDY_FILE && !self.failed(&Stage::File(STUDY_FILE.to_owned())));
        let read = |path: &PathBuf| {
            std::fs::metadata(path)
                .ok()
                .filter(|found| found.is_file() && found.len() <= LARGEST_SETTINGS)
                .and_then(|_| std::fs::read(path).ok())
        };
        match (own.and_then(|file| file.local.as_ref()).map(read), self.neighbour.as_ref().and_then(read)) {
            (Some(Some(bytes)), _) => StudySettings::parse(&bytes),
            (Some(None), _) => {
                (StudySettings::default(), vec![finding!(OverLimit, "settings_size").at(&Origin::file(STUDY_FILE))])
            }
            (None, Some(bytes)) => (StudySettings::parse(&bytes).0.for_one_file(), Vec::new()),
            (None, None) => Default::default(),
        }
    }

    fn steady_fraction(&self, study: &StudySettings) -> f64 {
        study.steady_fraction.unwrap_or(self.settings.analysis.steady_fraction).0
    }

    fn read_settings(&self, study: &StudySettings, path: &str) -> ReadSettings<'_> {
        ReadSettings { lab: &self.settings, file: study.for_file(path), steady_fraction: self.steady_fraction(study) }
    }

    /// Names all that a file's reading depends on.
    pub fn reading_key(&self, study: &StudySettings, file: &StoredFile) -> Sha256 {
        let ReadSettings { lab, file: own, steady_fraction } = self.read_settings(study, &file.path);
        Sha256::of(
            serde_json::to_vec(&(crate::VERSION, file, &lab.names, lab.limits, own, steady_fraction))
                .unwrap_or_default(),
        )
    }

    fn read(&self, file: &JobFile, study: &StudySettings) -> (FileContent, Option<Sha256>) {
        let (path, known) = (file.stored.path.as_str(), file.stored.sha256.clone());
        let unread = |kind| FileContent { reading: Reading { kind, ..Reading::default() }, ..FileContent::default() };
        if let Some(content) = file.reading.as_deref().and_then(|json| serde_json::from_str(json).ok()) {
            return (content, known);
        }
        let Some(local) = file.local.as_ref().filter(|_| !self.failed(&Stage::File(path.to_owned()))) else {
            return (unread(SourceKind::Unread), known);
        };
        let settings = self.read_settings(study, path);
        let read = || match () {
            () if path == STUDY_FILE => unread(SourceKind::Settings),
            () if settings.file.ignore => FileContent {
                findings: vec![finding!(Excluded, "file_ignored").at(&Origin::file(path))],
                ..unread(SourceKind::Attachment)
            },
            () if path.ends_with(&format!("/{STUDY_FILE}")) => FileContent {
                findings: vec![finding!(UnrecognisedFile, "nested_settings").at(&Origin::file(path))],
                ..unread(SourceKind::Unread)
            },
            () => recognise::read_file(local, path, &settings),
        };
        let hash = || Sha256::of_stream(std::fs::File::open(local).ok()?, std::io::sink()).ok();
        match known {
            Some(_) => (read(), known),
            None if file.stored.size < WORTH_CACHING => (read(), hash()),
            None => std::thread::scope(|scope| {
                let hashing = scope.spawn(hash);
                (read(), hashing.join().ok().flatten())
            }),
        }
    }

    /// Reads and analyses the study. `enter` is told of each stage as it begins.
    pub fn analyse(&self, readings: &mut Vec<NewReading>, enter: &mut dyn FnMut(Stage)) -> Results {
        enter(Stage::File(STUDY_FILE.to_owned()));
        let (study_settings, mut findings) = self.study_settings();
        findings.extend(self.setbacks.iter().map(|setback| setback.finding(&self.settings.limits)));
        let (mut contents, mut sources) = (Vec::new(), Vec::new());
        for file in self.inputs() {
            let StoredFile { path, size, .. } = file.stored.clone();
            enter(Stage::File(path.clone()));
            let (content, sha256) = self.read(file, &study_settings);
            let is_log =
                !content.logs.is_empty() && content.tables.is_empty() || content.reading.kind == SourceKind::Attachment;
            if size >= WORTH_CACHING && is_log && file.reading.is_none() {
                readings.extend(
                    serde_json::to_string(&content).ok().map(|content| NewReading { path: path.clone(), content }),
                );
            }
            sources.push(Source { path, sha256, size, reading: content.reading.clone() });
            contents.push(content);
        }
        for pattern in study_settings.files.keys().filter(|pattern| {
            self.neighbour.is_none() && !sources.iter().any(|source| StudySettings::matches(pattern, &source.path))
        }) {
            findings
                .push(finding!(MissingInput, "no_such_file", name = pattern).at(&study_settings.origin_of(pattern)));
        }
        enter(Stage::Analysis);
        contents.retain(|_| !self.failed(&Stage::Analysis));
        let stated = recognise::stated_values(&study_settings, &self.settings, &mut findings);
        let study = crate::join::join(contents, stated, &study_settings, &self.settings.limits, &mut findings);
        let language = study_settings.language.unwrap_or(self.settings.language);
        let mut results =
            crate::analysis::analyse(&study, &study_settings, &self.settings.limits, language, &mut findings);
        let has_results = !(results.groups.is_empty()
            && results.runs.is_empty()
            && results.comparisons.is_empty()
            && results.gear_wear.is_empty()
            && results.gear_life.is_empty());
        if !has_results && findings.iter().all(|finding| finding.code.severity() == crate::finding::Severity::Note) {
            findings.push(finding!(MissingInput, "nothing_to_compute"));
        }
        results.findings =
            once_each(findings).iter().map(|finding| finding.worded(results.language.wording())).collect();
        results.findings.sort_by_key(|finding| finding.severity);
        let (status, steady_fraction) = (Status::of(&results.findings), self.steady_fraction(&study_settings));
        Results { study: self.study.clone(), revision: self.revision, status, steady_fraction, sources, ..results }
    }

    fn assets(&self) -> Assets {
        let files = self.files.iter().filter(|file| file.stored.role != FileRole::Input);
        super::lab::assets(files.filter_map(|file| Some((&file.stored, std::fs::read(file.local.as_ref()?).ok()?))))
    }

    pub fn photos(&self, results: &Results) -> Vec<(String, Vec<u8>)> {
        let mut room = PHOTO_BYTES;
        let photos = results.sources.iter().filter(|source| source.reading.kind == SourceKind::Photo);
        let fitting = photos.filter(|source| room.checked_sub(source.size).map(|left| room = left).is_some());
        let bytes = |source: &Source| {
            std::fs::read(self.inputs().find(|file| file.stored.path == source.path)?.local.as_ref()?).ok()
        };
        fitting.take(MOST_PHOTOS).filter_map(|source| Some((source.path.clone(), bytes(source)?))).collect()
    }

    /// Sets the fullest kind of report that has not failed before.
    pub fn render(
        &self,
        results: &Results,
        stamp: &Stamp,
        enter: &mut dyn FnMut(Stage),
    ) -> Result<Vec<u8>, TemplateError> {
        let is_styled = self.files.iter().any(|file| file.stored.role != FileRole::Input)
            || results.sources.iter().any(|source| source.reading.kind == SourceKind::Photo);
        let set = |results: &Results, photos: &[(String, Vec<u8>)], assets: &Assets| {
            report::render(report::study_report(results, &self.settings, stamp, photos), assets)
        };
        if is_styled && !self.failed(&Stage::StyledReport) {
            enter(Stage::StyledReport);
            set(results, &self.photos(results), &self.assets())
        } else if !self.failed(&Stage::Report) {
            enter(Stage::Report);
            set(results, &[], &Assets::default())
        } else {
            enter(Stage::BareReport);
            let findings = results.findings.iter().take(20).cloned().collect();
            let Results { revision, language, status, .. } = *results;
            set(
                &Results { study: results.study.clone(), revision, language, status, findings, ..Results::default() },
                &[],
                &Assets::default(),
            )
        }
    }

    pub fn run(&self, enter: &mut dyn FnMut(Stage)) -> Result<Product, Cause> {
        let mut outline = Outline::default();
        let crash = |error: serde_json::Error| Cause::Crash(error.to_string());
        let results = match &self.results {
            Some(json) => serde_json::from_str(json).map_err(crash)?,
            None => self.analyse(&mut outline.readings, enter),
        };
        let pdf = self
            .stamp
            .as_ref()
            .map(|stamp| self.render(&results, stamp, enter))
            .transpose()
            .map_err(Cause::Template)?;
        outline.status = results.status;
        let urgent = results.findings.iter().filter(|finding| finding.severity != crate::finding::Severity::Note);
        outline.urgent = urgent.take(100).map(ToString::to_string).collect();
        outline.logs = results.runs.iter().filter(|run| run.samples.is_some()).map(|run| run.source.clone()).collect();
        Ok(Product { outline, results: serde_json::to_string(&results).map_err(crash)?, pdf: pdf.unwrap_or_default() })
    }
}

/// A fault in a value that many specimens share is one finding, about none of them in particular.
fn once_each(findings: Vec<Finding>) -> Vec<Finding> {
    let (mut kept, mut positions, mut shared) = (Vec::<Finding>::new(), HashMap::new(), HashSet::new());
    for finding in findings {
        let position = *positions.entry(format!("{:?}", (&finding.origin, &finding.phrase))).or_insert(kept.len());
        match kept.get(position) {
            Some(first) if first.specimen != finding.specimen => drop(shared.insert(position)),
            Some(_) => {}
            None => kept.push(finding),
        }
    }
    shared.into_iter().for_each(|position| kept[position].specimen = None);
    kept
}
