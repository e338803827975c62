//! `glCopyTexImage` and `glCopyTexSubImage`: from the read framebuffer into a texture.

use super::define::ImageSize;
use super::level::Level;
use super::upload::check_takes_pixels;
use super::{ImageRequest, ImageTarget, Span, TextureTarget};
use crate::format::{Choice, DataType, InternalFormat};
use crate::framebuffer::{FramebufferImages, Readout};
use crate::output::Rectangle;
use crate::transfer::PixelPath;
use crate::{Api, Context, Result, bail, ensure, gl, gl_error};
use tepui_texel::{Channel, Extent, Image, ImageMut, NumericType, Offset, PixelFormat, Region};

impl Context {
    pub fn copy_tex_image(&self, image_target: &ImageTarget, request: ImageRequest, [x, y]: [i32; 2]) -> Result<()> {
        let geometry = ImageSize::check(self.api, image_target.at, request)?;
        let targets = self.targets_to_read()?;
        let choice = self.choose_for_copy(request.internal_format, &geometry, &targets)?;
        let shape = geometry.shape(choice);
        self.admit(image_target, &geometry, &[shape])?;
        let area = Rectangle { x, y, width: geometry.size.width, height: geometry.size.height };
        let pixels = self.framebuffer_pixels(&targets, choice.format, area)?;
        self.replace_image(image_target, geometry.level, shape, Some(&|image| store(&pixels, geometry.target, image)))
    }

    /// `span` is one slice deep.
    pub fn copy_tex_sub_image(
        &self,
        image_target: &ImageTarget,
        level: i32,
        span: Span,
        [x, y]: [i32; 2],
    ) -> Result<()> {
        {
            let texture = image_target.texture.borrow();
            let size = span.extent()?;
            let targets = self.targets_to_read()?;
            let level = Level::existing(image_target, &texture, level)?;
            let format = &level.shape.format;
            level.check_room_for_pixels(level.region(span)?)?;

            // Texels whose pixels lie outside the framebuffer keep their values, unless they share a block.
            let mut area = Rectangle { x, y, width: size.width, height: size.height };
            if !format.is_compressed() {
                area = area.intersect(targets.area());
            }
            let pixels = self.framebuffer_pixels(&targets, format, area)?;
            if !area.is_empty() {
                let offset = [span.offset[0] + (area.x - x), span.offset[1] + (area.y - y), span.offset[2]];
                let region = level.region(Span { offset, size: [area.width as i32, area.height as i32, 1] })?;
                for (image, part, _) in level.parts(region) {
                    image.write_texels(part, |room| store(&pixels, level.target, room))?;
                }
            }
        }
        self.level_changed(image_target, level as u32)
    }

    fn choose_for_copy(&self, requested: u32, geometry: &ImageSize, targets: &FramebufferImages) -> Result<Choice> {
        let (api, name) = (self.api, gl::EnumName(requested));
        // Unlike glTexImage, a copy takes no count of components.
        let choice = Choice::for_texture(api, requested, geometry.compressible()).filter(|_| requested > 4);
        if !api.is_es() {
            return choice.ok_or_else(|| {
                gl_error!(InvalidEnum, "internalformat is {name}, which is no texture format of {api}")
            });
        }
        let source = targets.read_color()?.format;
        if let Some(choice) = choice {
            let differs =
                |&&channel: &&Channel| source.has(channel) && source.bits(channel) != choice.format.bits(channel);
            if choice.format.base.list().iter().any(|channel| differs(&channel)) {
                bail!(
                    InvalidOperation,
                    "in ES, the component sizes of {name} must be those of the read buffer, {source}"
                );
            }
            return Ok(choice);
        }
        ensure!(
            source.gl != gl::RGB10_A2,
            InvalidOperation,
            "no unsized format has the sizes of the read buffer, {source}"
        );
        let like_source = match source.gl {
            // Of the formats that lose no bits, the one with the closest sizes (ES 3.2 section 8.6).
            gl::RGB565 | gl::RGBA4 | gl::RGB5_A1 if requested == gl::RGB => DataType::P565,
            gl::RGBA4 => DataType::P4444,
            gl::RGB5_A1 => DataType::P5551,
            // In ES 3.0 every unsized format is fixed-point (table 3.17).
            _ if api == Api::Es2 && source.kind() == NumericType::Float => DataType::HalfOes,
            _ => DataType::U8,
        };
        [like_source, DataType::U8, DataType::U16, DataType::Depth24Stencil8]
            .into_iter()
            .find_map(|data_type| Choice::es_unsized(requested, data_type))
            .ok_or_else(|| gl_error!(InvalidEnum, "internalformat is {name}, which is no texture format of {api}"))
    }

    /// An area's pixels, ready for a texture of `format`, and zeros outside the framebuffer. Going through a copy
    /// makes it harmless for the texture to be the framebuffer's own.
    fn framebuffer_pixels(
        &self,
        targets: &FramebufferImages,
        format: &InternalFormat,
        area: Rectangle,
    ) -> Result<Image> {
        check_takes_pixels(self.api, format)?;
        let readouts = targets.readouts(format.base)?;
        if format.is_color() || self.api.is_es() {
            check_colors_match(self.api, &targets.read_color()?.format, format)?;
        }
        let texel: PixelFormat = format.texel();
        let mut pixels = Image::new(texel, Extent::new(area.width, area.height, 1))?;
        for image in readouts {
            if let Some(readout) = Readout::new(image, area, targets.area())? {
                readout.with(|from, offset| {
                    self.transfer(PixelPath::Copy(format), from, offset, pixels.region_mut(readout.destination));
                });
            }
        }
        Ok(pixels)
    }
}

fn check_colors_match(api: Api, source: &InternalFormat, format: &InternalFormat) -> Result<()> {
    let mismatch =
        |why: &str| gl_error!(InvalidOperation, "the read buffer is {source} and the texture {format}, but {why}");
    if source.is_integer_color() != format.is_integer_color() {
        return Err(mismatch("integers are copied only to integers"));
    }
    if !api.is_es() {
        return Ok(());
    }
    // ES 3.0 section 3.8.5.
    let available =
        |channel: &Channel| source.has(if *channel == Channel::Luminance { Channel::Red } else { *channel });
    match () {
        _ if format.is_compressed() => Err(mismatch("ES does not compress")),
        _ if format.gl == gl::RGB9_E5 => Err(mismatch("ES does not copy into shared exponents")),
        _ if !format.base.list().iter().all(available) => Err(mismatch("ES can only drop components")),
        // EXT_color_buffer_half_float, issue 9, converts between floats and fixed point.
        _ if api == Api::Es2 => Ok(()),
        _ if source.kind() != format.kind() => Err(mismatch("ES needs the same type of components")),
        _ if source.space != format.space => Err(mismatch("ES needs both or neither to be sRGB")),
        _ => Ok(()),
    }
}

/// Writes rows of pixels into a texture; in a 1D array each goes to a layer.
fn store(pixels: &Image, target: TextureTarget, mut image: ImageMut) {
    let plain = tepui_texel::Conversion::default();
    if target != TextureTarget::D1Array {
        return tepui_texel::convert(pixels.view(), Offset::ZERO, image, &plain);
    }
    let row = Extent::new(pixels.extent().width, 1, 1);
    for layer in 0..pixels.extent().height {
        let source = pixels.view().region(Region::new(Offset::new(0, layer, 0), row));
        tepui_texel::copy(source, image.reborrow().slices(layer, 1));
    }
}
