//! The three operations that a shader has on a texture: filtered lookups, texel fetches and size queries.

use tepui_base::lanes::{Mask, Row};

use super::bound::{BoundTexture, LayerAxis, SwizzledChannel};
use super::descriptor::TextureDescriptor;
use super::lookup::{self, LookupScratch};
use super::request::{ALL_CHANNELS, SampleRequest};

/// A texture with its sampling state, as a shader sees it. Results are floats or integers, as the format has them.
pub trait ShaderTexture: Sync {
    fn sample(&self, request: &SampleRequest, scratch: &mut LookupScratch, texels: &mut [Row; 4]);

    /// Reads unfiltered texels at integer coordinates. `level` is the sample number of a multisample texture.
    fn fetch(&self, mask: Mask, coords: [&Row; 3], level: &Row, scratch: &mut LookupScratch, texels: &mut [Row; 4]);

    /// Gives the integer size of `level`, with the number of layers after the last dimension.
    fn size(&self, mask: Mask, level: &Row, size: &mut [Row; 4]);

    /// What machine code needs to do all three by itself, if it can.
    fn descriptor(&self) -> Option<&TextureDescriptor> {
        None
    }
}

impl ShaderTexture for BoundTexture<'_> {
    fn sample(&self, request: &SampleRequest, scratch: &mut LookupScratch, texels: &mut [Row; 4]) {
        if !self.images.is_empty() && request.mask != 0 {
            lookup::sample(self, request, scratch, texels);
        }
        self.complete(request.channels, texels);
    }

    fn fetch(&self, mask: Mask, coords: [&Row; 3], level: &Row, scratch: &mut LookupScratch, texels: &mut [Row; 4]) {
        lookup::fetch(self, mask, coords, level, scratch, texels);
        self.complete(ALL_CHANNELS, texels);
    }

    fn size(&self, _: Mask, level: &Row, size: &mut [Row; 4]) {
        *size = [Row::ZERO; 4];
        let Some(base) = self.images.first() else { return };
        for (row, base) in size.iter_mut().zip(&base.size[..self.dimensions]) {
            row.0 = level.0.map(|level| base.unbounded_shr(level).max(1));
        }
        if self.layered != LayerAxis::None {
            size[self.dimensions] = Row::splat(self.layers);
        }
    }

    fn descriptor(&self) -> Option<&TextureDescriptor> {
        self.describe()
    }
}

impl BoundTexture<'_> {
    /// Fills in those of `channels` that a lookup leaves out.
    #[inline]
    fn complete(&self, channels: u8, texels: &mut [Row; 4]) {
        let left_out = if self.images.is_empty() { ALL_CHANNELS } else { self.derived_channels };
        if channels & left_out != 0 {
            self.level.vectorize(
                #[inline(always)]
                || self.derive(channels, texels),
            );
        }
    }

    #[inline(always)]
    fn derive(&self, channels: u8, texels: &mut [Row; 4]) {
        for (row, channel) in self.channels.iter().enumerate().filter(|(row, _)| channels >> row & 1 != 0) {
            match *channel {
                SwizzledChannel::Constant(value) => texels[row].0.fill(value),
                SwizzledChannel::Again(earlier) => texels[row] = texels[usize::from(earlier)],
                SwizzledChannel::Field { .. } if self.images.is_empty() => texels[row] = Row::ZERO,
                SwizzledChannel::Field { .. } => {}
            }
        }
    }
}
