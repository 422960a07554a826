//! Opens a workbook that Excel has encrypted without asking for a password.
//!
//! It does so when the structure of a workbook is locked, with a password that [MS-XLS] publishes. The two kinds of
//! RC4 are those of [MS-OFFCRYPTO], sections 2.3.5 and 2.3.6.

use md5::{Digest, Md5};
use rc4::{KeyInit, Rc4, StreamCipher};
use sha1::Sha1;

use super::kind;
use super::records::Records;
use crate::input::formats::ReadError;
use crate::input::formats::workbook::binary::Fields;

const PUBLIC_PASSWORD: &str = "VelvetSweatshop";

/// The stream has another key for each so many bytes.
const BLOCK: usize = 1024;

/// A record's kind and its size.
const HEADER: usize = 4;

/// BOF, FilePass, UsrExcl, FileLock, InterfaceHdr, RRDInfo and RRDHead.
const NEVER_ENCRYPTED: [u16; 7] = [kind::BOF, kind::FILE_PASS, 0x0194, 0x0195, 0x00E1, 0x0196, 0x0138];

/// What the key of each block is made from.
enum Secret {
    Standard(Vec<u8>),
    CryptoApi { hash: Vec<u8>, key_bytes: usize },
}

/// Decrypts a stream if it is encrypted. Any other password than the public one is an error.
pub fn unlock(stream: &mut [u8]) -> Result<(), ReadError> {
    let mut records = Records(Fields(stream));
    let secret = loop {
        let record = records.next()?;
        match record.kind {
            kind::EOF => return Ok(()),
            kind::FILE_PASS => break Secret::read(record.fields).map_err(|_| ReadError::Password)?,
            _ => {}
        }
    };
    let mut at = stream.len() - records.0.0.len();

    // The key runs on through the parts that are not encrypted.
    let mut plain = stream.to_vec();
    for (number, block) in (0..).zip(plain.chunks_mut(BLOCK)) {
        secret.decrypt(number, block)?;
    }
    while let Some(&[kind_low, kind_high, size_low, size_high]) = stream.get(at..at + HEADER) {
        let kind = u16::from_le_bytes([kind_low, kind_high]);
        let end = (at + HEADER + usize::from(u16::from_le_bytes([size_low, size_high]))).min(stream.len());
        // The place of a sheet is left as it is.
        let start = (at + HEADER + if kind == kind::BOUND_SHEET { 4 } else { 0 }).min(end);
        if !NEVER_ENCRYPTED.contains(&kind) {
            stream[start..end].copy_from_slice(&plain[start..end]);
        }
        at = end;
    }
    Ok(())
}

impl Secret {
    /// The secret of the public password, if the record's verifier agrees with it.
    fn read(mut fields: Fields<'_>) -> Result<Secret, ReadError> {
        const RC4: u16 = 1;
        const STANDARD: u16 = 1;
        if fields.u16()? != RC4 {
            return Err(ReadError::Password);
        }
        let password: Vec<u8> = PUBLIC_PASSWORD.encode_utf16().flat_map(u16::to_le_bytes).collect();

        let secret;
        let mut verifier;
        if fields.skip(2)?.u16()? == STANDARD {
            let salted = [&Md5::digest(&password)[..5], fields.bytes(16)?].concat();
            secret = Secret::Standard(Md5::digest(salted.repeat(16))[..5].to_vec());
            verifier = fields.bytes(32)?.to_vec();
        } else {
            let size = fields.skip(4)?.u32()?;
            let key_bits = Fields(fields.bytes(size as usize)?).skip(16)?.u32()?;
            let hash = Sha1::digest([fields.skip(4)?.bytes(16)?, &password].concat()).to_vec();
            secret = Secret::CryptoApi { hash, key_bytes: (key_bits as usize / 8).clamp(5, 16) };
            verifier = [fields.bytes(16)?, fields.skip(4)?.bytes(20)?].concat();
        }

        secret.decrypt(0, &mut verifier)?;
        let (random, hash) = verifier.split_at(16);
        let agrees = *hash == Md5::digest(random)[..] || *hash == Sha1::digest(random)[..];
        if agrees { Ok(secret) } else { Err(ReadError::Password) }
    }

    fn decrypt(&self, block: u32, bytes: &mut [u8]) -> Result<(), ReadError> {
        let key = match self {
            Secret::Standard(hash) => Md5::digest([hash, &block.to_le_bytes()[..]].concat()).to_vec(),
            Secret::CryptoApi { hash, key_bytes } => {
                let mut key = Sha1::digest([hash, &block.to_le_bytes()[..]].concat())[..*key_bytes].to_vec();
                // A key of 40 bits is padded to 128.
                if key.len() == 5 {
                    key.resize(16, 0);
                }
                key
            }
        };
        Rc4::new_from_slice(&key).map_err(|_| ReadError::Password)?.apply_keystream(bytes);
        Ok(())
    }
}
