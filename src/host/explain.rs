//! Finds what is wrong with an upload, by running the software rules on a stand-in for the host's texture.

use std::borrow::Cow;

use tepui_state::format::{Choice, Compressible};
use tepui_state::image::{ImageDesc, StoredImage};
use tepui_state::texture::{ImageTarget, Immutable, Part, TargetPart, Texture};
use tepui_state::{Api, Error, GlEnum, Object, Result, ensure, gl, gl_error};

use super::context::HostContext;
use super::driver::{TextureAddress, TransferDirection};
use super::upload::{HostPixels, Upload, UploadKind};

impl HostContext {
    pub fn find_target_mistake(&self, upload: &Upload) -> Option<Error> {
        match (upload.address, self.image_target(upload.address)) {
            (TextureAddress::Name(name), None) => {
                // SAFETY: the command takes no pointer.
                let exists = unsafe { self.driver.gl.glIsTexture(name) } != 0;
                (!exists).then(|| gl_error!(InvalidOperation, "{name} is not the name of a texture"))
            }
            (TextureAddress::Name(name), Some(at)) => {
                Some(gl_error!(InvalidOperation, "texture {name} is a {at}, which this call does not take"))
            }
            (address, _) => TargetPart::parse(self.driver.api, address.target()?, |at| upload.accepts(at)).err(),
        }
    }

    pub fn check_host_limits(&self, upload: &Upload, at: TargetPart) -> Result<()> {
        if upload.new_format().is_none() {
            return Ok(());
        }
        let border = if let UploadKind::Image(request, _) = upload.action { request.border.clamp(0, 1) } else { 0 };
        let level = upload.level().clamp(0, 31);
        let axes = ["width", "height", "depth"].into_iter().zip(upload.size());
        for ((axis, size), (limit, value)) in axes.zip(self.driver.size_limits(at.target)) {
            let most = if limit == gl::MAX_ARRAY_TEXTURE_LAYERS { value } else { (value >> level) + 2 * border as u32 };
            // A host that lacks the target has no limit for it, and its own error.
            let (fits, limit) = (size <= 1 || size as u32 <= most || value == 0, gl::EnumName(limit));
            ensure!(
                fits,
                InvalidValue,
                "{axis} is {size}, but the host's {limit} of {value} allows {most} at level {level}"
            );
        }
        Ok(())
    }

    /// Nothing if the rules find no fault, or the texture is one that they cannot describe.
    pub fn find_mistake(&self, upload: &Upload, at: TargetPart) -> Option<Error> {
        let find = || {
            if let Err(error) = self.check_host_limits(upload, at) {
                return Some(error);
            }
            let name = self.driver.texture_name(upload.address, at);
            let stand_in = ImageTarget { texture: Cow::Owned(Object::new(name, self.stand_in(upload, at)?)), at };
            let mistake = self
                .with_rules(TransferDirection::Unpack, |rules| upload.apply(rules, &stand_in, &HostPixels::NULL))
                .err();
            // It has no texels worth dumping.
            *stand_in.texture.borrow_mut() = Texture::new(self.driver.api, at.target);
            mistake
        };
        self.driver.quietly(find)
    }

    /// A texture that is like the host's in all that the upload's checks look at. Its memory is never touched.
    fn stand_in(&self, upload: &Upload, at: TargetPart) -> Option<Texture> {
        let mut texture = Texture::new(self.driver.api, at.target);
        let level = at.target.check_level(upload.level()).ok();
        if upload.new_format().is_some() {
            let whole = upload.address.with_target(at.target.to_gl());
            let has_storage = at.part != Part::Proxy && self.driver.reaches((4, 2), (3, 0));
            let is_immutable = has_storage && self.driver.texture_parameter(whole, gl::TEXTURE_IMMUTABLE_FORMAT) != 0;
            texture.immutable = is_immutable.then(Immutable::default);
        } else if let Some(level) = level {
            let image = match self.supplied_level(upload.address, upload.level()) {
                Some(mirrored) => mirrored.image(upload.level()),
                None => self.host_image(upload, at)?,
            };
            (0..at.target.faces()).for_each(|face| texture.put_image(level, face, image.clone()));
        }
        Some(texture)
    }

    /// An inner nothing if the level is empty.
    fn host_image(&self, upload: &Upload, at: TargetPart) -> Option<Option<StoredImage>> {
        self.driver.has_level_queries().then_some(())?;
        let ask = |pname| self.driver.level_parameter(upload.address, upload.level(), pname);
        let [width, height, depth] = [gl::TEXTURE_WIDTH, gl::TEXTURE_HEIGHT, gl::TEXTURE_DEPTH].map(ask);
        if width == 0 {
            return Some(None);
        }
        let choice = Choice::for_texture(Api::Compatibility, ask(gl::TEXTURE_INTERNAL_FORMAT), Compressible::No)?;
        let extent = at.target.reorder([width, height, if at.is_whole_cube() { 1 } else { depth }]).into();
        let border = if self.driver.api == Api::Compatibility { ask(gl::TEXTURE_BORDER) } else { 0 };
        StoredImage::new(ImageDesc { requested: choice.reported, border, ..ImageDesc::new(choice.format, extent) })
            .ok()
            .map(Some)
    }
}
