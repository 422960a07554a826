//! What the records of xls and xlsb have in common.

use super::damaged;
use super::stored::Content;
use super::text::{Font, is_symbol_font};
use crate::input::formats::ReadError;

/// The fields of a record, read from its start. Numbers are little-endian.
#[derive(Debug, Clone, Copy)]
pub struct Fields<'a>(pub &'a [u8]);

impl<'a> Fields<'a> {
    pub fn bytes(&mut self, count: usize) -> Result<&'a [u8], ReadError> {
        self.0.split_off(..count).ok_or_else(|| damaged("a record ends early"))
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N], ReadError> {
        self.bytes(N)?.try_into().map_err(damaged)
    }

    pub fn skip(&mut self, count: usize) -> Result<&mut Self, ReadError> {
        self.bytes(count)?;
        Ok(self)
    }

    pub fn u8(&mut self) -> Result<u8, ReadError> {
        Ok(u8::from_le_bytes(self.array()?))
    }

    pub fn u16(&mut self) -> Result<u16, ReadError> {
        Ok(u16::from_le_bytes(self.array()?))
    }

    pub fn u32(&mut self) -> Result<u32, ReadError> {
        Ok(u32::from_le_bytes(self.array()?))
    }

    pub fn f64(&mut self) -> Result<f64, ReadError> {
        Ok(f64::from_le_bytes(self.array()?))
    }

    pub fn utf16(&mut self, count: usize) -> Result<Vec<u16>, ReadError> {
        let (pairs, _) = self.bytes(count.saturating_mul(2))?.as_chunks();
        Ok(pairs.iter().map(|&pair| u16::from_le_bytes(pair)).collect())
    }

    /// An `RkNumber`: 30 bits of an integer or of a double, which may have been multiplied by 100.
    pub fn short_number(&mut self) -> Result<f64, ReadError> {
        const IS_HUNDREDFOLD: u32 = 1;
        const IS_INTEGER: u32 = 2;
        let bits = self.u32()?;
        let value = if bits & IS_INTEGER != 0 {
            f64::from(bits.cast_signed() >> 2)
        } else {
            f64::from_bits(u64::from(bits & !3) << 32)
        };
        Ok(if bits & IS_HUNDREDFOLD != 0 { value / 100.0 } else { value })
    }
}

/// A font from its record's flags, its kind of script and its name.
pub fn font(flags: u16, script: u16, name: &str) -> Font {
    const STRUCK_OUT: u16 = 0x08;
    const SUPERSCRIPT: u16 = 1;
    Font { is_struck: flags & STRUCK_OUT != 0, is_raised: script == SUPERSCRIPT, is_symbol: is_symbol_font(name) }
}

pub fn error(code: u8) -> Content {
    let name = match code {
        0x00 => "#NULL!",
        0x07 => "#DIV/0!",
        0x0F => "#VALUE!",
        0x17 => "#REF!",
        0x1D => "#NAME?",
        0x24 => "#NUM!",
        _ => "#N/A",
    };
    Content::Error(name.to_owned())
}
