//! The families of compressed formats, and the rules that each family's extension sets.

use crate::Apis;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compression {
    S3tc,
    /// S3's own names for S3TC, which are older than the EXT ones.
    S3,
    Rgtc,
    Latc,
    /// AMD's names for RGTC's unsigned blocks.
    ThreeDc,
    Bptc,
    Etc1,
    Etc2,
    Astc,
    Fxt1,
    Atc,
    Pvrtc,
    /// Expanded on upload, so the stored format is that of a palette entry.
    Paletted {
        index_bits: u8,
    },
}

/// What `GL_TEXTURE_3D` does with a family.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Volumes {
    Refused,
    Accepted,
    /// The extension forbids it, but Mesa allows it and programs rely on that.
    Tolerated,
}

#[derive(Clone, Copy, Debug)]
pub struct CompressionRules {
    pub volumes: Volumes,
    /// Where the driver compresses plain pixels, if the format has an encoder.
    pub encodes: Apis,
    /// Where `GL_COMPRESSED_TEXTURE_FORMATS` lists it. Desktop GL lists only what is "suitable for general-purpose usage".
    pub listed: Apis,
    /// Whether it has view classes (GL 4.6 table 8.22, and the extensions).
    pub views: bool,
}

impl Compression {
    pub const fn rules(self) -> CompressionRules {
        use Volumes::*;
        const NONE: Apis = Apis::empty();
        const ALL: Apis = Apis::ALL;
        const DESKTOP: Apis = Apis::DESKTOP;
        const ES: Apis = Apis::ES;
        let (volumes, encodes, listed, views) = match self {
            Self::S3tc => (Tolerated, ALL, ALL, true),
            Self::S3 => (Tolerated, DESKTOP, NONE, false),
            Self::Rgtc => (Refused, ALL, ES, true),
            Self::Latc => (Refused, DESKTOP, NONE, false),
            Self::ThreeDc => (Accepted, NONE, ES, false),
            Self::Bptc => (Accepted, ALL, ES, true),
            Self::Etc1 => (Refused, NONE, ES, false),
            Self::Etc2 => (Refused, DESKTOP, ALL, true),
            Self::Astc => (Accepted, DESKTOP, ES, true),
            Self::Fxt1 => (Accepted, DESKTOP, DESKTOP, false),
            Self::Atc => (Accepted, NONE, ES, false),
            Self::Pvrtc => (Refused, NONE, ES, false),
            Self::Paletted { .. } => (Refused, NONE, ES, false),
        };
        CompressionRules { volumes, encodes, listed, views }
    }
}
