//! Sorts the lab's own files into what a report is set with.

use crate::model::stored_file::{FileRole, StoredFile};
use crate::report::Assets;

pub fn sorted<'a>(files: impl Iterator<Item = (&'a StoredFile, Vec<u8>)>) -> Assets {
    let mut assets = Assets::default();
    for (file, bytes) in files {
        match file.role {
            FileRole::Logo => assets.logo = Some(bytes),
            FileRole::Template => {
                assets.templates.insert(file.path.clone(), bytes);
            }
            FileRole::Font => assets.fonts.push(bytes),
            FileRole::Input | FileRole::Layout => {}
        }
    }
    assets
}
