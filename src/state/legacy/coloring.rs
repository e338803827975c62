//! Colour clamping, the alpha test, stipples, and what is left of colour-index mode.

use crate::enums::Comparison;
use crate::framebuffer::FramebufferImages;
use crate::value::Queried;
use crate::{Context, Result, StateValue, gl_enum, queries};
use tepui_texel::NumericType;

gl_enum! {
    pub enum Clamp {
        Never = FALSE,
        Always = TRUE,
        FixedOnly = FIXED_ONLY,
    }
}

impl Clamp {
    #[inline]
    pub fn applies(self, is_fixed_point: bool) -> bool {
        self == Self::Always || self == Self::FixedOnly && is_fixed_point
    }
}

gl_enum! {
    enum ClampTarget {
        Vertex = CLAMP_VERTEX_COLOR in COMPAT,
        Fragment = CLAMP_FRAGMENT_COLOR in COMPAT,
        Read = CLAMP_READ_COLOR,
    }
}

#[derive(Clone, Copy)]
pub struct Clamps {
    pub vertex: Clamp,
    pub fragment: Clamp,
    pub read: Clamp,
}

impl Default for Clamps {
    fn default() -> Self {
        Self { vertex: Clamp::Never, fragment: Clamp::Never, read: Clamp::FixedOnly }
    }
}

#[derive(Clone)]
pub struct Coloring {
    pub alpha_test: (Comparison, f32),
    /// The factor, then the pattern.
    pub line_stipple: (u16, u16),
    /// Bit x of word y is for the pixels at those coordinates modulo 32.
    pub polygon_stipple: [u32; 32],
    pub clear_accumulation: [f32; 4],
    pub clear_index: f32,
    pub index_mask: u32,
}

impl Default for Coloring {
    fn default() -> Self {
        Self {
            alpha_test: (Comparison::Always, 0.0),
            line_stipple: (1, u16::MAX),
            polygon_stipple: [u32::MAX; 32],
            clear_accumulation: [0.0; 4],
            clear_index: 0.0,
            index_mask: u32::MAX,
        }
    }
}

pub(super) fn is_fixed_point(targets: &FramebufferImages) -> bool {
    targets.colors.iter().all(|(_, images)| matches!(images.format.kind(), NumericType::Unorm | NumericType::Snorm))
}

pub(super) fn saturate(color: [f32; 4]) -> [f32; 4] {
    color.map(|part| part.clamp(0.0, 1.0))
}

impl Context {
    pub fn set_clamp(&mut self, target: u32, clamp: u32) -> Result<()> {
        let clamps = &mut self.legacy.clamps;
        *match self.api.parse("target", target)? {
            ClampTarget::Vertex => &mut clamps.vertex,
            ClampTarget::Fragment => &mut clamps.fragment,
            ClampTarget::Read => &mut clamps.read,
        } = self.api.parse("clamp", clamp)?;
        Ok(())
    }

    /// Whether a clamp applies to the draw framebuffer.
    pub(super) fn applies_to_draws(&self, clamp: Clamp) -> bool {
        let is_fixed_point = || self.draw_targets().ok().is_none_or(|targets| is_fixed_point(&targets));
        clamp.applies(clamp == Clamp::FixedOnly && is_fixed_point())
    }

    pub(crate) fn clamps_fragment_color(&self) -> bool {
        self.applies_to_draws(self.legacy.clamps.fragment)
    }

    /// A constant colour as fragments and queries see it (GL 3.3 section 6.1.2).
    pub fn as_fragment_color(&self, color: [f32; 4]) -> [f32; 4] {
        if saturate(color) != color && self.clamps_fragment_color() { saturate(color) } else { color }
    }
}

pub(super) fn query_desktop(context: &Context, pname: u32) -> Queried {
    queries!(context, pname, { CLAMP_READ_COLOR => context.legacy.clamps.read })
}

pub(super) fn query(context: &Context, pname: u32) -> Queried {
    let coloring = &context.legacy.coloring;
    queries!(context, pname, {
        CLAMP_VERTEX_COLOR => context.legacy.clamps.vertex,
        CLAMP_FRAGMENT_COLOR => context.legacy.clamps.fragment,
        ALPHA_TEST_FUNC => coloring.alpha_test.0,
        ALPHA_TEST_REF => StateValue::normalized(&context.as_fragment_color([coloring.alpha_test.1; 4])[..1]),
        LINE_STIPPLE_REPEAT => u32::from(coloring.line_stipple.0),
        LINE_STIPPLE_PATTERN => u32::from(coloring.line_stipple.1),
        ACCUM_CLEAR_VALUE => StateValue::normalized(&coloring.clear_accumulation),
        ACCUM_RED_BITS | ACCUM_GREEN_BITS | ACCUM_BLUE_BITS | ACCUM_ALPHA_BITS => context.accumulation_bits(),
        INDEX_CLEAR_VALUE => coloring.clear_index,
        INDEX_WRITEMASK => coloring.index_mask,
    })
}
