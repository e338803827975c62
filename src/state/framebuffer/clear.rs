//! `glClear` and `glClearBuffer` (GL 4.6 section 17.4.3).

use super::{AttachedImages, FramebufferImages, FramebufferIn, FramebufferUse};
use crate::capability::Capability;
use crate::image::StoredImage;
use crate::output::{ClearColor, draw_buffer_index};
use crate::pass::{DrawTarget, Writes};
use crate::{Api, Context, Result, ensure, gl};
use std::sync::Arc;
use tepui_base::memory;
use tepui_raster::Rect;
use tepui_texel::{Extent, Region, Texel};

/// What one `glClearBuffer` call writes.
#[derive(Clone, Copy, Debug)]
pub enum ClearValue {
    Color(ClearColor),
    Depth(f32),
    Stencil(i32),
    DepthStencil(f32, i32),
}

impl Context {
    pub fn clear(&self, mask: u32) -> Result<()> {
        let accumulation = if self.api == Api::Compatibility { gl::ACCUM_BUFFER_BIT } else { 0 };
        let unknown = mask & !(accumulation | gl::COLOR_BUFFER_BIT | gl::DEPTH_BUFFER_BIT | gl::STENCIL_BUFFER_BIT);
        ensure!(unknown == 0, InvalidValue, "mask is {mask:#x}, whose bits {unknown:#x} name no buffer");
        let (targets, output) = (self.draw_targets()?, &self.output);
        if mask & accumulation != 0 {
            self.clear_accumulation(&targets);
        }
        if mask & gl::COLOR_BUFFER_BIT != 0 {
            self.clear_colors(&targets, None, output.clear_color);
        }
        let depth = (mask & gl::DEPTH_BUFFER_BIT != 0).then_some(output.clear_depth);
        self.clear_depth_stencil(&targets, depth, (mask & gl::STENCIL_BUFFER_BIT != 0).then_some(output.clear_stencil));
        Ok(())
    }

    pub fn clear_buffer(&self, framebuffer: &FramebufferIn, draw_buffer: i32, value: ClearValue) -> Result<()> {
        let is_color = matches!(value, ClearValue::Color(_));
        ensure!(
            is_color || draw_buffer == 0,
            InvalidValue,
            "drawbuffer is {draw_buffer}, but must be 0 for depth and stencil"
        );
        let index = draw_buffer_index(crate::error::non_negative("drawbuffer", draw_buffer)?)?;
        let targets = self.targets_of(&framebuffer.object, FramebufferUse::Draw)?;
        match value {
            ClearValue::Color(color) => self.clear_colors(&targets, Some(index), color),
            ClearValue::Depth(depth) => self.clear_depth_stencil(&targets, Some(depth.into()), None),
            ClearValue::Stencil(stencil) => self.clear_depth_stencil(&targets, None, Some(stencil)),
            ClearValue::DepthStencil(depth, stencil) => {
                self.clear_depth_stencil(&targets, Some(depth.into()), Some(stencil))
            }
        }
        Ok(())
    }

    fn clear_colors(&self, targets: &FramebufferImages, only: Option<usize>, color: ClearColor) {
        for (index, images) in targets.colors.iter().filter(|(index, _)| only.is_none_or(|only| only == *index)) {
            let texel = Texel::color(images.format.texel(), color, self.framebuffer_space(images));
            self.fill(targets, images, texel.masked_color(self.output.color_masks[*index]));
        }
    }

    fn clear_depth_stencil(&self, targets: &FramebufferImages, depth: Option<f64>, stencil: Option<i32>) {
        let depth = targets.depth.as_ref().zip(depth.filter(|_| self.output.depth_mask));
        let depth = depth.map(|(images, depth)| (images, Texel::depth(images.format.texel(), depth)));
        let stencil = targets.stencil.as_ref().zip(stencil).map(|(images, index)| {
            let texel = Texel::stencil(images.format.texel(), index.cast_unsigned() & u32::from(u8::MAX));
            (images, texel.masked_stencil(self.output.stencil_masks[0]))
        });
        match (depth, stencil) {
            (Some((images, depth)), Some((other, stencil))) if images.is_same_as(other) => {
                self.fill(targets, images, depth.and(stencil))
            }
            _ => depth.into_iter().chain(stencil).for_each(|(images, texel)| self.fill(targets, images, texel)),
        }
    }

    fn fill(&self, targets: &FramebufferImages, images: &AttachedImages, texel: Texel) {
        if self.enables.get(Capability::RasterizerDiscard) || !self.renders() {
            return;
        }
        let Some(area) = self.writable_area(targets).to_region().filter(|area| !area.extent.is_empty()) else { return };
        if self.record_clear(targets, images, area, texel).is_some() {
            return;
        }
        self.finish_pass();
        for image in &images.0 {
            let region = Region::new(area.offset, Extent { depth: image.extent.depth, ..area.extent });
            tepui_texel::fill(image.write().region(region), &texel);
        }
    }

    /// Adds the clear to the pending pass, if it is of one layer of what draws go to, and memory allows.
    fn record_clear(&self, targets: &FramebufferImages, image: &StoredImage, area: Region, texel: Texel) -> Option<()> {
        memory::check().ok()?;
        let is_alike =
            |target: &Arc<DrawTarget>| (target.area(), target.layers, targets.layers) == (targets.area(), None, None);
        let target = self.draw_target().ok().filter(|target| is_alike(target) && !target.has_overlap)?;
        let attachment = target.attachment_of(image)?;
        self.finish_pass_unless_into(&target);
        let mut pass = self.open_pass(&target);
        pass.writes |= Writes::ALL;
        let area = Rect::new(area.offset.x as i32, area.offset.y as i32, area.extent.width, area.extent.height);
        pass.commands.clear(attachment, area, texel).ok()
    }
}
