//! `glGetTexLevelParameter` (GL 4.6 section 8.11.3).

use super::{ImageTarget, Part, TextureTarget};
use crate::image::ImageDesc;
use crate::object::name_of;
use crate::{Api, Context, Result, StateValue, bail, enums, gl, queries};
use tepui_texel::{Channel, Extent, Layout};

impl Context {
    pub fn texture_level_parameter(&self, image_target: &ImageTarget, level: i32, pname: u32) -> Result<StateValue> {
        let (target, texture) = (image_target.at.target, image_target.texture.borrow());
        let level = target.check_level(level)?;
        let texels = &texture.buffer;
        let shape = match image_target.at.part {
            Part::Proxy => self.textures.proxies.borrow().get(&(target, level)).copied(),
            Part::Face(face) => texture.image(level, face).map(|image| image.shape),
            Part::Whole if target == TextureTarget::Buffer => (texels.range.buffer.as_ref())
                .map(|_| ImageDesc::new(texels.format, Extent::new(texels.texel_count() as u32, 1, 1))),
            Part::Whole => texture.image(level, 0).map(|image| image.shape),
        };
        let [width, height, depth] = shape.map_or([0; 3], |shape| target.reorder(shape.extent.to_array()));
        let bits = |channel| shape.map_or(0, |shape| shape.format.bits(channel));
        let kind = |channel| shape.map_or(gl::NONE, |shape| shape.format.component_type(channel));
        let compressed = shape.filter(|shape| shape.format.is_compressed());
        let no_format = match () {
            // A proxy that does not fit has all its state zeroed (section 8.22).
            _ if image_target.at.part == Part::Proxy => 0,
            _ if target == TextureTarget::Buffer => texels.format.gl,
            _ if self.api == Api::Compatibility => 1,
            _ => gl::RGBA,
        };

        let found = queries!(self, pname, {
            TEXTURE_WIDTH => width,
            TEXTURE_HEIGHT => height,
            TEXTURE_DEPTH => if target == TextureTarget::Cube { depth.min(1) } else { depth },
            TEXTURE_BORDER in COMPAT => shape.map_or(0, |shape| shape.border),
            TEXTURE_INTERNAL_FORMAT => shape.map_or(no_format, |shape| shape.requested),
            TEXTURE_SAMPLES => shape.map_or(0, |shape| shape.samples),
            TEXTURE_FIXED_SAMPLE_LOCATIONS => shape.is_none_or(|shape| shape.fixed_sample_locations),
            TEXTURE_RED_SIZE => bits(Channel::Red),
            TEXTURE_GREEN_SIZE => bits(Channel::Green),
            TEXTURE_BLUE_SIZE => bits(Channel::Blue),
            TEXTURE_ALPHA_SIZE => bits(Channel::Alpha),
            TEXTURE_LUMINANCE_SIZE in COMPAT => bits(Channel::Luminance),
            TEXTURE_INTENSITY_SIZE in COMPAT => bits(Channel::Intensity),
            TEXTURE_DEPTH_SIZE => bits(Channel::Depth),
            TEXTURE_STENCIL_SIZE => bits(Channel::Stencil),
            TEXTURE_SHARED_SIZE => shape.map_or(0, |shape| shape.format.shared_exponent_bits()),
            TEXTURE_RED_TYPE => kind(Channel::Red),
            TEXTURE_GREEN_TYPE => kind(Channel::Green),
            TEXTURE_BLUE_TYPE => kind(Channel::Blue),
            TEXTURE_ALPHA_TYPE => kind(Channel::Alpha),
            TEXTURE_LUMINANCE_TYPE in COMPAT => kind(Channel::Luminance),
            TEXTURE_INTENSITY_TYPE in COMPAT => kind(Channel::Intensity),
            TEXTURE_DEPTH_TYPE => kind(Channel::Depth),
            TEXTURE_COMPRESSED => compressed.is_some(),
            TEXTURE_COMPRESSED_IMAGE_SIZE => match compressed {
                Some(shape) if image_target.at.part != Part::Proxy => {
                    Layout::tight(shape.format.storage, shape.extent).map_or(0, |layout| layout.span())
                }
                _ => bail!(InvalidOperation, "level {level} of {} has no compressed image", image_target.at),
            },
            TEXTURE_BUFFER_DATA_STORE_BINDING => name_of(&texels.range.buffer),
            TEXTURE_BUFFER_OFFSET => texels.range.offset,
            TEXTURE_BUFFER_SIZE => texels.range.size.unwrap_or(texels.bytes().len()),
        });
        found.ok_or_else(|| enums::unknown("pname", pname))
    }
}
