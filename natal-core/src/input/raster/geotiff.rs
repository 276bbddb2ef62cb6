//! GeoTIFF files of one band.

use std::io::Cursor;

use tiff::decoder::ifd::Value;
use tiff::decoder::{DecodingResult, Limits};
use tiff::tags::Tag;
use tiff::{ColorType, TiffError};

use super::{Raster, check_size};
use crate::input::DataFile;
use crate::limits;

type Decoder<'a> = tiff::decoder::Decoder<Cursor<&'a [u8]>>;

const REWRITE: &str = "write it again with `gdal_translate -b 1 -ot Float64 -co COMPRESS=DEFLATE`";
const GDAL_METADATA: Tag = Tag::Unknown(42112);
/// The key and the value that put a tie point at the centre of its cell.
const PIXEL_IS_POINT: (u16, u16) = (1025, 2);
/// The bit of `NewSubfileType` that marks an image as a mask of another.
const MASK: u32 = 4;
/// And the bit that marks it as a coarser copy.
const OVERVIEW: u32 = 1;
/// Tiles may overhang the image by this many cells.
const OVERHANG: u32 = 1 << 16;

pub(super) fn read(file: &DataFile) -> Result<Raster, String> {
    let mut decoder = Decoder::new(Cursor::new(&file.bytes[..])).map_err(explain)?;
    let (cols, rows) = decoder.dimensions().map(|(cols, rows)| (cols as usize, rows as usize)).map_err(explain)?;
    check_size(rows, cols)?;
    // The decoder sets aside whatever a tag or a tile claims to need, up to these.
    let mut bounds = Limits::default();
    bounds.decoding_buffer_size = (8 * rows * cols).max(size_of::<Value>() * file.bytes.len());
    bounds.intermediate_buffer_size = limits::DATA_BYTES as usize;
    decoder = decoder.with_limits(bounds);
    check_blocks(&mut decoder)?;
    // The decoder would invert an image whose zero is white.
    let is_inverted = decoder.get_tag_u32(Tag::PhotometricInterpretation).is_ok_and(|meaning| meaning == 0);
    if is_inverted || !matches!(decoder.colortype().map_err(explain)?, ColorType::Gray(8 | 16 | 32 | 64)) {
        return Err(format!("natal reads one band of plain numbers, and this has several or is a picture; {REWRITE}"));
    }
    let no_data = match tag(&mut decoder, Tag::GdalNodata, Value::into_string)? {
        Some(text) => {
            text.trim().parse().map_err(|_| format!("its no-data value `{text}` is not a number; {REWRITE}"))?
        }
        None => f64::NAN,
    };
    let mut values = numbers(decoder.read_image().map_err(explain)?, no_data);
    if values.len() != rows * cols {
        return Err(format!("it has {} values for {rows} by {cols} cells; {REWRITE}", values.len()));
    }
    let metadata = tag(&mut decoder, GDAL_METADATA, Value::into_string)?.unwrap_or_default();
    let item = |role: &str| metadata.split_once(&format!("role=\"{role}\">"))?.1.split_once('<')?.0.trim().parse().ok();
    let (scale, offset): (f64, f64) = (item("scale").unwrap_or(1.0), item("offset").unwrap_or(0.0));
    values.iter_mut().for_each(|value| *value = *value * scale + offset);
    if let Some(cell) = values.iter().position(|value| value.abs() > limits::NUMBER) {
        let (row, col, value) = (cell / cols, cell % cols, values[cell]);
        return Err(format!(
            "row {row}, column {col} has {value:e}; if that means no data, set it as the no-data value"
        ));
    }
    let extent = placement(&mut decoder)?.map(|[x, y, across, down]| {
        let (last_x, last_y) = (x + across * cols as f64, y + down * rows as f64);
        if down > 0.0 {
            values = values.rchunks(cols).flatten().copied().collect();
        }
        [x, y.min(last_y), last_x, y.max(last_y)]
    });
    for _ in 0..64 {
        if !decoder.more_images() || decoder.next_image().is_err() {
            break;
        }
        let kind = decoder.get_tag_u32(Tag::NewSubfileType).unwrap_or(0);
        if kind & (MASK | OVERVIEW) == 0 {
            return Err(format!("it holds several images, and natal reads one; {REWRITE}"));
        } else if kind & MASK != 0 {
            return Err("it marks no data by a mask; give it a no-data value with `gdalwarp -dstnodata`".to_owned());
        }
    }
    Ok(Raster { path: file.path.clone(), rows, cols, values: values.into(), extent, doubtful_line: None })
}

fn check_blocks(decoder: &mut Decoder) -> Result<(), String> {
    for name in [Tag::StripByteCounts, Tag::TileByteCounts] {
        // The decoder would read the file's own header as the cells of a block that is left out.
        if tag(decoder, name, Value::into_u64_vec)?.is_some_and(|sizes| sizes.contains(&0)) {
            return Err(format!("it is sparse, with some blocks left out; {REWRITE}"));
        }
    }
    let (cols, rows) = decoder.dimensions().map_err(explain)?;
    for (name, cells) in [(Tag::TileWidth, cols), (Tag::TileLength, rows)] {
        if tag(decoder, name, Value::into_u32)?.is_some_and(|side| side > cells + OVERHANG) {
            return Err(format!("its tiles are far larger than itself; {REWRITE}"));
        }
    }
    Ok(())
}

/// A tag that is damaged must not pass for one that is absent: the sea would become land.
fn tag<T>(decoder: &mut Decoder, name: Tag, read: fn(Value) -> Result<T, TiffError>) -> Result<Option<T>, String> {
    decoder.find_tag(name).and_then(|value| value.map(read).transpose()).map_err(explain)
}

fn explain(error: TiffError) -> String {
    match error {
        TiffError::UnsupportedError(what) => format!("natal does not read this kind of TIFF ({what}); {REWRITE}"),
        other => format!("it is damaged or cut short ({other}); {REWRITE}"),
    }
}

fn numbers(image: DecodingResult, no_data: f64) -> Vec<f64> {
    macro_rules! converted {
        ($cells:expr, $convert:expr) => {
            $cells.into_iter().map($convert).map(|value: f64| if value == no_data { f64::NAN } else { value }).collect()
        };
    }
    // A single float stands for its shortest decimal, so that 0.1 is what it is in a text file.
    let widened = |value: f32| match value {
        _ if value == no_data as f32 => f64::NAN,
        _ if value.fract() == 0.0 => f64::from(value),
        _ => value.to_string().parse().unwrap_or(f64::NAN),
    };
    match image {
        DecodingResult::U8(cells) => converted!(cells, f64::from),
        DecodingResult::U16(cells) => converted!(cells, f64::from),
        DecodingResult::U32(cells) => converted!(cells, f64::from),
        DecodingResult::U64(cells) => converted!(cells, |value| value as f64),
        DecodingResult::I8(cells) => converted!(cells, f64::from),
        DecodingResult::I16(cells) => converted!(cells, f64::from),
        DecodingResult::I32(cells) => converted!(cells, f64::from),
        DecodingResult::I64(cells) => converted!(cells, |value| value as f64),
        DecodingResult::F16(cells) => converted!(cells, f64::from),
        DecodingResult::F32(cells) => converted!(cells, widened),
        DecodingResult::F64(cells) => converted!(cells, std::convert::identity),
    }
}

/// The x and y of the first cell's outer corner, and the steps to the next column and to the next row.
fn placement(decoder: &mut Decoder) -> Result<Option<[f64; 4]>, String> {
    let [matrix, tie, scale] = [Tag::ModelTransformationTag, Tag::ModelTiepointTag, Tag::ModelPixelScaleTag]
        .map(|name| tag(decoder, name, Value::into_f64_vec).map(Option::unwrap_or_default));
    let [x, y, across, down] = match (&matrix?[..], &tie?[..], &scale?[..]) {
        (&[across, 0.0, _, x, 0.0, down, _, y, ..], ..) if across > 0.0 => [x, y, across, down],
        ([_, ..], ..) | (_, _, [..=0.0, ..]) => {
            return Err("it is rotated or mirrored; turn it north up with `gdalwarp`".to_owned());
        }
        (_, &[col, row, _, x, y, ..], &[across, up, ..]) => [x - col * across, y + row * up, across, -up],
        _ => return Ok(None),
    };
    let keys = tag(decoder, Tag::GeoKeyDirectoryTag, Value::into_u16_vec)?.unwrap_or_default();
    let is_centred = keys.as_chunks::<4>().0.iter().skip(1).any(|key| (key[0], key[3]) == PIXEL_IS_POINT);
    let shift = if is_centred { 0.5 } else { 0.0 };
    Ok(Some([x - shift * across, y - shift * down, across, down]))
}
