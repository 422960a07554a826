//! TIFF files with a palette, which electron microscopes write and the `tiff` crate refuses.
//!
//! Such a file is relabelled as grey, so that its indices decode as if they were shades. They are then looked up here.

use image::{DynamicImage, Rgb, RgbImage};

/// Tags and their values, from the TIFF 6.0 specification.
const PHOTOMETRIC_INTERPRETATION: usize = 262;
const COLOR_MAP: usize = 320;
const BLACK_IS_ZERO: u16 = 1;
const PALETTE_COLOR: usize = 3;

const COLOURS: usize = 256;

pub struct Palette(Vec<Rgb<u8>>);

struct Tiff<'a> {
    bytes: &'a [u8],
    is_big_endian: bool,
}

impl Tiff<'_> {
    fn number(&self, at: usize, size: usize) -> Option<usize> {
        let mut bytes = self.bytes.get(at..at.checked_add(size)?)?.to_vec();
        if !self.is_big_endian {
            bytes.reverse();
        }
        Some(bytes.iter().fold(0, |number, &byte| number << 8 | usize::from(byte)))
    }

    /// Where the first picture's entry for a tag holds its value, or the place of its values.
    fn value_of(&self, tag: usize) -> Option<usize> {
        const ENTRY_SIZE: usize = 12;
        let directory = self.number(4, 4)?;
        let mut entries = (0..self.number(directory, 2)?).map(|index| directory + 2 + index * ENTRY_SIZE);
        Some(entries.find(|&entry| self.number(entry, 2) == Some(tag))? + 8)
    }
}

impl Palette {
    /// The palette of a file that has 256 colours in one. The file is left as that of a grey picture.
    pub fn take_from(bytes: &mut [u8]) -> Option<Palette> {
        let tiff = Tiff { bytes, is_big_endian: bytes.starts_with(b"MM") };
        let interpretation = tiff.value_of(PHOTOMETRIC_INTERPRETATION)?;
        let map = tiff.value_of(COLOR_MAP)?;
        if tiff.number(interpretation, 2)? != PALETTE_COLOR || tiff.number(map - 4, 4)? != 3 * COLOURS {
            return None;
        }

        // All the reds come first, then the greens and the blues, each in 16 bits.
        let start = tiff.number(map, 4)?;
        let level = |index: usize| Some((tiff.number(start + 2 * index, 2)? >> 8) as u8);
        let mut colours = Vec::new();
        for index in 0..COLOURS {
            colours.push(Rgb([level(index)?, level(COLOURS + index)?, level(2 * COLOURS + index)?]));
        }

        let grey = if tiff.is_big_endian { BLACK_IS_ZERO.to_be_bytes() } else { BLACK_IS_ZERO.to_le_bytes() };
        bytes[interpretation..interpretation + 2].copy_from_slice(&grey);
        Some(Palette(colours))
    }

    pub fn paint(&self, indices: &DynamicImage) -> DynamicImage {
        let indices = indices.to_luma8();
        RgbImage::from_fn(indices.width(), indices.height(), |x, y| self.0[usize::from(indices[(x, y)][0])]).into()
    }
}
