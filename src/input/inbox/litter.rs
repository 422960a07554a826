//! What is passed over: transfers in progress, and what programs and file servers leave behind.

use std::io::Read;
use std::path::Path;

/// The locks of Office, LibreOffice and Emacs, and the resource forks of macOS.
const STARTS: [&str; 5] = ["~$", ".~", ".#", "._", "~syncthing~"];

const ENDS: [&str; 21] = [
    // Transfers by browsers, FTP clients and programs that sync folders.
    ".part",
    ".partial",
    ".filepart",
    ".crdownload",
    ".opdownload",
    ".download",
    ".aria2",
    ".!sync",
    ".!ut",
    ".!qb",
    // What programs keep while they have a file open.
    ".tmp",
    ".swp",
    ".lock",
    ".lck",
    "~",
    // The further streams of a file, where the file system has none.
    ":zone.identifier",
    "\u{f03a}zone.identifier",
    ":encryptable",
    ":afp_afpinfo",
    "@synoresource",
    "@synoeastream",
];

const NAMES: [&str; 21] = [
    // Windows
    "thumbs.db",
    "ehthumbs.db",
    "desktop.ini",
    "$recycle.bin",
    "system volume information",
    "dfsrprivate",
    // macOS
    "__macosx",
    "icon\r",
    "network trash folder",
    "temporary items",
    "thevolumesettingsfolder",
    // Linux, and the servers of Synology, QNAP and NetApp
    "lost+found",
    "#recycle",
    "#snapshot",
    "@eadir",
    "@tmp",
    "@sharebin",
    "@recycle",
    "@recently-snapshot",
    "@transcode",
    "~snapshot",
];

/// A hidden file with one of these extensions was named by a person, as `.5 N.csv` is.
const TABLES: [&str; 9] = [".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"];

/// How the hidden folders begin in which programs keep copies of what a person has changed or deleted.
const HIDDEN_STORES: [&str; 12] = [
    ".git",
    ".svn",
    ".hg",
    ".trash",
    ".recycle",
    ".snapshot",
    ".zfs",
    ".stversions",
    ".sync",
    ".dropbox",
    ".ipynb_",
    ".tmp.drive",
];

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum FolderName {
    Ordinary,
    /// No person would choose it.
    OfSystem,
    /// It looks hidden or temporary, but a person may have chosen it.
    Doubtful,
}

pub fn folder_name(name: &str) -> FolderName {
    let lower = name.to_lowercase();
    // `.old` is hidden, and `.5 N` is a load.
    let is_hidden = name.strip_prefix('.').is_some_and(|rest| !rest.starts_with(|c: char| c.is_ascii_digit()));
    // The bin of Windows XP has capitals. "Recycler" may be a customer.
    if name == "RECYCLER"
        || NAMES.contains(&lower.as_str())
        || HIDDEN_STORES.iter().any(|start| lower.starts_with(start))
    {
        FolderName::OfSystem
    } else if is_hidden || is_listed(&lower) {
        FolderName::Doubtful
    } else {
        FolderName::Ordinary
    }
}

/// Whether a table lies in a folder, or at most so many levels below it.
pub fn holds_table(folder: &Path, levels: usize) -> bool {
    std::fs::read_dir(folder).into_iter().flatten().flatten().any(|entry| {
        let name = entry.file_name().to_string_lossy().to_lowercase();
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            levels > 0 && holds_table(&entry.path(), levels - 1)
        } else {
            is_table(&name) && !is_listed(&name)
        }
    })
}

fn is_table(lower: &str) -> bool {
    TABLES.iter().any(|extension| lower.ends_with(extension))
}

pub fn is_litter_file(name: &str, path: &Path) -> bool {
    let lower = name.to_lowercase();
    // iCloud leaves such a stub for a file that it has not fetched, and a person must hear of that.
    let is_a_persons = lower.ends_with(".icloud") || is_table(&lower);
    // `m.csv.temp` is a copy in the making, and `oven.temp` a log of temperatures.
    let is_temporary = lower.strip_suffix(".temp").is_some_and(|stem| stem.contains('.'));
    is_listed(&lower) || is_temporary || name.starts_with('.') && !is_a_persons || is_being_saved_by_excel(name, path)
}

fn is_listed(lower: &str) -> bool {
    NAMES.contains(&lower)
        || STARTS.iter().any(|start| lower.starts_with(start))
        || ENDS.iter().any(|end| lower.ends_with(end))
}

/// Excel saves through a file named with eight hexadecimal digits. A log named `2025A001` is told from that by its text.
fn is_being_saved_by_excel(name: &str, path: &Path) -> bool {
    if name.len() != 8 || !name.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'A'..=b'F')) {
        return false;
    }
    let mut start = Vec::new();
    let is_read =
        crate::base::platform::open_plain_file(path).and_then(|file| file.take(4).read_to_end(&mut start)).is_ok();
    is_read && matches!(start.as_slice(), b"" | b"PK\x03\x04" | b"\xd0\xcf\x11\xe0")
}
