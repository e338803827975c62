//! The accumulation buffer (GL 3.3 section 4.2.4).

use crate::capability::Capability;
use crate::framebuffer::{FramebufferImages, Readout};
use crate::image::StoredImage;
use crate::output::ClearColor;
use crate::{Context, Result, ensure, gl_enum, gl_error};
use std::sync::Arc;
use tepui_texel::{ColorSpace, Conversion, Extent, Image, ImageRef, Offset, PixelFormat, Region, Texel};

gl_enum! {
    enum Operation {
        Accumulate = ACCUM,
        Load = LOAD,
        Return = RETURN,
        Multiply = MULT,
        Add = ADD,
    }
}

fn as_floats(from: ImageRef, offset: Offset, extent: Extent) -> Result<Image> {
    let mut floats = Image::new(PixelFormat::RGBA32F, extent)?;
    tepui_texel::convert(from, offset, floats.view_mut(), &Conversion::default());
    Ok(floats)
}

/// Replaces each channel of `image` by a function of its index, itself, and its like in `other`.
fn combine(image: &mut Image, other: &Image, function: impl Fn(usize, f32, f32) -> f32) {
    let others = other.bytes().as_chunks().0;
    for (index, (value, other)) in image.view_mut().into_bytes().as_chunks_mut().0.iter_mut().zip(others).enumerate() {
        *value = function(index % 4, f32::from_ne_bytes(*value), f32::from_ne_bytes(*other)).to_ne_bytes();
    }
}

impl Context {
    fn accumulation_buffer(&self, targets: &FramebufferImages) -> Option<StoredImage> {
        self.surfaces.draw.as_ref().filter(|_| targets.is_default)?.buffers().accum
    }

    pub(in crate::legacy) fn accumulation_bits(&self) -> u32 {
        let buffer = self.draw_targets().ok().and_then(|targets| self.accumulation_buffer(&targets));
        buffer.map_or(0, |buffer| buffer.format.bits(tepui_texel::Channel::Red))
    }

    fn accumulated_region(&self, targets: &FramebufferImages) -> Option<Region> {
        let writes = self.renders() && !self.enables.get(Capability::RasterizerDiscard) && self.condition_passes();
        self.writable_area(targets).to_region().filter(|_| writes)
    }

    pub(crate) fn clear_accumulation(&self, targets: &FramebufferImages) {
        if let Some((buffer, region)) = self.accumulation_buffer(targets).zip(self.accumulated_region(targets)) {
            let color = ClearColor::Float(self.legacy.coloring.clear_accumulation);
            tepui_texel::fill(
                buffer.write().region(region),
                &Texel::color(buffer.format.texel(), color, ColorSpace::Linear),
            );
        }
    }

    pub fn accumulate(&mut self, op: u32, factor: f32) -> Result<()> {
        let (operation, targets) = (self.api.parse("op", op)?, self.draw_targets()?);
        let buffer = self.accumulation_buffer(&targets);
        let buffer =
            buffer.ok_or_else(|| gl_error!(InvalidOperation, "the draw framebuffer has no accumulation buffer"))?;
        let sources = self.targets_to_read()?;
        ensure!(sources.is_default, InvalidOperation, "the read framebuffer differs from the draw framebuffer");
        let is_one_surface =
            self.surfaces.draw.as_ref().map(Arc::as_ptr) == self.surfaces.read.as_ref().map(Arc::as_ptr);
        ensure!(is_one_surface, InvalidOperation, "the context reads from one surface and draws to another");
        let Some(region) = self.accumulated_region(&targets) else { return Ok(()) };
        let sums = as_floats(buffer.read().view(), region.offset, region.extent)?;

        let mut result = Image::new(PixelFormat::RGBA32F, region.extent)?;
        if let Operation::Accumulate | Operation::Load = operation
            && let Some(readout) = Readout::new(sources.read_color()?, self.writable_area(&targets), sources.area())?
        {
            let plain = Conversion::default();
            readout.with(|from, at| tepui_texel::convert(from, at, result.region_mut(readout.destination), &plain));
        }
        match operation {
            Operation::Accumulate => combine(&mut result, &sums, |_, color, sum| sum + color * factor),
            Operation::Load => combine(&mut result, &sums, |_, color, _| color * factor),
            Operation::Multiply => combine(&mut result, &sums, |_, _, sum| sum * factor),
            Operation::Add => combine(&mut result, &sums, |_, _, sum| sum + factor),
            Operation::Return => return self.return_accumulation(&targets, &sums, region, factor),
        }
        tepui_texel::convert(result.view(), Offset::ZERO, buffer.write().region(region), &Conversion::default());
        Ok(())
    }

    fn return_accumulation(
        &self,
        targets: &FramebufferImages,
        sums: &Image,
        region: Region,
        factor: f32,
    ) -> Result<()> {
        let conversion = Conversion { clamp: self.clamps_fragment_color(), ..Conversion::default() };
        for (index, images) in &targets.colors {
            let (mask, mut image) = (self.output.color_masks[*index], images.write());
            for sample in 0..images.slices_per_layer() {
                let stored = image.region(region).slices(sample, 1);
                let mut colors = as_floats(stored.view(), Offset::ZERO, region.extent)?;
                combine(&mut colors, sums, |channel, old, sum| if mask[channel] { sum * factor } else { old });
                tepui_texel::convert(colors.view(), Offset::ZERO, stored, &conversion);
            }
        }
        Ok(())
    }
}
