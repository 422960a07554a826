//! The parts of a zipped workbook, and how they refer to one another.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};

use zip::read::ZipFile;

use super::damaged;
use super::xml::{Mark, Xml};
use crate::input::formats::ReadError;

pub struct Package {
    archive: zip::ZipArchive<BufReader<File>>,
    /// The index of each part, by its [`key`].
    indices: HashMap<String, usize>,
}

/// What a zip file is. `main` is the part that lists the sheets.
pub enum PackageKind {
    Xlsx { main: String },
    Xlsb { main: String },
    Ods,
    Document,
    Archive,
}

/// A reference from one part to another.
pub struct Relation {
    pub id: String,
    /// The last word of its type, such as `worksheet` or `styles`.
    pub kind: String,
    pub part: String,
}

/// Names of parts hold whatever their case, and some writers use backslashes.
fn key(name: &str) -> String {
    name.replace('\\', "/").trim_start_matches('/').to_lowercase()
}

/// The name of the part that a reference from `folder` leads to.
fn resolved(folder: &str, target: &str) -> String {
    let target = target.replace('\\', "/");
    let mut steps: Vec<&str> = if target.starts_with('/') { Vec::new() } else { folder.split('/').collect() };
    for step in target.split('/') {
        if step == ".." {
            steps.pop();
        } else {
            steps.push(step);
        }
    }
    steps.retain(|step| !matches!(*step, "" | "."));
    steps.join("/")
}

impl Package {
    pub fn open(file: File) -> Result<Package, ReadError> {
        let archive = zip::ZipArchive::new(BufReader::new(file)).map_err(damaged)?;
        let mut indices = HashMap::new();
        for index in 0..archive.len() {
            if let Some(Ok(name)) = archive.name_for_index(index) {
                indices.insert(key(&name), index);
            }
        }
        Ok(Package { archive, indices })
    }

    pub fn has(&self, name: &str) -> bool {
        self.indices.contains_key(&key(name))
    }

    pub fn part(&mut self, name: &str) -> Result<ZipFile<'_, BufReader<File>>, ReadError> {
        let index = self.indices.get(&key(name)).ok_or_else(|| damaged(format!("its part {name} is missing")))?;
        self.archive.by_index(*index).map_err(damaged)
    }

    pub fn xml(&mut self, name: &str) -> Result<Xml<impl BufRead + use<'_>>, ReadError> {
        Ok(Xml::new(BufReader::new(self.decoded(name, u64::MAX)?)))
    }

    /// A part that is read before the size of the whole is known.
    fn small_xml(&mut self, name: &str) -> Result<Xml<impl BufRead + use<'_>>, ReadError> {
        Ok(Xml::new(BufReader::new(self.decoded(name, 16 << 20)?)))
    }

    /// At most so many bytes of a part, in UTF-8.
    pub fn decoded(&mut self, name: &str, bytes: u64) -> Result<impl Read + use<'_>, ReadError> {
        let mut decoder = encoding_rs_io::DecodeReaderBytesBuilder::new();
        decoder.encoding(Some(encoding_rs::UTF_8)).bom_override(true);
        Ok(decoder.build(self.part(name)?.take(bytes)))
    }

    pub fn is_in_utf16(&mut self, name: &str) -> Result<bool, ReadError> {
        let mut mark = Vec::new();
        self.part(name)?.take(2).read_to_end(&mut mark)?;
        Ok(matches!(mark.as_slice(), [0xFF, 0xFE] | [0xFE, 0xFF]))
    }

    /// The references of a part, or with an empty name those of the package.
    pub fn relations(&mut self, name: &str) -> Result<Vec<Relation>, ReadError> {
        let (folder, file) = name.rsplit_once('/').unwrap_or(("", name));
        let list = format!("{folder}/_rels/{file}.rels");
        let mut relations = Vec::new();
        if !self.has(&list) {
            return Ok(relations);
        }

        let mut xml = self.small_xml(&list)?;
        while let Some(node) = xml.next()? {
            if node.mark() == Mark::Open("Relationship") {
                let [id, kind, target] = ["Id", "Type", "Target"].map(|name| node.string(name).unwrap_or_default());
                let kind = kind.rsplit('/').next().unwrap_or_default().to_owned();
                relations.push(Relation { id, kind, part: resolved(folder, &target) });
            }
        }
        Ok(relations)
    }

    pub fn kind(&mut self) -> Result<PackageKind, ReadError> {
        if self.has("mimetype") {
            let mut kind = String::new();
            self.part("mimetype")?.take(100).read_to_string(&mut kind).map_err(damaged)?;
            return Ok(if kind.contains("spreadsheet") { PackageKind::Ods } else { PackageKind::Document });
        }

        let named = self.relations("")?.into_iter().find(|relation| relation.kind == "officeDocument");
        let usual = ["xl/workbook.xml", "xl/workbook.bin"].map(str::to_owned);
        let main = named.map(|relation| relation.part).into_iter().chain(usual).find(|name| self.has(name));
        Ok(match main {
            Some(main) if main.ends_with(".bin") => PackageKind::Xlsb { main },
            Some(main) if self.root_of(&main)? == "workbook" => PackageKind::Xlsx { main },
            _ if self.has("[Content_Types].xml") => PackageKind::Document,
            _ => PackageKind::Archive,
        })
    }

    /// The name of a part's outermost element.
    fn root_of(&mut self, name: &str) -> Result<String, ReadError> {
        let mut xml = self.small_xml(name)?;
        while let Some(node) = xml.next()? {
            if let Mark::Open(root) = node.mark() {
                return Ok(root.to_owned());
            }
        }
        Err(damaged(format!("its part {name} is empty")))
    }

    /// Adds up the declared sizes, then unzips to nowhere, since a declared size may be false.
    pub fn check_size(&mut self, limit: u64) -> Result<(), ReadError> {
        let mut declared: u64 = 0;
        for index in 0..self.archive.len() {
            declared = declared.saturating_add(self.archive.by_index_raw(index).map_err(damaged)?.size());
        }
        if declared > limit {
            return Err(ReadError::Unzipped(declared));
        }

        let mut actual = 0;
        for index in 0..self.archive.len() {
            let mut part = self.archive.by_index(index).map_err(damaged)?.take((limit - actual).saturating_add(1));
            actual += io::copy(&mut part, &mut io::sink()).map_err(damaged)?;
            if actual > limit {
                return Err(ReadError::Unzipped(actual));
            }
        }
        Ok(())
    }
}

/// The part that some relations name for a kind, such as `styles`.
pub fn part_of_kind<'a>(relations: &'a [Relation], kind: &str) -> Option<&'a str> {
    relations.iter().find(|relation| relation.kind == kind).map(|relation| relation.part.as_str())
}
