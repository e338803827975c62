//! The fragment stage's choices for one draw: the order of the tests, and a writer for each colour buffer.

use arrayvec::ArrayVec;
use tepui_shader::Slot;
use tepui_texel::{Channel, NumericType};

use super::color::ColorWriter;
use super::depth::DepthBuffer;
use super::pixel_rect::PixelRect;
use super::span::{Coverage, EVERY_SAMPLE, in_sample};
use super::stencil::StencilTest;
use crate::job::DrawJob;
use crate::link::{FragmentStage, unwritten};
use crate::target::TargetFormat;
use crate::{Compare, MAX_DRAW_BUFFERS, PointShape, SAMPLES};

/// When the stencil and depth tests run. The result is always that of running them after the shader.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TestOrder {
    None,
    Early,
    /// Late, but quads that are hidden already are not shaded.
    LateWithEarlyReject,
    Late,
}

pub(crate) struct FragmentPlan<'a> {
    pub job: &'a DrawJob<'a>,
    /// `None` if running the fragment shader would change nothing.
    pub stage: Option<&'a FragmentStage>,
    pub samples: usize,
    /// Turns the lanes of a span into the same lanes of every sample, by multiplication.
    pub every_sample: Coverage,
    /// The samples that the sample mask lets through.
    pub allowed: Coverage,
    pub depth: Option<DepthBuffer>,
    /// The bytes of a texel, and the test of each face.
    pub stencil: Option<(usize, [StencilTest; 2])>,
    pub test_order: TestOrder,
    pub writes_depth: bool,
    /// Samples that pass the early tests are done with, but for being counted.
    pub only_counts: bool,
    /// The depth test, if that is all that happens to a triangle's pixels.
    pub lone_depth: Option<DepthBuffer>,
    /// Each lane of a batch may be any pixel, so that the shader need not run for the rest of its quad.
    pub can_pack_pixels: bool,
    /// Each with the number of its image in the target.
    pub colors: ArrayVec<(usize, ColorWriter), MAX_DRAW_BUFFERS>,
    /// The alpha that the alpha test and alpha to coverage read, if either is on.
    pub tested_alpha: Option<Slot>,
    /// The greatest fixed-point alpha, if the alpha test rounds.
    pub alpha_scale: Option<f32>,
    pub alpha_to_one: bool,
    /// Alpha is multiplied by each fragment's weight.
    pub weighted: bool,
    /// Lines are aliased, and more than a pixel wide.
    pub has_wide_lines: bool,
    /// The rectangle that gives each fragment its primary colour and depth, if no primitive does.
    pub pixel_rect: Option<&'a PixelRect<'a>>,
    height: u32,
}

impl<'a> FragmentPlan<'a> {
    pub fn new(job: &'a DrawJob<'a>, target: &TargetFormat) -> Self {
        let (state, stage) = (job.state, job.linked.fragment.as_ref());
        let depth = job.depth_format.zip(state.depth).map(|(format, test)| DepthBuffer::new(format, test));
        let stencil = target
            .stencil
            .zip(state.stencil)
            .map(|(format, faces)| (format.texel_bytes(), faces.map(|face| StencilTest::new(face, depth.is_some()))));
        let mut colors = ArrayVec::<_, MAX_DRAW_BUFFERS>::new();
        for (image, color) in target.colors.iter().enumerate() {
            let source = stage.and_then(|stage| stage.colors[usize::from(color.draw_buffer)]);
            if let Some(writer) = source.and_then(|source| ColorWriter::new(job, color, source)) {
                colors.push((image, writer));
            }
        }

        let first_format = target.colors.iter().find(|color| color.draw_buffer == 0).map(|color| color.format);
        let has_alpha = !first_format.is_some_and(|format| format.kind().is_integer());
        let reads_alpha =
            has_alpha && (state.alpha_test.is_some() || (job.multisamples && state.multisample.alpha_to_coverage));
        let tested_alpha = stage.and_then(|stage| stage.colors[0]).filter(|_| reads_alpha).map(|first| first.at(3));
        let writes_depth = depth.is_some() && stage.is_some_and(|stage| stage.program.outputs().contains(Slot::DEPTH));
        let kills = tested_alpha.is_some() || stage.is_some_and(|stage| stage.program.discards());
        // With these, a fragment that fails now also fails after the fragments still waiting in the batch.
        let monotonic = state.depth.is_some_and(|test| !matches!(test.compare, Compare::NotEqual | Compare::Always));
        let test_order = match (&depth, &stencil) {
            (None, None) => TestOrder::None,
            _ if writes_depth => TestOrder::Late,
            _ if !kills => TestOrder::Early,
            (Some(_), None) if monotonic => TestOrder::LateWithEarlyReject,
            _ => TestOrder::Late,
        };

        let every_sample = if target.multisampled { EVERY_SAMPLE } else { 1 };
        let masked = (0..SAMPLES).filter(|sample| job.multisamples && state.multisample.mask >> sample & 1 == 0);
        let smooths = state.points.shape == PointShape::Smooth || state.lines.smooth || state.polygons.smooth;
        let stage = stage.filter(|_| kills || writes_depth || !colors.is_empty());
        let weighted = if job.multisamples { state.points.fade_threshold > 0.0 } else { smooths };
        let is_plain = !(target.multisampled || weighted || tested_alpha.is_some() || state.polygons.stipple.is_some());
        let can_pack_pixels = is_plain
            && stencil.is_none()
            && colors.iter().all(|(_, writer)| writer.bytes().is_some())
            && !stage.is_some_and(|stage| stage.program.needs_quads());
        Self {
            job,
            stage,
            samples: target.samples(),
            every_sample,
            allowed: masked.fold(Coverage::MAX, |allowed, sample| allowed & !in_sample(0xffff, sample)),
            only_counts: stage.is_none(),
            lone_depth: depth.filter(|depth| {
                let is_plain = !state.polygons.smooth && state.polygons.stipple.is_none();
                stage.is_none() && stencil.is_none() && !target.multisampled && is_plain && depth.texel_bytes() <= 4
            }),
            can_pack_pixels,
            depth,
            stencil,
            test_order,
            writes_depth,
            colors,
            tested_alpha,
            alpha_scale: (first_format.filter(|format| reads_alpha && format.kind() == NumericType::Unorm))
                .map(|format| ((1 << format.bits(Channel::Alpha).clamp(8, 16)) - 1) as f32),
            alpha_to_one: has_alpha && job.multisamples && state.multisample.alpha_to_one,
            weighted,
            has_wide_lines: !job.lines_have_area() && job.line_width() > 1.0,
            pixel_rect: None,
            height: target.height,
        }
    }

    pub fn for_pixel_rect(self, pixel_rect: &'a PixelRect) -> Self {
        let test_order = if self.test_order == TestOrder::None { TestOrder::None } else { TestOrder::Late };
        Self { pixel_rect: Some(pixel_rect), weighted: false, only_counts: false, test_order, ..self }
    }

    /// The value of a fragment input that no vertex gives.
    pub fn constant(&self, slot: Slot) -> f32 {
        if slot == Slot::FRAMEBUFFER_HEIGHT { self.height as f32 } else { unwritten(slot) }
    }
}
