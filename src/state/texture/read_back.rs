//! `glGetTexImage`, `glGetCompressedTexImage` and their kin. Without a span they read the whole level.

use super::level::Level;
use super::{Site, Span};
use crate::format::ClientFormat;
use crate::transfer::{ClientSink, Route};
use crate::{Context, ErrorCode, Result, bail, ensure};
use tepui_texel::Format;

impl Context {
    pub fn get_tex_image(
        &self,
        site: &Site,
        level: i32,
        span: Option<Span>,
        client: ClientFormat,
        pixels: &mut dyn ClientSink,
    ) -> Result<()> {
        let texture = site.texture.borrow();
        let Some(level) = Level::find(site, &texture, level)? else {
            // A level without an image has no texels to read, and is no error in itself.
            span.map(|span| span.extent()).transpose()?;
            let reads_texels = span.is_some_and(|span| span.offset != [0; 3] || !span.size.contains(&0));
            ensure!(
                !reads_texels,
                InvalidValue,
                "level {level} of {} is empty, so no region lies in it",
                *site.texture
            );
            return Ok(());
        };
        client.check_read_from(&level.shape.format)?;
        let span = span_to_read(site, &level, span)?;
        let region = level.region(span)?;
        let placement = level.target.orient(self.pack.place(client.pixel, span.extent()?, site.at.dimensions())?);
        if let Some(mut sink) = self.pack_sink(pixels, placement)? {
            for (image, part, slice) in level.parts(region) {
                let room = sink.view().slices(slice, part.extent.depth);
                self.transfer(Route::GetImage, image.read().view(), part.offset, room);
            }
        }
        Ok(())
    }

    pub fn get_compressed_tex_image(
        &self,
        site: &Site,
        level: i32,
        span: Option<Span>,
        pixels: &mut dyn ClientSink,
    ) -> Result<()> {
        let texture = site.texture.borrow();
        let level = Level::existing(site, &texture, level)?;
        let Format::Block(blocks) = level.shape.format.storage else {
            bail!(InvalidOperation, "{level} is {}, which is not compressed", level.shape.format);
        };
        let region = level.region(span_to_read(site, &level, span)?)?;
        level.check_whole_blocks(region).map_err(|error| error.with_code(ErrorCode::InvalidValue))?;
        let placement = self.pack.place_blocks(blocks, region.extent, site.at.dimensions())?;
        if let Some(mut sink) = self.pack_sink(pixels, placement)? {
            for (image, part, slice) in level.parts(region) {
                tepui_texel::copy(image.read().region(part), sink.view().slices(slice, part.extent.depth));
            }
        }
        Ok(())
    }
}

/// Along an axis that the texture lacks, even an empty region has size 1 (GL 4.6 section 8.11.4).
fn span_to_read(site: &Site, level: &Level, span: Option<Span>) -> Result<Span> {
    let Some(span) = span else { return Ok(level.whole()) };
    for (name, size) in ["width", "height", "depth"].into_iter().zip(span.size).skip(site.at.dimensions() as usize) {
        ensure!(size == 1, InvalidValue, "{name} is {size}, but must be 1 for {}", site.at);
    }
    Ok(span)
}
