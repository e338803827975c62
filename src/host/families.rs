//! The extensions that bring compressed formats, and the words of `--decode`.
//!
//! The format table says what a format is, and `glapi/extensions.txt` which contexts have an extension. A row here
//! joins the two, with the enum values of the extension's specification. The `tepui` command compiles this file too.

use std::ops::RangeInclusive;

pub struct Extension {
    /// Its word in `--decode` and `TEPUI_DECODE`.
    pub family: &'static str,
    pub name: &'static str,
    pub formats: &'static [RangeInclusive<u32>],
    pub kind: ExtensionKind,
}

#[derive(Clone, Copy, PartialEq)]
pub enum ExtensionKind {
    /// It adds the formats, and so can be advertised on any host.
    Formats,
    /// The same, but it has these formats only on desktop GL.
    DesktopFormats,
    /// It changes what the formats can do, so it is advertised only if none of them is left to the host.
    Behavior,
    /// It adds much else too. A host that has it has the formats, but this row does not advertise it.
    Bundle,
}

use ExtensionKind::*;

const fn row(
    family: &'static str,
    name: &'static str,
    formats: &'static [RangeInclusive<u32>],
    kind: ExtensionKind,
) -> Extension {
    Extension { family, name, formats, kind }
}

const ASTC_2D: &[RangeInclusive<u32>] = &[0x93B0..=0x93BD, 0x93D0..=0x93DD];
const ASTC_ALL: &[RangeInclusive<u32>] = &[0x93B0..=0x93BD, 0x93C0..=0x93C9, 0x93D0..=0x93DD, 0x93E0..=0x93E9];

pub const EXTENSIONS: &[Extension] = &[
    row("astc", "GL_KHR_texture_compression_astc_ldr", ASTC_2D, Formats),
    row("astc", "GL_KHR_texture_compression_astc_hdr", ASTC_2D, Behavior),
    row("astc", "GL_KHR_texture_compression_astc_sliced_3d", ASTC_2D, Behavior),
    row("astc", "GL_OES_texture_compression_astc", ASTC_ALL, Behavior),
    row("astc", "GL_OES_texture_compression_astc", ASTC_ALL, Bundle),
    row("etc2", "GL_ARB_ES3_compatibility", &[0x9270..=0x9279], Bundle),
    row("bptc", "GL_ARB_texture_compression_bptc", &[0x8E8C..=0x8E8F], Formats),
    row("bptc", "GL_EXT_texture_compression_bptc", &[0x8E8C..=0x8E8F], Formats),
    row("s3tc", "GL_EXT_texture_compression_s3tc", &[0x83F0..=0x83F3], Formats),
    row("s3tc", "GL_EXT_texture_compression_s3tc", &[0x8C4C..=0x8C4F], DesktopFormats),
    row("s3tc", "GL_EXT_texture_compression_s3tc_srgb", &[0x8C4C..=0x8C4F], Formats),
    row("s3tc", "GL_NV_sRGB_formats", &[0x8C4C..=0x8C4F], Bundle),
    row("s3tc", "GL_EXT_texture_compression_dxt1", &[0x83F0..=0x83F1], Formats),
    row("s3tc", "GL_ANGLE_texture_compression_dxt3", &[0x83F2..=0x83F2], Formats),
    row("s3tc", "GL_ANGLE_texture_compression_dxt5", &[0x83F3..=0x83F3], Formats),
    row("s3tc", "GL_S3_s3tc", &[0x83A0..=0x83A5], Formats),
    row("rgtc", "GL_ARB_texture_compression_rgtc", &[0x8DBB..=0x8DBE], Formats),
    row("rgtc", "GL_EXT_texture_compression_rgtc", &[0x8DBB..=0x8DBE], Formats),
    row("latc", "GL_EXT_texture_compression_latc", &[0x8C70..=0x8C73], Formats),
    row("latc", "GL_NV_texture_compression_latc", &[0x8C70..=0x8C73], Formats),
    row("3dc", "GL_AMD_compressed_3DC_texture", &[0x87F9..=0x87FA], Formats),
    row("3dc", "GL_ATI_texture_compression_3dc", &[0x8837..=0x8837], Formats),
    row("etc1", "GL_OES_compressed_ETC1_RGB8_texture", &[0x8D64..=0x8D64], Formats),
    row("etc1", "GL_EXT_compressed_ETC1_RGB8_sub_texture", &[0x8D64..=0x8D64], Behavior),
    row("fxt1", "GL_3DFX_texture_compression_FXT1", &[0x86B0..=0x86B1], Formats),
    row("atc", "GL_AMD_compressed_ATC_texture", &[0x87EE..=0x87EE, 0x8C92..=0x8C93], Formats),
    row("pvrtc", "GL_IMG_texture_compression_pvrtc", &[0x8C00..=0x8C03], Formats),
    row("pvrtc", "GL_IMG_texture_compression_pvrtc2", &[0x9137..=0x9138], Formats),
    row("pvrtc", "GL_EXT_pvrtc_sRGB", &[0x8A54..=0x8A57, 0x93F0..=0x93F1], Formats),
    row("paletted", "GL_OES_compressed_paletted_texture", &[0x8B90..=0x8B99], Formats),
];

pub const ALL: &str = "all";
pub const NONE: &str = "none";

impl Extension {
    pub fn has(&self, format: u32) -> bool {
        self.formats.iter().any(|range| range.contains(&format))
    }
}

fn known_words() -> Vec<&'static str> {
    let mut words = Vec::from_iter(EXTENSIONS.iter().map(|row| row.family).chain([ALL, NONE]));
    words.dedup();
    words
}

/// For messages.
pub fn choices() -> String {
    known_words().join(", ")
}

pub fn words(list: &str) -> impl Iterator<Item = &str> {
    list.split_terminator(',')
}

/// One for each unknown word, to follow the name of the option or variable.
pub fn complaints(list: &str) -> impl Iterator<Item = String> {
    words(list)
        .filter(|word| !known_words().contains(word))
        .map(|word| format!("has {word:?}, but takes {}", choices()))
}
