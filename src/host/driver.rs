//! Questions to the host's current context. Each is asked only where the host's version has it.

use std::ffi::{CStr, c_char};

use tepui_dispatch::DispatchTable;
use tepui_state::texture::{Part, TargetPart, TextureTarget};
use tepui_state::{Api, GlEnum, Version, gl};

/// Used only while its context is current to this thread.
pub struct Driver {
    pub gl: &'static DispatchTable,
    pub api: Api,
    pub version: Version,
    pub extensions: Vec<String>,
}

/// How a call names its texture.
#[derive(Clone, Copy)]
pub enum TextureAddress {
    Target(u32),
    Name(u32),
    /// EXT_direct_state_access's `glTexture…EXT`.
    NameAndTarget(u32, u32),
    /// Its `glMultiTex…EXT`: a unit and a target.
    Unit(u32, u32),
}

impl TextureAddress {
    pub fn target(self) -> Option<u32> {
        match self {
            Self::Target(target) | Self::NameAndTarget(_, target) | Self::Unit(_, target) => Some(target),
            Self::Name(_) => None,
        }
    }

    /// To go from a cube map to a face, or back.
    pub fn with_target(self, target: u32) -> Self {
        match self {
            Self::Target(_) => Self::Target(target),
            Self::Name(_) => self,
            Self::NameAndTarget(name, _) => Self::NameAndTarget(name, target),
            Self::Unit(unit, _) => Self::Unit(unit, target),
        }
    }
}

/// Pixel storage modes and their values.
pub type PixelModes = Vec<(u32, u32)>;

#[derive(Clone, Copy, PartialEq)]
pub enum TransferDirection {
    Pack,
    Unpack,
}

impl TransferDirection {
    pub fn buffer_target(self) -> u32 {
        if self == Self::Pack { gl::PIXEL_PACK_BUFFER } else { gl::PIXEL_UNPACK_BUFFER }
    }

    pub fn buffer_binding(self) -> u32 {
        if self == Self::Pack { gl::PIXEL_PACK_BUFFER_BINDING } else { gl::PIXEL_UNPACK_BUFFER_BINDING }
    }
}

/// A bound pixel buffer.
#[derive(Clone, Copy)]
pub struct PixelBuffer {
    pub name: u32,
    pub length: usize,
    /// Other than persistently.
    pub is_mapped: bool,
}

/// Each for packing and for unpacking.
const ALIGNMENT: [u32; 2] = [gl::PACK_ALIGNMENT, gl::UNPACK_ALIGNMENT];
const SWAP_BYTES: [u32; 2] = [gl::PACK_SWAP_BYTES, gl::UNPACK_SWAP_BYTES];
const ROW_MODES: [[u32; 2]; 3] = [
    [gl::PACK_ROW_LENGTH, gl::UNPACK_ROW_LENGTH],
    [gl::PACK_SKIP_PIXELS, gl::UNPACK_SKIP_PIXELS],
    [gl::PACK_SKIP_ROWS, gl::UNPACK_SKIP_ROWS],
];
const IMAGE_MODES: [[u32; 2]; 2] =
    [[gl::PACK_IMAGE_HEIGHT, gl::UNPACK_IMAGE_HEIGHT], [gl::PACK_SKIP_IMAGES, gl::UNPACK_SKIP_IMAGES]];
const BLOCK_MODES: [[u32; 2]; 4] = [
    [gl::PACK_COMPRESSED_BLOCK_WIDTH, gl::UNPACK_COMPRESSED_BLOCK_WIDTH],
    [gl::PACK_COMPRESSED_BLOCK_HEIGHT, gl::UNPACK_COMPRESSED_BLOCK_HEIGHT],
    [gl::PACK_COMPRESSED_BLOCK_DEPTH, gl::UNPACK_COMPRESSED_BLOCK_DEPTH],
    [gl::PACK_COMPRESSED_BLOCK_SIZE, gl::UNPACK_COMPRESSED_BLOCK_SIZE],
];

const PIXEL_BUFFER_EXTENSIONS: [&str; 3] =
    ["GL_ARB_pixel_buffer_object", "GL_EXT_pixel_buffer_object", "GL_NV_pixel_buffer_object"];

/// For what one of the two APIs lacks in every version.
pub const NEVER: (u32, u32) = (u32::MAX, 0);

fn text(pointer: *const u8) -> String {
    // SAFETY: the host's strings are null or terminated.
    let text = (!pointer.is_null()).then(|| unsafe { CStr::from_ptr(pointer.cast::<c_char>()) });
    text.unwrap_or_default().to_string_lossy().into_owned()
}

/// From a string such as `4.5 (Core Profile) Mesa` or `OpenGL ES 3.2 Mesa`.
fn parse_version(text: &str) -> Version {
    let mut numbers = text.split(|letter: char| !letter.is_ascii_digit()).filter_map(|digits| digits.parse().ok());
    Version::new(numbers.next().unwrap_or(0), numbers.next().unwrap_or(0))
}

impl Driver {
    pub fn new(gl: &'static DispatchTable) -> Self {
        // SAFETY: the command takes no pointer.
        let version_text = text(unsafe { gl.glGetString(gl::VERSION) });
        let version = parse_version(&version_text);
        let api = match (version_text.starts_with("OpenGL ES"), version.major) {
            (true, ..3) => Api::Es2,
            (true, _) => Api::Es3,
            (false, _) => Api::Compatibility,
        };
        let mut driver = Self { gl, api, version, extensions: Vec::new() };
        if driver.reaches((3, 2), NEVER) && driver.integer(gl::CONTEXT_PROFILE_MASK) & gl::CONTEXT_CORE_PROFILE_BIT != 0
        {
            driver.api = Api::Core;
        }
        // SAFETY: the commands take no pointer.
        driver.extensions = unsafe {
            match version.major {
                ..3 => text(gl.glGetString(gl::EXTENSIONS)).split_whitespace().map(String::from).collect(),
                _ => (0..driver.integer(gl::NUM_EXTENSIONS))
                    .map(|index| text(gl.glGetStringi(gl::EXTENSIONS, index)))
                    .collect(),
            }
        };
        if version == Version::new(3, 1) && api == Api::Compatibility && !driver.has("GL_ARB_compatibility") {
            driver.api = Api::Core;
        }
        driver
    }

    /// Whether the host has at least the first version of desktop GL, or the second of ES.
    pub fn reaches(&self, desktop: (u32, u32), es: (u32, u32)) -> bool {
        (self.version.major, self.version.minor) >= if self.api.is_es() { es } else { desktop }
    }

    pub fn has(&self, extension: &str) -> bool {
        self.extensions.iter().any(|name| name == extension)
    }

    /// For a name that has one value.
    pub fn integer(&self, pname: u32) -> u32 {
        let mut value = 0;
        // SAFETY: there is room for the one value.
        unsafe { self.gl.glGetIntegerv(pname, &mut value) };
        value as u32
    }

    /// Clears the host's error flags, and returns the first.
    pub fn take_error(&self) -> Option<u32> {
        // SAFETY: the command takes no pointer.
        let next = || Some(unsafe { self.gl.glGetError() }).filter(|&error| error != gl::NO_ERROR);
        // Bounded, since between glBegin and glEnd the question itself is an error.
        std::iter::from_fn(next).take(8).reduce(|first, _| first)
    }

    /// For questions that may be errors: the program sees neither those nor their debug messages.
    pub fn quietly<R>(&self, ask: impl FnOnce() -> R) -> R {
        // SAFETY: these commands take no pointer.
        unsafe {
            let mutes = self.has_debug_output() && !self.is_compiling() && self.gl.glIsEnabled(gl::DEBUG_OUTPUT) != 0;
            mutes.then(|| self.gl.glDisable(gl::DEBUG_OUTPUT));
            let answer = ask();
            self.take_error();
            mutes.then(|| self.gl.glEnable(gl::DEBUG_OUTPUT));
            answer
        }
    }

    pub fn has_debug_output(&self) -> bool {
        self.reaches((4, 3), (3, 2)) || self.has("GL_KHR_debug")
    }

    pub fn has_level_queries(&self) -> bool {
        self.reaches((1, 2), (3, 1))
    }

    fn is_compiling(&self) -> bool {
        self.api == Api::Compatibility && self.integer(gl::LIST_INDEX) != 0
    }

    pub fn compressed_formats(&self) -> Vec<u32> {
        let mut list = vec![0; self.integer(gl::NUM_COMPRESSED_TEXTURE_FORMATS) as usize];
        if !list.is_empty() {
            // SAFETY: there is room for as many formats as the host says it has.
            unsafe { self.gl.glGetIntegerv(gl::COMPRESSED_TEXTURE_FORMATS, list.as_mut_ptr().cast()) };
        }
        list
    }

    /// Every pixel storage mode that the host has, and its value.
    pub fn pixel_modes(&self, direction: TransferDirection) -> PixelModes {
        let mut modes = vec![ALIGNMENT];
        if self.reaches((1, 0), (3, 0)) || direction == TransferDirection::Unpack && self.has("GL_EXT_unpack_subimage")
        {
            modes.extend(ROW_MODES);
        }
        let has_images = self.reaches((1, 2), if direction == TransferDirection::Pack { NEVER } else { (3, 0) });
        modes.extend(IMAGE_MODES.iter().filter(|_| has_images));
        modes.extend((!self.api.is_es()).then_some(SWAP_BYTES));
        if self.reaches((4, 2), NEVER) || self.has("GL_ARB_compressed_texture_pixel_storage") {
            modes.extend(BLOCK_MODES);
        }
        modes.iter().map(|names| names[direction as usize]).map(|name| (name, self.integer(name))).collect()
    }

    pub fn pixel_buffer(&self, direction: TransferDirection) -> Option<PixelBuffer> {
        let exists = self.reaches((2, 1), (3, 0)) || PIXEL_BUFFER_EXTENSIONS.iter().any(|name| self.has(name));
        let name = exists.then(|| self.integer(direction.buffer_binding()))?;
        let parameter = |pname| {
            let (mut wide, mut narrow) = (0, 0);
            // SAFETY: there is room for the one value.
            unsafe {
                match self.reaches((3, 2), (3, 0)) {
                    true => self.gl.glGetBufferParameteri64v(direction.buffer_target(), pname, &mut wide),
                    false => self.gl.glGetBufferParameteriv(direction.buffer_target(), pname, &mut narrow),
                }
            }
            wide.max(narrow.into()) as usize
        };
        let is_persistent =
            || self.reaches((3, 0), (3, 0)) && parameter(gl::BUFFER_ACCESS_FLAGS) as u32 & gl::MAP_PERSISTENT_BIT != 0;
        let can_map = || self.api != Api::Es2 || self.has("GL_OES_mapbuffer") || self.has("GL_EXT_map_buffer_range");
        (name != 0).then(|| PixelBuffer {
            name,
            length: parameter(gl::BUFFER_SIZE),
            is_mapped: can_map() && parameter(gl::BUFFER_MAPPED) != 0 && !is_persistent(),
        })
    }

    /// Nothing if the target is unknown to us, or the name or the unit is not one.
    pub fn image_target(&self, address: TextureAddress) -> Option<TargetPart> {
        let units = || self.integer(gl::MAX_COMBINED_TEXTURE_IMAGE_UNITS);
        match address {
            TextureAddress::Name(name) => self.target_of(name).map(TargetPart::whole),
            TextureAddress::Unit(unit, _) if unit.wrapping_sub(gl::TEXTURE0) >= units() => None,
            _ => TargetPart::parse(Api::Compatibility, address.target()?, |_| true).ok(),
        }
    }

    /// Mesa 22.3 has `GL_TEXTURE_TARGET` only in the core profile. There the target is the one that the name binds to.
    fn target_of(&self, name: u32) -> Option<TextureTarget> {
        use TextureTarget::*;
        // SAFETY: the command takes no pointer.
        (unsafe { self.gl.glIsTexture(name) } != 0 && !self.is_compiling()).then_some(())?;
        let binds = |target: &TextureTarget| {
            let bound = self.integer(target.binding_name());
            // SAFETY: the command takes no pointer.
            let bind = |name| unsafe { self.gl.glBindTexture(target.to_gl(), name) };
            bind(name);
            let is_bound = self.integer(target.binding_name()) == name;
            bind(bound);
            is_bound
        };
        self.quietly(|| {
            TextureTarget::from_gl(self.texture_parameter(TextureAddress::Name(name), gl::TEXTURE_TARGET)).or_else(
                || {
                    // Without error checks, a wrong guess would be undefined behaviour.
                    let checks = self.integer(gl::CONTEXT_FLAGS) & gl::CONTEXT_FLAG_NO_ERROR_BIT == 0;
                    [D2, D2Array, Cube, D3, CubeArray, Rectangle, D1, D1Array]
                        .into_iter()
                        .filter(|_| checks)
                        .find(binds)
                },
            )
        })
    }

    pub fn texture_name(&self, address: TextureAddress, at: TargetPart) -> u32 {
        match address {
            _ if at.part == Part::Proxy => 0,
            TextureAddress::Name(name) | TextureAddress::NameAndTarget(name, _) => name,
            TextureAddress::Target(_) => self.integer(at.target.binding_name()),
            TextureAddress::Unit(unit, _) => {
                let mut name = 0;
                // SAFETY: there is room for the one value.
                unsafe { self.gl.glGetIntegerIndexedvEXT(at.target.binding_name(), unit - gl::TEXTURE0, &mut name) };
                name as u32
            }
        }
    }

    pub fn texture_parameter(&self, address: TextureAddress, pname: u32) -> u32 {
        let mut value = 0;
        // SAFETY: the names asked for have one value.
        unsafe {
            match address {
                TextureAddress::Target(target) => self.gl.glGetTexParameteriv(target, pname, &mut value),
                TextureAddress::Name(name) => self.gl.glGetTextureParameteriv(name, pname, &mut value),
                TextureAddress::NameAndTarget(name, target) => {
                    self.gl.glGetTextureParameterivEXT(name, target, pname, &mut value)
                }
                TextureAddress::Unit(unit, target) => {
                    self.gl.glGetMultiTexParameterivEXT(unit, target, pname, &mut value)
                }
            }
        }
        value as u32
    }

    pub fn level_parameter(&self, address: TextureAddress, level: i32, pname: u32) -> u32 {
        let mut value = 0;
        // SAFETY: a level's parameters have one value.
        unsafe {
            match address {
                TextureAddress::Target(target) => self.gl.glGetTexLevelParameteriv(target, level, pname, &mut value),
                TextureAddress::Name(name) => self.gl.glGetTextureLevelParameteriv(name, level, pname, &mut value),
                TextureAddress::NameAndTarget(name, target) => {
                    self.gl.glGetTextureLevelParameterivEXT(name, target, level, pname, &mut value)
                }
                TextureAddress::Unit(unit, target) => {
                    self.gl.glGetMultiTexLevelParameterivEXT(unit, target, level, pname, &mut value)
                }
            }
        }
        value as u32
    }

    /// The name and value of the limit on each of a call's axes.
    pub fn size_limits(&self, target: TextureTarget) -> [(u32, u32); 3] {
        use TextureTarget::*;
        let side = match target {
            D3 => gl::MAX_3D_TEXTURE_SIZE,
            Cube | CubeArray => gl::MAX_CUBE_MAP_TEXTURE_SIZE,
            Rectangle => gl::MAX_RECTANGLE_TEXTURE_SIZE,
            _ => gl::MAX_TEXTURE_SIZE,
        };
        let last = if target.is_array() { gl::MAX_ARRAY_TEXTURE_LAYERS } else { side };
        target.reorder([side, side, last]).map(|name| (name, self.integer(name)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_are_read_from_each_kind_of_string() {
        assert_eq!(parse_version("4.6.0 NVIDIA 550.54"), Version::new(4, 6));
        assert_eq!(parse_version("OpenGL ES 3.2 Mesa 22.3.6"), Version::new(3, 2));
        assert_eq!(parse_version("OpenGL ES-CM 1.1 Mesa"), Version::new(1, 1));
    }
}
