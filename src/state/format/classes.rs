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

    /// `GL_VIEW_COMPATIBILITY_CLASS`. The classes of ASTC's 3D blocks have no names.
    pub fn view_class_name(&self) -> Option<u32> {
        use BlockFormat::*;
        Some(match self.view_class()? {
            ViewClass::Bytes(1) => gl::VIEW_CLASS_8_BITS,
            ViewClass::Bytes(2) => gl::VIEW_CLASS_16_BITS,
            ViewClass::Bytes(3) => gl::VIEW_CLASS_24_BITS,
            ViewClass::Bytes(4) => gl::VIEW_CLASS_32_BITS,
            ViewClass::Bytes(6) => gl::VIEW_CLASS_48_BITS,
            ViewClass::Bytes(8) => gl::VIEW_CLASS_64_BITS,
            ViewClass::Bytes(12) => gl::VIEW_CLASS_96_BITS,
            ViewClass::Bytes(_) => gl::VIEW_CLASS_128_BITS,
            ViewClass::Blocks(Bc1 { alpha: false }) => gl::VIEW_CLASS_S3TC_DXT1_RGB,
            ViewClass::Blocks(Bc1 { alpha: true }) => gl::VIEW_CLASS_S3TC_DXT1_RGBA,
            ViewClass::Blocks(Bc2) => gl::VIEW_CLASS_S3TC_DXT3_RGBA,
            ViewClass::Blocks(Bc3) => gl::VIEW_CLASS_S3TC_DXT5_RGBA,
            ViewClass::Blocks(Bc4 { .. }) => gl::VIEW_CLASS_RGTC1_RED,
            ViewClass::Blocks(Bc5 { .. }) => gl::VIEW_CLASS_RGTC2_RG,
            ViewClass::Blocks(Bc6h { .. }) => gl::VIEW_CLASS_BPTC_FLOAT,
            ViewClass::Blocks(Bc7) => gl::VIEW_CLASS_BPTC_UNORM,
            ViewClass::Blocks(Etc2Rgb) => gl::VIEW_CLASS_ETC2_RGB,
            ViewClass::Blocks(Etc2PunchThrough) => gl::VIEW_CLASS_ETC2_RGBA,
            ViewClass::Blocks(Etc2Rgba) => gl::VIEW_CLASS_ETC2_EAC_RGBA,
            ViewClass::Blocks(EacR11 { .. }) => gl::VIEW_CLASS_EAC_R11,
            ViewClass::Blocks(EacRg11 { .. }) => gl::VIEW_CLASS_EAC_RG11,
            // The linear formats, the sRGB ones and the classes each count through the footprints in one order.
            ViewClass::Blocks(Astc { footprint: [_, _, 1], .. }) => gl::VIEW_CLASS_ASTC_4x4_RGBA + self.gl % 16,
            ViewClass::Blocks(_) => return None,
        })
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
