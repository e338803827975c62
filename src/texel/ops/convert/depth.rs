//! The route for depth and stencil. Depth goes through doubles, which hold 32 bits of it.

use super::conversion::{Conversion, HookRow};
use crate::codec::{EMPTY_ROWS, words};
use crate::{Channel, Channels, Field, NumericType, PixelFormat};
use half::f16;
use tepui_base::lanes::{LANES, Row};
use tepui_base::simd::SimdLevel;

pub struct DepthStencilRoute<'a> {
    from: PixelFormat,
    to: PixelFormat,
    depth: Option<(Field, Field)>,
    stencil: Option<(Field, Field)>,
    steps: Conversion<'a>,
}

impl<'a> DepthStencilRoute<'a> {
    pub fn new(from: PixelFormat, to: PixelFormat, steps: Conversion<'a>) -> Self {
        let pair = |channel| from.field(channel).zip(to.field(channel));
        Self { from, to, depth: pair(Channel::Depth), stencil: pair(Channel::Stencil), steps }
    }

    /// Leaves one of the two alone, even if both formats have it.
    pub fn without(mut self, channel: Channel) -> Self {
        *(if channel == Channel::Depth { &mut self.depth } else { &mut self.stencil }) = None;
        self
    }

    pub fn run(&self, level: SimdLevel, src: &[u8], dst: &mut [u8]) {
        let (src_size, dst_size) = (self.from.texel_bytes(), self.to.texel_bytes());
        let keeps_part = self.to.channels == Channels::DepthStencil && (self.depth.is_none() || self.stencil.is_none());
        let swap = |words: &mut [Row; 4], wanted: bool, format: PixelFormat| {
            if wanted {
                words::swap_bytes(words, format.encoding.element_bytes());
            }
        };
        let (mut read, mut written) = (EMPTY_ROWS, EMPTY_ROWS);
        for (src, dst) in src.chunks(LANES * src_size).zip(dst.chunks_mut(LANES * dst_size)) {
            let count = src.len() / src_size;
            words::load(level, src, src_size, &mut read);
            swap(&mut read, self.steps.swap_src, self.from);
            if keeps_part {
                words::load(level, dst, dst_size, &mut written);
                swap(&mut written, self.steps.swap_dst, self.to);
            } else {
                written[..2].fill(Row([0; LANES]));
            }
            if let Some((from, to)) = self.depth {
                level.vectorize(
                    #[inline(always)]
                    || self.convert_depth(from, &read, to, &mut written, count),
                );
            }
            if let Some((from, to)) = self.stencil {
                self.convert_stencil(from, &read, to, &mut written, count);
            }
            swap(&mut written, self.steps.swap_dst, self.to);
            words::store(level, &written, dst_size, dst);
        }
    }

    #[inline(always)]
    fn convert_depth(&self, from: Field, read: &[Row; 4], to: Field, written: &mut [Row; 4], count: usize) {
        let (max, mut depths) = (f64::from(max_value(from)), [0.0; LANES]);
        match from.kind {
            NumericType::Float if from.bits == 32 => {
                extract(from, read, &mut depths, |bits| f32::from_bits(bits).into())
            }
            NumericType::Float => extract(from, read, &mut depths, |bits| f16::from_bits(bits as u16).into()),
            NumericType::Snorm | NumericType::Sint => {
                extract(from, read, &mut depths, |bits| (f64::from(extend_sign(from, bits)) / max).max(-1.0));
            }
            NumericType::Unorm | NumericType::Uint => extract(from, read, &mut depths, |bits| f64::from(bits) / max),
        }
        if let Some(hook) = self.steps.hook {
            hook(HookRow::Depth(&mut depths[..count]));
        }
        if self.steps.clamp || to.kind != NumericType::Float {
            depths.iter_mut().for_each(|depth| *depth = if *depth > 0.0 { depth.min(1.0) } else { 0.0 });
        }
        let max = f64::from(max_value(to));
        match to.kind {
            NumericType::Float if to.bits == 32 => insert(to, &depths, written, |depth| (depth as f32).to_bits()),
            NumericType::Float => insert(to, &depths, written, |depth| f16::from_f32(depth as f32).to_bits().into()),
            // Adding 2^52 leaves the nearest integer in the low bits.
            _ => insert(to, &depths, written, |depth| (depth * max + 4_503_599_627_370_496.0).to_bits() as u32),
        }
    }

    /// An index is masked, not clamped (OpenGL 4.6, section 18.2.8).
    fn convert_stencil(&self, from: Field, read: &[Row; 4], to: Field, written: &mut [Row; 4], count: usize) {
        let mut indices = [0; LANES];
        match from.kind {
            NumericType::Float if from.bits == 32 => {
                extract(from, read, &mut indices, |x| f32::from_bits(x) as i64 as u32)
            }
            NumericType::Float => {
                extract(from, read, &mut indices, |x| f16::from_bits(x as u16).to_f32() as i32 as u32)
            }
            NumericType::Snorm | NumericType::Sint => {
                extract(from, read, &mut indices, |bits| extend_sign(from, bits) as u32)
            }
            NumericType::Unorm | NumericType::Uint => extract(from, read, &mut indices, |bits| bits),
        }
        if let Some(hook) = self.steps.hook {
            hook(HookRow::Stencil(&mut indices[..count]));
        }
        let max = max_value(to);
        match to.kind {
            NumericType::Float if to.bits == 32 => insert(to, &indices, written, |index| (index as f32).to_bits()),
            NumericType::Float => insert(to, &indices, written, |index| f16::from_f32(index as f32).to_bits().into()),
            _ => insert(to, &indices, written, |index| index & max),
        }
    }
}

fn max_value(field: Field) -> u32 {
    field.mask() >> u32::from(matches!(field.kind, NumericType::Snorm | NumericType::Sint))
}

#[inline(always)]
fn extend_sign(field: Field, bits: u32) -> i32 {
    (bits << (32 - field.bits)) as i32 >> (32 - field.bits)
}

#[inline(always)]
fn extract<T>(field: Field, words: &[Row; 4], values: &mut [T; LANES], value: impl Fn(u32) -> T) {
    let (shift, mask) = (field.shift % 32, field.mask());
    for (out, word) in values.iter_mut().zip(&words[usize::from(field.shift / 32)].0) {
        *out = value(word >> shift & mask);
    }
}

#[inline(always)]
fn insert<T: Copy>(field: Field, values: &[T; LANES], words: &mut [Row; 4], bits: impl Fn(T) -> u32) {
    let (shift, mask) = (field.shift % 32, field.mask());
    for (word, &value) in words[usize::from(field.shift / 32)].0.iter_mut().zip(values) {
        *word = *word & !(mask << shift) | bits(value) << shift;
    }
}
