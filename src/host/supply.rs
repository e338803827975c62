//! Uploads in a format that we supply: the blocks go into the mirror, and their decoded texels to the host.

use tepui_state::format::{ClientFormat, FORMATS, InternalFormat};
use tepui_state::texture::{Part, Span};
use tepui_state::transfer::Dimensions;
use tepui_state::{ErrorCode, GlEnum, Result, gl, gl_error};
use tepui_texel::{Channels, Conversion, Encoding, Image, Offset, PixelFormat};

use super::context::HostContext;
use super::driver::{TextureAddress, TransferDirection};
use super::mirror::Mirrored;
use super::upload::{HostPixels, Upload, UploadKind};

/// A plain format, as the host is told of it.
#[derive(Clone, Copy)]
struct Plain {
    pixel: PixelFormat,
    internal_format: u32,
    format: u32,
    data_type: u32,
}

impl HostContext {
    /// The smallest plain format that holds every decoded value.
    fn plain_format(&self, compressed: &InternalFormat) -> Option<Plain> {
        // Three channels are stored as four, whose alpha decodes as one.
        let channels = if compressed.base == Channels::Rgb { Channels::Rgba } else { compressed.base };
        let has_16_bits = !self.driver.api.is_es() || self.driver.has("GL_EXT_texture_norm16");
        let encoding = match compressed.texel().encoding {
            Encoding::Unorm16 | Encoding::Snorm16 if !has_16_bits => Encoding::Half,
            encoding => encoding,
        };
        let pixel = PixelFormat::new(channels, encoding);
        let is_alike =
            |row: &&InternalFormat| (row.storage, row.base, row.space) == (pixel.into(), channels, compressed.space);
        let stored = FORMATS.iter().filter(is_alike).find(|row| PLAIN_NAMES.contains(&row.gl))?;
        let client = ClientFormat::describing(tepui_state::Api::Core, pixel)?;
        Some(Plain {
            pixel,
            internal_format: stored.gl,
            format: client.components.to_gl(),
            data_type: client.data_type.to_gl(),
        })
    }

    pub fn supply(&self, upload: &Upload, mirrored: &Mirrored, data: &HostPixels) -> Result<()> {
        let (level, old) = (upload.level(), mirrored.image(upload.level()));
        self.with_rules(TransferDirection::Unpack, |rules| upload.apply(rules, &mirrored.site, data))?;
        let outcome = self.pass_decoded(upload, mirrored, data);
        match (&outcome, upload.action) {
            (Ok(()), _) => mirrored.keep(),
            (Err(_), UploadKind::Image(..)) if mirrored.site.at.part != Part::Proxy => {
                mirrored.site.texture.borrow_mut().put_image(level as u32, mirrored.face(), old);
            }
            (Err(_), UploadKind::Storage { .. }) => mirrored.forget(),
            (Err(_), _) => {}
        }
        outcome
    }

    fn pass_decoded(&self, upload: &Upload, mirrored: &Mirrored, data: &HostPixels) -> Result<()> {
        use tepui_state::transfer::ClientSource;
        let stored = || mirrored.image(upload.level()).map(|image| image.format);
        let format = upload.new_format().and_then(InternalFormat::find).copied().or_else(stored);
        let plain = format.and_then(|format| self.plain_format(&format));
        let plain =
            plain.ok_or_else(|| gl_error!(InvalidEnum, "the host has no plain format to decode this one to"))?;
        let span = match upload.action {
            UploadKind::Storage { .. } => None,
            UploadKind::Image(..) if mirrored.site.at.part == Part::Proxy => None,
            UploadKind::Image(request, _) => Some(Span { offset: [0; 3], size: request.size }),
            UploadKind::SubImage { .. } if data.address() == 0 => return Ok(()),
            UploadKind::SubImage { span, .. } => Some(span),
        };
        let texels = span.map(|span| decode(mirrored, upload.level() as u32, span, plain.pixel)).transpose()?;
        let pixels = texels.as_ref().map_or(std::ptr::null(), |texels| texels.bytes().as_ptr());
        // SAFETY: the texels are those of the upload's size, tight, which is how the host is set to read them.
        self.with_tight_unpacking(|| unsafe { self.call_host(upload, plain, pixels.cast()) });
        let Some(code) = self.driver.take_error() else { return Ok(()) };
        let refusal =
            gl_error!(InvalidOperation, "the host refused the image as {}", gl::EnumName(plain.internal_format));
        let refusal = refusal.with_code(ErrorCode::from_gl(code).unwrap_or(ErrorCode::InvalidOperation));
        Err(self
            .find_mistake(upload, mirrored.site.at)
            .filter(|mistake| mistake.code() == refusal.code())
            .unwrap_or(refusal))
    }

    /// Leaves the program's buffer binding and modes as it found them.
    fn with_tight_unpacking(&self, action: impl FnOnce()) {
        let (table, buffer) = (self.driver.gl, self.driver.integer(gl::PIXEL_UNPACK_BUFFER_BINDING));
        let tight = |name| u32::from(name == gl::UNPACK_ALIGNMENT);
        let mut modes = self.driver.pixel_modes(TransferDirection::Unpack);
        modes.retain(|&(name, value)| value != tight(name));
        // SAFETY: these commands take no pointer.
        unsafe {
            table.glBindBuffer(gl::PIXEL_UNPACK_BUFFER, 0);
            modes.iter().for_each(|&(name, _)| table.glPixelStorei(name, tight(name) as i32));
            action();
            modes.iter().for_each(|&(name, value)| table.glPixelStorei(name, value as i32));
            table.glBindBuffer(gl::PIXEL_UNPACK_BUFFER, buffer);
        }
    }

    /// The plain counterpart of the program's call. No format that we supply has images of one dimension.
    ///
    /// # Safety
    /// `pixels` is null or holds the upload's texels.
    unsafe fn call_host(&self, upload: &Upload, plain: Plain, pixels: *const std::ffi::c_void) {
        use {Dimensions::Three, TextureAddress::*};
        let Plain { internal_format, format, data_type, .. } = plain;
        let (table, level, [width, height, depth]) = (self.driver.gl, upload.level(), upload.size());
        let internal = internal_format as i32;
        // SAFETY: the caller's promise.
        unsafe {
            match (upload.action, upload.address, upload.dimensions) {
                (UploadKind::Image(..), Target(target) | Name(target), Three) => {
                    table.glTexImage3D(target, level, internal, width, height, depth, 0, format, data_type, pixels);
                }
                (UploadKind::Image(..), Target(target) | Name(target), _) => {
                    table.glTexImage2D(target, level, internal, width, height, 0, format, data_type, pixels);
                }
                (UploadKind::SubImage { span: Span { offset: [x, y, z], .. }, .. }, address, dimensions) => {
                    match (address, dimensions) {
                        (Target(target), Three) => table
                            .glTexSubImage3D(target, level, x, y, z, width, height, depth, format, data_type, pixels),
                        (Name(name), Three) => table
                            .glTextureSubImage3D(name, level, x, y, z, width, height, depth, format, data_type, pixels),
                        (Target(target), _) => {
                            table.glTexSubImage2D(target, level, x, y, width, height, format, data_type, pixels)
                        }
                        (Name(name), _) => {
                            table.glTextureSubImage2D(name, level, x, y, width, height, format, data_type, pixels)
                        }
                    }
                }
                (UploadKind::Storage { levels, .. }, address, dimensions) => match (address, dimensions) {
                    (Target(target), Three) => {
                        table.glTexStorage3D(target, levels, internal_format, width, height, depth)
                    }
                    (Name(name), Three) => {
                        table.glTextureStorage3D(name, levels, internal_format, width, height, depth)
                    }
                    (Target(target), _) => table.glTexStorage2D(target, levels, internal_format, width, height),
                    (Name(name), _) => table.glTextureStorage2D(name, levels, internal_format, width, height),
                },
            }
        }
    }
}

const PLAIN_NAMES: [u32; 9] =
    [gl::RGBA8, gl::SRGB8_ALPHA8, gl::RGBA16F, gl::R16, gl::RG16, gl::R16_SNORM, gl::RG16_SNORM, gl::R16F, gl::RG16F];

/// The texels of a region that the rules have accepted.
fn decode(mirrored: &Mirrored, level: u32, span: Span, format: PixelFormat) -> Result<Image> {
    let ([x, y, z], extent) = (span.offset.map(|offset| offset as u32), span.extent()?);
    let mut texels = Image::new(format, extent)?;
    let texture = mirrored.site.texture.borrow();
    let mut convert = |face, offset, first, count| {
        if let Some(image) = texture.image(level, face).filter(|_| !extent.is_empty()) {
            let part = texels.view_mut().slices(first, count);
            tepui_texel::convert(image.read().view(), offset, part, &Conversion::default());
        }
    };
    match mirrored.site.at.is_whole_cube() {
        true => (0..extent.depth).for_each(|slice| convert(z + slice, Offset::new(x, y, 0), slice, 1)),
        false => convert(mirrored.face(), Offset::new(x, y, z), 0, extent.depth),
    }
    Ok(texels)
}
