//! `glDrawPixels` and `glCopyPixels` (GL 3.3 sections 3.7.5, 4.3.1 and 4.3.3).

use super::GivenPixels;
use super::zoom::Zoomed;
use crate::capability::Capability;
use crate::format::Components;
use crate::framebuffer::{Planes, Readout, Targets};
use crate::legacy::render_mode::RenderMode;
use crate::output::Rectangle;
use crate::{Context, GlEnum, Result, ensure, gl, gl_enum, gl_error};
use tepui_raster::{Fragment, Rect, Report};
use tepui_texel::{Channel, Channels, Conversion, Encoding, Extent, HookRow, Image, ImageMut, ImageRef};
use tepui_texel::{Offset, PixelFormat, Region};

/// How many rows are converted at a time, which bounds the memory that a large picture needs.
const BAND_ROWS: usize = 64;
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
struct Cover<'a> {
    columns: &'a Zoomed,
    rows: &'a Zoomed,
}

impl Cover<'_> {
    fn region(&self) -> Region {
        let extent = Extent::new(self.columns.sources.len() as u32, self.rows.sources.len() as u32, 1);
        Region::new(Offset::new(self.columns.first as u32, self.rows.first as u32, 0), extent)
    }

    fn source_region(&self) -> Region {
        let (columns, rows) = (self.columns.span(), self.rows.span());
        Region::new(Offset::new(columns.start, rows.start, 0), Extent::new(columns.len() as u32, rows.len() as u32, 1))
    }

    /// Finds a window pixel in a tight image of `source_region`.
    fn indexer(&self) -> impl Fn(i32, i32) -> usize + Sync {
        let (columns, rows) = (self.columns.span(), self.rows.span());
        move |x, y| self.rows.source(y, &rows) * columns.len() + self.columns.source(x, &columns)
    }
}

fn check_has(targets: &Targets, channels: Channels) -> Result<()> {
    for (channel, planes, noun) in
        [(Channel::Depth, &targets.depth, "depth"), (Channel::Stencil, &targets.stencil, "stencil")]
    {
        let lacks = channels.list().contains(&channel) && planes.is_none();
        ensure!(!lacks, InvalidOperation, "the draw framebuffer has no {noun} buffer");
    }
    Ok(())
}

impl Context {
    pub fn draw_pixels(&mut self, pixels: &GivenPixels) -> Result<()> {
        pixels.extent()?;
        let (format, is_integer) =
            (gl::Name(pixels.format), Components::from_gl(pixels.format).is_some_and(Components::is_integer));
        ensure!(!is_integer, InvalidOperation, "format is {format}, but integers cannot be drawn; use a texture");
        pixels.storage(self.api)?;
        let channels = match pixels.format {
            gl::DEPTH_COMPONENT => Channels::Depth,
            gl::STENCIL_INDEX => Channels::Stencil,
            gl::DEPTH_STENCIL => Channels::DepthStencil,
            _ => Channels::Rgba,
        };
        check_has(&self.draw_targets()?, channels)?;
        let image = self.expand_indexes(pixels)?;
        let Some((targets, image)) = self.begin_pixels(gl::DRAW_PIXEL_TOKEN)?.zip(image) else { return Ok(()) };
        let is_transferred = pixels.format == gl::COLOR_INDEX;
        self.draw_picture(&targets, Picture { image: image.view(), channels, offset: Offset::ZERO, is_transferred })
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

    fn draw_picture(&mut self, targets: &Targets, picture: Picture) -> Result<()> {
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
        if picture.channels == Channels::Rgba
            && self.legacy.transfer.zoom == [1.0; 2]
            && self.writes_fragments_unchanged(targets)
        {
            let cover = Cover { columns, rows };
            for (_, planes) in &targets.colors {
                let conversion = Conversion {
                    dst_space: self.framebuffer_space(planes),
                    clamp: self.clamps_fragment_color(),
                    ..Conversion::default()
                };
                self.convert_picture(picture, &cover, planes.write().region(cover.region()), conversion);
            }
            let samples_passed = (columns.sources.len() * rows.sources.len()) as u64;
            self.counters.count(&Report { samples_passed, ..Report::default() });
            return Ok(());
        }
        rows.parts(BAND_ROWS).try_for_each(|rows| self.draw_band(targets, picture, &Cover { columns, rows: &rows }))
    }

    fn convert_picture(&self, picture: Picture, cover: &Cover, to: ImageMut, conversion: Conversion) {
        let transfer = &self.legacy.transfer;
        let apply = |row: HookRow| transfer.apply(row);
        let hook = (!picture.is_transferred && !transfer.is_neutral()).then_some(&apply as _);
        tepui_texel::convert(picture.image, cover.source_region().offset, to, &Conversion { hook, ..conversion });
    }

    fn band_as(&self, format: PixelFormat, picture: Picture, cover: &Cover) -> Result<Image> {
        let mut band = Image::new(format, cover.source_region().extent)?;
        let conversion =
            Conversion { clamp: format.has_depth() || self.clamps_fragment_color(), ..Conversion::default() };
        self.convert_picture(picture, cover, band.view_mut(), conversion);
        Ok(band)
    }

    fn draw_band(&mut self, targets: &Targets, picture: Picture, cover: &Cover) -> Result<()> {
        let (Region { offset, extent }, index) = (cover.region(), cover.indexer());
        let bounds = Rect::new(offset.x as i32, offset.y as i32, extent.width, extent.height);
        let (color, depth) = (self.legacy.raster.colors[0], self.legacy.raster.position[2]);
        match picture.channels {
            Channels::Rgba => {
                let band = self.band_as(PixelFormat::RGBA32F, picture, cover)?;
                let colors = band.bytes().as_chunks::<16>().0;
                self.draw_fragments(bounds, &|x, y| {
                    Some(Fragment { color: bytemuck::cast(colors[index(x, y)]), depth })
                })
            }
            Channels::Depth => {
                let band = self.band_as(DEPTH_FLOAT, picture, cover)?;
                let depths = band.bytes().as_chunks().0;
                self.draw_fragments(bounds, &|x, y| {
                    Some(Fragment { color, depth: f32::from_ne_bytes(depths[index(x, y)]) })
                })
            }
            channels => {
                let writes_depth = channels == Channels::DepthStencil && self.output.depth_mask;
                if let Some(planes) = targets.depth.as_ref().filter(|_| writes_depth) {
                    let format = if planes.format.kind() == tepui_texel::Kind::Float {
                        DEPTH_FLOAT
                    } else {
                        PixelFormat::new(Channels::Depth, Encoding::Unorm32)
                    };
                    write_directly(planes, &self.band_as(format, picture, cover)?, cover, u8::MAX)?;
                }
                let Some(planes) = &targets.stencil else { return Ok(()) };
                let band = self.band_as(PixelFormat::STENCIL8, picture, cover)?;
                write_directly(planes, &band, cover, self.output.stencil_masks[0] as u8)
            }
        }
    }

    /// Checks that pixels can be drawn, and reports them in the other render modes. `None` if none is to be written.
    pub(super) fn begin_pixels(&mut self, token: u32) -> Result<Option<Targets>> {
        let targets = self.draw_targets()?;
        if !self.legacy.raster.is_valid || self.enables.get(Capability::RasterizerDiscard) || !self.condition_passes() {
            return Ok(None);
        }
        if self.render_mode() == RenderMode::Feedback {
            let vertex = self.legacy.raster.reported();
            self.reporting().report(token, &[vertex]);
        }
        Ok(self.renders().then_some(targets))
    }
}

/// Writes depth or stencil values past all tests but the scissor's. `mask` has the bits of each byte that change.
fn write_directly(planes: &Planes, band: &Image, cover: &Cover, mask: u8) -> Result<()> {
    let (region, index, plain) = (cover.region(), cover.indexer(), Conversion::default());
    let mut values = Image::new(band.format(), region.extent)?;
    let (size, given, mut image) = (band.format().block_bytes(), band.bytes(), planes.write());
    for sample in 0..planes.slices_per_layer() {
        let mut stored = image.region(region).slices(sample, 1);
        tepui_texel::convert(stored.view(), Offset::ZERO, values.view_mut(), &plain);
        for y in 0..region.extent.height {
            for (value, x) in values.view_mut().row_mut(y, 0).chunks_exact_mut(size).zip(cover.columns.first..) {
                let new = &given[size * index(x, cover.rows.first + y as i32)..];
                value.iter_mut().zip(new).for_each(|(byte, new)| *byte = *byte & !mask | new & mask);
            }
        }
        tepui_texel::convert(values.view(), Offset::ZERO, stored.reborrow(), &plain);
    }
    Ok(())
}
