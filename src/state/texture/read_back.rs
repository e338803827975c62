//! `glGetTexImage`, `glGetCompressedTexImage` and their kin. Without a span they read the whole level.

use super::level::Level;
use super::{ImageTarget, Span, Texture};
use crate::format::ClientFormat;
use crate::transfer::{ClientSink, PixelPath};
use crate::{Context, ErrorCode, Result, bail, ensure};
use tepui_base::OutOfMemory;
use tepui_texel::{Extent, Format, Image, ImageMut, ImageRef, Layout, Offset, Region};

impl Context {
    pub fn get_tex_image(
        &self,
        image_target: &ImageTarget,
        level: i32,
        span: Option<Span>,
        client: ClientFormat,
        pixels: &mut dyn ClientSink,
    ) -> Result<()> {
        let texture = image_target.texture.borrow();
        let Some((level, region, size)) = texels_to_read(image_target, &texture, level, span, client)? else {
            return Ok(());
        };
        let placement = level.target.orient(self.pack.place(client.pixel, size, image_target.at.dimensions())?);
        if let Some(mut sink) = self.pack_sink(pixels, placement)? {
            self.read_texels(&level, region, sink.view());
        }
        Ok(())
    }

    /// With `GL_BITMAP`, which gives the lowest bit of each stencil index. `client` has them as bytes.
    pub fn get_tex_bits(
        &self,
        image_target: &ImageTarget,
        level: i32,
        span: Option<Span>,
        client: ClientFormat,
        pixels: &mut dyn ClientSink,
    ) -> Result<()> {
        let texture = image_target.texture.borrow();
        let Some((level, region, size)) = texels_to_read(image_target, &texture, level, span, client)? else {
            return Ok(());
        };
        let mut values = Image::new(client.pixel, region.extent)?;
        self.read_texels(&level, region, values.view_mut());
        // Tight bytes are the same along the stored axes and along the call's.
        let values = ImageRef::new(values.bytes(), Layout::tight(client.pixel, size).ok_or(OutOfMemory::Overflow)?);
        self.pack_lowest_bits(pixels, (size, image_target.at.dimensions()), Offset::ZERO, values)
    }

    fn read_texels(&self, level: &Level, region: Region, mut room: ImageMut) {
        for (image, part, slice) in level.parts(region) {
            let room = room.reborrow().slices(slice, part.extent.depth);
            self.transfer(PixelPath::GetImage, image.read().view(), part.offset, room);
        }
    }

    pub fn get_compressed_tex_image(
        &self,
        image_target: &ImageTarget,
        level: i32,
        span: Option<Span>,
        pixels: &mut dyn ClientSink,
    ) -> Result<()> {
        let texture = image_target.texture.borrow();
        let level = Level::existing(image_target, &texture, level)?;
        let Format::Block(blocks) = level.shape.format.storage else {
            bail!(InvalidOperation, "{level} is {}, which is not compressed", level.shape.format);
        };
        let region = level.region(span_to_read(image_target, &level, span)?)?;
        level.check_whole_blocks(region).map_err(|error| error.with_code(ErrorCode::InvalidValue))?;
        let placement = self.pack.place_blocks(blocks, region.extent, image_target.at.dimensions())?;
        if let Some(mut sink) = self.pack_sink(pixels, placement)? {
            for (image, part, slice) in level.parts(region) {
                tepui_texel::copy(image.read().region(part), sink.view().slices(slice, part.extent.depth));
            }
        }
        Ok(())
    }
}

/// The level, its stored region, and that region's size in the call. `None` if the level has no image, which is no
/// error in itself.
fn texels_to_read<'a>(
    image_target: &'a ImageTarget,
    texture: &'a Texture,
    level: i32,
    span: Option<Span>,
    client: ClientFormat,
) -> Result<Option<(Level<'a>, Region, Extent)>> {
    let Some(level) = Level::find(image_target, texture, level)? else {
        span.map(|span| span.extent()).transpose()?;
        let reads_texels = span.is_some_and(|span| span.offset != [0; 3] || !span.size.contains(&0));
        ensure!(
            !reads_texels,
            InvalidValue,
            "level {level} of {} is empty, so no region lies in it",
            *image_target.texture
        );
        return Ok(None);
    };
    client.check_read_from(&level.shape.format)?;
    let span = span_to_read(image_target, &level, span)?;
    let region = level.region(span)?;
    Ok(Some((level, region, span.extent()?)))
}

/// Along an axis that the texture lacks, even an empty region has size 1 (GL 4.6 section 8.11.4).
fn span_to_read(image_target: &ImageTarget, level: &Level, span: Option<Span>) -> Result<Span> {
    let Some(span) = span else { return Ok(level.whole()) };
    for (name, size) in
        ["width", "height", "depth"].into_iter().zip(span.size).skip(image_target.at.dimensions() as usize)
    {
        ensure!(size == 1, InvalidValue, "{name} is {size}, but must be 1 for {}", image_target.at);
    }
    Ok(span)
}
