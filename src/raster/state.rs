//! The fixed-function state of a draw. Every default is that of a new context.

use crate::MAX_DRAW_BUFFERS;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct DrawState {
    pub viewport: Viewport,
    pub clip: Clip,
    /// Stops primitives after transform feedback.
    pub discard: bool,
    pub provoking: Provoking,
    pub points: PointState,
    pub lines: LineState,
    pub polygons: PolygonState,
    pub colors: ColorState,
    pub multisample: Multisample,
    pub scissor: Option<Rect>,
    pub alpha_test: Option<AlphaTest>,
    /// For front faces, then back faces.
    pub stencil: Option<[StencilFace; 2]>,
    pub depth: Option<DepthTest>,
    pub blend: Blend,
    /// A bit for each draw buffer that blends.
    pub blended: u8,
    /// Takes the place of blending.
    pub logic_op: Option<LogicOp>,
    /// The channels of each draw buffer that keep their values: red in bit 0, alpha in bit 3.
    pub masked_channels: [u8; MAX_DRAW_BUFFERS],
}

/// Pixels from `left` and `bottom` up to, and not including, `right` and `top`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rect {
    pub left: i32,
    pub bottom: i32,
    pub right: i32,
    pub top: i32,
}

impl Rect {
    pub const EVERYTHING: Self = Self { left: i32::MIN, bottom: i32::MIN, right: i32::MAX, top: i32::MAX };

    pub const fn new(x: i32, y: i32, width: u32, height: u32) -> Self {
        Self { left: x, bottom: y, right: x.saturating_add_unsigned(width), top: y.saturating_add_unsigned(height) }
    }

    #[inline]
    pub fn intersect(self, other: Self) -> Self {
        Self {
            left: self.left.max(other.left),
            bottom: self.bottom.max(other.bottom),
            right: self.right.min(other.right),
            top: self.top.min(other.top),
        }
    }

    /// The box around both, leaving out one that is empty.
    pub(crate) fn union(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return if self.is_empty() { other } else { self };
        }
        Self {
            left: self.left.min(other.left),
            bottom: self.bottom.min(other.bottom),
            right: self.right.max(other.right),
            top: self.top.max(other.top),
        }
    }

    #[inline]
    pub const fn is_empty(self) -> bool {
        self.left >= self.right || self.bottom >= self.top
    }

    #[inline]
    pub const fn contains(self, x: i32, y: i32) -> bool {
        self.left <= x && x < self.right && self.bottom <= y && y < self.top
    }

    #[inline]
    pub(crate) const fn area(self) -> u64 {
        self.right.abs_diff(self.left) as u64 * self.top.abs_diff(self.bottom) as u64
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewport {
    pub x: i32,
    pub y: i32,
    pub width: u32,
    pub height: u32,
    pub near: f64,
    pub far: f64,
}

impl Default for Viewport {
    fn default() -> Self {
        Self { x: 0, y: 0, width: 0, height: 0, near: 0.0, far: 1.0 }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Clip {
    /// A bit for each clip distance that cuts.
    pub distances: u8,
    pub depth_clamp: bool,
    pub origin: Origin,
    /// The near plane is z = 0 rather than z = -w.
    pub depth_from_zero: bool,
    /// Points and lines are not clipped in x and y, but their fragments are cut to the viewport, as in OpenGL ES.
    pub pop_free: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Origin {
    #[default]
    LowerLeft,
    UpperLeft,
}

/// Which vertex of a primitive gives its flat varyings. Quads follow this too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Provoking {
    First,
    #[default]
    Last,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PointState {
    pub size: f32,
    /// Takes the size from the last vertex stage, if that writes one.
    pub size_from_shader: bool,
    /// Smaller multisampled points keep this size and lose alpha instead. Zero turns that off.
    pub fade_threshold: f32,
    pub shape: PointShape,
    pub coord_origin: Origin,
    /// A bit for each texture unit whose coordinates a sprite replaces.
    pub replaced_coords: u8,
}

impl Default for PointState {
    fn default() -> Self {
        Self {
            size: 1.0,
            size_from_shader: false,
            fade_threshold: 0.0,
            shape: PointShape::Sprite,
            coord_origin: Origin::UpperLeft,
            replaced_coords: 0,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PointShape {
    Sprite,
    /// A square of whole pixels, or a disc when multisampled.
    Aliased,
    Smooth,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LineState {
    pub width: f32,
    pub smooth: bool,
    pub stipple: Option<LineStipple>,
}

impl Default for LineState {
    fn default() -> Self {
        Self { width: 1.0, smooth: false, stipple: None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LineStipple {
    /// From 1 to 256.
    pub factor: u16,
    pub pattern: u16,
}

impl LineStipple {
    pub(crate) fn draws(self, step: u32) -> bool {
        self.pattern >> (step / u32::from(self.factor.max(1)) % 16) & 1 != 0
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PolygonState {
    pub front_is_clockwise: bool,
    /// For front faces, then back faces.
    pub culled: [bool; 2],
    /// For front faces, then back faces.
    pub modes: [PolygonMode; 2],
    pub offset_factor: f32,
    pub offset_units: f32,
    /// Whether the offset applies, for each mode.
    pub offset_in_mode: [bool; 3],
    pub smooth: bool,
    /// Bit x of word y keeps the pixels at those coordinates modulo 32.
    pub stipple: Option<[u32; 32]>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PolygonMode {
    Point,
    Line,
    #[default]
    Fill,
}

/// What happens to the colours of the compatibility profile.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ColorState {
    pub flat: bool,
    pub two_sided: bool,
    pub clamp_vertex: bool,
    pub clamp_fragment: bool,
}

/// Clamps to [0, 1], and gives 0 for a NaN.
#[inline(always)]
pub(crate) fn saturate(value: f32) -> f32 {
    let value = if value > 0.0 { value } else { 0.0 };
    if value < 1.0 { value } else { 1.0 }
}

/// Has no effect on a target of one sample.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Multisample {
    pub enabled: bool,
    pub alpha_to_coverage: bool,
    pub alpha_to_one: bool,
    /// A bit for each sample that may be covered.
    pub mask: u8,
}

impl Multisample {
    /// The samples that stand for a coverage from 0 to 1.
    pub fn mask_of(coverage: f32) -> u8 {
        (1 << (coverage.clamp(0.0, 1.0) * crate::SAMPLES as f32 + 0.5) as u8) - 1
    }
}

impl Default for Multisample {
    fn default() -> Self {
        Self { enabled: true, alpha_to_coverage: false, alpha_to_one: false, mask: !0 }
    }
}

/// Bit 0 of the number passes less, bit 1 equal and bit 2 greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compare {
    Never,
    Less,
    Equal,
    LessOrEqual,
    Greater,
    NotEqual,
    GreaterOrEqual,
    Always,
}

impl Compare {
    /// A bias and a threshold. A difference passes if, with the bias added and wrapping, it exceeds the threshold.
    pub(crate) const fn window(self) -> [i32; 2] {
        match self {
            Self::Never => [0, i32::MAX],
            Self::Less => [i32::MIN, -1],
            Self::Equal => [i32::MAX, i32::MAX - 1],
            Self::LessOrEqual => [i32::MAX, -1],
            Self::Greater => [0, 0],
            Self::NotEqual => [i32::MIN, i32::MIN],
            Self::GreaterOrEqual => [0, -1],
            Self::Always => [0, i32::MIN],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AlphaTest {
    pub compare: Compare,
    pub reference: f32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DepthTest {
    pub compare: Compare,
    pub write: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StencilFace {
    pub compare: Compare,
    pub reference: u8,
    pub read_mask: u8,
    pub write_mask: u8,
    pub on_fail: StencilOp,
    pub on_depth_fail: StencilOp,
    pub on_pass: StencilOp,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StencilOp {
    Keep,
    Zero,
    Replace,
    Increment,
    Decrement,
    Invert,
    IncrementWrap,
    DecrementWrap,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Blend {
    pub color: BlendFunction,
    pub alpha: BlendFunction,
    pub constant: [f32; 4],
}

impl Blend {
    pub fn reads_second_source(&self) -> bool {
        let factors = [self.color.source, self.color.destination, self.alpha.source, self.alpha.destination];
        factors.iter().any(|factor| matches!(factor.operand(), BlendOperand::SecondColor | BlendOperand::SecondAlpha))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BlendFunction {
    pub equation: Equation,
    pub source: Factor,
    pub destination: Factor,
}

impl Default for BlendFunction {
    fn default() -> Self {
        Self { equation: Equation::Add, source: Factor::ONE, destination: Factor::ZERO }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Equation {
    Add,
    Subtract,
    ReverseSubtract,
    Min,
    Max,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Factor {
    Of(BlendOperand),
    OneMinus(BlendOperand),
}

impl Factor {
    pub const ZERO: Self = Self::Of(BlendOperand::Zero);
    pub const ONE: Self = Self::OneMinus(BlendOperand::Zero);

    pub const fn operand(self) -> BlendOperand {
        let (Self::Of(operand) | Self::OneMinus(operand)) = self;
        operand
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BlendOperand {
    Zero,
    SourceColor,
    SourceAlpha,
    DestinationColor,
    DestinationAlpha,
    ConstantColor,
    ConstantAlpha,
    SecondColor,
    SecondAlpha,
    SaturatedAlpha,
}

/// A truth table. From bit 0 up: both bits set, only the source's, only the destination's, neither.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LogicOp(pub u8);

impl LogicOp {
    pub const COPY: Self = Self(0b0011);

    #[inline]
    pub(crate) fn apply(self, source: u8, destination: u8) -> u8 {
        let row = |bit: u8| (self.0 >> bit & 1).wrapping_neg();
        (row(0) & source & destination)
            | (row(1) & source & !destination)
            | (row(2) & !source & destination)
            | (row(3) & !source & !destination)
    }
}
