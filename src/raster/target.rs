//! The images that a draw writes, and the bands of rows in which threads share them.

use std::ops::Range;

use arrayvec::ArrayVec;
use tepui_texel::{ColorSpace, Extent, ImageMut, Layout, Offset, PixelFormat, Region, Texel};

use crate::{MAX_DRAW_BUFFERS, Rect, SAMPLES};

/// Every image is at least as large as the target and has as many layers.
pub struct RenderTarget<'a> {
    pub width: u32,
    pub height: u32,
    pub layers: u32,
    /// Each layer is [`SAMPLES`] slices.
    pub multisampled: bool,
    pub colors: ArrayVec<ColorTarget<'a>, MAX_DRAW_BUFFERS>,
    pub depth: Option<LayeredImage<'a>>,
    pub stencil: StencilTarget<'a>,
    /// If given, a draw widens it to hold every pixel that it may have changed.
    pub touched: Option<Rect>,
}

pub struct ColorTarget<'a> {
    /// Whose shader output, blend switch and mask apply. Several images may share a draw buffer.
    pub draw_buffer: u8,
    pub layers: LayeredImage<'a>,
    /// `Srgb` converts for blending and writing.
    pub space: ColorSpace,
}

pub enum StencilTarget<'a> {
    None,
    InDepthImage,
    Separate(LayeredImage<'a>),
}

/// Uncompressed images of one format in tight rows, bottom row first.
pub enum LayeredImage<'a> {
    Slices(ImageMut<'a>),
    /// One image for each layer, and at least one.
    Images(Vec<ImageMut<'a>>),
}

impl LayeredImage<'_> {
    pub fn format(&self) -> PixelFormat {
        let image = match self {
            Self::Slices(image) => image,
            Self::Images(images) => &images[0],
        };
        image.format().plain().expect("render targets are not compressed")
    }

    fn band(&mut self, layer: u32, samples: u32) -> BandImage<'_> {
        let (image, first_slice) = match self {
            Self::Slices(image) => (image, layer * samples),
            Self::Images(images) => (&mut images[layer as usize], 0),
        };
        let (stride, slice_stride, start) = (image.row_stride(), image.slice_stride(), image.row_start(0, first_slice));
        let texel_bytes = image.block_bytes();
        let mut rest = &mut image.reborrow().into_bytes()[start..];
        let mut band = BandImage { samples: Default::default(), stride, texel_bytes };
        for sample in &mut band.samples[..samples as usize] {
            *sample = take_front(&mut rest, if samples == 1 { usize::MAX } else { slice_stride });
        }
        band
    }
}

fn take_front<'a>(bytes: &mut &'a mut [u8], most: usize) -> &'a mut [u8] {
    bytes.split_off_mut(..most.min(bytes.len())).unwrap_or_default()
}

impl<'a> RenderTarget<'a> {
    /// A target of one layer and one sample, with no images yet.
    pub fn new(width: u32, height: u32) -> Self {
        let (colors, stencil) = (ArrayVec::new(), StencilTarget::None);
        Self { width, height, layers: 1, multisampled: false, colors, depth: None, stencil, touched: None }
    }

    pub(crate) fn format(&self) -> TargetFormat {
        let color = |&ColorTarget { draw_buffer, ref layers, space }| ColorFormat {
            draw_buffer,
            format: layers.format(),
            space,
        };
        let depth = self.depth.as_ref().map(LayeredImage::format);
        TargetFormat {
            width: self.width,
            height: self.height,
            layers: self.layers,
            multisampled: self.multisampled,
            colors: self.colors.iter().map(color).collect(),
            depth,
            stencil: match &self.stencil {
                StencilTarget::None => None,
                StencilTarget::InDepthImage => depth,
                StencilTarget::Separate(layers) => Some(layers.format()),
            },
        }
    }

    /// All rows of one layer.
    pub(crate) fn band(&mut self, layer: u32) -> Band<'_> {
        let samples = if self.multisampled { SAMPLES as u32 } else { 1 };
        Band {
            rows: 0..self.height as i32,
            colors: self.colors.iter_mut().map(|color| color.layers.band(layer, samples)).collect(),
            depth: self.depth.as_mut().map(|layers| layers.band(layer, samples)).unwrap_or_default(),
            stencil: match &mut self.stencil {
                StencilTarget::Separate(layers) => Some(layers.band(layer, samples)),
                _ => None,
            },
        }
    }
}

/// One of the images of a target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Attachment {
    /// By its place in [`RenderTarget::colors`].
    Color(usize),
    Depth,
    Stencil,
}

/// Everything about a target but its pixels.
pub(crate) struct TargetFormat {
    pub width: u32,
    pub height: u32,
    pub layers: u32,
    pub multisampled: bool,
    pub colors: ArrayVec<ColorFormat, MAX_DRAW_BUFFERS>,
    pub depth: Option<PixelFormat>,
    pub stencil: Option<PixelFormat>,
}

pub(crate) struct ColorFormat {
    pub draw_buffer: u8,
    pub format: PixelFormat,
    pub space: ColorSpace,
}

impl TargetFormat {
    pub fn samples(&self) -> usize {
        if self.multisampled { SAMPLES } else { 1 }
    }

    /// What one row of pixels takes in the colour and depth images together.
    pub fn row_bytes(&self) -> usize {
        let formats = self.colors.iter().map(|color| color.format).chain(self.depth);
        formats.map(|format| format.texel_bytes()).sum::<usize>() * self.samples() * self.width as usize
    }
}

/// The rows of a band in one image.
#[derive(Default)]
pub(crate) struct BandImage<'a> {
    pub samples: [&'a mut [u8]; SAMPLES],
    pub stride: usize,
    pub texel_bytes: usize,
}

impl BandImage<'_> {
    #[inline]
    fn reborrow(&mut self) -> BandImage<'_> {
        let samples = self.samples.each_mut().map(|bytes| &mut **bytes);
        BandImage { samples, stride: self.stride, texel_bytes: self.texel_bytes }
    }

    fn split_off_rows(&mut self, rows: usize) -> Self {
        let stride = self.stride;
        Self {
            samples: self.samples.each_mut().map(|bytes| take_front(bytes, rows * stride)),
            stride,
            texel_bytes: self.texel_bytes,
        }
    }
}

/// Whole rows of one layer of every image. It starts on an even row, so no quad lies in two bands.
#[derive(Default)]
pub(crate) struct Band<'a> {
    pub rows: Range<i32>,
    pub colors: ArrayVec<BandImage<'a>, MAX_DRAW_BUFFERS>,
    pub depth: BandImage<'a>,
    /// `None` if any stencil is in the depth image.
    pub stencil: Option<BandImage<'a>>,
}

impl Band<'_> {
    #[inline]
    pub fn reborrow(&mut self) -> Band<'_> {
        Band {
            rows: self.rows.clone(),
            colors: self.colors.iter_mut().map(BandImage::reborrow).collect(),
            depth: self.depth.reborrow(),
            stencil: self.stencil.as_mut().map(BandImage::reborrow),
        }
    }

    /// Writes `texel` to every sample of the part of `area` that lies in the band, which is not empty.
    pub fn fill(&mut self, target: &TargetFormat, attachment: Attachment, area: Rect, texel: &Texel) {
        let rows = area.bottom.max(self.rows.start) - self.rows.start..area.top.min(self.rows.end) - self.rows.start;
        let (image, format) = match attachment {
            Attachment::Color(index) => (&mut self.colors[index], Some(target.colors[index].format)),
            Attachment::Depth => (&mut self.depth, target.depth),
            Attachment::Stencil => (self.stencil.as_mut().unwrap_or(&mut self.depth), target.stencil),
        };
        let whole = Extent::new((image.stride / image.texel_bytes) as u32, rows.end as u32, 1);
        let layout = format.and_then(|format| Layout::tight(format, whole)).expect("the target has the attachment");
        let extent = Extent::new(area.right.abs_diff(area.left), rows.len() as u32, 1);
        let region = Region::new(Offset::new(area.left as u32, rows.start as u32, 0), extent);
        for bytes in &mut image.samples[..target.samples()] {
            tepui_texel::fill(ImageMut::new(bytes, layout).region(region), texel);
        }
    }

    /// Takes away the lowest rows.
    pub fn split_off_rows(&mut self, rows: i32) -> Self {
        let start = self.rows.start;
        self.rows.start = (start + rows).min(self.rows.end);
        let rows = rows as usize;
        Self {
            rows: start..self.rows.start,
            colors: self.colors.iter_mut().map(|image| image.split_off_rows(rows)).collect(),
            depth: self.depth.split_off_rows(rows),
            stencil: self.stencil.as_mut().map(|image| image.split_off_rows(rows)),
        }
    }
}
