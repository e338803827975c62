//! Attaching images to a framebuffer object (GL 4.6 sections 9.2.7 and 9.2.8).

use super::object::{Attached, Framebuffer, FramebufferIn, Layer};
use crate::texture::{Part, TargetPart, TextureTarget};
use crate::transfer::Dimensions;
use crate::{Api, Context, ErrorCode, Result, bail, ensure, gl, limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AttachmentPoint {
    Color(usize),
    Depth,
    Stencil,
    DepthStencil,
}

impl AttachmentPoint {
    pub fn parse(api: Api, attachment: u32) -> Result<Self> {
        let (name, count) = (gl::EnumName(attachment), limits::COLOR_ATTACHMENTS);
        Ok(match attachment {
            gl::DEPTH_ATTACHMENT => Self::Depth,
            gl::STENCIL_ATTACHMENT => Self::Stencil,
            gl::COLOR_ATTACHMENT0 => Self::Color(0),
            gl::DEPTH_STENCIL_ATTACHMENT if api != Api::Es2 => Self::DepthStencil,
            gl::COLOR_ATTACHMENT1..=gl::COLOR_ATTACHMENT31 => {
                let index = (attachment - gl::COLOR_ATTACHMENT0) as usize;
                ensure!(
                    index < count,
                    InvalidOperation,
                    "attachment is {name}, but GL_MAX_COLOR_ATTACHMENTS is {count}"
                );
                Self::Color(index)
            }
            _ => bail!(
                InvalidEnum,
                "attachment is {name}, which is no attachment point of a framebuffer object in {api}"
            ),
        })
    }
}

impl std::fmt::Display for AttachmentPoint {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Color(index) => write!(f, "GL_COLOR_ATTACHMENT{index}"),
            Self::Depth => f.write_str("GL_DEPTH_ATTACHMENT"),
            Self::Stencil => f.write_str("GL_STENCIL_ATTACHMENT"),
            Self::DepthStencil => f.write_str("GL_DEPTH_STENCIL_ATTACHMENT"),
        }
    }
}

/// How each `glFramebufferTexture` call picks from a level.
#[derive(Clone, Copy, Debug)]
pub enum TextureSelection {
    Everything,
    Layer(i32),
    /// The 1D, 2D and 3D calls. Only the last has a layer other than 0.
    Target {
        dimensions: Dimensions,
        target: u32,
        layer: i32,
    },
}

impl Framebuffer {
    pub(super) fn attached(&self, point: AttachmentPoint) -> Option<&Attached> {
        match point {
            AttachmentPoint::Color(index) => self.colors[index].as_ref(),
            AttachmentPoint::Depth | AttachmentPoint::DepthStencil => self.depth.as_ref(),
            AttachmentPoint::Stencil => self.stencil.as_ref(),
        }
    }
}

impl Context {
    fn attach(
        &self,
        framebuffer: &FramebufferIn,
        attachment: u32,
        image: impl FnOnce() -> Result<Option<Attached>>,
    ) -> Result<()> {
        ensure!(
            !framebuffer.is_default(),
            InvalidOperation,
            "the default framebuffer takes no attachments; bind an object"
        );
        let (point, image) = (AttachmentPoint::parse(self.api, attachment)?, image()?);
        let mut framebuffer = framebuffer.object.borrow_mut();
        match point {
            AttachmentPoint::Color(index) => framebuffer.colors[index] = image,
            AttachmentPoint::Depth => framebuffer.depth = image,
            AttachmentPoint::Stencil => framebuffer.stencil = image,
            AttachmentPoint::DepthStencil => (framebuffer.depth, framebuffer.stencil) = (image.clone(), image),
        }
        Ok(())
    }

    pub fn attach_renderbuffer(
        &self,
        framebuffer: &FramebufferIn,
        attachment: u32,
        target: u32,
        name: u32,
    ) -> Result<()> {
        self.check_renderbuffer_target(target)?;
        self.attach(framebuffer, attachment, || {
            (name != 0).then(|| self.named_renderbuffer(name).map(Attached::Renderbuffer)).transpose()
        })
    }

    pub fn attach_texture(
        &self,
        framebuffer: &FramebufferIn,
        attachment: u32,
        name: u32,
        level: i32,
        selection: TextureSelection,
    ) -> Result<()> {
        self.attach(framebuffer, attachment, || {
            (name != 0).then(|| self.select_texture(name, level, selection)).transpose()
        })
    }

    fn select_texture(&self, name: u32, level: i32, selection: TextureSelection) -> Result<Attached> {
        let texture = self.shared.textures.borrow().find(name).map_err(|error| match selection {
            TextureSelection::Everything => error.with_code(ErrorCode::InvalidValue),
            _ => error,
        })?;
        let own = texture.borrow().target;
        ensure!(
            own != TextureTarget::Buffer,
            InvalidOperation,
            "{texture} is a buffer texture, which cannot be attached"
        );
        let one_layer = |layer: i32| {
            let count = own.largest_extent(0).depth;
            ensure!((layer as u32) < count, InvalidValue, "layer is {layer}, but {own} has layers 0 to {}", count - 1);
            Ok(Layer::One(layer as u32))
        };
        let layer = match selection {
            TextureSelection::Everything if own.is_layered() => Layer::All,
            TextureSelection::Everything => Layer::One(0),
            TextureSelection::Layer(layer) => {
                let has_layers = own.is_layered() && !(self.api.is_es() && own == TextureTarget::Cube);
                ensure!(has_layers, InvalidOperation, "{texture} is a {own}, which has no layers");
                one_layer(layer)?
            }
            TextureSelection::Target { dimensions, target, layer } => {
                let suits =
                    |at: TargetPart| at.dimensions() == dimensions && !at.is_whole_cube() && !at.target.is_array();
                let at = TargetPart::parse(self.api, target, |at| {
                    at.part != Part::Proxy && (suits(at) || !self.api.is_es())
                })?;
                ensure!(suits(at), InvalidOperation, "textarget is {at}, which this call does not take");
                ensure!(at.target == own, InvalidOperation, "textarget is {at}, but {texture} is a {own}");
                if let Part::Face(face) = at.part { Layer::One(face) } else { one_layer(layer)? }
            }
        };
        Ok(Attached::Texture { level: own.check_level(level)?, texture, layer })
    }
}
