//! Which compressed formats we decode for the host, and telling the program that they exist.

use std::ffi::{CStr, CString};

use once_cell::sync::Lazy;
use parking_lot::Mutex;
use tepui_state::format::{FORMATS, InternalFormat};
use tepui_state::{StateValue, gl};
use tepui_texel::{BlockFormat, ColorSpace, Format};

use super::decode_list::{self, ALL, FAMILIES, Family, NONE};
use super::driver::{Driver, NEVER};

impl Family {
    fn of(format: &InternalFormat) -> Option<Self> {
        use BlockFormat::*;
        let Format::Block(blocks) = format.storage else { return None };
        match blocks {
            _ if blocks.footprint().depth > 1 || format.gl == gl::ETC1_RGB8_OES => None,
            Astc { .. } => Some(Self::Astc),
            Etc2Rgb | Etc2PunchThrough | Etc2Rgba | EacR11 { .. } | EacRg11 { .. } => Some(Self::Etc2),
            Bc6h { .. } | Bc7 => Some(Self::Bptc),
            Bc1 { .. } | Bc2 | Bc3 => Some(Self::S3tc),
            _ => None,
        }
    }

    /// ETC2 has no extension of its own: programs find it in the list of formats.
    fn extensions(self, driver: &Driver) -> &'static [&'static CStr] {
        match (self, driver.api.is_es()) {
            (Self::Astc, _) => &[
                c"GL_KHR_texture_compression_astc_ldr",
                c"GL_KHR_texture_compression_astc_hdr",
                c"GL_KHR_texture_compression_astc_sliced_3d",
            ],
            (Self::Etc2, _) => &[],
            (Self::Bptc, false) => &[c"GL_ARB_texture_compression_bptc"],
            (Self::Bptc, true) => &[c"GL_EXT_texture_compression_bptc"],
            (Self::S3tc, false) => &[c"GL_EXT_texture_compression_s3tc"],
            (Self::S3tc, true) => &[c"GL_EXT_texture_compression_s3tc", c"GL_EXT_texture_compression_s3tc_srgb"],
        }
    }

    fn missing_extensions(self, driver: &Driver) -> impl Iterator<Item = &'static CStr> {
        self.extensions(driver).iter().copied().filter(|name| !driver.has(&name.to_string_lossy()))
    }

    /// Part of a family is not enough: an ASTC format's name does not tell whether its blocks are HDR.
    fn is_whole_in(self, driver: &Driver) -> bool {
        match self {
            Self::Etc2 => driver.reaches((4, 3), (3, 0)) || driver.has("GL_ARB_ES3_compatibility"),
            Self::Astc => driver.has("GL_KHR_texture_compression_astc_hdr"),
            _ => self.missing_extensions(driver).next().is_none(),
        }
    }
}

static DECODE: Lazy<String> = Lazy::new(|| {
    let list = tepui_base::env::text("TEPUI_DECODE").unwrap_or_default();
    decode_list::complaints(&list).for_each(|complaint| log::warn!("TEPUI_DECODE {complaint}; it is ignored"));
    list
});

pub struct Supplied {
    families: Vec<Family>,
    /// Those that the host does not list itself.
    pub extensions: Vec<&'static CStr>,
}

impl Supplied {
    pub fn new(driver: &Driver) -> Self {
        let asks = |word: &str| decode_list::words(&DECODE).any(|other| other == word);
        // Older hosts lack the plain formats to decode to, or the calls to reach a buffer with.
        let can_supply = driver.reaches((3, 1), (3, 0)) && !asks(NONE);
        let needed = FAMILIES.iter().filter(|(name, family)| asks(name) || asks(ALL) || !family.is_whole_in(driver));
        let (names, families): (Vec<&str>, Vec<Family>) = needed.filter(|_| can_supply).copied().unzip();
        log::info!("host mode over {} {}; decoding: {names:?}", driver.api, driver.version);
        Self { extensions: families.iter().flat_map(|family| family.missing_extensions(driver)).collect(), families }
    }

    pub fn has(&self, format: &InternalFormat) -> bool {
        Family::of(format).is_some_and(|family| self.families.contains(&family))
    }

    pub fn has_named(&self, format: u32) -> bool {
        InternalFormat::find(format).is_some_and(|format| self.has(format))
    }

    /// The host's list and ours. Programs keep the pointer, even past the context's end.
    pub fn extension_string(&self, hosts: &CStr) -> &'static CStr {
        static KEPT: Mutex<Vec<&CStr>> = Mutex::new(Vec::new());
        let mut text = hosts.to_bytes().trim_ascii_end().to_vec();
        text.extend(self.extensions.iter().flat_map(|name| [b" ", name.to_bytes()].concat()).chain(*b" "));
        let mut kept = KEPT.lock();
        kept.iter().copied().find(|old| old.to_bytes() == text).unwrap_or_else(|| {
            let new = &*Box::leak(CString::new(text).unwrap_or_default().into_boxed_c_str());
            kept.push(new);
            new
        })
    }

    fn listed_formats(&self, driver: &Driver) -> Vec<u32> {
        let mut list = vec![0; driver.integer(gl::NUM_COMPRESSED_TEXTURE_FORMATS) as usize];
        // SAFETY: there is room for as many formats as the host says it has.
        unsafe { driver.gl.glGetIntegerv(gl::COMPRESSED_TEXTURE_FORMATS, list.as_mut_ptr().cast()) };
        // On the desktop, BPTC and sRGB S3TC stay out of the list, as their extensions say.
        let is_listed = |format: &InternalFormat| match Family::of(format) {
            _ if driver.reaches(NEVER, (2, 0)) => true,
            Some(Family::Bptc) => false,
            Some(Family::S3tc) => format.space == ColorSpace::Linear,
            _ => true,
        };
        let ours = FORMATS.iter().filter(|format| self.has(format) && is_listed(format)).map(|format| format.gl);
        list.extend(Vec::from_iter(ours.filter(|format| !list.contains(format))));
        list
    }

    /// Nothing if the host's own answer is right.
    #[inline]
    pub fn query(&self, driver: &Driver, pname: u32) -> Option<StateValue> {
        match pname {
            _ if self.families.is_empty() => None,
            gl::NUM_EXTENSIONS => Some((driver.extensions.len() + self.extensions.len()).into()),
            gl::NUM_COMPRESSED_TEXTURE_FORMATS => Some(self.listed_formats(driver).len().into()),
            gl::COMPRESSED_TEXTURE_FORMATS => Some(self.listed_formats(driver).into_iter().collect()),
            _ => None,
        }
    }
}
