//! The PNG: levels from left to right, each with its slices, layers or faces from the top down.

use std::fmt;
use std::fs::File;
use std::io::BufWriter;
use std::path::Path;

use super::file::{Shape, TextureFile, count};
use super::read_back::Rgba;
use crate::error::Result;

/// Half a gibibyte, which holds all the levels of 8192x8192.
const MOST_PIXELS: usize = 1 << 27;

pub struct Sheet<'a> {
    path: &'a Path,
    shape: Shape,
    first_level: u32,
}

impl<'a> Sheet<'a> {
    /// Leaves out the largest levels if they do not fit.
    pub fn plan(file: &mut TextureFile, path: &'a Path) -> Result<Self> {
        let shape = file.shape;
        let mut sheets = (0..shape.levels).map(|first_level| Self { path, shape, first_level });
        let sheet = sheets.find(|sheet| sheet.size().iter().product::<usize>() <= MOST_PIXELS);
        let sheet = sheet
            .ok_or_else(|| format!("{shape} is too large for --png, which writes {MOST_PIXELS} pixels at most"))?;
        if sheet.first_level > 0 {
            let left_out = count(sheet.first_level, "level");
            file.notes.push(format!("The PNG leaves out the first {left_out}, to stay within {MOST_PIXELS} pixels"));
        }
        Ok(sheet)
    }

    /// The width and height of a level's images, and their columns and rows. Up to six make one column.
    fn grid(&self, level: u32) -> [usize; 4] {
        let [width, height, images] = self.shape.level_stack(level).map(|count| count as usize);
        let rows = images.div_ceil((images.div_ceil(6) - 1).isqrt() + 1);
        [width, height, images.div_ceil(rows), rows]
    }

    fn size(&self) -> [usize; 2] {
        let grids = (self.first_level..self.shape.levels).map(|level| self.grid(level));
        grids.fold([0, 0], |[x, y], [width, height, columns, rows]| [x + width * columns, y.max(height * rows)])
    }

    pub fn write(&self, file: &TextureFile, read_level: impl Fn(u32) -> Result<Vec<Rgba>>) -> Result<()> {
        let [sheet_width, sheet_height] = self.size();
        let (mut pixels, mut left) = (vec![[0; 4]; sheet_width * sheet_height], 0);
        for level in self.first_level..self.shape.levels {
            let [width, height, columns, rows] = self.grid(level);
            for (number, texels) in read_level(level)?.chunks(width).enumerate() {
                let (image, row) = (number / height, number % height);
                let y = image % rows * height + if file.is_bottom_up { height - 1 - row } else { row };
                pixels[y * sheet_width + left + image / rows * width..][..width].copy_from_slice(texels);
            }
            left += width * columns;
        }
        self.save(&pixels).map_err(|why| format!("cannot write {}: {why}", self.path.display()).into())
    }

    fn save(&self, pixels: &[Rgba]) -> Result<()> {
        let [width, height] = self.size().map(|size| size as u32);
        let mut encoder = png::Encoder::new(BufWriter::new(File::create(self.path)?), width, height);
        encoder.set_color(png::ColorType::Rgba);
        encoder.set_compression(png::Compression::Fast);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(pixels.as_flattened())?;
        Ok(writer.finish()?)
    }
}

impl fmt::Display for Sheet<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let [width, height] = self.size();
        write!(f, "{} ({width}x{height})", self.path.display())
    }
}
