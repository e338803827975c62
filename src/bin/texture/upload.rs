//! The OpenGL calls that turn a file into a texture.

use std::ffi::c_void;

use tepui_state::format::Volumes;
use tepui_state::{GlEnum, gl};

use super::driver::{Argument, Driver, gl_call, int, name, pointer};
use super::file::{StoredLevel, TextureFile};
use super::format::FileFormat;
use crate::error::Result;

/// Leaves the texture bound. Gives its target, and the calls as C source.
pub fn upload(driver: &Driver, file: &mut TextureFile) -> Result<(u32, Vec<String>)> {
    let target = choose_target(file);
    if file.format.internal.gl == gl::ETC1_RGB8_OES && target == gl::TEXTURE_2D_ARRAY {
        file.format = FileFormat::compressed(gl::COMPRESSED_RGB8_ETC2).expect("the driver has ETC2");
        file.notes.push("Arrays cannot hold ETC1, so it is uploaded as ETC2, which reads the same blocks".to_owned());
    }
    let mut upload = Upload { driver, file, target, calls: Vec::new() };
    upload.texture()?;
    Ok((target, upload.calls))
}

/// Containers allow compressed textures of kinds that OpenGL does not. Those become the nearest kind that it does.
fn choose_target(file: &mut TextureFile) -> u32 {
    let (natural, format) = (file.shape.target, file.format.internal);
    let Some(compression) = format.compression else { return natural };
    let target = match natural {
        gl::TEXTURE_1D => gl::TEXTURE_2D,
        gl::TEXTURE_1D_ARRAY => gl::TEXTURE_2D_ARRAY,
        gl::TEXTURE_3D if compression.rules().volumes == Volumes::Refused => gl::TEXTURE_2D_ARRAY,
        gl::TEXTURE_CUBE_MAP_ARRAY if file.format.api().is_es() => gl::TEXTURE_2D_ARRAY,
        _ => return natural,
    };
    let [natural, used] = [natural, target].map(gl::EnumName);
    file.notes.push(format!("{natural} cannot hold {format}, so it is uploaded as {used}"));
    target
}

struct Upload<'a> {
    driver: &'a Driver,
    file: &'a TextureFile,
    target: u32,
    calls: Vec<String>,
}

macro_rules! record {
    ($upload:expr, $($call:tt)*) => {{
        let source = gl_call!($upload.driver, $($call)*);
        $upload.calls.push(source);
    }};
}

impl Upload<'_> {
    fn texture(&mut self) -> Result<()> {
        let (file, target, mut texture) = (self.file, self.target, 0_u32);
        record!(self, glGenTextures(int(1), pointer("&texture", &raw mut texture)));
        record!(self, glBindTexture(name(target), Argument("texture".to_owned(), texture)));
        record!(self, glTexParameteri(name(target), name(gl::TEXTURE_MAX_LEVEL), int(file.shape.levels - 1)));
        for (parameter, source) in (gl::TEXTURE_SWIZZLE_R..).zip(file.swizzle.into_iter().flatten()) {
            record!(self, glTexParameteri(name(target), name(parameter), swizzle_source(source)));
        }
        if file.is_big_endian && file.format.client.is_some() {
            record!(self, glPixelStorei(name(gl::UNPACK_SWAP_BYTES), int(1)));
        }
        let mut alignment = 4;
        for (level, stored) in (0..).zip(&file.levels) {
            if file.format.client.is_some() && stored.row_alignment != alignment {
                alignment = stored.row_alignment;
                record!(self, glPixelStorei(name(gl::UNPACK_ALIGNMENT), int(alignment)));
            }
            self.level(level, stored)?;
        }
        Ok(())
    }

    fn level(&mut self, level: u32, stored: &StoredLevel) -> Result<()> {
        let ([width, height, slices], layers) = (self.file.shape.level_stack(level), self.file.shape.images());
        let start = |layer: u32| stored.start + layer as usize * stored.layer_stride;
        let size: &[u32] = match self.target {
            gl::TEXTURE_1D => &[width],
            gl::TEXTURE_1D_ARRAY => &[width, slices],
            gl::TEXTURE_2D | gl::TEXTURE_CUBE_MAP => &[width, height],
            _ => &[width, height, slices],
        };
        if self.target == gl::TEXTURE_CUBE_MAP {
            return (0..layers).try_for_each(|face| {
                self.image(gl::TEXTURE_CUBE_MAP_POSITIVE_X + face, level, size, Some(start(face)), stored.layer_bytes)
            });
        }
        let is_whole = layers == 1 || stored.layer_stride == stored.layer_bytes;
        self.image(self.target, level, size, is_whole.then_some(stored.start), layers as usize * stored.layer_bytes)?;
        (0..layers)
            .filter(|_| !is_whole)
            .try_for_each(|layer| self.layer(level, layer, start(layer), stored.layer_bytes))
    }

    fn data(&self, start: Option<usize>) -> Argument<*const c_void> {
        match start {
            Some(start) => pointer(&format!("{} + {start}", self.file.data_name), self.file.data[start..].as_ptr()),
            None => pointer("NULL", std::ptr::null::<u8>()),
        }
    }

    #[rustfmt::skip]
    fn image(&mut self, target: u32, level: u32, size: &[u32], start: Option<usize>, bytes: usize) -> Result<()> {
        let (format, Argument(source, address)) = (self.file.format, self.data(start));
        // One paletted image brings all the levels, and says how many by a negative number.
        let level = if format.internal.is_paletted() { 1 - self.file.shape.levels as i32 } else { level as i32 };
        macro_rules! define {
            ($function:ident($($side:ident),*), $($last:expr),*) => {
                record!(self, $function(
                    name(target), int(level), name(format.internal.gl), $(int($side),)* int(0), $($last,)*
                    pointer(&source, address)
                ))
            };
        }
        match (format.client.map(|client| (client.components.to_gl(), client.data_type.to_gl())), size) {
            (Some((layout, kind)), &[x]) => define!(glTexImage1D(x), name(layout), name(kind)),
            (Some((layout, kind)), &[x, y]) => define!(glTexImage2D(x, y), name(layout), name(kind)),
            (Some((layout, kind)), &[x, y, z]) => define!(glTexImage3D(x, y, z), name(layout), name(kind)),
            (None, &[x, y]) => define!(glCompressedTexImage2D(x, y), int(bytes)),
            (None, &[x, y, z]) => define!(glCompressedTexImage3D(x, y, z), int(bytes)),
            _ => unreachable!("no image has {} dimensions", size.len()),
        }
        Ok(())
    }

    /// For files that keep each layer's levels together.
    #[rustfmt::skip]
    fn layer(&mut self, level: u32, layer: u32, start: usize, bytes: usize) -> Result<()> {
        let (format, Argument(source, address)) = (self.file.format, self.data(Some(start)));
        let (target, [width, height, _]) = (self.target, self.file.shape.level_size(level));
        macro_rules! fill {
            ($function:ident($($place:expr),*), $($last:expr),*) => {
                record!(self, $function(name(target), int(level), $(int($place),)* $($last,)* pointer(&source, address)))
            };
        }
        match format.client.map(|client| (client.components.to_gl(), client.data_type.to_gl())) {
            Some((layout, kind)) if target == gl::TEXTURE_1D_ARRAY => {
                fill!(glTexSubImage2D(0, layer, width, 1), name(layout), name(kind))
            }
            Some((layout, kind)) => fill!(glTexSubImage3D(0, 0, layer, width, height, 1), name(layout), name(kind)),
            None => fill!(glCompressedTexSubImage3D(0, 0, layer, width, height, 1), name(format.internal.gl), int(bytes)),
        }
        Ok(())
    }
}

fn swizzle_source(letter: u8) -> Argument<u32> {
    match b"rgba".iter().position(|channel| *channel == letter) {
        Some(channel) => name(gl::RED + channel as u32),
        None if letter == b'1' => Argument("GL_ONE".to_owned(), gl::ONE),
        None => Argument("GL_ZERO".to_owned(), gl::ZERO),
    }
}
