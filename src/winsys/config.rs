//! The framebuffer configurations on offer, and the matching rules that EGL and GLX share.

use tepui_texel::{Channel, Channels, Encoding, Packing, PixelFormat};

/// The most pixels along either side of a surface.
pub const MAX_SIZE: u32 = tepui_state::limits::TEXTURE_SIZE;

pub const RGBX8: PixelFormat = PixelFormat::new(Channels::Rgbx, Encoding::Unorm8);

pub const RGB10_A2: PixelFormat = PixelFormat::new(Channels::Rgba, Encoding::PackedUnorm(Packing::P2101010Rev));

/// The buffers of a surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Buffers {
    pub color: PixelFormat,
    pub srgb: bool,
    pub depth_bits: u8,
    pub stencil_bits: u8,
    pub samples: u8,
    pub double_buffered: bool,
    /// See `SurfaceFormat::front_is_back`.
    pub front_is_back: bool,
    pub accum: bool,
}

impl Buffers {
    /// What most programs ask for.
    pub const COMMON: Self = Self {
        color: PixelFormat::RGBA8,
        srgb: false,
        depth_bits: 24,
        stencil_bits: 8,
        samples: 0,
        double_buffered: true,
        front_is_back: false,
        accum: false,
    };

    /// Of red, green, blue and alpha.
    pub fn color_bits(&self) -> [i32; 4] {
        [Channel::Red, Channel::Green, Channel::Blue, Channel::Alpha].map(|channel| self.color.bits(channel) as i32)
    }

    pub fn total_color_bits(&self) -> i32 {
        self.color_bits().iter().sum()
    }

    pub fn is_float(&self) -> bool {
        self.color.encoding == Encoding::Half
    }

    /// Drawing is tuned for 8 bits a channel and 24 of depth. Configs with more carry the "slow" caveat, which also
    /// sorts them last, so that a program that asks for "at least 8" does not get 10 by surprise.
    pub fn is_slow(&self) -> bool {
        self.color_bits()[0] > 8 || self.depth_bits > 24
    }

    /// Eight bits a channel are converted for a visual of any depth. Other colours need a visual as deep as they are.
    pub fn suits_visual(&self, depth: i32) -> bool {
        self.color.encoding == Encoding::Unorm8 || self.color_bits()[..3].iter().sum::<i32>() == depth
    }

    /// Every combination of depth, stencil and samples with these colours.
    pub fn combinations(colors: &[PixelFormat]) -> Vec<Self> {
        let mut all = Vec::new();
        for &color in colors {
            for samples in [0, tepui_state::limits::SAMPLES as u8] {
                for (depth_bits, stencil_bits) in [(0, 0), (16, 0), (24, 0), (24, 8), (32, 0)] {
                    all.push(Self { color, depth_bits, stencil_bits, samples, ..Self::COMMON });
                }
            }
        }
        all
    }

    /// Whether a context made for `self` can draw to a surface of `other` (EGL 1.5 §2.2).
    /// Like other drivers, this compares only the buffers and channels that both have.
    pub fn is_compatible(&self, other: &Self) -> bool {
        let sizes = |buffers: &Self| {
            buffers.color_bits().into_iter().chain([buffers.depth_bits, buffers.stencil_bits].map(i32::from))
        };
        sizes(self).zip(sizes(other)).all(|(ours, theirs)| ours == theirs || ours == 0 || theirs == 0)
    }

    /// Whether these are `other`'s buffers, perhaps with a depth, stencil or accumulation buffer that it lacks.
    pub fn includes(&self, other: &Self) -> bool {
        let or_ours = |theirs, ours| if theirs == 0 { ours } else { theirs };
        *self
            == Self {
                depth_bits: or_ours(other.depth_bits, self.depth_bits),
                stencil_bits: or_ours(other.stencil_bits, self.stencil_bits),
                accum: other.accum || self.accum,
                ..*other
            }
    }
}

impl std::fmt::Display for Buffers {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let [red, green, blue, alpha] = self.color_bits();
        write!(out, "colour {red}/{green}/{blue}/{alpha}, depth {}, stencil {}", self.depth_bits, self.stencil_bits)
    }
}

/// `EGL_DONT_CARE` and `GLX_DONT_CARE`.
pub const DONT_CARE: i32 = -1;

#[derive(Clone, Copy, PartialEq)]
pub enum Criterion {
    AtLeast,
    Exact,
    Mask,
    Ignored,
}

/// A row of EGL's or GLX's table 3.4: an attribute, its default, and how it is matched.
pub type Rule = (i32, i32, Criterion);

/// What a program wants of a config: one value for each rule.
pub struct ConfigRequest(Vec<Rule>);

impl ConfigRequest {
    /// Fails with the first name that no rule knows.
    pub fn new(rules: &[Rule], pairs: impl Iterator<Item = (i32, i32)>) -> Result<Self, i32> {
        let mut request = Self(rules.to_vec());
        for (name, value) in pairs {
            request.0.iter_mut().find(|rule| rule.0 == name).ok_or(name)?.1 = value;
        }
        Ok(request)
    }

    pub fn get(&self, name: i32) -> i32 {
        self.0.iter().find(|rule| rule.0 == name).map_or(DONT_CARE, |rule| rule.1)
    }

    pub fn ignore(&mut self, names: &[i32]) {
        self.0.retain(|rule| !names.contains(&rule.0));
    }

    pub fn ignore_all_but(&mut self, name: i32) {
        self.0.retain(|rule| rule.0 == name);
    }

    /// The configs that match. If none does, says which attribute ruled out the last of them.
    pub fn select<C>(
        &self,
        mut configs: Vec<C>,
        attribute: impl Fn(&C, i32) -> Option<i32>,
        name_of: fn(i32) -> String,
    ) -> Result<Vec<C>, String> {
        for &(name, wanted, criterion) in self.0.iter().filter(|rule| rule.1 != DONT_CARE) {
            let mut offered: Vec<i32> = configs.iter().filter_map(|config| attribute(config, name)).collect();
            configs.retain(|config| {
                attribute(config, name).is_none_or(|value| match criterion {
                    Criterion::AtLeast => value >= wanted,
                    Criterion::Exact => value == wanted,
                    Criterion::Mask => value & wanted == wanted,
                    Criterion::Ignored => true,
                })
            });
            if configs.is_empty() {
                offered.sort_unstable();
                offered.dedup();
                let name = name_of(name);
                return Err(format!("no config matches: {name} is wanted as {wanted}, and {offered:?} are on offer"));
            }
        }
        Ok(configs)
    }

    /// The total of the channels that were asked for. Both APIs sort larger totals first.
    pub fn wanted_bits(&self, channels: &[i32], attribute: impl Fn(i32) -> Option<i32>) -> i32 {
        channels.iter().filter(|&&name| self.get(name) > 0).filter_map(|&name| attribute(name)).sum()
    }
}
