//! Texture views (GL 4.6 section 8.18).

use super::{CUBE_FACES, Immutable, Texture, TextureTarget};
use crate::format::Choice;
use crate::image::StoredImage;
use crate::{Context, ErrorCode, GlEnum, Result, bail, ensure, gl};
use std::ops::Range;

#[derive(Clone, Copy, Debug)]
pub struct ViewRequest {
    pub target: u32,
    pub original: u32,
    pub internal_format: u32,
    pub min_level: u32,
    pub level_count: u32,
    pub min_layer: u32,
    pub layer_count: u32,
}

/// Table 8.21.
fn view_targets(original: TextureTarget) -> &'static [TextureTarget] {
    use TextureTarget::*;
    match original {
        D1 | D1Array => &[D1, D1Array],
        D2 => &[D2, D2Array],
        D3 => &[D3],
        Rectangle => &[Rectangle],
        Cube | D2Array | CubeArray => &[D2, D2Array, Cube, CubeArray],
        Multisample | MultisampleArray => &[Multisample, MultisampleArray],
        Buffer => &[],
    }
}

/// The part of `available` levels or layers that a first one and a count select.
fn select(noun: &str, first: u32, count: u32, available: &Range<u32>) -> Result<Range<u32>> {
    let total = available.end - available.start;
    ensure!(first < total, InvalidValue, "min{noun} is {first}, but the original has {total} {noun}s");
    ensure!(count > 0, InvalidOperation, "num{noun}s is 0");
    Ok(first..first + count.min(total - first))
}

impl Context {
    pub fn texture_view(&self, name: u32, request: ViewRequest) -> Result<()> {
        ensure!(name != 0, InvalidValue, "texture is 0, but must be a new name from glGenTextures");
        let mut textures = self.shared.textures.borrow_mut();
        let original = textures.find(request.original).map_err(|error| error.with_code(ErrorCode::InvalidValue))?;
        ensure!(
            textures.is_reserved(name),
            InvalidOperation,
            "texture {name} must come from glGenTextures and never have been bound"
        );
        let source = original.borrow();
        let (Some(storage), Some(base)) = (&source.immutable, source.image(0, 0)) else {
            bail!(InvalidOperation, "{original} has no immutable storage; make it with glTexStorage");
        };
        let Some(target) =
            TextureTarget::from_gl(request.target).filter(|new| view_targets(source.target).contains(new))
        else {
            bail!(
                InvalidOperation,
                "{original} is a {}, which cannot be seen as {}",
                source.target,
                gl::EnumName(request.target)
            );
        };
        let choice = Choice::sized(self.api, request.internal_format);
        let Some(Choice { format, .. }) = choice.filter(|choice| base.format.is_viewable_as(choice.format)) else {
            bail!(
                InvalidOperation,
                "{original} is {}, which cannot be seen as {}",
                base.format,
                gl::EnumName(request.internal_format)
            );
        };

        let levels = select("level", request.min_level, request.level_count, &storage.levels)?;
        let layers = select("layer", request.min_layer, request.layer_count, &storage.layers)?;
        let count = layers.len() as u32;
        let (count_suits, rule) = match target {
            TextureTarget::Cube => (count == CUBE_FACES, "6 layers"),
            TextureTarget::CubeArray => (count.is_multiple_of(CUBE_FACES), "a multiple of 6 layers"),
            _ => (target.is_array() || request.layer_count == 1, "1 layer"),
        };
        ensure!(
            count_suits,
            InvalidValue,
            "numlayers is {}, of which {count} exist, but {target} takes {rule}",
            request.layer_count
        );
        let square = base.extent.width == base.extent.height;
        ensure!(
            square || !target.is_cube(),
            InvalidOperation,
            "{original} is {}, but a cube map's faces are square",
            base.extent
        );

        // A cube map's first face leads on to the others, since they are layers of one store.
        let view_of = |image: &StoredImage| {
            let mut view = if target == TextureTarget::D3 { image.clone() } else { image.layers(layers.start, count) };
            (view.shape.format, view.shape.requested) = (*format, format.gl);
            view
        };
        let mut view = Texture::new(self.api, target);
        view.set_levels(levels.clone().filter_map(|level| source.image(level, 0)).map(view_of).collect());
        let shifted = |range: Range<u32>, by: u32| range.start + by..range.end + by;
        view.immutable = Some(Immutable {
            original_levels: storage.original_levels,
            levels: shifted(levels, storage.levels.start),
            layers: shifted(layers, storage.layers.start),
        });
        textures.insert(name, view);
        Ok(())
    }
}
