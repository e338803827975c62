//! A texture upload as data.

use std::ops::{Range, RangeInclusive};

use tepui_dispatch::Command;
use tepui_state::format::{ClientFormat, InternalFormat};
use tepui_state::texture::{ImageRequest, ImageTarget, Part, Span, StorageRequest, TargetPart};
use tepui_state::transfer::{ClientSource, Dimensions};
use tepui_state::{Context, Result};
use tepui_texel::{Extent, Layout};

use super::driver::TextureAddress;

#[derive(Clone, Copy)]
pub enum PixelLayout {
    Plain { format: u32, data_type: u32 },
    Blocks { format: u32, image_size: i32 },
}

#[derive(Clone, Copy)]
pub enum UploadKind {
    Image(ImageRequest, PixelLayout),
    SubImage { level: i32, span: Span, pixels: PixelLayout },
    Storage { levels: i32, request: StorageRequest },
}

#[derive(Clone, Copy)]
pub struct Upload {
    pub command: Command,
    pub address: TextureAddress,
    pub dimensions: Dimensions,
    pub action: UploadKind,
    /// A pointer, or an offset into the unpack buffer.
    pub data: *const u8,
}

/// Pixels in this process's memory.
pub struct HostPixels(*const u8);

impl HostPixels {
    pub const NULL: Self = Self(std::ptr::null());

    /// # Safety
    /// The pointer is null, or readable wherever the upload's pixels lie.
    pub unsafe fn new(pointer: *const u8) -> Self {
        Self(pointer)
    }
}

impl ClientSource for HostPixels {
    fn address(&self) -> usize {
        self.0.addr()
    }

    fn bytes(&self, range: Range<usize>) -> &[u8] {
        // SAFETY: the promise made to `new`.
        unsafe { std::slice::from_raw_parts(self.0.wrapping_add(range.start), range.len()) }
    }
}

impl Upload {
    pub fn level(&self) -> i32 {
        match self.action {
            UploadKind::Image(request, _) => request.level,
            UploadKind::SubImage { level, .. } => level,
            UploadKind::Storage { .. } => 0,
        }
    }

    /// The levels that a valid `Image` defines. A paletted one has several, and counts them downwards.
    pub fn levels(&self) -> RangeInclusive<u32> {
        self.level().max(0) as u32..=self.level().unsigned_abs()
    }

    /// Nothing if a size is negative, which every host checks for.
    pub fn extent(&self) -> Option<Extent> {
        let [width, height, depth] = self.size().map(|size| u32::try_from(size).ok());
        Some(Extent::new(width?, height?, depth?))
    }

    /// False only if the format has blocks, and `imageSize` is not what they take.
    pub fn has_right_image_size(&self) -> bool {
        let Some(PixelLayout::Blocks { format, image_size }) = self.pixels() else { return true };
        let Some(format) = InternalFormat::find(format).filter(|format| format.is_compressed()) else { return true };
        let layout = self.extent().and_then(|extent| Layout::tight(format.storage, extent));
        layout.is_some_and(|layout| usize::try_from(image_size) == Ok(layout.span()))
    }

    /// Whether a display list records the call. As in Mesa, those of ARB_direct_state_access run at once.
    pub fn goes_in_lists(&self) -> bool {
        self.pixels().is_some() && !matches!(self.address, TextureAddress::Name(_))
    }

    pub fn size(&self) -> [i32; 3] {
        match self.action {
            UploadKind::Image(request, _) => request.size,
            UploadKind::SubImage { span, .. } => span.size,
            UploadKind::Storage { request, .. } => request.size,
        }
    }

    pub fn pixels(&self) -> Option<PixelLayout> {
        match self.action {
            UploadKind::Image(_, pixels) | UploadKind::SubImage { pixels, .. } => Some(pixels),
            UploadKind::Storage { .. } => None,
        }
    }

    /// Nothing for a sub-image.
    pub fn new_format(&self) -> Option<u32> {
        match self.action {
            UploadKind::Image(request, _) => Some(request.internal_format),
            UploadKind::Storage { request, .. } => Some(request.internal_format),
            UploadKind::SubImage { .. } => None,
        }
    }

    /// Whether the call takes this target.
    pub fn accepts(&self, at: TargetPart) -> bool {
        let is_named = matches!(self.address, TextureAddress::Name(_));
        at.target.takes_pixels()
            && match self.action {
                UploadKind::Image(..) => !at.is_whole_cube() && at.dimensions() == self.dimensions,
                UploadKind::SubImage { .. } => {
                    at.part != Part::Proxy && (is_named || !at.is_whole_cube()) && at.dimensions() == self.dimensions
                }
                UploadKind::Storage { .. } => {
                    !matches!(at.part, Part::Face(_)) && at.target.dimensions() == self.dimensions
                }
            }
    }

    /// Does in software what the call asks for.
    pub fn apply(&self, rules: &Context, image_target: &ImageTarget, data: &HostPixels) -> Result<()> {
        let client = |format, data_type| ClientFormat::parse(rules.api, format, data_type);
        match self.action {
            UploadKind::Image(request, PixelLayout::Plain { format, data_type }) => {
                rules.tex_image(image_target, request, client(format, data_type)?, data)
            }
            UploadKind::Image(request, PixelLayout::Blocks { image_size, .. }) => {
                rules.compressed_tex_image(image_target, request, image_size, data)
            }
            UploadKind::SubImage { level, span, pixels: PixelLayout::Plain { format, data_type } } => {
                rules.tex_sub_image(image_target, level, span, client(format, data_type)?, data)
            }
            UploadKind::SubImage { level, span, pixels: PixelLayout::Blocks { format, image_size } } => {
                rules.compressed_tex_sub_image(image_target, level, span, format, image_size, data)
            }
            UploadKind::Storage { levels, request } => rules.tex_storage(image_target, levels, request),
        }
    }
}

/// A `glCopyTex(Sub)Image` call, as an upload of the framebuffer's pixels from a corner.
#[derive(Clone, Copy)]
pub struct FramebufferCopy {
    pub upload: Upload,
    pub from: [i32; 2],
}
