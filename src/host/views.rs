//! `glTextureView` of a texture that we supply.

use tepui_state::texture::{TargetPart, Texture, ViewRequest};
use tepui_state::{GlEnum, Result, ensure};

use super::context::HostContext;
use super::driver::TextureAddress::Name;
use super::mirror::{Mirrored, Snapshot};
use super::plain::PlainFormat;
use super::send::Sending;

impl HostContext {
    /// Nothing if the original is the host's own.
    pub fn texture_view(&self, name: u32, request: ViewRequest) -> Option<Result<()>> {
        let original = self.supplied_level(Name(request.original), 0)?;
        Some(self.outside_list(|| self.supply_view(name, request, &original)))
    }

    /// The host makes a true view if the blocks decode to the same texels. If the view's format reads them differently,
    /// as signed or as linear ASTC, the host gets a texture of its own that every later change is sent to as well.
    fn supply_view(&self, name: u32, request: ViewRequest, original: &Mirrored) -> Result<()> {
        let (driver, table) = (&self.driver, self.driver.gl);
        ensure!(name != 0, InvalidValue, "texture is 0, but must be a new name from glGenTextures");
        // SAFETY: the command takes no pointer.
        let is_new = unsafe { table.glIsTexture(name) } == 0;
        ensure!(is_new, InvalidOperation, "texture {name} must come from glGenTextures and never have been bound");
        let view = self.view_by_rules(request, original)?;
        let (target, level_count) = (view.target, view.level_count());
        let (Some(first), Some(old)) = (view.image(0, 0).map(|it| it.shape), original.image(0)) else { return Ok(()) };
        let mirrored = self.mirrored(Name(name), TargetPart::whole(target));
        *mirrored.texture().borrow_mut() = view;
        let shares_texels = first.format.storage == old.format.storage;
        if shares_texels {
            let ViewRequest { target, original, min_level, level_count, min_layer, layer_count, .. } = request;
            let plain = PlainFormat::new(driver, &first.format).internal_format;
            // SAFETY: the command takes no pointer.
            unsafe {
                table.glTextureView(name, target, original, plain, min_level, level_count, min_layer, layer_count)
            };
            driver.check("the view")?;
        } else {
            let size = first.extent.to_array().map(|size| size as i32);
            let allocate =
                || driver.allocate(target.to_gl(), target.dimensions(), level_count as i32, &first.format, size);
            driver.with_texture(target, name, allocate)?;
            let mut places = (0..level_count).flat_map(|level| (0..target.faces()).map(move |face| (level, face)));
            let send = |(level, face)| driver.send_image(mirrored.texture(), level, face, Sending::Update, None);
            driver.without_pixel_transfer(|| places.try_for_each(send))?;
        }
        mirrored.keep_as_view_of(request.original, shares_texels);
        Ok(())
    }

    /// The rules find textures by name, so they are lent one that shares the original's blocks.
    fn view_by_rules(&self, request: ViewRequest, original: &Mirrored) -> Result<Texture> {
        let (api, target) = (self.driver.api, original.at().target);
        let mut lent = Texture::new(api, target);
        Snapshot::of(&original.texture().borrow()).restore(&mut lent);
        self.with_modes(&Vec::new(), |rules| {
            let (textures, mut name) = (&rules.shared.textures, [0u32]);
            textures.borrow_mut().insert(request.original, lent);
            let reserved = textures.borrow_mut().reserve(&mut name);
            let outcome = reserved.and_then(|()| rules.texture_view(name[0], request));
            // Emptied, so that the dump finds nothing in them.
            let [_, view] = [request.original, name[0]].map(|name| {
                let object = textures.borrow_mut().remove(name)?;
                Some(std::mem::replace(&mut *object.borrow_mut(), Texture::new(api, target)))
            });
            outcome.map(|()| view.unwrap_or_else(|| Texture::new(api, target)))
        })
    }
}
