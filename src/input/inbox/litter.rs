//! What is passed over without a word: transfers in progress, and what programs and file servers leave behind.

use std::io::Read;
use std::path::Path;

/// The locks of Office, LibreOffice and Emacs, and the resource forks of macOS.
const STARTS: [&str; 5] = ["~$", ".~", ".#", "._", "~syncthing~"];

const ENDS: [&str; 22] = [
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
    ".temp",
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

const NAMES: [&str; 22] = [
    // Windows
    "thumbs.db",
    "ehthumbs.db",
    "desktop.ini",
    "$recycle.bin",
    "recycler",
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

pub fn is_litter_folder(name: &str) -> bool {
    // `.git` and `.Trashes` are a program's, and `.5 N` is a load.
    let is_hidden = name.strip_prefix('.').is_some_and(|rest| !rest.starts_with(|c: char| c.is_ascii_digit()));
    is_hidden || is_listed(&name.to_lowercase())
}

pub fn is_litter_file(name: &str, path: &Path) -> bool {
    let lower = name.to_lowercase();
    // iCloud leaves such a stub for a file that it has not fetched, and a person must hear of that.
    let is_a_persons = lower.ends_with(".icloud") || TABLES.iter().any(|extension| lower.ends_with(extension));
    is_listed(&lower) || name.starts_with('.') && !is_a_persons || is_being_saved_by_excel(name, path)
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
