//! Stored files: originals, settings and PDFs, compressed, in chunks, once for each hash.

use std::io::{self, Read, Seek, Write};
use std::path::Path;

use rusqlite::{Connection, OptionalExtension, params};
use tempfile::SpooledTempFile;
use zstd::zstd_safe::CParameter;

use super::Store;
use crate::base::digest::{Hasher, Sha256};
use crate::base::error::{Result, refused};

const CHUNK: usize = 1 << 20;

/// A file that is compressed and ready to be stored. Doing that beforehand keeps transactions short.
pub struct Packed {
    pub sha256: Sha256,
    size: u64,
    /// Of the compressed chunks, which follow one another in `data`.
    lengths: Vec<usize>,
    data: SpooledTempFile,
}

impl Packed {
    /// What does not fit in memory waits in `scratch`.
    pub fn new(mut input: impl Read, sha256: Sha256, scratch: &Path) -> io::Result<Packed> {
        let mut packed =
            Packed { sha256, size: 0, lengths: Vec::new(), data: SpooledTempFile::new_in(4 * CHUNK, scratch) };
        // Most of what is stored is digits, whose short repeats are chance. Not looking for those is half as fast again, and
        // packs a log just as small.
        let mut compressor = zstd::bulk::Compressor::new(1)?;
        compressor.set_parameter(CParameter::MinMatch(7))?;
        compressor.set_parameter(CParameter::HashLog(8))?;

        let mut chunk = Vec::new();
        let mut frame = Vec::new();
        while input.by_ref().take(CHUNK as u64).read_to_end(&mut chunk)? > 0 {
            frame.reserve(zstd::zstd_safe::compress_bound(chunk.len()));
            packed.lengths.push(compressor.compress_to_buffer(&chunk, &mut frame)?);
            packed.data.write_all(&frame)?;
            packed.size += chunk.len() as u64;
            chunk.clear();
            frame.clear();
        }
        Ok(packed)
    }

    pub fn of_bytes(bytes: &[u8], scratch: &Path) -> io::Result<Packed> {
        Packed::new(bytes, Sha256::of(bytes), scratch)
    }

    pub(super) fn store(mut self, connection: &Connection) -> Result<()> {
        let added = connection
            .prepare_cached("INSERT OR IGNORE INTO files VALUES (?, ?)")?
            .execute(params![self.sha256.0, self.size as i64])?;
        if added == 0 {
            return Ok(());
        }

        self.data.rewind()?;
        let mut insert = connection.prepare_cached("INSERT INTO file_chunks VALUES (?, ?, ?)")?;
        let mut frame = Vec::new();
        for (position, length) in (0i64..).zip(self.lengths) {
            frame.resize(length, 0);
            self.data.read_exact(&mut frame)?;
            insert.execute(params![self.sha256.0, position, frame])?;
        }
        Ok(())
    }
}

impl Store {
    fn size_of(&self, sha256: &Sha256) -> Result<Option<i64>> {
        Ok(self
            .connection
            .prepare_cached("SELECT size FROM files WHERE sha256 = ?")?
            .query_row([&sha256.0], |row| row.get(0))
            .optional()?)
    }

    pub fn holds(&self, sha256: &Sha256) -> Result<bool> {
        Ok(self.size_of(sha256)?.is_some())
    }

    /// Writes a stored file out, and fails unless it has the hash and the size that it was stored with.
    pub fn extract(&self, sha256: &Sha256, mut out: impl Write) -> Result<()> {
        let damaged = |what: &str| refused!("the stored file {} {what}; run `wearlab audit`", sha256.short());
        let expected = self.size_of(sha256)?.ok_or_else(|| damaged("is missing"))?;
        let mut statement = self
            .connection
            .prepare_cached("SELECT position, data FROM file_chunks WHERE sha256 = ? ORDER BY position")?;
        let mut rows = statement.query([&sha256.0])?;

        let mut hasher = Hasher::default();
        let mut size = 0;
        let mut position = 0;
        let mut decompressor = zstd::bulk::Decompressor::new()?;
        let mut chunk = Vec::with_capacity(CHUNK);
        while let Some(row) = rows.next()? {
            let is_in_place = row.get::<_, i64>(0).ok() == Some(position);
            let is_sound = row
                .get_ref(1)?
                .as_blob()
                .is_ok_and(|frame| decompressor.decompress_to_buffer(frame, &mut chunk).is_ok());
            if !(is_in_place && is_sound) {
                return Err(damaged("has a damaged or misplaced chunk"));
            }
            hasher.bytes(&chunk);
            out.write_all(&chunk)?;
            size += chunk.len() as i64;
            position += 1;
        }

        if hasher.finish() == *sha256 && size == expected {
            Ok(())
        } else {
            Err(damaged("does not match its hash and size"))
        }
    }

    pub fn bytes(&self, sha256: &Sha256) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.extract(sha256, &mut bytes)?;
        Ok(bytes)
    }
}
