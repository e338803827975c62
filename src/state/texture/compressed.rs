//! `glCompressedTexImage` and `glCompressedTexSubImage`. Blocks are stored as they are given.

use super::define::ImageSize;
use super::level::{Level, LevelImages};
use super::{ImageRequest, ImageTarget, Part, Span, TextureTarget};
use crate::buffer::BufferTarget;
use crate::format::{self, Choice, InternalFormat};
use crate::transfer::{ClientSource, Dimensions, PixelSource};
use crate::{Api, Context, Error, ErrorCode, Result, bail, gl, gl_error};
use tepui_texel::{Extent, Format, ImageMut, Region};

impl Context {
    pub fn compressed_tex_image(
        &self,
        image_target: &ImageTarget,
        request: ImageRequest,
        image_size: i32,
        data: &dyn ClientSource,
    ) -> Result<()> {
        let choice = compressed_format(self.api, "internalformat", request.internal_format)?;
        let Format::Block(blocks) = choice.format.storage else {
            return self.paletted_tex_image(image_target, request, choice, image_size, data);
        };
        if request.border != 0 {
            // Where 2D images may have a border, it is the format that refuses one (GL 3.3 section 3.9.4).
            let error =
                gl_error!(InvalidValue, "border is {}, but must be 0: no compressed format has one", request.border);
            let format_rule = self.api == Api::Compatibility
                && request.border == 1
                && image_target.at.dimensions() == Dimensions::Two;
            return Err(if format_rule { error.with_code(ErrorCode::InvalidOperation) } else { error });
        }
        let geometry = ImageSize::check(self.api, image_target.at, request)?;
        let shape = geometry.shape(choice);
        // A proxy is checked too, unless it passes the limits, where imageSize may be unable to hold the right value.
        if image_target.at.part == Part::Proxy && geometry.check_limits(&shape).is_ok() {
            check_image_size(choice.format, geometry.size, image_size)?;
        }
        if !self.admit(image_target, &geometry, &[shape])? {
            return Ok(());
        }
        check_image_size(choice.format, geometry.size, image_size)?;
        let placement = self.unpack.place_blocks(blocks, geometry.size, image_target.at.dimensions())?;
        let Some(source) = self.unpack_source(data, placement)? else {
            return self.replace_image(image_target, geometry.level, shape, None);
        };
        self.replace_image(
            image_target,
            geometry.level,
            shape,
            Some(&|image: ImageMut| tepui_texel::copy(source.view(), image)),
        )
    }

    #[inline]
    pub fn compressed_tex_sub_image(
        &self,
        image_target: &ImageTarget,
        level: i32,
        span: Span,
        format: u32,
        image_size: i32,
        data: &impl ClientSource,
    ) -> Result<()> {
        let automatic_mipmaps = {
            // An exclusive borrow takes one atomic operation, where a shared one takes two.
            let texture = image_target.texture.borrow_mut();
            let level = match LevelImages::existing(image_target, &texture, level) {
                Ok(images) => images.level(texture.target),
                Err(missing) => return Err(self.explain_mismatch(image_target, Err(missing), format)),
            };
            let blocks = match level.shape.format {
                InternalFormat { gl, storage: Format::Block(blocks), .. } if gl == format => blocks,
                _ => return Err(self.explain_mismatch(image_target, Ok(&level), format)),
            };
            let region = level.region(span)?;
            level.check_whole_blocks(region)?;
            check_image_size(&level.shape.format, region.extent, image_size)?;

            if self.patch_few_blocks(&level, region, data).is_none() {
                let placement = self.unpack.place_blocks(blocks, region.extent, image_target.at.dimensions())?;
                let Some(source) = self.unpack_source(data, placement)? else {
                    self.warn_of_null_data(placement.layout.span());
                    return Ok(());
                };
                copy_blocks(&source, &level, region);
            }
            texture.parameters.generate_mipmap
        };
        if automatic_mipmaps { self.level_changed(image_target, level as u32) } else { Ok(()) }
    }

    /// Atlases and streamed textures change a few blocks at a time, where describing layouts would cost several times
    /// the copy. This copies a small, checked region of one image from tight client memory, or gives `None`.
    #[inline(always)]
    fn patch_few_blocks(&self, level: &Level, region: Region, data: &impl ClientSource) -> Option<()> {
        const MOST_BYTES: usize = 16 << 10;
        let is_tight_memory = self.unpack.block_bytes == 0
            && self.buffer_binding(BufferTarget::PixelUnpack).is_none()
            && (1..usize::MAX - MOST_BYTES).contains(&data.address());
        let image = level.only_image().filter(|_| is_tight_memory)?;
        let source = |bytes| (bytes <= MOST_BYTES).then(|| data.bytes(0..bytes));
        image.write().store().patch(image.in_store(region), source)
    }

    /// The error for a sub-image whose level is missing or of another format.
    #[cold]
    fn explain_mismatch(&self, image_target: &ImageTarget, level: Result<&Level>, format: u32) -> Error {
        let (format, target) = match compressed_format(self.api, "format", format) {
            Ok(choice) => (choice.format, image_target.at.target),
            Err(error) => return error,
        };
        match level {
            _ if format.is_paletted() => gl_error!(InvalidOperation, "{format} images can only be replaced whole"),
            _ if matches!(target, TextureTarget::D1 | TextureTarget::Rectangle) => {
                let error = gl_error!(InvalidEnum, "{format} is compressed, which {target} never is");
                let by_name = matches!(image_target.texture, std::borrow::Cow::Owned(_));
                if by_name && target == TextureTarget::Rectangle {
                    error.with_code(ErrorCode::InvalidOperation)
                } else {
                    error
                }
            }
            Ok(level) => gl_error!(InvalidOperation, "format is {format}, but {level} is {}", level.shape.format),
            Err(error) => error,
        }
    }
}

fn copy_blocks(source: &PixelSource, level: &Level, region: Region) {
    for (image, part, slice) in level.parts(region) {
        let view = if part.extent == region.extent { source.view() } else { source.view().slices(slice, 1) };
        tepui_texel::copy(view, image.write().region(part));
    }
}

fn compressed_format(api: Api, parameter: &str, name: u32) -> Result<Choice> {
    match Choice::sized(api, name) {
        Some(choice) if choice.format.compression.is_some() => Ok(choice),
        _ if format::is_generic_compressed(name) => {
            bail!(
                InvalidEnum,
                "{parameter} is {}, which is generic; name the specific format of the data",
                gl::EnumName(name)
            )
        }
        _ => bail!(InvalidEnum, "{parameter} is {}, which is no compressed format of {api}", gl::EnumName(name)),
    }
}

/// `imageSize` is the tight size, whatever the pixel storage modes.
#[inline(always)]
fn check_image_size(format: &InternalFormat, size: Extent, image_size: i32) -> Result<()> {
    let (blocks, bytes) = (format.storage.blocks(size), format.storage.block_bytes());
    // The size is within the limits of an image, so this cannot overflow.
    let expected = bytes as i64 * i64::from(blocks.width) * i64::from(blocks.height) * i64::from(blocks.depth);
    if i64::from(image_size) == expected { Ok(()) } else { Err(wrong_image_size(format, size, image_size, expected)) }
}

#[cold]
fn wrong_image_size(format: &InternalFormat, size: Extent, image_size: i32, expected: i64) -> Error {
    let (blocks, bytes) = (format.storage.blocks(size), format.storage.block_bytes());
    let rule = match expected == bytes as i64 && (0..expected).contains(&image_size.into()) {
        true => format!("still takes one block: {bytes} bytes is the least"),
        false => format!("is {blocks} blocks of {bytes} bytes = {expected}"),
    };
    gl_error!(InvalidValue, "imageSize is {image_size}, but {size} of {format} {rule}")
}
