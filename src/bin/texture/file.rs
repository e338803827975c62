//! What a texture file holds, whichever container it came in.

use std::fmt;

use tepui_state::{gl, limits};

use super::format::FileFormat;
use crate::error::Result;

pub struct TextureFile {
    pub container: &'static str,
    pub shape: Shape,
    pub format: FileFormat,
    pub levels: Vec<StoredLevel>,
    pub data: Vec<u8>,
    /// What the printed calls name `data`: `file`, unless it had to be changed.
    pub data_name: &'static str,
    pub is_big_endian: bool,
    /// Whether the first row is the lowest of the picture.
    pub is_bottom_up: bool,
    /// What red, green, blue and alpha take, as letters of `rgba01`.
    pub swizzle: Option<[u8; 4]>,
    pub notes: Vec<String>,
}

impl TextureFile {
    pub fn new(container: &'static str, shape: Shape, format: FileFormat, data: Vec<u8>) -> Self {
        let (levels, notes, swizzle) = Default::default();
        let (data_name, is_big_endian, is_bottom_up) = ("file", false, false);
        Self { container, shape, format, levels, data, data_name, is_big_endian, is_bottom_up, swizzle, notes }
    }

    /// The bytes of one layer or face of a level, or of all its slices.
    pub fn layer_bytes(&self, level: u32, row_alignment: usize) -> usize {
        self.format.image_bytes(self.shape.level_size(level), row_alignment)
    }

    /// For messages about sizes.
    pub fn describe_level(&self, level: u32) -> String {
        format!("{} of {}", Shape { size: self.shape.level_size(level), ..self.shape }, self.format.internal)
    }

    /// Adds the next level, if the data has room for it. Gives its end.
    pub fn add_level(&mut self, stored: StoredLevel) -> Result<usize> {
        let level = self.levels.len() as u32;
        let span = stored.layer_stride * (self.shape.images() as usize - 1) + stored.layer_bytes;
        bytes_at(&self.data, stored.start, span, &format!("level {level} ({})", self.describe_level(level)))?;
        self.levels.push(stored);
        Ok(stored.start + span)
    }

    /// Adds every level, for containers in which they follow each other without gaps up to the file's end.
    pub fn add_packed_levels(&mut self, mut start: usize) -> Result<()> {
        for level in 0..self.shape.levels {
            start = self.add_level(StoredLevel::packed(start, self.layer_bytes(level, 1)))?;
        }
        self.note_bytes_after(start);
        Ok(())
    }

    pub fn note_bytes_after(&mut self, end: usize) {
        if end < self.data.len() {
            self.notes.push(format!("The file goes on for {} after the texture", count(self.data.len() - end, "byte")));
        }
    }
}

/// Where a level lies in the data. A face counts as a layer.
#[derive(Clone, Copy)]
pub struct StoredLevel {
    pub start: usize,
    pub layer_bytes: usize,
    pub layer_stride: usize,
    pub row_alignment: usize,
}

impl StoredLevel {
    pub fn packed(start: usize, layer_bytes: usize) -> Self {
        Self { start, layer_bytes, layer_stride: layer_bytes, row_alignment: 1 }
    }
}

/// A header's counts as KTX has them: 0 for a height, a depth or layers that the texture does not have.
#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub width: u32,
    pub height: u32,
    pub depth: u32,
    pub layers: u32,
    pub faces: u32,
    pub levels: u32,
}

/// Counts that OpenGL can hold, and so small enough that no size computed from them overflows.
#[derive(Clone, Copy)]
pub struct Shape {
    pub target: u32,
    size: [u32; 3],
    layers: u32,
    faces: u32,
    pub levels: u32,
}

impl Shape {
    pub fn new(Counts { width, height, depth, layers, faces, levels }: Counts) -> Result<Self> {
        let target = match (height, depth, layers, faces) {
            (_, _, _, 2..6 | 7..) => return Err(format!("it has {faces} faces, but a cube map has 6").into()),
            (_, 1.., _, 6) => return Err(format!("it is a cube map, but has a depth of {depth}").into()),
            (_, 1.., 1.., _) => return Err("it is an array of 3D textures, which OpenGL does not have".into()),
            (_, _, _, 6) if width != height => {
                return Err(format!("it is a cube map, but its faces of {width}x{height} are not square").into());
            }
            (_, _, 0, 6) => gl::TEXTURE_CUBE_MAP,
            (_, _, _, 6) => gl::TEXTURE_CUBE_MAP_ARRAY,
            (_, 1.., _, _) => gl::TEXTURE_3D,
            (0, _, 0, _) => gl::TEXTURE_1D,
            (0, _, _, _) => gl::TEXTURE_1D_ARRAY,
            (_, _, 0, _) => gl::TEXTURE_2D,
            _ => gl::TEXTURE_2D_ARRAY,
        };
        let [height, depth, layers, faces, levels] = [height, depth, layers, faces, levels].map(|count| count.max(1));
        let shape = Self { target, size: [width, height, depth], layers, faces, levels };
        let longest = width.max(height).max(depth);
        let limit = if target == gl::TEXTURE_3D { limits::TEXTURE_3D_SIZE } else { limits::TEXTURE_SIZE };
        if width == 0 || longest > limit {
            return Err(format!("its header says {shape}, but each side must be from 1 to {limit}").into());
        }
        if layers.saturating_mul(faces) > limits::ARRAY_LAYERS {
            let limit = limits::ARRAY_LAYERS;
            return Err(format!("its header says {shape}, but an array has at most {limit} layers or faces").into());
        }
        if levels > longest.ilog2() + 1 {
            return Err(format!("it has {levels} levels, but {shape} has at most {}", longest.ilog2() + 1).into());
        }
        Ok(shape)
    }

    /// Layers times faces.
    pub fn images(self) -> u32 {
        self.layers * self.faces
    }

    pub fn level_size(self, level: u32) -> [u32; 3] {
        self.size.map(|size| (size >> level).max(1))
    }

    /// A level's width and height, and the number of its slices, layers or faces.
    pub fn level_stack(self, level: u32) -> [u32; 3] {
        let [width, height, depth] = self.level_size(level);
        [width, height, depth * self.images()]
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let ([width, height, depth], layers) = (self.size, self.layers);
        match self.target {
            gl::TEXTURE_1D => write!(f, "1D {width}"),
            gl::TEXTURE_1D_ARRAY => write!(f, "1D array {width} in {}", count(layers, "layer")),
            gl::TEXTURE_2D => write!(f, "2D {width}x{height}"),
            gl::TEXTURE_2D_ARRAY => write!(f, "2D array {width}x{height} in {}", count(layers, "layer")),
            gl::TEXTURE_CUBE_MAP => write!(f, "cube map {width}x{height}"),
            gl::TEXTURE_CUBE_MAP_ARRAY => write!(f, "cube map array {width}x{height} in {}", count(layers, "cube")),
            _ => write!(f, "3D {width}x{height}x{depth}"),
        }
    }
}

pub fn count<T: fmt::Display + PartialEq + From<u8>>(number: T, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1.into() { "" } else { "s" })
}

pub fn bytes_at<'a>(data: &'a [u8], start: usize, length: usize, what: &str) -> Result<&'a [u8]> {
    let bytes = data.get(start..).and_then(|rest| rest.get(..length));
    let size = data.len();
    bytes.ok_or_else(|| format!("it is cut short at {size} bytes: {what} takes {length} from offset {start}").into())
}

/// Little-endian words.
pub fn words_at<const N: usize>(data: &[u8], start: usize, what: &str) -> Result<[u32; N]> {
    let words = bytes_at(data, start, 4 * N, what)?.as_chunks().0;
    Ok(std::array::from_fn(|index| u32::from_le_bytes(words[index])))
}
