//! Texture targets, with their cube faces and proxies, and the dimensions and limits of each.

use crate::transfer::Dimensions;
use crate::{Api, Apis, GlEnum, Result, ensure, enums, gl, gl_enum, limits};
use std::fmt;
use tepui_texel::{Axes, Extent};

gl_enum! {
    pub enum TextureTarget {
        D1 = TEXTURE_1D in DESKTOP,
        D2 = TEXTURE_2D,
        D3 = TEXTURE_3D,
        Cube = TEXTURE_CUBE_MAP,
        Rectangle = TEXTURE_RECTANGLE in DESKTOP,
        D1Array = TEXTURE_1D_ARRAY in DESKTOP,
        D2Array = TEXTURE_2D_ARRAY in DESKTOP_ES3,
        CubeArray = TEXTURE_CUBE_MAP_ARRAY in DESKTOP,
        Buffer = TEXTURE_BUFFER in DESKTOP,
        Multisample = TEXTURE_2D_MULTISAMPLE in DESKTOP,
        MultisampleArray = TEXTURE_2D_MULTISAMPLE_ARRAY in DESKTOP,
    }
}

use TextureTarget::*;

pub const CUBE_FACES: u32 = 6;

/// Each target's binding query and proxy, in the order of `TextureTarget`.
const NAMES: [(u32, u32); TextureTarget::ALL.len()] = [
    (gl::TEXTURE_BINDING_1D, gl::PROXY_TEXTURE_1D),
    (gl::TEXTURE_BINDING_2D, gl::PROXY_TEXTURE_2D),
    (gl::TEXTURE_BINDING_3D, gl::PROXY_TEXTURE_3D),
    (gl::TEXTURE_BINDING_CUBE_MAP, gl::PROXY_TEXTURE_CUBE_MAP),
    (gl::TEXTURE_BINDING_RECTANGLE, gl::PROXY_TEXTURE_RECTANGLE),
    (gl::TEXTURE_BINDING_1D_ARRAY, gl::PROXY_TEXTURE_1D_ARRAY),
    (gl::TEXTURE_BINDING_2D_ARRAY, gl::PROXY_TEXTURE_2D_ARRAY),
    (gl::TEXTURE_BINDING_CUBE_MAP_ARRAY, gl::PROXY_TEXTURE_CUBE_MAP_ARRAY),
    (gl::TEXTURE_BINDING_BUFFER, gl::NONE),
    (gl::TEXTURE_BINDING_2D_MULTISAMPLE, gl::PROXY_TEXTURE_2D_MULTISAMPLE),
    (gl::TEXTURE_BINDING_2D_MULTISAMPLE_ARRAY, gl::PROXY_TEXTURE_2D_MULTISAMPLE_ARRAY),
];

impl TextureTarget {
    pub fn binding_name(self) -> u32 {
        NAMES[self as usize].0
    }

    /// How many sizes one image takes in a call.
    pub fn dimensions(self) -> Dimensions {
        match self {
            D1 | Buffer => Dimensions::One,
            D2 | Cube | Rectangle | D1Array | Multisample => Dimensions::Two,
            D3 | D2Array | CubeArray | MultisampleArray => Dimensions::Three,
        }
    }

    /// The axes that shrink from level to level, and that a border surrounds.
    pub fn axes(self) -> Axes {
        match self {
            D1 | D1Array | Buffer => Axes::X,
            D3 => Axes::Xyz,
            _ => Axes::Xy,
        }
    }

    /// The width of a border on each axis.
    pub fn borders(self, border: u32) -> [u32; 3] {
        match self.axes() {
            Axes::X => [border, 0, 0],
            Axes::Xy => [border, border, 0],
            Axes::Xyz => [border; 3],
        }
    }

    /// The extent of the level after one of `extent`.
    pub fn next_extent(self, extent: Extent, border: u32) -> Extent {
        let (borders, halved) = (self.borders(border), self.axes().halve(self.interior(extent, border)).to_array());
        [0, 1, 2].map(|axis| halved[axis] + 2 * borders[axis]).into()
    }

    pub fn interior(self, extent: Extent, border: u32) -> Extent {
        let (borders, extent) = (self.borders(border), extent.to_array());
        [0, 1, 2].map(|axis| extent[axis] - 2 * borders[axis]).into()
    }

    /// The levels of a whole mipmap chain that starts at this extent, which has no border.
    pub fn chain_length(self, Extent { width, height, depth }: Extent) -> u32 {
        let longest = match self.axes() {
            _ if !self.has_mipmaps() => 1,
            Axes::X => width,
            Axes::Xy => width.max(height),
            Axes::Xyz => width.max(height).max(depth),
        };
        longest.max(1).ilog2() + 1
    }

    /// Swaps between a call's axes and the stored ones, which differ in that a 1D array's layers are its depth.
    #[inline]
    pub fn reorder<T: Copy>(self, [x, y, z]: [T; 3]) -> [T; 3] {
        // Choosing between whole arrays would go through memory.
        let swaps = self == D1Array;
        [x, if swaps { z } else { y }, if swaps { y } else { z }]
    }

    pub fn faces(self) -> u32 {
        if self == Cube { CUBE_FACES } else { 1 }
    }

    pub fn is_cube(self) -> bool {
        matches!(self, Cube | CubeArray)
    }

    pub fn is_array(self) -> bool {
        matches!(self, D1Array | D2Array | CubeArray | MultisampleArray)
    }

    /// Whether a framebuffer can select among layers, slices or faces.
    pub fn is_layered(self) -> bool {
        self.is_array() || matches!(self, D3 | Cube)
    }

    pub fn is_multisample(self) -> bool {
        matches!(self, Multisample | MultisampleArray)
    }

    /// Whether the client can put pixels in and get them out.
    pub fn takes_pixels(self) -> bool {
        self != Buffer && !self.is_multisample()
    }

    pub fn has_mipmaps(self) -> bool {
        self.takes_pixels() && self != Rectangle
    }

    fn largest_size(self) -> u32 {
        if self == D3 { limits::TEXTURE_3D_SIZE } else { limits::TEXTURE_SIZE }
    }

    /// The limit for a level, in stored axes and with no border.
    pub fn largest_extent(self, level: u32) -> Extent {
        let size = self.largest_size() >> level;
        let layers = if self.is_array() { limits::ARRAY_LAYERS } else { self.faces() };
        match self.axes() {
            Axes::X => Extent::new(size, 1, layers),
            Axes::Xy => Extent::new(size, size, layers),
            Axes::Xyz => Extent::new(size, size, size),
        }
    }

    #[inline]
    pub fn last_level(self) -> u32 {
        if self.has_mipmaps() { self.largest_size().ilog2() } else { 0 }
    }

    #[inline]
    pub fn check_level(self, level: i32) -> Result<u32> {
        let last = self.last_level();
        ensure!((level as u32) <= last, InvalidValue, "level is {level}, but {self} has levels 0 to {last}");
        Ok(level as u32)
    }
}

/// What a call's `target` selects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TargetPart {
    pub target: TextureTarget,
    pub part: Part,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// The texture itself; of a cube map, all six faces.
    Whole,
    Face(u32),
    Proxy,
}

impl TargetPart {
    pub fn whole(target: TextureTarget) -> Self {
        Self { target, part: Part::Whole }
    }

    /// Whether it stands for six images, which only some calls take.
    pub fn is_whole_cube(self) -> bool {
        self == Self::whole(Cube)
    }

    /// The cube face that it selects, or 0.
    pub fn face(self) -> u32 {
        if let Part::Face(face) = self.part { face } else { 0 }
    }

    /// How many sizes a region of it takes in a call.
    pub fn dimensions(self) -> Dimensions {
        if self.is_whole_cube() { Dimensions::Three } else { self.target.dimensions() }
    }

    #[inline]
    fn from_gl(value: u32) -> Option<Self> {
        if let Some(target) = TextureTarget::from_gl(value) {
            return Some(Self::whole(target));
        }
        match value.wrapping_sub(gl::TEXTURE_CUBE_MAP_POSITIVE_X) {
            face @ ..CUBE_FACES => Some(Self { target: Cube, part: Part::Face(face) }),
            _ => Self::all().find(|candidate| candidate.to_gl() == value),
        }
    }

    fn to_gl(self) -> u32 {
        match self.part {
            Part::Whole => self.target.to_gl(),
            Part::Face(face) => gl::TEXTURE_CUBE_MAP_POSITIVE_X + face,
            Part::Proxy => NAMES[self.target as usize].1,
        }
    }

    fn all() -> impl Iterator<Item = Self> {
        let targets = || TextureTarget::ALL.iter().copied();
        let faces = (0..CUBE_FACES).map(|face| Self { target: Cube, part: Part::Face(face) });
        let proxies = targets().filter(|target| *target != Buffer).map(|target| Self { target, part: Part::Proxy });
        targets().map(Self::whole).chain(faces).chain(proxies)
    }

    #[inline]
    pub fn parse(api: Api, value: u32, accepts: impl Fn(Self) -> bool) -> Result<Self> {
        let legal = |item: &Self| {
            api.is(item.target.apis()) && (item.part != Part::Proxy || api.is(Apis::DESKTOP)) && accepts(*item)
        };
        Self::from_gl(value).filter(legal).ok_or_else(|| {
            enums::not_one_of("target", value, &mut Self::all().filter(legal).map(|item| item.to_string()))
        })
    }
}

impl fmt::Display for TargetPart {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        gl::EnumName(self.to_gl()).fmt(f)
    }
}
