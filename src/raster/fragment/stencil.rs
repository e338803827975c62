//! The stencil test, a span at a time.

use tepui_base::vector::{Int, QuadVector};
use tepui_texel::PixelFormat;

use super::depth::{Comparer, SpanPosition};
use crate::target::BandImage;
use crate::{StencilFace, StencilOp};

pub struct StencilBuffer {
    /// 1 for stencil alone. With 4 it is the low byte, and with 8 the low byte of the second word.
    texel_bytes: usize,
    /// For front faces, then back faces.
    pub faces: [StencilTest; 2],
}

pub struct StencilTest {
    state: StencilFace,
    comparer: Comparer,
    pub writes: bool,
}

impl StencilBuffer {
    pub fn new(format: PixelFormat, faces: [StencilFace; 2]) -> Self {
        let face = |state: StencilFace| StencilTest {
            state,
            comparer: Comparer::new(state.compare),
            writes: state.write_mask != 0
                && [state.on_fail, state.on_depth_fail, state.on_pass] != [StencilOp::Keep; 3],
        };
        Self { texel_bytes: format.texel_bytes(), faces: faces.map(face) }
    }

    #[inline(always)]
    pub fn read<V: QuadVector>(&self, image: &mut BandImage, (sample, place): SpanPosition) -> Int<V> {
        (match self.texel_bytes {
            1 => image.span(sample, place, 1).load::<V>()[0],
            4 => image.span(sample, place, 4).load()[0],
            _ => image.span(sample, place, 8).load()[1],
        }) & 255
    }

    /// Inverts the stored bits that are set in `changes`.
    #[inline(always)]
    pub fn flip<V: QuadVector>(&self, image: &mut BandImage, position: SpanPosition, changes: Int<V>) {
        #[inline(always)]
        fn sized<V: QuadVector>(
            image: &mut BandImage,
            (sample, place): SpanPosition,
            texel_bytes: usize,
            changes: Int<V>,
        ) {
            let mut texels = image.span(sample, place, texel_bytes);
            let [first, second] = texels.load::<V>();
            texels.store(if texel_bytes == 8 { [first, second ^ changes] } else { [first ^ changes, second] });
        }
        match self.texel_bytes {
            1 => sized(image, position, 1, changes),
            4 => sized(image, position, 4, changes),
            _ => sized(image, position, 8, changes),
        }
    }
}

impl StencilTest {
    #[inline(always)]
    pub fn passing<V: QuadVector>(&self, stored: Int<V>) -> Int<V> {
        let StencilFace { reference, read_mask, .. } = self.state;
        self.comparer.passing(u32::from(reference & read_mask).into(), stored & u32::from(read_mask))
    }

    /// The bits that change, given the lanes that passed this test, and those that passed the depth test too.
    #[inline(always)]
    pub fn changes<V: QuadVector>(&self, stored: Int<V>, after_stencil: Int<V>, after_depth: Int<V>) -> Int<V> {
        let StencilFace { on_fail, on_depth_fail, on_pass, write_mask, .. } = self.state;
        let passed = after_depth.select(self.apply(on_pass, stored), self.apply(on_depth_fail, stored));
        (after_stencil.select(passed, self.apply(on_fail, stored)) ^ stored) & u32::from(write_mask)
    }

    #[inline(always)]
    fn apply<V: QuadVector>(&self, op: StencilOp, stored: Int<V>) -> Int<V> {
        match op {
            StencilOp::Keep => stored,
            StencilOp::Zero => 0.into(),
            StencilOp::Replace => u32::from(self.state.reference).into(),
            StencilOp::Increment => (stored + 1).min(255),
            StencilOp::Decrement => (stored - 1).max(0),
            StencilOp::Invert => stored ^ u32::MAX,
            StencilOp::IncrementWrap => stored + 1,
            StencilOp::DecrementWrap => stored - 1,
        }
    }
}
