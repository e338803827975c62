//! Finding a row of the format table.

use super::{FORMATS, InternalFormat, table};
use crate::{Api, Apis, Result, gl, gl_error};
use once_cell::sync::Lazy;
use rustc_hash::FxHashMap;
use tepui_texel::{ColorSpace, PixelFormat};

impl InternalFormat {
    #[inline]
    pub fn find(gl: u32) -> Option<&'static Self> {
        static BY_NAME: Lazy<FxHashMap<u32, &InternalFormat>> =
            Lazy::new(|| FORMATS.iter().map(|format| (format.gl, format)).collect());
        BY_NAME.get(&gl).copied()
    }

    /// The format of a window-system buffer, whose byte order GL may have no name for.
    pub fn of_surface(stored: PixelFormat, space: ColorSpace) -> Self {
        let unnamed = Self { space, ..table::plain(gl::NONE, stored.channels, stored.encoding).render(Apis::ALL) };
        let alike = |row: &&Self| {
            (row.base, row.space, row.kind()) == (unnamed.base, space, unnamed.kind())
                && unnamed.base.list().iter().all(|&channel| row.bits(channel) == unnamed.bits(channel))
        };
        Self { gl: FORMATS.iter().find(alike).map_or(gl::RGBA, |row| row.gl), ..unnamed }
    }

    /// A format that buffer textures and buffer clears take.
    pub fn for_buffers(api: Api, name: u32) -> Result<&'static Self> {
        let format = Self::find(name).filter(|format| format.in_buffers && api.is(format.texture));
        format.ok_or_else(|| {
            gl_error!(InvalidEnum, "internalformat is {}, which buffers cannot hold", gl::EnumName(name))
        })
    }
}
