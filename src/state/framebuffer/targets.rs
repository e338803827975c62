//! Completeness, and the images of a complete framebuffer (GL 4.6 section 9.4).

use super::{Attached, AttachmentPoint, ColorBuffer, Framebuffer, FramebufferIn, FramebufferUse, Layer};
use crate::capability::Capability;
use crate::image::StoredImage;
use crate::output::Rectangle;
use crate::texture::TextureTarget;
use crate::{Api, Context, Result, Surface, gl, gl_error, limits};
use smallvec::{SmallVec, smallvec};
use tepui_texel::{Channel, ColorSpace};

/// One attachment: an image that holds all its layers, or the six faces of a cube map. It derefs to the first.
#[derive(Clone)]
pub struct AttachedImages(pub SmallVec<[StoredImage; 1]>);

impl AttachedImages {
    fn one(image: StoredImage) -> Self {
        Self(smallvec![image])
    }

    pub fn layer_count(&self) -> u32 {
        self.extent.depth * self.0.len() as u32
    }
}

impl std::ops::Deref for AttachedImages {
    type Target = StoredImage;

    fn deref(&self) -> &StoredImage {
        &self.0[0]
    }
}

/// The images that a complete framebuffer draws to and reads from. One image may appear more than once.
#[derive(Clone, Default)]
pub struct FramebufferImages {
    /// The size that all attachments have.
    pub width: u32,
    pub height: u32,
    /// The fewest layers that an attachment has, if the framebuffer is layered.
    pub layers: Option<u32>,
    /// 0 unless multisample.
    pub samples: u32,
    pub is_default: bool,
    /// Each with the index of its draw buffer. A surface's front and back may both have index 0.
    pub colors: SmallVec<[(usize, AttachedImages); 1]>,
    /// Filled in only under `FramebufferUse::Read`.
    pub read: Option<AttachedImages>,
    pub depth: Option<AttachedImages>,
    pub stencil: Option<AttachedImages>,
}

impl FramebufferImages {
    pub fn area(&self) -> Rectangle {
        Rectangle::of_size(self.width, self.height)
    }

    fn of_surface(surface: &Surface, framebuffer: &Framebuffer, role: FramebufferUse) -> Self {
        let buffers = surface.buffers();
        let selected = |buffer: ColorBuffer| {
            let (has_front, has_back) = buffer.front_and_back();
            let front = (has_front || has_back && buffers.back.is_none()).then_some(&buffers.front);
            front.into_iter().chain(buffers.back.as_ref().filter(|_| has_back)).cloned().map(AttachedImages::one)
        };
        let draw_buffers = framebuffer.draw_buffers.iter().enumerate();
        let part =
            |channel| buffers.depth_stencil.clone().filter(|image| image.format.has(channel)).map(AttachedImages::one);
        Self {
            width: buffers.front.extent.width,
            height: buffers.front.extent.height,
            layers: None,
            samples: surface.format.samples,
            is_default: true,
            colors: draw_buffers
                .flat_map(|(index, buffer)| selected(*buffer).map(move |images| (index, images)))
                .collect(),
            read: if role == FramebufferUse::Read { selected(framebuffer.read_buffer).next() } else { None },
            depth: part(Channel::Depth),
            stencil: part(Channel::Stencil),
        }
    }
}

/// The status that `glCheckFramebufferStatus` returns, and why.
pub struct IncompleteFramebuffer {
    pub status: u32,
    pub reason: String,
}

macro_rules! require {
    ($condition:expr, $status:ident, $($reason:tt)+) => {
        if !$condition {
            return Err(IncompleteFramebuffer { status: gl::$status, reason: format!($($reason)+) });
        }
    };
}

impl Attached {
    /// `None` if the level, layer or storage does not exist.
    pub(super) fn images(&self) -> Option<AttachedImages> {
        let (texture, level, layer) = match self {
            Self::Renderbuffer(renderbuffer) => return renderbuffer.borrow().image.clone().map(AttachedImages::one),
            Self::Texture { texture, level, layer } => (texture.borrow(), *level, *layer),
        };
        match layer {
            Layer::All => Some(AttachedImages(texture.faces(level)?.cloned().collect())),
            Layer::One(face) if texture.target == TextureTarget::Cube => {
                texture.image(level, face).cloned().map(AttachedImages::one)
            }
            Layer::One(layer) => texture
                .image(level, 0)
                .filter(|image| layer < image.extent.depth)
                .map(|image| AttachedImages::one(image.layers(layer, 1))),
        }
    }

    /// The texture's target, if all its layers are attached.
    fn layered_target(&self) -> Option<TextureTarget> {
        match self {
            Self::Texture { texture, layer: Layer::All, .. } => Some(texture.borrow().target),
            _ => None,
        }
    }

    /// Section 9.4.1.
    fn complete_images(&self, api: Api, point: AttachmentPoint) -> Result<AttachedImages, IncompleteFramebuffer> {
        let images = self.images().filter(|images| !images.extent.is_empty()).ok_or_else(|| IncompleteFramebuffer {
            status: gl::FRAMEBUFFER_INCOMPLETE_ATTACHMENT,
            reason: format!("the image at {point} has no storage, is empty, or lacks the layer"),
        })?;
        let format = &images.format;
        let suits = match point {
            AttachmentPoint::Color(_) => format.is_color(),
            AttachmentPoint::Stencil => format.has(Channel::Stencil),
            _ => format.has(Channel::Depth),
        };
        require!(
            suits && api.is(format.render),
            FRAMEBUFFER_INCOMPLETE_ATTACHMENT,
            "{api} cannot render to {format} at {point}"
        );
        require!(
            !format.is_only_sampled_as(api, images.requested),
            FRAMEBUFFER_INCOMPLETE_ATTACHMENT,
            "{api} renders to {format} at {point} only if it is asked for by that name, not as {}",
            gl::EnumName(images.requested)
        );
        // GL 3.3 lets a renderbuffer have this format, but one of its channels cannot be written without the others.
        require!(format.gl != gl::RGB9_E5, FRAMEBUFFER_UNSUPPORTED, "{format} at {point} cannot be rendered to");
        // ES 3.0 section 4.4.4.1 has a rule on levels that GL 3.3 lacks.
        if let (Api::Es3, Self::Texture { texture, level, .. }) = (api, self) {
            let state = texture.borrow();
            let usable = state.immutable.is_some()
                || *level == state.level_limits().0
                || state.complete_mipmaps().is_ok_and(|levels| levels.contains(level));
            require!(
                usable,
                FRAMEBUFFER_INCOMPLETE_ATTACHMENT,
                "level {level} of {texture} is not part of a complete mipmap chain"
            );
        }
        Ok(images)
    }
}

impl Framebuffer {
    /// Section 9.4.2.
    fn targets(&self, api: Api, role: FramebufferUse) -> Result<FramebufferImages, IncompleteFramebuffer> {
        let points = (0..limits::COLOR_ATTACHMENTS).map(AttachmentPoint::Color);
        let points = points.chain([AttachmentPoint::Depth, AttachmentPoint::Stencil]);
        let mut targets = FramebufferImages { width: u32::MAX, height: u32::MAX, ..FramebufferImages::default() };
        let mut first = None;
        for (point, attached) in points.filter_map(|point| Some((point, self.attached(point)?))) {
            let images = attached.complete_images(api, point)?;
            let layered = attached.layered_target();
            let (other, like, other_layered) = *first.get_or_insert((point, images.shape, layered));
            require!(
                (images.samples, images.fixed_sample_locations) == (like.samples, like.fixed_sample_locations),
                FRAMEBUFFER_INCOMPLETE_MULTISAMPLE,
                "{point} has {} samples and {other} has {}, or only one has fixed sample locations",
                images.samples,
                like.samples
            );
            let is_color = matches!(point, AttachmentPoint::Color(_));
            require!(
                layered.is_some() == other_layered.is_some() && (!is_color || layered == other_layered),
                FRAMEBUFFER_INCOMPLETE_LAYER_TARGETS,
                "{point} and {other} are not layered alike"
            );
            require!(
                api != Api::Es2 || images.extent == like.extent,
                FRAMEBUFFER_INCOMPLETE_DIMENSIONS,
                "{point} is {} and {other} is {}, but ES 2.0 needs one size",
                images.extent,
                like.extent
            );
            targets.width = targets.width.min(images.extent.width);
            targets.height = targets.height.min(images.extent.height);
            targets.layers = layered.map(|_| targets.layers.unwrap_or(u32::MAX).min(images.layer_count()));
            targets.samples = images.samples;
            match point {
                AttachmentPoint::Color(index) => {
                    let buffer = ColorBuffer::attachment(index as u32);
                    if role == FramebufferUse::Read && self.read_buffer == buffer {
                        targets.read = Some(images.clone());
                    }
                    targets.colors.extend(
                        self.draw_buffers.iter().position(|drawn| *drawn == buffer).map(|index| (index, images)),
                    );
                }
                AttachmentPoint::Stencil => targets.stencil = Some(images),
                _ => targets.depth = Some(images),
            }
        }
        require!(first.is_some(), FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT, "nothing is attached");
        if let (Api::Es3, Some(depth), Some(stencil)) = (api, &targets.depth, &targets.stencil) {
            require!(depth.is_same_as(stencil), FRAMEBUFFER_UNSUPPORTED, "ES 3.0 needs depth and stencil in one image");
        }
        Ok(targets)
    }
}

impl Context {
    pub(super) fn try_targets(&self, framebuffer: &FramebufferIn) -> Result<FramebufferImages, IncompleteFramebuffer> {
        self.resolve(&framebuffer.object, framebuffer.role)
    }

    fn resolve(
        &self,
        framebuffer: &crate::Object<Framebuffer>,
        role: FramebufferUse,
    ) -> Result<FramebufferImages, IncompleteFramebuffer> {
        let state = framebuffer.borrow();
        match self.surface(role) {
            _ if framebuffer.name() != 0 => state.targets(self.api, role),
            Some(surface) => Ok(FramebufferImages::of_surface(surface, &state, role)),
            None => Err(IncompleteFramebuffer {
                status: gl::FRAMEBUFFER_UNDEFINED,
                reason: "the context is current without a surface; bind a framebuffer object".to_owned(),
            }),
        }
    }

    /// `glCheckFramebufferStatus`. The reason for a bad status goes to the log and the debug output.
    pub fn framebuffer_status(&self, framebuffer: &FramebufferIn) -> u32 {
        let Err(IncompleteFramebuffer { status, reason }) = self.try_targets(framebuffer) else {
            return gl::FRAMEBUFFER_COMPLETE;
        };
        self.warn(
            crate::debug::MessageType::Other,
            format!("{} is {}: {reason}", framebuffer.object, gl::EnumName(status)),
        );
        status
    }

    /// The images of a framebuffer, or `GL_INVALID_FRAMEBUFFER_OPERATION`.
    pub fn targets_of(
        &self,
        framebuffer: &crate::Object<Framebuffer>,
        role: FramebufferUse,
    ) -> Result<FramebufferImages> {
        self.resolve(framebuffer, role).map_err(|IncompleteFramebuffer { status, reason }| {
            gl_error!(InvalidFramebufferOperation, "{framebuffer} is {}: {reason}", gl::EnumName(status))
        })
    }

    pub fn draw_targets(&self) -> Result<FramebufferImages> {
        self.targets_of(&self.framebuffers.draw, FramebufferUse::Draw)
    }

    /// The pixels of `targets` that pass the scissor test, or none if conditional rendering fails.
    pub fn writable_area(&self, targets: &FramebufferImages) -> Rectangle {
        match self.enables.get(Capability::ScissorTest) {
            _ if !self.condition_passes() => Rectangle::default(),
            true => targets.area().intersect(self.output.scissor),
            false => targets.area(),
        }
    }

    /// Whether colours are encoded on their way into this image, and decoded on their way out.
    pub fn framebuffer_space(&self, image: &StoredImage) -> ColorSpace {
        if self.enables.get(Capability::FramebufferSrgb) { image.format.space } else { ColorSpace::Linear }
    }
}
