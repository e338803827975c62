//! The stencil test, a span at a time.

use tepui_base::vector::{Int, QuadVector};

use super::depth::Comparer;
use super::load_store::Rows;
use super::span::PixelPosition;
use crate::{Compare, StencilFace, StencilOp};

#[derive(Clone, Copy)]
pub struct StencilBuffer<'a> {
    /// 1 for stencil alone. With 4 it is the low byte, and with 8 the low byte of the second word.
    pub texel_bytes: usize,
    /// For front faces, then back faces.
    pub faces: &'a [StencilTest; 2],
}

pub struct StencilTest {
    comparer: Comparer,
    reference: u32,
    read_mask: u32,
    write_mask: u32,
    /// For a lane that fails this test, one that fails the depth test, and one that passes both.
    ops: [StencilOp; 3],
    pub writes: bool,
}

impl StencilBuffer<'_> {
    #[inline(always)]
    pub fn read<V: QuadVector>(self, rows: &mut Rows, place: PixelPosition) -> Int<V> {
        (match self.texel_bytes {
            1 => rows.span(place, 1).load::<V>()[0],
            4 => rows.span(place, 4).load()[0],
            _ => rows.span(place, 8).load()[1],
        }) & 255
    }

    /// Inverts the stored bits that are set in `changes`.
    #[inline(always)]
    pub fn flip<V: QuadVector>(self, rows: &mut Rows, place: PixelPosition, changes: Int<V>) {
        #[inline(always)]
        fn sized<V: QuadVector>(rows: &mut Rows, place: PixelPosition, texel_bytes: usize, changes: Int<V>) {
            let mut texels = rows.span(place, texel_bytes);
            let [first, second] = texels.load::<V>();
            texels.store(if texel_bytes == 8 { [first, second ^ changes] } else { [first ^ changes, second] });
        }
        match self.texel_bytes {
            1 => sized(rows, place, 1, changes),
            4 => sized(rows, place, 4, changes),
            _ => sized(rows, place, 8, changes),
        }
    }
}

impl StencilTest {
    pub fn new(face: StencilFace, tests_depth: bool) -> Self {
        let only_if = |can_happen: bool, op| if can_happen && face.write_mask != 0 { op } else { StencilOp::Keep };
        let ops = [
            only_if(face.compare != Compare::Always, face.on_fail),
            only_if(tests_depth, face.on_depth_fail),
            only_if(true, face.on_pass),
        ];
        Self {
            comparer: Comparer::new(face.compare),
            reference: face.reference.into(),
            read_mask: face.read_mask.into(),
            write_mask: face.write_mask.into(),
            ops,
            writes: ops != [StencilOp::Keep; 3],
        }
    }

    #[inline(always)]
    pub fn passing<V: QuadVector>(&self, stored: Int<V>) -> Int<V> {
        self.comparer.passing((self.reference & self.read_mask).into(), stored & self.read_mask)
    }

    /// The bits that change, given the lanes that are covered, those that passed this test, and the depth test too.
    #[inline(always)]
    pub fn changes<V: QuadVector>(&self, stored: Int<V>, [covered, after_stencil, after_depth]: [Int<V>; 3]) -> Int<V> {
        let [on_fail, on_depth_fail, on_pass] = self.ops;
        let mut changes = (self.apply(on_pass, stored) ^ stored) & after_depth;
        if on_depth_fail != StencilOp::Keep {
            changes = changes | (self.apply(on_depth_fail, stored) ^ stored) & (after_stencil ^ after_depth);
        }
        if on_fail != StencilOp::Keep {
            changes = changes | (self.apply(on_fail, stored) ^ stored) & (covered ^ after_stencil);
        }
        changes & self.write_mask
    }

    #[inline(always)]
    fn apply<V: QuadVector>(&self, op: StencilOp, stored: Int<V>) -> Int<V> {
        match op {
            StencilOp::Keep => stored,
            StencilOp::Zero => 0.into(),
            StencilOp::Replace => self.reference.into(),
            StencilOp::Increment => (stored + 1).min(255),
            StencilOp::Decrement => (stored - 1).max(0),
            StencilOp::Invert => stored ^ u32::MAX,
            StencilOp::IncrementWrap => stored + 1,
            StencilOp::DecrementWrap => stored - 1,
        }
    }
}
