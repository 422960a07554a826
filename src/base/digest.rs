//! SHA-256 digests, which name every stored file and link the history.

use std::fmt;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::mpsc::sync_channel;
use std::thread;

use serde::{Deserialize, Serialize};
use sha2::Digest as _;

use super::error::{OnFile, Result};

/// So many bytes of a stream are read at a time.
const BLOCK: usize = 1 << 18;

/// A SHA-256 digest in lower-case hexadecimal.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Sha256(pub String);

impl Sha256 {
    pub fn of(bytes: impl AsRef<[u8]>) -> Sha256 {
        let mut hasher = Hasher::default();
        hasher.bytes(bytes.as_ref());
        hasher.finish()
    }

    pub fn of_file(path: &Path) -> Result<Sha256> {
        File::open(path).and_then(|file| Sha256::of_stream(file, io::sink())).on_file("read", path)
    }

    /// Hashes a stream while copying it to `copy`.
    pub fn of_stream(mut input: impl Read, mut copy: impl Write) -> io::Result<Sha256> {
        let mut hasher = Hasher::default();
        let mut buffer = vec![0; BLOCK];
        loop {
            let count = input.read(&mut buffer)?;
            if count == 0 {
                return Ok(hasher.finish());
            }
            hasher.bytes(&buffer[..count]);
            copy.write_all(&buffer[..count])?;
        }
    }

    /// As [`Sha256::of_stream`], but another thread hashes while this one reads and copies.
    pub fn of_long_stream(mut input: impl Read, mut copy: impl Write) -> io::Result<Sha256> {
        const WAITING_BLOCKS: usize = 8;
        thread::scope(|scope| {
            let (sender, blocks) = sync_channel::<Vec<u8>>(WAITING_BLOCKS);
            let hashing = thread::Builder::new().spawn_scoped(scope, move || {
                let mut hasher = Hasher::default();
                for block in blocks {
                    hasher.bytes(&block);
                }
                hasher.finish()
            })?;

            loop {
                let mut block = vec![0; BLOCK];
                let count = input.read(&mut block)?;
                block.truncate(count);
                copy.write_all(&block)?;
                if count == 0 || sender.send(block).is_err() {
                    break;
                }
            }

            drop(sender);
            hashing.join().map_err(|_| io::Error::other("the hashing was cut short"))
        })
    }

    /// The first digits, enough for a person to tell two digests apart.
    pub fn short(&self) -> &str {
        self.0.get(..8).unwrap_or(&self.0)
    }
}

impl fmt::Display for Sha256 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

#[derive(Default)]
pub struct Hasher(sha2::Sha256);

impl Hasher {
    pub fn bytes(&mut self, bytes: &[u8]) {
        self.0.update(bytes);
    }

    /// Adds one value of a record as `length:bytes`, or `-` for none, so that no two records hash alike.
    pub fn field<'a>(&mut self, value: impl Into<Option<&'a str>>) -> &mut Hasher {
        match value.into() {
            Some(text) => {
                self.bytes(format!("{}:", text.len()).as_bytes());
                self.bytes(text.as_bytes());
            }
            None => self.bytes(b"-"),
        }
        self
    }

    pub fn finish(self) -> Sha256 {
        Sha256(self.0.finalize().iter().map(|byte| format!("{byte:02x}")).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_stream_is_copied_whole_and_has_its_published_digest() {
        // FIPS 180-2, appendix B.3: a million times "a".
        let bytes = vec![b'a'; 1_000_000];
        let mut copy = Vec::new();
        let digest = Sha256::of_long_stream(bytes.as_slice(), &mut copy).unwrap();

        assert_eq!(digest.0, "cdc76e5c9914fb9281a1c7e284d73e67f1809a48a497200e046d39ccc7112cd0");
        assert!(copy == bytes);
    }

    #[test]
    fn a_copy_that_runs_out_of_room_is_an_error() {
        let mut room = [0; BLOCK + 1];
        let outcome = Sha256::of_long_stream(io::repeat(b'a'), room.as_mut_slice());
        assert_eq!(outcome.unwrap_err().kind(), io::ErrorKind::WriteZero);
    }
}
