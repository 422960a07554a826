//! Makes a photo fit for print: upright, of modest size, and with nothing in it but its pixels.
//!
//! The original stays in the database. Its EXIF data, which may tell where it was taken, does not reach the report.

mod tiff_palette;

use std::io::Cursor;
use std::path::Path;

use image::codecs::jpeg::JpegEncoder;
use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader};

use self::tiff_palette::Palette;

/// A report shows no more photos than this.
pub const MOST_PHOTOS: usize = 24;

/// The size of one print, so that all of a report's take 8 MiB at most.
const LARGEST_PRINT: usize = (8 << 20) / MOST_PHOTOS;

/// A photo is set 85 mm wide, so this is over 400 pixels to the inch.
const LONGEST_SIDE: u32 = 1400;

/// The decoder stops at pixels that take more than this, and a larger file is not even read.
const LARGEST_FILE: u64 = 512 << 20;

/// A photo as a report holds it.
#[derive(Debug, Clone)]
pub struct PreparedPhoto {
    /// Its path within the study.
    pub name: String,
    /// A PNG or a JPEG.
    pub bytes: Vec<u8>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum PrintFault {
    Unsupported,
    TooLarge,
    Damaged,
}

impl From<ImageError> for PrintFault {
    fn from(error: ImageError) -> PrintFault {
        match error {
            ImageError::Unsupported(_) => PrintFault::Unsupported,
            ImageError::Limits(_) => PrintFault::TooLarge,
            _ => PrintFault::Damaged,
        }
    }
}

impl PreparedPhoto {
    pub fn of_file(local: &Path, name: &str) -> Result<PreparedPhoto, PrintFault> {
        if std::fs::metadata(local).is_ok_and(|found| found.len() > LARGEST_FILE) {
            return Err(PrintFault::TooLarge);
        }
        let mut bytes = std::fs::read(local).map_err(|_| PrintFault::Damaged)?;
        let format = image::guess_format(&bytes)?;
        if format == ImageFormat::Jpeg && is_cut_short(&bytes) {
            return Err(PrintFault::Damaged);
        }
        let palette = if format == ImageFormat::Tiff { Palette::take_from(&mut bytes) } else { None };

        let mut photo = image::load_from_memory_with_format(&bytes, format)?;
        if let Some(palette) = palette {
            photo = palette.paint(&photo);
        }
        photo = opaque(with_full_range(shrunk(photo, LONGEST_SIDE)));
        photo.apply_orientation(orientation(&bytes, format).unwrap_or(Orientation::NoTransforms));

        Ok(PreparedPhoto { name: name.to_owned(), bytes: encoded(photo, format)? })
    }
}

/// Whether a JPEG lacks the marker that ends its pixels. The decoder would fill the rest in with grey.
fn is_cut_short(jpeg: &[u8]) -> bool {
    const START_OF_SCAN: u8 = 0xDA;
    const END_OF_IMAGE: [u8; 2] = [0xFF, 0xD9];

    // The segments before the pixels may hold a thumbnail, with an end of its own.
    let mut rest = jpeg.get(2..).unwrap_or_default();
    while let [0xFF, marker, high, low, ..] = *rest
        && marker != START_OF_SCAN
    {
        let length = if marker == 0xFF { 1 } else { 2 + usize::from(u16::from_be_bytes([high, low])) };
        rest = rest.get(length..).unwrap_or_default();
    }
    memchr::memmem::find(rest, &END_OF_IMAGE).is_none()
}

/// A phone stores its pixels as its sensor lay, and says beside them which way is up.
fn orientation(bytes: &[u8], format: ImageFormat) -> Option<Orientation> {
    ImageReader::with_format(Cursor::new(bytes), format).into_decoder().ok()?.orientation().ok()
}

fn shrunk(photo: DynamicImage, side: u32) -> DynamicImage {
    if photo.width().max(photo.height()) > side { photo.thumbnail(side, side) } else { photo }
}

/// A microscope's camera fills 10 to 14 of a sample's 16 bits, which would print nearly black.
fn with_full_range(mut photo: DynamicImage) -> DynamicImage {
    let samples: &mut [u16] = match &mut photo {
        DynamicImage::ImageLuma16(pixels) => pixels,
        DynamicImage::ImageRgb16(pixels) => pixels,
        _ => return photo,
    };
    let unused_bits = samples.iter().max().map_or(0, |brightest| brightest.leading_zeros().min(8));
    for sample in samples {
        *sample <<= unused_bits;
    }
    photo
}

/// The photo on white paper, with eight bits to a sample.
fn opaque(photo: DynamicImage) -> DynamicImage {
    if !photo.color().has_alpha() {
        return if photo.color().has_color() { photo.into_rgb8().into() } else { photo.into_luma8().into() };
    }
    let mut pixels = photo.into_rgba8();
    for image::Rgba([colours @ .., alpha]) in pixels.pixels_mut().filter(|pixel| pixel[3] < u8::MAX) {
        for colour in colours {
            let ink = u16::from(u8::MAX - *colour) * u16::from(*alpha) / 255;
            *colour = u8::MAX - ink as u8;
        }
    }
    DynamicImage::from(pixels).into_rgb8().into()
}

fn encoded(mut photo: DynamicImage, original: ImageFormat) -> Result<Vec<u8>, ImageError> {
    const QUALITY: u8 = 80;
    let mut bytes = Vec::new();

    // A drawing or a screenshot packs well without loss, and JPEG would blur its lines.
    if original != ImageFormat::Jpeg {
        photo.write_to(Cursor::new(&mut bytes), ImageFormat::Png)?;
        if bytes.len() <= LARGEST_PRINT {
            return Ok(bytes);
        }
    }

    // A grainy photo takes more bytes, and so has to make do with fewer pixels.
    loop {
        bytes.clear();
        photo.write_with_encoder(JpegEncoder::new_with_quality(&mut bytes, QUALITY))?;
        if bytes.len() <= LARGEST_PRINT {
            return Ok(bytes);
        }
        let scale = 0.95 * (LARGEST_PRINT as f64 / bytes.len() as f64).sqrt();
        let side = f64::from(photo.width().max(photo.height())) * scale;
        photo = shrunk(photo, side as u32);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn print_of(name: &str) -> PreparedPhoto {
        PreparedPhoto::of_file(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/photos").join(name), name)
            .unwrap()
    }

    #[track_caller]
    fn shows(name: &str, left: [u8; 3], right: [u8; 3]) {
        let pixels = image::load_from_memory(&print_of(name).bytes).unwrap().into_rgb8();
        assert_eq!(pixels.dimensions(), (32, 16), "{name}");
        for (x, colour) in [(4, left), (28, right)] {
            let is_near = pixels[(x, 8)].0.iter().zip(colour).all(|(got, want)| got.abs_diff(want) < 16);
            assert!(is_near, "{name} is {:?} at {x}", pixels[(x, 8)]);
        }
    }

    #[test]
    fn what_microscopes_and_phones_write_keeps_its_colours_and_stands_upright() {
        for name in ["cmyk.jpg", "cmyk.tif", "palette.tif", "palette.bmp", "plain.bmp", "turned.jpg"] {
            shows(name, [255, 0, 0], [0, 0, 255]);
        }
        shows("twelve-bits.tif", [0; 3], [255; 3]);
    }

    #[test]
    fn a_print_has_no_exif() {
        let bytes = print_of("turned.jpg").bytes;
        assert!(memchr::memmem::find(&bytes, b"Exif").is_none() && memchr::memmem::find(&bytes, b"phone").is_none());
    }

    #[test]
    fn a_jpeg_without_its_end_is_cut_short() {
        let whole = print_of("turned.jpg").bytes;
        assert!(!is_cut_short(&whole) && is_cut_short(&whole[..whole.len() - 10]));
    }

    #[test]
    fn noise_is_shrunk_until_it_fits() {
        let mut random = fastrand::Rng::with_seed(5);
        let noise = image::GrayImage::from_fn(900, 900, |_, _| [random.u8(..)].into());
        assert!(encoded(noise.into(), ImageFormat::Jpeg).unwrap().len() <= LARGEST_PRINT);
    }
}
