//! Blending and logic ops (GL 4.6 sections 17.3.6 and 17.3.9).

use crate::value::Queried;
use crate::{Api, Context, GlEnum, Result, StateValue, gl_enum, queries};
use tepui_raster::{self as raster, BlendOperand, Factor};

gl_enum! {
    pub enum BlendEquation {
        Add = FUNC_ADD,
        Subtract = FUNC_SUBTRACT,
        ReverseSubtract = FUNC_REVERSE_SUBTRACT,
        Min = MIN,
        Max = MAX,
    }
}

gl_enum! {
    /// Each operand is followed by one minus it.
    pub enum BlendFactor {
        Zero = ZERO,
        One = ONE,
        SourceColor = SRC_COLOR,
        OneMinusSourceColor = ONE_MINUS_SRC_COLOR,
        SourceAlpha = SRC_ALPHA,
        OneMinusSourceAlpha = ONE_MINUS_SRC_ALPHA,
        DestinationColor = DST_COLOR,
        OneMinusDestinationColor = ONE_MINUS_DST_COLOR,
        DestinationAlpha = DST_ALPHA,
        OneMinusDestinationAlpha = ONE_MINUS_DST_ALPHA,
        ConstantColor = CONSTANT_COLOR,
        OneMinusConstantColor = ONE_MINUS_CONSTANT_COLOR,
        ConstantAlpha = CONSTANT_ALPHA,
        OneMinusConstantAlpha = ONE_MINUS_CONSTANT_ALPHA,
        SecondColor = SRC1_COLOR,
        OneMinusSecondColor = ONE_MINUS_SRC1_COLOR,
        SecondAlpha = SRC1_ALPHA,
        OneMinusSecondAlpha = ONE_MINUS_SRC1_ALPHA,
        SaturatedAlpha = SRC_ALPHA_SATURATE,
    }
}

gl_enum! {
    /// The low four bits of each value are its truth table.
    pub enum LogicOp {
        Clear = CLEAR,
        And = AND,
        AndReverse = AND_REVERSE,
        Copy = COPY,
        AndInverted = AND_INVERTED,
        Noop = NOOP,
        Xor = XOR,
        Or = OR,
        Nor = NOR,
        Equiv = EQUIV,
        Invert = INVERT,
        OrReverse = OR_REVERSE,
        CopyInverted = COPY_INVERTED,
        OrInverted = OR_INVERTED,
        Nand = NAND,
        Set = SET,
    }
}

/// The arrays hold the value for colour, then the one for alpha.
#[derive(Clone, Copy)]
pub struct Blending {
    pub equations: [BlendEquation; 2],
    pub sources: [BlendFactor; 2],
    pub destinations: [BlendFactor; 2],
    pub color: [f32; 4],
    pub logic_op: LogicOp,
}

impl Default for Blending {
    fn default() -> Self {
        Self {
            equations: [BlendEquation::Add; 2],
            sources: [BlendFactor::One; 2],
            destinations: [BlendFactor::Zero; 2],
            color: [0.0; 4],
            logic_op: LogicOp::Copy,
        }
    }
}

impl Blending {
    /// The factors are source colour, destination colour, source alpha and destination alpha.
    pub fn set_factors(&mut self, api: Api, factors: [u32; 4]) -> Result<()> {
        let source = |index: usize| api.parse("a source factor", factors[index]);
        let destination = |index: usize| api.parse("a destination factor", factors[index]);
        (self.sources, self.destinations) = ([source(0)?, source(2)?], [destination(1)?, destination(3)?]);
        Ok(())
    }

    pub(crate) fn to_raster(self) -> raster::Blend {
        use BlendOperand::*;
        use raster::Equation::*;
        const OPERANDS: [BlendOperand; 10] = [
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
        ];
        let factor = |factor: BlendFactor| {
            let operand = OPERANDS[factor as usize / 2];
            if factor as usize % 2 == 1 { Factor::OneMinus(operand) } else { Factor::Of(operand) }
        };
        let function = |part: usize| raster::BlendFunction {
            equation: [Add, Subtract, ReverseSubtract, Min, Max][self.equations[part] as usize],
            source: factor(self.sources[part]),
            destination: factor(self.destinations[part]),
        };
        raster::Blend { color: function(0), alpha: function(1), constant: self.color }
    }

    pub(super) fn truth_table(&self) -> raster::LogicOp {
        raster::LogicOp(self.logic_op.to_gl() as u8 & 15)
    }
}

pub(super) fn query(context: &Context, pname: u32) -> Queried {
    let blend = &context.settings.blend;
    queries!(context, pname, {
        BLEND_EQUATION_RGB => blend.equations[0],
        BLEND_EQUATION_ALPHA => blend.equations[1],
        BLEND_SRC_RGB => blend.sources[0],
        BLEND_SRC_ALPHA => blend.sources[1],
        BLEND_DST_RGB => blend.destinations[0],
        BLEND_DST_ALPHA => blend.destinations[1],
        BLEND_SRC in DESKTOP => blend.sources[0],
        BLEND_DST in DESKTOP => blend.destinations[0],
        BLEND_COLOR => StateValue::normalized(&context.as_fragment_color(blend.color)),
        LOGIC_OP_MODE in DESKTOP => blend.logic_op,
    })
}
