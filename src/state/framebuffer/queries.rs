//! Queries of a framebuffer and its attachments (GL 4.6 section 9.2.3).

use super::read::preferred_pair;
use super::{Attached, AttachmentPoint, FramebufferImages, FramebufferIn, FramebufferUse, Layer};
use crate::format::InternalFormat;
use crate::object::name_of;
use crate::texture::TextureTarget;
use crate::value::Queried;
use crate::{Api, Context, ErrorCode, Result, StateValue, bail, ensure, enums, gl, gl_error, limits, queries};
use tepui_texel::{Channel, ColorSpace, NumericType};

/// What lies at an attachment point.
struct AttachmentInfo {
    /// `None` for a surface's buffer.
    attached: Option<Attached>,
    format: Option<InternalFormat>,
    is_stencil: bool,
}

impl Context {
    fn find_attachment(&self, framebuffer: &FramebufferIn, attachment: u32) -> Result<Option<AttachmentInfo>> {
        if !framebuffer.is_default() {
            let (point, state) = (AttachmentPoint::parse(self.api, attachment)?, framebuffer.object.borrow());
            let one_image = point != AttachmentPoint::DepthStencil || state.depth == state.stencil;
            ensure!(one_image, InvalidOperation, "depth and stencil have different attachments; ask about each");
            return Ok(state.attached(point).map(|attached| AttachmentInfo {
                attached: Some(attached.clone()),
                format: attached.images().map(|images| images.format),
                is_stencil: point == AttachmentPoint::Stencil,
            }));
        }
        ensure!(self.api != Api::Es2, InvalidOperation, "ES 2.0 answers only for framebuffer objects");
        let buffers = self.surface(framebuffer.role).map(|surface| surface.buffers());
        let desktop = !self.api.is_es();
        let image = match attachment {
            gl::DEPTH => buffers.and_then(|all| all.depth_stencil).filter(|image| image.format.has(Channel::Depth)),
            gl::STENCIL => buffers.and_then(|all| all.depth_stencil).filter(|image| image.format.has(Channel::Stencil)),
            gl::BACK => buffers.map(|all| all.back.unwrap_or(all.front)),
            gl::BACK_LEFT if desktop => {
                let has_back = self.surface(framebuffer.role).is_some_and(|surface| surface.format.double_buffered);
                buffers.filter(|_| has_back).map(|all| all.front)
            }
            gl::FRONT | gl::FRONT_LEFT if desktop => buffers.map(|all| all.front),
            gl::FRONT_RIGHT | gl::BACK_RIGHT if desktop => None,
            _ => bail!(
                InvalidEnum,
                "attachment is {}, but the default framebuffer has GL_BACK, GL_DEPTH and GL_STENCIL",
                gl::EnumName(attachment)
            ),
        };
        Ok(image.map(|image| AttachmentInfo {
            attached: None,
            format: Some(image.format),
            is_stencil: attachment == gl::STENCIL,
        }))
    }

    pub fn attachment_parameter(&self, framebuffer: &FramebufferIn, attachment: u32, pname: u32) -> Result<StateValue> {
        let Some(found) = self.find_attachment(framebuffer, attachment)? else {
            let error = gl_error!(
                InvalidOperation,
                "nothing is attached at {}, so it has no {}",
                gl::EnumName(attachment),
                gl::EnumName(pname)
            );
            return match pname {
                gl::FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE => Ok(gl::NONE.into()),
                _ if self.api == Api::Es2 => Err(error.with_code(ErrorCode::InvalidEnum)),
                gl::FRAMEBUFFER_ATTACHMENT_OBJECT_NAME => Ok(0.into()),
                _ => Err(error),
            };
        };
        let combined = attachment == gl::DEPTH_STENCIL_ATTACHMENT && pname == gl::FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE;
        ensure!(!combined, InvalidOperation, "depth and stencil have no one component type; ask about each");
        let answer =
            self.object_parameter(found.attached.as_ref(), pname).or_else(|| self.format_parameter(&found, pname));
        answer.ok_or_else(|| enums::unknown("pname", pname))
    }

    fn object_parameter(&self, attached: Option<&Attached>, pname: u32) -> Queried {
        let (texture, level, layer) = match attached {
            None => return queries!(self, pname, { FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE => gl::FRAMEBUFFER_DEFAULT }),
            Some(Attached::Renderbuffer(renderbuffer)) => {
                return queries!(self, pname, {
                    FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE => gl::RENDERBUFFER,
                    FRAMEBUFFER_ATTACHMENT_OBJECT_NAME => renderbuffer.name(),
                });
            }
            Some(Attached::Texture { texture, level, layer }) => (texture, *level, *layer),
        };
        let (face, index) = match layer {
            Layer::One(face) if texture.borrow().target == TextureTarget::Cube => {
                (gl::TEXTURE_CUBE_MAP_POSITIVE_X + face, 0)
            }
            Layer::One(index) => (gl::NONE, index),
            Layer::All => (gl::NONE, 0),
        };
        queries!(self, pname, {
            FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE => gl::TEXTURE,
            FRAMEBUFFER_ATTACHMENT_OBJECT_NAME => texture.name(),
            FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL => level,
            FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE => face,
            FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER => index,
            FRAMEBUFFER_ATTACHMENT_LAYERED in DESKTOP => layer == Layer::All,
        })
    }

    fn format_parameter(&self, &AttachmentInfo { format, is_stencil, .. }: &AttachmentInfo, pname: u32) -> Queried {
        let bits = |channel| format.map_or(0, |format| format.framebuffer_bits(channel));
        let component_type = format.map_or(gl::NONE, |format| match () {
            _ if is_stencil && self.api == Api::Compatibility => gl::INDEX,
            _ if is_stencil => gl::UNSIGNED_INT,
            _ => format.component_type(format.base.list()[0]),
        });
        let srgb = format.is_some_and(|format| format.space == ColorSpace::Srgb);
        queries!(self, pname, {
            FRAMEBUFFER_ATTACHMENT_RED_SIZE in DESKTOP_ES3 => bits(Channel::Red),
            FRAMEBUFFER_ATTACHMENT_GREEN_SIZE in DESKTOP_ES3 => bits(Channel::Green),
            FRAMEBUFFER_ATTACHMENT_BLUE_SIZE in DESKTOP_ES3 => bits(Channel::Blue),
            FRAMEBUFFER_ATTACHMENT_ALPHA_SIZE in DESKTOP_ES3 => bits(Channel::Alpha),
            FRAMEBUFFER_ATTACHMENT_DEPTH_SIZE in DESKTOP_ES3 => bits(Channel::Depth),
            FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE in DESKTOP_ES3 => bits(Channel::Stencil),
            FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE => component_type,
            FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING in DESKTOP_ES3 => if srgb { gl::SRGB } else { gl::LINEAR },
        })
    }

    /// The state that depends on the framebuffer (table 23.73), which `glGet` and `glGetFramebufferParameteriv` share.
    pub fn framebuffer_parameter(&self, framebuffer: &FramebufferIn, pname: u32) -> Option<Result<StateValue>> {
        if let gl::IMPLEMENTATION_COLOR_READ_FORMAT | gl::IMPLEMENTATION_COLOR_READ_TYPE = pname {
            let targets = self
                .targets_of(&framebuffer.object, FramebufferUse::Read)
                .map_err(|error| error.with_code(ErrorCode::InvalidOperation));
            return Some(targets.and_then(|targets| {
                let (components, data_type) = preferred_pair(self.api, &targets.read_color()?.format);
                Ok(if pname == gl::IMPLEMENTATION_COLOR_READ_FORMAT { components.into() } else { data_type.into() })
            }));
        }
        let surface = self.surface(framebuffer.role).filter(|_| framebuffer.is_default());
        let samples = || self.targets_or_none(framebuffer).samples;
        let found = queries!(self, pname, {
            SAMPLES => samples(),
            SAMPLE_BUFFERS => samples() > 0,
            DOUBLEBUFFER in DESKTOP => surface.is_some_and(|surface| surface.format.double_buffered),
            STEREO in DESKTOP => false,
        });
        found.map(Ok)
    }

    fn targets_or_none(&self, framebuffer: &FramebufferIn) -> FramebufferImages {
        self.try_targets(framebuffer).unwrap_or_default()
    }

    /// Which of red, green, blue and alpha can be negative in draw buffer 0 (EXT_packed_float).
    fn signed_components(&self) -> [bool; 4] {
        let targets = self.draw_targets().unwrap_or_default();
        let format = targets.colors.iter().find(|(index, _)| *index == 0).map(|(_, images)| images.format);
        let signed = format.filter(|format| match format.kind() {
            NumericType::Float => format.gl != gl::R11F_G11F_B10F,
            kind => matches!(kind, NumericType::Snorm | NumericType::Sint),
        });
        [Channel::Red, Channel::Green, Channel::Blue, Channel::Alpha].map(|channel| {
            let stand_in = if channel == Channel::Alpha { channel } else { Channel::Luminance };
            signed.is_some_and(|format| [channel, stand_in, Channel::Intensity].iter().any(|&own| format.has(own)))
        })
    }

    /// The format that `GL_RED_BITS` and its kin describe: the first colour attachment, or depth, or stencil.
    fn drawn_format(&self, channel: Channel) -> Option<InternalFormat> {
        let framebuffer = self.framebuffer(FramebufferUse::Draw);
        let is_color = !matches!(channel, Channel::Depth | Channel::Stencil);
        if framebuffer.is_default() {
            let buffers = self.surface(FramebufferUse::Draw)?.buffers();
            return if is_color { Some(buffers.front.format) } else { buffers.depth_stencil.map(|image| image.format) };
        }
        let state = framebuffer.object.borrow();
        let first_drawn =
            state.draw_buffers.iter().find_map(|buffer| state.colors[buffer.attachment_index()?].as_ref());
        let attached = match channel {
            Channel::Depth => state.depth.as_ref(),
            Channel::Stencil => state.stencil.as_ref(),
            _ => first_drawn.or(state.colors.iter().flatten().next()),
        };
        attached?.images().map(|images| images.format)
    }
}

pub(crate) fn query(context: &Context, pname: u32) -> Queried {
    let bindings = &context.framebuffers;
    let draw_buffer = pname.wrapping_sub(gl::DRAW_BUFFER0) as usize;
    if draw_buffer < limits::DRAW_BUFFERS {
        return Some(bindings.draw.borrow().draw_buffers[draw_buffer].0.into());
    }
    let bits = |channel| context.drawn_format(channel).map_or(0, |format| format.framebuffer_bits(channel));
    let color_is = |test: &dyn Fn(InternalFormat) -> bool| context.drawn_format(Channel::Red).is_some_and(test);
    queries!(context, pname, {
        DRAW_FRAMEBUFFER_BINDING => bindings.draw.name(),
        READ_FRAMEBUFFER_BINDING => bindings.read.name(),
        RENDERBUFFER_BINDING => name_of(&bindings.renderbuffer),
        DRAW_BUFFER in DESKTOP => bindings.draw.borrow().draw_buffers[0].0,
        READ_BUFFER in DESKTOP_ES3 => bindings.read.borrow().read_buffer.0,
        RED_BITS in COMPAT_ES => bits(Channel::Red),
        GREEN_BITS in COMPAT_ES => bits(Channel::Green),
        BLUE_BITS in COMPAT_ES => bits(Channel::Blue),
        ALPHA_BITS in COMPAT_ES => bits(Channel::Alpha),
        DEPTH_BITS in COMPAT_ES => bits(Channel::Depth),
        STENCIL_BITS in COMPAT_ES => bits(Channel::Stencil),
        RGBA_FLOAT_MODE_ARB in DESKTOP => color_is(&|format| format.kind() == NumericType::Float),
        RGBA_INTEGER_MODE_EXT in DESKTOP => context.draw_targets().is_ok_and(|targets| {
            targets.colors.iter().any(|(_, images)| images.format.is_integer_color())
        }),
        FRAMEBUFFER_SRGB_CAPABLE_EXT in DESKTOP => color_is(&|format| format.space == ColorSpace::Srgb),
        RGBA_SIGNED_COMPONENTS_EXT in DESKTOP => context.signed_components(),
    })
}
