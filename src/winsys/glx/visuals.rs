//! A screen's FBConfigs, and the X visual of each.
//!
//! Toolkits go from a visual to its config and back, so each TrueColor visual has one config for good. The server's own
//! GLX visuals mean nothing here. Where it has fewer visuals than we have configs, the rest share the default one.

use tepui_texel::PixelFormat;

use super::objects::FbConfig;
use crate::winsys::config::{Buffers, RGB10_A2, RGBX8};
use crate::winsys::lock::Guarded;
use crate::winsys::x11::xlib::{VisualInfo, Xid};

pub const IDS_PER_SCREEN: i32 = 0x1_0000;

/// A program that takes the default visual as it is may need any of these.
const OF_DEFAULT_VISUAL: Buffers = Buffers { accum: true, ..Buffers::COMMON };

/// The most useful first, since those are the ones that get a visual of their own.
fn all_buffers() -> Vec<Buffers> {
    let mut all = Buffers::combinations(&[PixelFormat::RGBA8, RGBX8]);
    let with_accum = all.iter().filter(|plain| plain.stencil_bits > 0).map(|&plain| Buffers { accum: true, ..plain });
    let in_srgb = all.iter().map(|&plain| Buffers { srgb: true, ..plain });
    let deep = Buffers::combinations(&[RGB10_A2, PixelFormat::RGBA16F]);
    all.extend(Vec::from_iter(with_accum.chain(in_srgb).chain(deep)));
    all.extend(all.clone().into_iter().map(|double| Buffers { double_buffered: false, ..double }));
    all.sort_by_key(|buffers| (*buffers != OF_DEFAULT_VISUAL, buffers.is_slow(), buffers.srgb, buffers.samples));
    all
}

pub struct ScreenConfigs {
    /// In the order of their ids.
    pub all: Vec<FbConfig>,
    /// The config that the default visual was last given out for.
    chosen: Guarded<FbConfig>,
}

impl ScreenConfigs {
    /// `visuals` has the default one first.
    pub fn new(screen: i32, visuals: &[VisualInfo]) -> Self {
        let (all_buffers, default) = (all_buffers(), visuals.first().copied());
        let depth = default.map_or(0, |visual| visual.depth);
        let (alike, others): (Vec<VisualInfo>, _) = visuals.iter().partition(|visual| visual.depth == depth);
        let mut unused = alike.into_iter();
        let mut pairs: Vec<(Buffers, Option<VisualInfo>)> = Vec::new();
        for &buffers in &all_buffers {
            pairs.push((buffers, buffers.suits_visual(depth).then(|| unused.next().or(default)).flatten()));
        }
        // The other depth is 32 in practice, and its visuals are wanted for their alpha.
        let with_alpha = all_buffers.iter().filter(|buffers| buffers.color == PixelFormat::RGBA8).cycle();
        pairs
            .extend(with_alpha.zip(others.into_iter().chain(unused)).map(|(&buffers, visual)| (buffers, Some(visual))));
        let numbered = pairs.into_iter().zip((screen + 1) * IDS_PER_SCREEN..(screen + 2) * IDS_PER_SCREEN);
        let all = Vec::from_iter(numbered.map(|((buffers, visual), id)| FbConfig { id, screen, buffers, visual }));
        Self { chosen: Guarded::new(all[0]), all }
    }

    pub fn of_visual(&self, id: Xid) -> Option<FbConfig> {
        let has_it = |config: &FbConfig| config.visual.is_some_and(|visual| visual.id == id);
        Some(self.chosen.get()).filter(has_it).or_else(|| self.all.iter().copied().find(has_it))
    }

    /// Programs go on to give the visual to `glXCreateContext` and expect this config, even if others share it.
    pub fn give_out_visual(&self, config: FbConfig) -> Option<VisualInfo> {
        let visual = config.visual?;
        if self.all[0].visual.is_some_and(|default| default.id == visual.id) {
            self.chosen.set(config);
        }
        Some(visual)
    }
}
