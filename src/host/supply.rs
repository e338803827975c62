//! Uploads in a format that we supply: the blocks go into the mirror, and their decoded texels to the host.

use tepui_dispatch::Command;
use tepui_state::format::InternalFormat;
use tepui_state::texture::{Part, Span, TargetPart};
use tepui_state::{GlEnum, Result, bail, gl, gl_error};
use tepui_texel::{Extent, Offset, Region};

use super::context::HostContext;
use super::driver::{PixelModes, TextureAddress};
use super::mirror::{Mirrored, Snapshot};
use super::plain::PlainFormat;
use super::send::Sending;
use super::upload::{HostPixels, PixelLayout, Upload, UploadKind};

/// A span that the rules have accepted, with a cube map's faces as layers.
pub fn region_of(at: TargetPart, span: Span) -> Region {
    let [x, y, z] = span.offset.map(|offset| offset as u32);
    Region::new(Offset::new(x, y, z + at.face()), span.size.map(|size| size as u32).into())
}

impl HostContext {
    /// Whether the call names a format that we supply.
    pub fn names_supplied(&self, upload: &Upload) -> bool {
        let of_blocks =
            if let Some(PixelLayout::Blocks { format, .. }) = upload.pixels() { Some(format) } else { None };
        upload.new_format().or(of_blocks).is_some_and(|format| self.supplied.has(format))
    }

    /// Our copy of the texture, if the upload is ours to make.
    pub fn supplied_texture(&self, upload: &Upload, at: TargetPart) -> Option<Mirrored<'_>> {
        match upload.new_format() {
            Some(format) => self.supplied.has(format).then(|| self.mirrored(upload.address, at)),
            None => self.supplied_level(upload.address, upload.level()),
        }
    }

    /// No list is open.
    pub fn supply(&self, upload: &Upload, mirrored: &Mirrored, data: &HostPixels, modes: &PixelModes) -> Result<()> {
        let before = upload.new_format().map(|_| Snapshot::of(&mirrored.texture().borrow()));
        self.with_modes(modes, |rules| upload.apply(rules, &mirrored.image_target, data))?;
        let send = || self.send_upload(upload, mirrored);
        let outcome = match upload.pixels() {
            Some(PixelLayout::Blocks { .. }) => self.driver.without_pixel_transfer(send),
            _ => send(),
        };
        let Err(refusal) = outcome else {
            mirrored.keep();
            return Ok(());
        };
        if let Some(before) = before {
            before.restore(&mut mirrored.texture().borrow_mut());
        }
        Err(self.find_mistake(upload, mirrored.at()).filter(|it| it.code() == refusal.code()).unwrap_or(refusal))
    }

    fn send_upload(&self, upload: &Upload, mirrored: &Mirrored) -> Result<()> {
        let (driver, at, texture) = (&self.driver, mirrored.at(), mirrored.texture());
        let format = || {
            let format = upload.new_format().and_then(InternalFormat::find);
            format.ok_or_else(|| gl_error!(InvalidEnum, "the format is not one that Tepui supplies"))
        };
        match (upload.action, upload.address.target().filter(|_| at.part == Part::Proxy)) {
            (UploadKind::SubImage { level, span, .. }, _) => {
                driver.send_change(mirrored, level as u32, region_of(at, span))
            }
            (UploadKind::Storage { levels, request }, Some(proxy)) => {
                driver.allocate(proxy, upload.dimensions, levels, format()?, request.size)
            }
            (UploadKind::Storage { levels, request }, None) => driver.with_texture(at.target, texture.name(), || {
                let target = at.target.to_gl();
                driver.allocate(target, upload.dimensions, levels, format()?, request.size)
            }),
            (UploadKind::Image(request, _), Some(proxy)) => {
                let region = Region::whole(Extent::from(request.size.map(|size| size as u32)));
                let plain = PlainFormat::new(driver, format()?);
                driver.send_texels((proxy, upload.dimensions, request.level), Sending::Define, plain, region, None)
            }
            (UploadKind::Image(..), None) => upload
                .levels()
                .try_for_each(|level| driver.send_image(texture, level, at.face(), Sending::Define, None)),
        }
    }

    /// Makes an upload that names a supplied format, from pixels that we hold. No list is open.
    pub fn supply_held(&self, upload: &Upload, pixels: Option<&[u8]>, modes: &PixelModes) -> Result<()> {
        let Some(at) = self.image_target(upload.address).filter(|at| upload.accepts(*at)) else {
            return Err(self.find_target_mistake(upload).unwrap_or_else(|| gl_error!(InvalidEnum, "bad target")));
        };
        let Some(mirrored) = self.supplied_texture(upload, at) else {
            self.find_mistake(upload, at).map_or(Ok(()), Err)?;
            bail!(InvalidOperation, "level {} does not have the format of these blocks", upload.level());
        };
        // SAFETY: the pixels were copied for this upload and these modes.
        let data = pixels.map_or(HostPixels::NULL, |pixels| unsafe { HostPixels::new(pixels.as_ptr()) });
        self.supply(upload, &mirrored, &data, modes)
    }

    pub fn replay_upload(&self, upload: &Upload, pixels: Option<&[u8]>, modes: &PixelModes) {
        self.set_errors_aside("glCallList");
        self.report(upload.command, self.supply_held(upload, pixels, modes));
    }

    /// With an encoder, the new levels are blocks like the first. Without one the host filters the texels, and the new
    /// levels are its own.
    pub fn generate_mipmap(&self, command: Command, address: TextureAddress, forward: &dyn Fn()) {
        if self.shared.mirror.is_empty() {
            return forward();
        }
        self.set_errors_aside(command.name());
        let Some(at) = self.image_target(address).filter(|at| at.part == Part::Whole) else { return forward() };
        let mirrored = self.mirrored(address, at);
        let [base, max] =
            [gl::TEXTURE_BASE_LEVEL, gl::TEXTURE_MAX_LEVEL].map(|it| self.driver.texture_parameter(address, it));
        let (base, max, sending) = {
            let mut texture = mirrored.texture().borrow_mut();
            (texture.parameters.base_level, texture.parameters.max_level) = (base, max);
            let (base, max) = texture.level_limits();
            (base, max, if texture.immutable.is_some() { Sending::Update } else { Sending::Define })
        };
        let first_face =
            if at.is_whole_cube() { address.with_target(gl::TEXTURE_CUBE_MAP_POSITIVE_X) } else { address };
        let Some(image) = self.supplied_level(first_face, base as i32).and_then(|it| it.image(base as i32)) else {
            return forward();
        };
        let levels = base + 1..=max.min(base + at.target.chain_length(image.extent) - 1);
        let mut places = levels.flat_map(|level| (0..at.target.faces()).map(move |face| (level, face)));
        if self.with_modes(&Vec::new(), |rules| rules.generate_mipmap(&mirrored.image_target)).is_err() {
            forward();
            if sending == Sending::Define {
                places.for_each(|(level, face)| mirrored.texture().borrow_mut().put_image(level, face, None));
            }
            return;
        }
        let send = |(level, face): (u32, u32)| {
            let extent = mirrored.texture().borrow().image(level, face).map(|image| image.extent);
            match (sending, extent) {
                (Sending::Update, Some(extent)) => {
                    self.driver.send_change(&mirrored, level, Region::new(Offset::new(0, 0, face), extent))
                }
                _ => self.driver.send_image(mirrored.texture(), level, face, sending, None),
            }
        };
        self.report(command, self.outside_list(|| self.driver.without_pixel_transfer(|| places.try_for_each(send))));
    }
}
