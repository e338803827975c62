//! View classes: which formats texture views and `glCopyImageSubData` treat as compatible.

use super::InternalFormat;
use crate::{Apis, gl};
use tepui_texel::block::AstcProfile;
use tepui_texel::{BlockFormat, Channels, Encoding, Format};

#[derive(PartialEq)]
enum ViewClass {
    Bytes(usize),
    /// A block format with its sign and colour space left out.
    Blocks(BlockFormat),
}

impl InternalFormat {
    /// GL 4.6 table 8.22, with the classes that the S3TC, ETC2 and ASTC extensions add.
    fn view_class(&self) -> Option<ViewClass> {
        use BlockFormat::*;
        match self.storage {
            _ if self.compression.is_some_and(|family| !family.rules().views) => None,
            Format::Block(format) => Some(ViewClass::Blocks(match format {
                Bc4 { .. } => Bc4 { signed: false },
                Bc5 { .. } => Bc5 { signed: false },
                Bc6h { .. } => Bc6h { signed: false },
                EacR11 { .. } => EacR11 { signed: false },
                EacRg11 { .. } => EacRg11 { signed: false },
                Astc { footprint, .. } => Astc { footprint, profile: AstcProfile::Linear },
                _ => format,
            })),
            Format::Plain(stored) => {
                let modern = matches!(stored.channels, Channels::Red | Channels::Rg | Channels::Rgb | Channels::Rgba);
                let small_packing = matches!(stored.encoding, Encoding::PackedUnorm(_)) && stored.texel_bytes() < 4;
                let widened = matches!(self.gl, gl::RGB12 | gl::RGBA12);
                let listed = modern && !small_packing && !widened && self.texture.intersects(Apis::DESKTOP);
                listed.then_some(ViewClass::Bytes(stored.texel_bytes()))
            }
        }
    }

    pub fn is_viewable_as(&self, other: &Self) -> bool {
        self.gl == other.gl || self.view_class().is_some_and(|class| other.view_class() == Some(class))
    }

    /// For `glCopyImageSubData`, where a block may also become a texel of its size (GL 4.6 table 18.4).
    pub fn is_copyable_to(&self, other: &Self) -> bool {
        let block_as_texel = |blocks: &Self, texels: &Self| {
            matches!(blocks.view_class(), Some(ViewClass::Blocks(_)))
                && texels.view_class() == Some(ViewClass::Bytes(blocks.storage.block_bytes()))
        };
        self.is_viewable_as(other) || block_as_texel(self, other) || block_as_texel(other, self)
    }
}
