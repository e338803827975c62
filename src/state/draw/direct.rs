//! The draws that go through no pass: rectangles of pixels, and primitives that are reported instead of drawn.

use super::prepared::PreparedDraw;
use crate::hazard::StoreAccess;
use crate::pass::{DrawTarget, HeldTexture, Writes, with_textures};
use crate::{Context, Result};
use smallvec::SmallVec;
use tepui_raster::{Draw, DrawStats, Rasterizer, RenderTarget};
use tepui_shader::{Bindings, ShaderTexture};

impl Context {
    /// Calls `action` with the uniforms and textures bound, and the framebuffer's images lent.
    pub(crate) fn draw_directly(
        &self,
        prepared: &PreparedDraw,
        action: impl FnOnce(&mut Rasterizer, &Draw, &mut RenderTarget) -> DrawStats,
    ) -> Result<()> {
        let PreparedDraw { linked, state, textures, .. } = prepared;
        let no_images = DrawTarget::default();
        let target = if prepared.traces { &no_images } else { &*prepared.target };
        target.images().for_each(|image| image.settle(StoreAccess::Write));
        textures.iter().flat_map(|(_, texture)| texture.images()).for_each(|image| image.settle(StoreAccess::Read));
        let held: SmallVec<[HeldTexture; 4]> = textures.iter().map(|(_, texture)| HeldTexture::new(texture)).collect();
        let stats = with_textures(&held, target, |bound| {
            let mut by_number: SmallVec<[Option<&dyn ShaderTexture>; 16]> = SmallVec::new();
            for ((number, _), &bound) in textures.iter().zip(bound) {
                by_number.resize(usize::from(*number), None);
                by_number.push(Some(bound));
            }
            self.with_blocks(prepared, |blocks, _| {
                let draw = Draw { linked, bindings: Bindings { blocks, textures: &by_number }, state };
                target.lend(Writes::of(state), |target| action(&mut self.rasterizer.borrow_mut(), &draw, target))
            })
        })?;
        self.counters.count_samples(stats.samples_passed);
        if prepared.purpose != super::Purpose::RasterPosition {
            self.counters.count_primitives(&stats);
        }
        self.report_losses(&stats)
    }
}
