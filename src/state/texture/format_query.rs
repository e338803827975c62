//! `glGetInternalformativ`, answered from the format table (ARB_internalformat_query2, and ES 3.0 section 6.1.15).

use super::define::ImageSize;
use super::mipmap::can_be_averaged;
use super::{CUBE_FACES, TextureTarget};
use crate::format::{Choice, ClientFormat, Compressible, InternalFormat};
use crate::framebuffer::sample_count;
use crate::image::ImageDesc;
use crate::value::Queried;
use crate::{Api, Context, GlEnum, Result, StateValue, ensure, enums, gl, limits, queries};
use tepui_texel::{Channel, ColorSpace, Extent};

/// A format in a target that takes it.
#[derive(Clone, Copy)]
struct Resource {
    /// `None` for a renderbuffer.
    target: Option<TextureTarget>,
    format: &'static InternalFormat,
}

impl Resource {
    fn find(api: Api, target: Option<TextureTarget>, name: u32) -> Option<Self> {
        let format = match target.filter(|target| !target.is_multisample()) {
            None => Choice::for_rendering(api, name)?.format,
            Some(TextureTarget::Buffer) => InternalFormat::for_buffers(api, name).ok()?,
            Some(target) => {
                let image = ImageSize { target, level: 0, size: Extent::default(), border: 0 };
                let format = Choice::for_texture(api, name, image.compressible())?.format;
                image.check_format(api, format).ok().map(|()| format)?
            }
        };
        Some(Self { target, format })
    }

    fn target_is(self, test: impl FnOnce(TextureTarget) -> bool) -> bool {
        self.target.is_some_and(test)
    }

    fn is_attachable(self, api: Api) -> bool {
        api.is(self.format.render) && self.format.gl != gl::RGB9_E5 && self.target != Some(TextureTarget::Buffer)
    }

    fn samples(self, api: Api) -> Option<u32> {
        sample_count(api, self.format, 1).ok().filter(|_| self.target.is_none_or(TextureTarget::is_multisample))
    }

    /// Along the axes of the calls, with 0 for those that the target lacks.
    fn largest_size(self) -> [u32; 3] {
        match self.target.unwrap_or(TextureTarget::D2) {
            TextureTarget::Buffer => [limits::TEXTURE_BUFFER_TEXELS as u32, 0, 0],
            target => {
                let mut size = target.reorder(target.largest_extent(0).to_array());
                size[target.dimensions() as usize..].fill(0);
                size
            }
        }
    }

    fn combined_dimensions(self, api: Api) -> i64 {
        // By the extension's issue 5, an array of cube maps counts six times too.
        let faces = if self.target_is(TextureTarget::is_cube) { CUBE_FACES } else { 1 };
        let samples = self.target.and(self.samples(api)).unwrap_or(1);
        self.largest_size().into_iter().chain([faces, samples]).map(|size| i64::from(size.max(1))).product()
    }
}

impl Context {
    pub fn internal_format_parameter(&self, target: u32, name: u32, pname: u32) -> Result<StateValue> {
        let api = self.api;
        if api.is_es() {
            let (target, format) = (gl::EnumName(target), gl::EnumName(name));
            ensure!(target.0 == gl::RENDERBUFFER, InvalidEnum, "target is {target}, which is never multisample");
            let renderable = Choice::for_rendering(api, name).is_some();
            ensure!(renderable, InvalidEnum, "internalformat is {format}, which {api} cannot render to");
        }
        let target = (target != gl::RENDERBUFFER).then(|| api.parse("target", target)).transpose()?;
        let resource = Resource::find(api, target, name);
        let samples = resource.and_then(|it| it.samples(api)).into_iter();
        let of_desktop = || {
            let found = self.format_property(name, pname).or_else(|| self.resource_property(resource, pname));
            found.or_else(|| self.resource_support(resource, pname)).filter(|_| !api.is_es())
        };
        let found = queries!(self, pname, {
            SAMPLES => StateValue::from_iter(samples),
            NUM_SAMPLE_COUNTS => samples.count(),
        });
        found.or_else(of_desktop).ok_or_else(|| enums::unknown("pname", pname))
    }

    /// What does not depend on the target.
    fn format_property(&self, name: u32, pname: u32) -> Queried {
        let choice = Choice::for_texture(self.api, name, Compressible::Yes);
        let is = |test: &dyn Fn(&InternalFormat) -> bool| choice.is_some_and(|choice| test(choice.format));
        let renderable = Choice::for_rendering(self.api, name).is_some();
        queries!(self, pname, {
            INTERNALFORMAT_SUPPORTED => choice.is_some(),
            INTERNALFORMAT_PREFERRED => choice.map_or(gl::NONE, |_| name),
            COLOR_COMPONENTS => is(&InternalFormat::is_color),
            DEPTH_COMPONENTS => is(&|format| format.has(Channel::Depth)),
            STENCIL_COMPONENTS => is(&|format| format.has(Channel::Stencil)),
            COLOR_RENDERABLE => renderable && is(&InternalFormat::is_color),
            DEPTH_RENDERABLE => renderable && is(&|format| format.has(Channel::Depth)),
            STENCIL_RENDERABLE => renderable && is(&|format| format.has(Channel::Stencil)),
        })
    }

    /// Sizes, types and names. Each is 0, which is also `GL_NONE` and `GL_FALSE`, where it does not apply.
    fn resource_property(&self, resource: Option<Resource>, pname: u32) -> Queried {
        let api = self.api;
        let value = |of: &dyn Fn(Resource) -> u32| resource.map_or(0, of);
        let format_if = |test: &dyn Fn(Resource) -> bool| resource.filter(|it| test(*it)).map(|it| it.format);
        let bits = |channel| value(&|it| it.format.bits(channel));
        let kind = |channel| value(&|it| it.format.component_type(channel));
        let pair = |format: Option<&InternalFormat>| {
            let pair = format.map(|format| ClientFormat::best_for(api, format));
            pair.map_or((gl::NONE, gl::NONE), |(components, data_type)| (components.to_gl(), data_type.to_gl()))
        };
        let read = || pair(format_if(&|it| it.is_attachable(api)));
        let read_back = || pair(format_if(&|it| it.target_is(TextureTarget::takes_pixels)));
        let upload = || pair(format_if(&|it| it.target_is(TextureTarget::takes_pixels) && it.format.takes_pixels(api)));
        let blocks = format_if(&|it| it.format.is_compressed()).map(|format| format.storage);
        let viewed = format_if(&|it| it.target_is(|target| target != TextureTarget::Buffer));
        queries!(self, pname, {
            INTERNALFORMAT_RED_SIZE => bits(Channel::Red),
            INTERNALFORMAT_GREEN_SIZE => bits(Channel::Green),
            INTERNALFORMAT_BLUE_SIZE => bits(Channel::Blue),
            INTERNALFORMAT_ALPHA_SIZE => bits(Channel::Alpha),
            INTERNALFORMAT_DEPTH_SIZE => bits(Channel::Depth),
            INTERNALFORMAT_STENCIL_SIZE => bits(Channel::Stencil),
            INTERNALFORMAT_SHARED_SIZE => value(&|it| it.format.shared_exponent_bits()),
            INTERNALFORMAT_RED_TYPE => kind(Channel::Red),
            INTERNALFORMAT_GREEN_TYPE => kind(Channel::Green),
            INTERNALFORMAT_BLUE_TYPE => kind(Channel::Blue),
            INTERNALFORMAT_ALPHA_TYPE => kind(Channel::Alpha),
            INTERNALFORMAT_DEPTH_TYPE => kind(Channel::Depth),
            INTERNALFORMAT_STENCIL_TYPE => kind(Channel::Stencil),
            MAX_WIDTH => value(&|it| it.largest_size()[0]),
            MAX_HEIGHT => value(&|it| it.largest_size()[1]),
            MAX_DEPTH => value(&|it| it.largest_size()[2]),
            MAX_LAYERS => format_if(&|it| it.target_is(TextureTarget::is_array)).map_or(0, |_| limits::ARRAY_LAYERS),
            MAX_COMBINED_DIMENSIONS => resource.map_or(0, |it| it.combined_dimensions(api)),
            READ_PIXELS_FORMAT => read().0,
            READ_PIXELS_TYPE => read().1,
            TEXTURE_IMAGE_FORMAT => upload().0,
            TEXTURE_IMAGE_TYPE => upload().1,
            GET_TEXTURE_IMAGE_FORMAT => read_back().0,
            GET_TEXTURE_IMAGE_TYPE => read_back().1,
            MIPMAP => resource.is_some_and(|it| it.target_is(TextureTarget::has_mipmaps)),
            COLOR_ENCODING => format_if(&|it| it.format.is_color()).map_or(gl::NONE, |format| match format.space {
                ColorSpace::Linear => gl::LINEAR,
                ColorSpace::Srgb => gl::SRGB,
            }),
            TEXTURE_COMPRESSED => blocks.is_some(),
            TEXTURE_COMPRESSED_BLOCK_WIDTH => blocks.map_or(0, |blocks| blocks.footprint().width),
            TEXTURE_COMPRESSED_BLOCK_HEIGHT => blocks.map_or(0, |blocks| blocks.footprint().height),
            TEXTURE_COMPRESSED_BLOCK_SIZE => blocks.map_or(0, |blocks| blocks.block_bytes()),
            VIEW_COMPATIBILITY_CLASS => viewed.and_then(InternalFormat::view_class_name).unwrap_or(gl::NONE),
            // Image units are no part of GL 3.3.
            IMAGE_TEXEL_SIZE | IMAGE_COMPATIBILITY_CLASS | IMAGE_FORMAT_COMPATIBILITY_TYPE => gl::NONE,
            IMAGE_PIXEL_FORMAT | IMAGE_PIXEL_TYPE => gl::NONE,
        })
    }

    /// Whether an operation works on the resource. None has a caveat.
    fn resource_support(&self, resource: Option<Resource>, pname: u32) -> Queried {
        use TextureTarget::Buffer;
        let api = self.api;
        let support = |test: &dyn Fn(Resource) -> bool| resource.filter(|it| test(*it)).map_or(0, |_| gl::FULL_SUPPORT);
        let in_texture = |test: &dyn Fn(TextureTarget, &InternalFormat) -> bool| {
            support(&|it| it.target_is(|target| test(target, it.format)))
        };
        let mipmaps = |target: TextureTarget, format: &InternalFormat| {
            let image = ImageDesc::new(format, Extent::default());
            target.has_mipmaps() && format.takes_pixels(api) && can_be_averaged(api, &image)
        };
        let is_srgb = |format: &InternalFormat| format.space == ColorSpace::Srgb;
        queries!(self, pname, {
            FRAMEBUFFER_RENDERABLE | READ_PIXELS => support(&|it| it.is_attachable(api)),
            FRAMEBUFFER_RENDERABLE_LAYERED => support(&|it| it.is_attachable(api) && it.target_is(|it| it.is_layered())),
            FRAMEBUFFER_BLEND => {
                support(&|it| it.is_attachable(api) && it.format.is_color() && !it.format.is_integer_color())
            },
            MANUAL_GENERATE_MIPMAP => in_texture(&mipmaps),
            AUTO_GENERATE_MIPMAP => in_texture(&|target, format| api == Api::Compatibility && mipmaps(target, format)),
            SRGB_READ => support(&|it| is_srgb(it.format)),
            SRGB_WRITE => support(&|it| is_srgb(it.format) && it.is_attachable(api)),
            SRGB_DECODE_ARB => in_texture(&|target, format| target.takes_pixels() && is_srgb(format)),
            FILTER => in_texture(&|target, format| target.takes_pixels() && !format.kind().is_integer()),
            VERTEX_TEXTURE | GEOMETRY_TEXTURE | FRAGMENT_TEXTURE => in_texture(&|_, _| true),
            TEXTURE_SHADOW => {
                in_texture(&|target, format| target.takes_pixels() && format.has(Channel::Depth))
            },
            // A draw samples its own attachments as they were before it.
            SIMULTANEOUS_TEXTURE_AND_DEPTH_TEST | SIMULTANEOUS_TEXTURE_AND_DEPTH_WRITE => {
                in_texture(&|_, format| format.has(Channel::Depth))
            },
            SIMULTANEOUS_TEXTURE_AND_STENCIL_TEST | SIMULTANEOUS_TEXTURE_AND_STENCIL_WRITE => {
                in_texture(&|_, format| format.has(Channel::Stencil))
            },
            CLEAR_BUFFER => in_texture(&|target, _| target == Buffer),
            CLEAR_TEXTURE => in_texture(&|target, format| target != Buffer && !format.is_compressed()),
            TEXTURE_VIEW => in_texture(&|target, _| target != Buffer),
            // These are no part of GL 3.3.
            TESS_CONTROL_TEXTURE | TESS_EVALUATION_TEXTURE | COMPUTE_TEXTURE => gl::NONE,
            TEXTURE_GATHER | TEXTURE_GATHER_SHADOW => gl::NONE,
            SHADER_IMAGE_LOAD | SHADER_IMAGE_STORE | SHADER_IMAGE_ATOMIC => gl::NONE,
        })
    }
}
