//! Pixels of one bit: `glBitmap` (GL 3.3 section 3.8), the polygon stipple, and stencil read as bits.

use super::GivenPixels;
use super::unpack::{self, bit_at, locate_bit, place_bits};
use crate::format::{ClientFormat, Components, DataType};
use crate::framebuffer::{FramebufferImages, Readout};
use crate::legacy::coloring::{is_fixed_point, saturate};
use crate::output::Rectangle;
use crate::transfer::{ClientSink, ClientSource, Dimensions, PixelPath};
use crate::{Context, Result, gl};
use tepui_raster::{PerPixel, Rect};
use tepui_texel::{Channels, ClearColor, Extent, Image, ImageRef, Offset, PixelFormat, Region, Texel};

const STIPPLE_SIZE: u32 = 32;

impl<'a> GivenPixels<'a> {
    fn bitmap([width, height]: [i32; 2], source: &'a dyn ClientSource) -> Self {
        let (format, data_type) = (gl::COLOR_INDEX, gl::BITMAP);
        Self { format, data_type, size: [width, height, 1], dimensions: Dimensions::Two, source }
    }
}

impl Context {
    /// `origin` is the place in the bitmap that goes to the raster position, which then moves by `advance`.
    pub fn draw_bitmap(
        &mut self,
        size: [i32; 2],
        origin: [f32; 2],
        advance: [f32; 2],
        bits: &dyn ClientSource,
    ) -> Result<()> {
        /// Keeps a position that was meant to be whole from falling into the pixel before.
        const ROUNDING_SLACK: f64 = 1.0 / 4096.0;

        let bitmap = self.copy_pixels_in(&GivenPixels::bitmap(size, bits))?;
        if let Some(targets) = self.begin_pixels(gl::BITMAP_TOKEN)?
            && let Some(bitmap) = bitmap.filter(|bitmap| !bitmap.extent().is_empty())
        {
            let raster = &self.legacy.raster;
            let corner = |axis: usize| f64::from(raster.position[axis]) - f64::from(origin[axis]) + ROUNDING_SLACK;
            let [left, bottom] = [0, 1].map(|axis| corner(axis).floor() as i32);
            let (area, rows) = (Rectangle::new(left, bottom, size[0], size[1])?, bitmap.view());
            if !targets.colors.is_empty() && self.writes_fragments_unchanged(&targets) {
                self.stamp_bitmap(&targets, area, rows);
            } else {
                let is_set = |x: i32, y: i32| bit_at(rows.row(y.abs_diff(bottom), 0), x.abs_diff(left));
                self.draw_fragments(Rect::new(left, bottom, area.width, area.height), PerPixel::Presence(&is_set))?;
            }
        }
        let raster = &mut self.legacy.raster;
        if raster.is_valid {
            raster.position.iter_mut().zip(advance).for_each(|(coordinate, step)| *coordinate += step);
        }
        Ok(())
    }

    /// Stores the raster colour wherever a bit is set. For a glyph, preparing a draw would cost several times as much.
    fn stamp_bitmap(&mut self, targets: &FramebufferImages, area: Rectangle, rows: ImageRef) {
        let visible = area.intersect(self.writable_area(targets));
        let Some(region) = visible.to_region() else { return };
        let (left, bottom) = (visible.x.abs_diff(area.x), visible.y.abs_diff(area.y));
        let mut samples_passed = 0;
        let mut color = self.legacy.raster.colors[0];
        if self.legacy.clamps.fragment.applies(is_fixed_point(targets)) {
            color = saturate(color);
        }
        for (_, images) in &targets.colors {
            let (format, mut image) = (images.format.texel(), images.write());
            let texel = Texel::color(format, ClearColor::Float(color), self.framebuffer_space(images)).to_bytes();
            let (mut pixels, size) = (image.region(region), format.texel_bytes());
            // Every colour buffer gets the same fragments, which count once.
            samples_passed = 0;
            for y in 0..visible.height {
                let (bits, row) = (rows.row(bottom + y, 0), pixels.row_mut(y, 0));
                for (pixel, _) in row.chunks_exact_mut(size).zip(left..).filter(|&(_, x)| bit_at(bits, x)) {
                    // The usual size is spelt out to spare it a call to `memcpy`.
                    match pixel {
                        [_, _, _, _] => pixel.copy_from_slice(&texel[..4]),
                        _ => pixel.copy_from_slice(&texel[..size]),
                    }
                    samples_passed += 1;
                }
            }
        }
        self.counters.count_samples(samples_passed);
    }

    pub fn set_polygon_stipple(&mut self, mask: &dyn ClientSource) -> Result<()> {
        let bitmap = self.copy_pixels_in(&GivenPixels::bitmap([STIPPLE_SIZE as i32; 2], mask))?;
        let bitmap = bitmap.ok_or_else(|| crate::gl_error!(InvalidValue, "mask is NULL"))?;
        for (word, row) in self.legacy.coloring.polygon_stipple.iter_mut().zip(bitmap.bytes().as_chunks().0) {
            *word = u32::from_be_bytes(*row).reverse_bits();
        }
        Ok(())
    }

    pub fn get_polygon_stipple(&self, mask: &mut dyn ClientSink) -> Result<()> {
        let whole = Region::whole(Extent::new(STIPPLE_SIZE, STIPPLE_SIZE, 1));
        let stipple = &self.legacy.coloring.polygon_stipple;
        self.pack_bits(mask, (whole.extent, Dimensions::Two), whole, &|[x, y, _]| stipple[y as usize] >> x & 1 != 0)
    }

    /// `glReadPixels` with `GL_BITMAP`, which gives the lowest bit of each stencil value.
    pub fn read_bits(&self, area: Rectangle, format: u32, pixels: &mut dyn ClientSink) -> Result<()> {
        self.api.parse_if("format", format, |format: Components| format == Components::Stencil)?;
        let targets = self.targets_to_read()?;
        let image = targets.readouts(Channels::Stencil)?[0];
        let readout = Readout::new(image, area, targets.area())?;
        let part = readout.as_ref().map_or(Region::whole(Extent::new(0, 0, 1)), |readout| readout.destination);
        let mut values = Image::new(PixelFormat::STENCIL8, part.extent)?;
        if let Some(readout) = readout {
            let route =
                PixelPath::ReadPixels(&image.format, ClientFormat::new(self.api, Components::Stencil, DataType::U8)?);
            readout.with(|from, offset| self.transfer(route, from, offset, values.view_mut()));
        }
        let whole = Extent::new(area.width, area.height, 1);
        self.pack_lowest_bits(pixels, (whole, Dimensions::Two), part.offset, values.view())
    }

    /// Writes the lowest bit of each byte of `values` into the client's bitmap, from `offset` on.
    pub(crate) fn pack_lowest_bits(
        &self,
        pixels: &mut dyn ClientSink,
        whole: (Extent, Dimensions),
        offset: Offset,
        values: ImageRef,
    ) -> Result<()> {
        let part = Region::new(offset, values.extent());
        self.pack_bits(pixels, whole, part, &|[x, y, z]| values.row(y, z)[x as usize] & 1 != 0)
    }

    /// Writes a part of the client's bitmap, and leaves the other bits of its bytes alone.
    fn pack_bits(
        &self,
        pixels: &mut dyn ClientSink,
        (whole, dimensions): (Extent, Dimensions),
        part: Region,
        bit: &dyn Fn([u32; 3]) -> bool,
    ) -> Result<()> {
        let (placement, first_bit) = place_bits(&self.pack, whole, dimensions)?;
        let Some(mut sink) = self.pack_sink(pixels, placement)? else { return Ok(()) };
        let (mut rows, Offset { x: left, y: bottom, .. }) = (sink.view(), part.offset);
        for (y, z) in unpack::rows(part.extent) {
            let row = rows.row_mut(bottom + y, z);
            for x in 0..part.extent.width {
                let (byte, mask) = locate_bit(&self.pack, first_bit + left + x);
                row[byte] = if bit([x, y, z]) { row[byte] | mask } else { row[byte] & !mask };
            }
        }
        Ok(())
    }
}
