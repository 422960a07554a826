//! From a folder of files to one study.
//!
//! The [`inbox`] lists the files. [`formats`] turns the bytes of each into rows of cells, [`recognise`] gives those their
//! meaning, and [`join`] makes one study of all the files.

pub mod formats;
pub mod inbox;
pub mod join;
pub mod recognise;
