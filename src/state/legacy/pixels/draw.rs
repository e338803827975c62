//! `glDrawPixels` and `glCopyPixels` (GL 3.3 sections 3.7.5, 4.3.1 and 4.3.3).

use super::GivenPixels;
use super::blend::ByteBlend;
use super::zoom::Zoomed;
use crate::capability::Capability;
use crate::format::Components;
use crate::framebuffer::{AttachedImages, FramebufferImages, Readout};
use crate::legacy::render_mode::RenderMode;
use crate::output::Rectangle;
use crate::{Context, GlEnum, Result, ensure, gl, gl_enum, gl_error};
use tepui_raster::{PerPixel, PixelIndex, Rect};
use tepui_texel::{Channel, Channels, Conversion, Encoding, Extent, HookRow, Image, ImageMut, ImageRef};
use tepui_texel::{NumericType, Offset, PixelFormat, Region};

/// How many rows are converted at a time, which bounds the memory that a large picture needs.
const BAND_ROWS: u32 = 64;
const DEPTH_FLOAT: PixelFormat = PixelFormat::new(Channels::Depth, Encoding::Float);

gl_enum! {
    enum Copied {
        Color = COLOR,
        Depth = DEPTH,
        Stencil = STENCIL,
        DepthStencil = DEPTH_STENCIL,
    }
}

/// An image on its way to the window.
#[derive(Clone, Copy)]
struct Picture<'a> {
    image: ImageRef<'a>,
    /// What is taken of it: `Rgba`, `Depth`, `Stencil` or `DepthStencil`.
    channels: Channels,
    /// Where it starts in the rectangle whose corner goes to the raster position.
    offset: Offset,
    /// Whether pixel transfer has been applied already.
    is_transferred: bool,
}

/// The window pixels of a picture, or of a band of its rows.
struct ZoomedRect<'a> {
    columns: &'a Zoomed,
    rows: &'a Zoomed,
}

impl ZoomedRect<'_> {
    fn region(&self) -> Region {
        let extent = Extent::new(self.columns.sources.len() as u32, self.rows.sources.len() as u32, 1);
        Region::new(Offset::new(self.columns.first as u32, self.rows.first as u32, 0), extent)
    }

    fn source_region(&self) -> Region {
        let (columns, rows) = (self.columns.span(), self.rows.span());
        Region::new(Offset::new(columns.start, rows.start, 0), Extent::new(columns.len() as u32, rows.len() as u32, 1))
    }

    /// Room for the source of any band.
    fn band(&self, format: PixelFormat) -> Result<Image> {
        let Extent { width, height, .. } = self.source_region().extent;
        let fits_offsets = width.checked_mul(BAND_ROWS * format.texel_bytes() as u32).is_some();
        ensure!(fits_offsets, OutOfMemory, "rows of {width} pixels are too long to convert");
        Ok(Image::new(format, Extent::new(width, height.min(BAND_ROWS), 1))?)
    }

    fn for_each_band(&self, mut work: impl FnMut(&ZoomedRect) -> Result<()>) -> Result<()> {
        self.rows.parts(BAND_ROWS).try_for_each(|rows| work(&ZoomedRect { columns: self.columns, rows: &rows }))
    }

    /// For each window column, then each row, its offset in the bytes of `band`, which starts with `source_region`.
    fn offsets(&self, band: ImageRef) -> [Vec<u32>; 2] {
        [self.columns.offsets(band.format().block_bytes() as u32), self.rows.offsets(band.row_stride() as u32)]
    }
}

fn check_has(targets: &FramebufferImages, channels: Channels) -> Result<()> {
    for (channel, attached, noun) in
        [(Channel::Depth, &targets.depth, "depth"), (Channel::Stencil, &targets.stencil, "stencil")]
    {
        let lacks = channels.list().contains(&channel) && attached.is_none();
        ensure!(!lacks, InvalidOperation, "the draw framebuffer has no {noun} buffer");
    }
    Ok(())
}

impl Context {
    pub fn draw_pixels(&mut self, pixels: &GivenPixels) -> Result<()> {
        let extent = pixels.extent()?;
        let (format, is_integer) =
            (gl::EnumName(pixels.format), Components::from_gl(pixels.format).is_some_and(Components::is_integer));
        ensure!(!is_integer, InvalidOperation, "format is {format}, but integers cannot be drawn; use a texture");
        let storage = pixels.storage(self.api)?;
        let channels = match pixels.format {
            gl::DEPTH_COMPONENT => Channels::Depth,
            gl::STENCIL_INDEX => Channels::Stencil,
            gl::DEPTH_STENCIL => Channels::DepthStencil,
            _ => Channels::Rgba,
        };
        check_has(&self.draw_targets()?, channels)?;
        let in_place = match storage.filter(|_| !self.unpack.swap_bytes) {
            Some(client) => self.client_pixels(pixels, self.unpack.place(client.pixel, extent, pixels.dimensions)?)?,
            None => None,
        };
        let copy = if in_place.is_none() { self.expand_indexes(pixels)? } else { None };
        let image = in_place.or(copy.as_ref().map(Image::view));
        let Some((targets, image)) = self.begin_pixels(gl::DRAW_PIXEL_TOKEN)?.zip(image) else { return Ok(()) };
        let is_transferred = pixels.format == gl::COLOR_INDEX;
        self.draw_picture(&targets, Picture { image, channels, offset: Offset::ZERO, is_transferred })
    }

    pub fn copy_pixels(&mut self, area: Rectangle, kind: u32) -> Result<()> {
        let channels = match self.api.parse("type", kind)? {
            Copied::Color => Channels::Rgba,
            Copied::Depth => Channels::Depth,
            Copied::Stencil => Channels::Stencil,
            Copied::DepthStencil => Channels::DepthStencil,
        };
        let sources = self.targets_to_read()?;
        check_has(&self.draw_targets()?, channels)?;
        let images = sources.readouts(channels)?;
        if images[0].format.is_integer_color() {
            return Err(gl_error!(InvalidOperation, "the read buffer is {}; blit integers instead", images[0].format));
        }
        let Some(targets) = self.begin_pixels(gl::COPY_PIXEL_TOKEN)? else { return Ok(()) };

        // The copy comes first, since the two rectangles may overlap.
        let mut copy: Option<(Image, Offset)> = None;
        for image in images.iter().rev() {
            let Some(readout) = Readout::new(image, area, sources.area())? else { return Ok(()) };
            let decodes = self.framebuffer_space(image) == tepui_texel::ColorSpace::Srgb;
            let format = match images.len() {
                1 if decodes => PixelFormat::RGBA32F,
                1 => image.format.texel(),
                _ => PixelFormat::DEPTH32F_STENCIL8,
            };
            let mut pixels =
                copy.map_or_else(|| Image::new(format, readout.destination.extent), |(pixels, _)| Ok(pixels))?;
            let conversion = Conversion { src_space: self.framebuffer_space(image), ..Conversion::default() };
            readout.with(|from, offset| tepui_texel::convert(from, offset, pixels.view_mut(), &conversion));
            copy = Some((pixels, readout.destination.offset));
        }
        let Some((image, offset)) = copy else { return Ok(()) };
        self.draw_picture(&targets, Picture { image: image.view(), channels, offset, is_transferred: false })
    }

    fn draw_picture(&mut self, targets: &FramebufferImages, picture: Picture) -> Result<()> {
        let (area, extent) = (self.writable_area(targets), picture.image.extent());
        let zoomed = |axis: usize, offset: u32, length, first: i32, room: u32| {
            let zoom = self.legacy.transfer.zoom[axis];
            let start = f64::from(self.legacy.raster.position[axis]) + f64::from(zoom) * f64::from(offset);
            Zoomed::new(start, zoom, length, first..first.saturating_add_unsigned(room))
        };
        let columns = &zoomed(0, picture.offset.x, extent.width, area.x, area.width);
        let rows = &zoomed(1, picture.offset.y, extent.height, area.y, area.height);
        if columns.sources.is_empty() || rows.sources.is_empty() {
            return Ok(());
        }
        let rect = &ZoomedRect { columns, rows };
        if picture.channels == Channels::Rgba
            && self.legacy.transfer.zoom == [1.0; 2]
            && self.write_colors_directly(targets, picture, rect)?
        {
            let samples_passed = (columns.sources.len() * rows.sources.len()) as u64;
            self.counters.count_samples(samples_passed);
            return Ok(());
        }
        if let Channels::Rgba | Channels::Depth = picture.channels {
            return self.draw_as_fragments(picture, rect);
        }
        let writes_depth = picture.channels == Channels::DepthStencil && self.output.depth_mask;
        let depth = targets.depth.as_ref().filter(|_| writes_depth).map(|attached| match attached.format.kind() {
            NumericType::Float => (attached, DEPTH_FLOAT, u8::MAX),
            _ => (attached, PixelFormat::new(Channels::Depth, Encoding::Unorm32), u8::MAX),
        });
        let stencil_mask = self.output.stencil_masks[0] as u8;
        let stencil = targets.stencil.as_ref().map(|attached| (attached, PixelFormat::STENCIL8, stencil_mask));
        depth.into_iter().chain(stencil).try_for_each(|(attached, format, mask)| {
            let mut band = rect.band(format)?;
            rect.for_each_band(|rect| {
                self.fill_band(&mut band, picture, rect);
                write_directly(attached, &band, rect, mask)
            })
        })
    }

    /// Writes a picture that is not zoomed without a draw, if the state allows. Returns whether it did.
    fn write_colors_directly(&self, targets: &FramebufferImages, picture: Picture, rect: &ZoomedRect) -> Result<bool> {
        if self.writes_fragments_unchanged(targets) {
            for (_, attached) in &targets.colors {
                let conversion = Conversion {
                    dst_space: self.framebuffer_space(attached),
                    clamp: self.clamps_fragment_color(),
                    ..Conversion::default()
                };
                self.convert_picture(picture, rect, attached.write().region(rect.region()), conversion);
            }
            return Ok(true);
        }
        let [(index, attached)] = &targets.colors[..] else { return Ok(false) };
        let format = attached.format.texel();
        let blends_bytes = self.enables.blend >> index & 1 != 0
            && matches!((format.channels, format.encoding), (Channels::Rgba | Channels::Bgra, Encoding::Unorm8))
            && self.framebuffer_space(attached) == tepui_texel::ColorSpace::Linear
            && self.stays_bytes(picture)
            && self.at_most_blends_fragments(targets);
        let Some(blend) = ByteBlend::new(&self.settings.blend.to_raster()).filter(|_| blends_bytes) else {
            return Ok(false);
        };
        let blend_rect = |rect: &ZoomedRect, source: ImageRef| {
            let (region, mut image) = (rect.region(), attached.write());
            let mut stored = image.region(region);
            (0..region.extent.height).for_each(|y| blend.blend_row(source.row(y, 0), stored.row_mut(y, 0)));
            Ok(())
        };
        if picture.image.format().plain() == Some(format) {
            blend_rect(rect, picture.image.region(rect.source_region()))?;
        } else {
            let mut band = rect.band(format)?;
            rect.for_each_band(|rect| {
                self.fill_band(&mut band, picture, rect);
                blend_rect(rect, band.view())
            })?;
        }
        Ok(true)
    }

    /// Whether each channel of a picture's fragments is a normalised byte.
    fn stays_bytes(&self, picture: Picture) -> bool {
        picture.image.format().plain().is_some_and(|format| format.encoding == Encoding::Unorm8)
            && (picture.is_transferred || self.legacy.transfer.is_neutral())
    }

    fn draw_as_fragments(&mut self, picture: Picture, rect: &ZoomedRect) -> Result<()> {
        let (given, stays_bytes) = (picture.image.format().plain(), self.stays_bytes(picture));
        let (format, per_pixel): (_, for<'a> fn(PixelIndex<'a>) -> PerPixel<'a>) = match picture.channels {
            Channels::Depth => (DEPTH_FLOAT, |index| PerPixel::Depth(index)),
            _ if stays_bytes => (PixelFormat::RGBA8, |index| PerPixel::ColorBytes(index)),
            _ => (PixelFormat::RGBA32F, |index| PerPixel::Color(index)),
        };
        // `image` starts with the rectangle's source.
        let draw = |context: &mut Self, rect: &ZoomedRect, image: ImageRef| {
            let (Region { offset, extent }, [columns, rows]) = (rect.region(), &rect.offsets(image));
            let bounds = Rect::new(offset.x as i32, offset.y as i32, extent.width, extent.height);
            context.draw_fragments(bounds, per_pixel(PixelIndex { bytes: image.bytes(), columns, rows }))
        };
        if stays_bytes && given == Some(format) && u32::try_from(picture.image.bytes().len()).is_ok() {
            return draw(self, rect, picture.image.region(rect.source_region()));
        }
        let mut band = rect.band(format)?;
        rect.for_each_band(|rect| {
            self.fill_band(&mut band, picture, rect);
            draw(self, rect, band.view())
        })
    }

    fn convert_picture(&self, picture: Picture, rect: &ZoomedRect, to: ImageMut, conversion: Conversion) {
        let transfer = &self.legacy.transfer;
        let apply = |row: HookRow| transfer.apply(row);
        let hook = (!picture.is_transferred && !transfer.is_neutral()).then_some(&apply as _);
        tepui_texel::convert(picture.image, rect.source_region().offset, to, &Conversion { hook, ..conversion });
    }

    fn fill_band(&self, band: &mut Image, picture: Picture, rect: &ZoomedRect) {
        let clamp = picture.channels != Channels::Rgba || self.clamps_fragment_color();
        let to = band.region_mut(Region::whole(rect.source_region().extent));
        self.convert_picture(picture, rect, to, Conversion { clamp, ..Conversion::default() });
    }

    /// Checks that pixels can be drawn, and reports them in the other render modes. `None` if none is to be written.
    pub(super) fn begin_pixels(&mut self, token: u32) -> Result<Option<FramebufferImages>> {
        let targets = self.draw_targets()?;
        if !self.legacy.raster.is_valid || self.enables.get(Capability::RasterizerDiscard) || !self.condition_passes() {
            return Ok(None);
        }
        if self.render_mode() == RenderMode::Feedback {
            let vertex = self.legacy.raster.reported();
            self.reporting().report(token, &[vertex]);
            self.reporting().check_memory()?;
        }
        Ok(self.renders().then_some(targets))
    }
}

/// Writes depth or stencil values past all tests but the scissor's. `mask` has the bits of each byte that change.
fn write_directly(attached: &AttachedImages, band: &Image, rect: &ZoomedRect, mask: u8) -> Result<()> {
    let (region, [columns, rows], plain) = (rect.region(), rect.offsets(band.view()), Conversion::default());
    let mut values = Image::new(band.format(), region.extent)?;
    let (size, given, mut image) = (band.format().block_bytes(), band.bytes(), attached.write());
    for sample in 0..attached.slices_per_layer() {
        let mut stored = image.region(region).slices(sample, 1);
        tepui_texel::convert(stored.view(), Offset::ZERO, values.view_mut(), &plain);
        for (y, &row) in (0..).zip(&rows) {
            for (value, &column) in values.view_mut().row_mut(y, 0).chunks_exact_mut(size).zip(&columns) {
                let new = &given[(row + column) as usize..];
                value.iter_mut().zip(new).for_each(|(byte, new)| *byte = *byte & !mask | new & mask);
            }
        }
        tepui_texel::convert(values.view(), Offset::ZERO, stored.reborrow(), &plain);
    }
    Ok(())
}
