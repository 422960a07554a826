//! The lab's settings, with the logo, templates and fonts that they point to.

use std::path::{Path, PathBuf};

use super::task::{TaskFile, content_hash};
use crate::base::digest::Sha256;
use crate::base::error::{OnFile, Result, refused};
use crate::base::wording::Language;
use crate::model::settings::layout::is_layout_file;
use crate::model::settings::{Config, Settings};
use crate::model::stored_file::{FileRole, StoredFile};
use crate::report::Assets;

/// A logo, a template, a font or a layout.
pub struct Asset {
    pub stored: StoredFile,
    pub bytes: Vec<u8>,
}

impl Asset {
    fn read(role: FileRole, path: String, local: &Path) -> Result<Asset> {
        let bytes = std::fs::read(local).on_file("read the file named in the settings,", local)?;
        Ok(Asset {
            stored: StoredFile { role, path, sha256: Some(Sha256::of(&bytes)), size: bytes.len() as u64 },
            bytes,
        })
    }
}

fn is_font(name: &str) -> bool {
    [".ttf", ".otf", ".ttc", ".otc"].iter().any(|ending| name.to_lowercase().ends_with(ending))
}

/// Read once, so that every report of a run or a watch is made with what its revision stores.
pub struct Lab {
    pub settings: Settings,
    pub assets: Vec<Asset>,
    /// The settings and the assets' hashes as JSON, as each revision stores them.
    pub json: String,
}

/// The settings, once their names and materials have been checked.
pub fn settings(config: &Config) -> Result<Settings> {
    let settings = config.settings();
    let faults: Vec<String> = crate::input::recognise::check_lab_settings(&settings)
        .iter()
        .map(|fault| {
            let fault = fault.worded(Language::default().wording());
            format!("{}: {} {}", crate::model::settings::LAB_FILE, fault.message, fault.hint)
        })
        .collect();
    if faults.is_empty() { Ok(settings) } else { Err(refused!("{}", faults.join("\n"))) }
}

/// The files below a folder, with their paths within it.
fn files_below(folder: &Path, prefix: &str) -> Result<Vec<(String, PathBuf)>> {
    let mut files = Vec::new();
    for entry in std::fs::read_dir(folder).on_file("list the folder named in the settings,", folder)? {
        let entry = entry.on_file("list", folder)?;
        let name = entry.file_name().to_string_lossy().into_owned();
        match entry.path() {
            _ if name.starts_with('.') => {}
            path if entry.file_type().is_ok_and(|kind| kind.is_dir()) => {
                files.extend(files_below(&path, &format!("{prefix}{name}/"))?)
            }
            path if path.is_file() => files.push((format!("{prefix}{name}"), path)),
            _ => {}
        }
    }
    files.sort();
    Ok(files)
}

impl Lab {
    pub fn load(config: &Config) -> Result<Lab> {
        let mut assets = Vec::new();
        if let Some(logo) = &config.lab.logo {
            assets.push(Asset::read(FileRole::Logo, "logo".to_owned(), &config.resolve(logo))?);
        }
        for (role, folder) in [(FileRole::Template, &config.report.templates), (FileRole::Font, &config.report.fonts)] {
            let Some(folder) = folder else { continue };
            for (name, path) in files_below(&config.resolve(folder), "")? {
                if role != FileRole::Font || is_font(&name) {
                    assets.push(Asset::read(role, name, &path)?);
                }
            }
        }

        let settings = settings(config)?;
        let mut json = serde_json::to_value(&settings)?;
        json["assets"] = serde_json::to_value(assets.iter().map(|asset| &asset.stored).collect::<Vec<_>>())?;
        Ok(Lab { settings, assets, json: json.to_string() })
    }

    pub fn report_assets(&self) -> Assets {
        super::assets::sorted(self.assets.iter().map(|asset| (&asset.stored, asset.bytes.clone())))
    }
}

/// Writes some assets into `folder`, for a worker to read.
pub fn task_files<'a>(assets: impl Iterator<Item = &'a Asset>, folder: &Path) -> Result<Vec<TaskFile>> {
    let write = |(index, asset): (usize, &Asset)| {
        let local = folder.join(format!("asset-{index}"));
        std::fs::write(&local, &asset.bytes).on_file("write", &local)?;
        Ok(TaskFile { stored: asset.stored.clone(), local: Some(local), cached_content: None })
    };
    assets.enumerate().map(write).collect()
}

/// The lab's layouts as they are now. Unlike its settings, they may change while a watcher runs.
#[derive(Default)]
pub struct LabLayouts {
    pub assets: Vec<Asset>,
    /// Where each of them lies.
    paths: Vec<PathBuf>,
}

impl LabLayouts {
    /// A lab need not have the folder.
    pub fn load(config: &Config) -> Result<LabLayouts> {
        let folder = config.resolve(&config.folders.layouts);
        let mut layouts = LabLayouts::default();
        if folder.is_dir() {
            for (name, path) in files_below(&folder, "layouts/")?.into_iter().filter(|(name, _)| is_layout_file(name)) {
                layouts.assets.push(Asset::read(FileRole::Layout, name, &path)?);
                layouts.paths.push(path);
            }
        }
        Ok(layouts)
    }

    /// It changes whenever any of them does.
    pub fn hash(&self) -> Sha256 {
        content_hash(self.assets.iter().map(|asset| &asset.stored))
    }

    /// For a task that stores nothing.
    pub fn in_place(&self) -> impl Iterator<Item = TaskFile> {
        let file = |(asset, path): (&Asset, &PathBuf)| TaskFile {
            stored: asset.stored.clone(),
            local: Some(path.clone()),
            cached_content: None,
        };
        self.assets.iter().zip(&self.paths).map(file)
    }
}
