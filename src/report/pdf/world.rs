//! What the Typst compiler can see: files in memory, and nothing else. It has no disk, network or packages.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use typst::diag::{FileError, FileResult};
use typst::foundations::{Bytes, Datetime, Duration};
use typst::syntax::{FileId, RootedPath, Source, VirtualPath, VirtualRoot};
use typst::text::{Font, FontBook};
use typst::utils::LazyHash;
use typst::{Library, LibraryExt};

use super::TEMPLATES;
use super::fonts::Fonts;

static LIBRARY: LazyLock<LazyHash<Library>> = LazyLock::new(|| LazyHash::new(Library::default()));

/// The built-in templates are parsed once for all reports.
static BUILT_IN: LazyLock<HashMap<FileId, Source>> = LazyLock::new(|| {
    TEMPLATES.iter().map(|(name, text)| (id_of(name), Source::new(id_of(name), (*text).to_owned()))).collect()
});

fn id_of(template: &str) -> FileId {
    let path = VirtualPath::new(template).expect("a built-in template has a plain name");
    RootedPath::new(VirtualRoot::Project, path).intern()
}

pub fn warm_up() {
    LazyLock::force(&LIBRARY);
    LazyLock::force(&BUILT_IN);
}

pub struct World {
    files: HashMap<String, Bytes>,
    sources: Mutex<HashMap<FileId, Source>>,
    fonts: Arc<Fonts>,
    today: Option<Datetime>,
}

impl World {
    pub fn new(files: BTreeMap<String, Bytes>, fonts: Arc<Fonts>, today: Option<Datetime>) -> World {
        let mut sources = BUILT_IN.clone();
        sources.retain(|id, _| !files.contains_key(id.vpath().get_with_slash()));

        let built_in = TEMPLATES.iter().map(|(name, text)| (format!("/{name}"), Bytes::from_string(*text)));
        let files = built_in.chain(files).collect();
        World { files, sources: Mutex::new(sources), fonts, today }
    }
}

impl typst::World for World {
    fn library(&self) -> &LazyHash<Library> {
        &LIBRARY
    }

    fn book(&self) -> &LazyHash<FontBook> {
        &self.fonts.book
    }

    fn main(&self) -> FileId {
        id_of(TEMPLATES[0].0)
    }

    fn source(&self, id: FileId) -> FileResult<Source> {
        let mut sources = self.sources.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(source) = sources.get(&id) {
            return Ok(source.clone());
        }
        let source = Source::new(id, crate::base::text::decode(&self.file(id)?).into_owned());
        Ok(sources.entry(id).or_insert(source).clone())
    }

    fn file(&self, id: FileId) -> FileResult<Bytes> {
        if *id.root() != VirtualRoot::Project {
            return Err(FileError::Other(Some("packages are not available to report templates".into())));
        }
        let path = id.vpath().get_with_slash();
        self.files.get(path).cloned().ok_or_else(|| FileError::NotFound(path.into()))
    }

    fn font(&self, index: usize) -> Option<Font> {
        self.fonts.fonts.get(index).cloned()
    }

    fn today(&self, _offset: Option<Duration>) -> Option<Datetime> {
        self.today
    }
}
