//! Splits a texture into mipmap chains. A KTX2 file holds one, while GL lets every image have its own format and size.

use tepui_state::image::{ImageDesc, StoredImage};
use tepui_state::texture::{Texture, TextureTarget};

pub struct MipChain<'a> {
    /// That of the texture, even if the chain is one face of it.
    pub target: TextureTarget,
    pub first_level: u32,
    /// The one face that the chain holds, of a cube map whose faces differ.
    pub lone_face: Option<u32>,
    /// Each level's faces.
    pub levels: Vec<Vec<&'a StoredImage>>,
}

impl<'a> MipChain<'a> {
    pub fn all_of(texture: &'a Texture) -> Vec<Self> {
        let mut chains: Vec<Self> = Vec::new();
        for level in 0..texture.level_count() {
            let parts: Vec<(_, Vec<_>)> = match texture.faces(level) {
                Some(faces) => vec![(None, faces.collect())],
                None => (0..texture.target.faces())
                    .filter_map(|face| Some((Some(face), vec![texture.image(level, face)?])))
                    .collect(),
            };
            for (lone_face, faces) in parts.into_iter().filter(|(_, faces)| !faces[0].extent.is_empty()) {
                match chains
                    .iter_mut()
                    .find(|chain| chain.lone_face == lone_face && chain.goes_on_with(level, faces[0]))
                {
                    Some(chain) => chain.levels.push(faces),
                    None => {
                        chains.push(Self { target: texture.target, first_level: level, lone_face, levels: vec![faces] })
                    }
                }
            }
        }
        chains
    }

    /// That of the first level.
    pub fn shape(&self) -> &ImageDesc {
        self.levels[0][0]
    }

    fn goes_on_with(&self, level: u32, image: &ImageDesc) -> bool {
        let last = self.levels[self.levels.len() - 1][0];
        let halved = self.target.axes().halve(last.extent);
        level == self.first_level + self.levels.len() as u32
            && halved != last.extent
            && (image.format, image.extent) == (last.format, halved)
    }
}
