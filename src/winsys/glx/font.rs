//! `glXUseXFont` (GLX 1.4 §3.3.11).

use tepui_state::gl;

use super::error::BAD_CONTEXT_STATE;
use super::server::Server;
use crate::winsys::current::{self, WinsysApi};
use crate::winsys::entry::{Result, failure, require};
use crate::winsys::x11::Font;
use crate::winsys::x11::xlib::{BAD_FONT, Xid};

pub fn use_x_font(font: Xid, first: i32, count: i32, first_list: i32) -> Result<()> {
    let Some(binding) = current::binding(WinsysApi::Glx) else { return Ok(()) };
    let server = Server::of(binding.names.display)?;
    let font = Font::query(&server.connection, font).ok_or_else(|| failure!(BAD_FONT, "{font:#x} is not a font"))?;
    super::context::wait_gl()?;
    // Asked for each time, since `glNewList` changes it.
    let table = tepui_dispatch::current_table;
    // SAFETY: a context is current. Each bitmap is as large as the unpack modes that are set here make it.
    unsafe {
        let mut open_list = 0;
        table().glGetIntegerv(gl::LIST_INDEX, &mut open_list);
        require!(open_list == 0, BAD_CONTEXT_STATE, "display list {open_list} is being compiled");
        table().glPushClientAttrib(gl::CLIENT_PIXEL_STORE_BIT);
        table().glBindBuffer(gl::PIXEL_UNPACK_BUFFER, 0);
        table().glPixelStorei(gl::UNPACK_ALIGNMENT, 1);
        for mode in [gl::UNPACK_LSB_FIRST, gl::UNPACK_ROW_LENGTH, gl::UNPACK_SKIP_ROWS, gl::UNPACK_SKIP_PIXELS] {
            table().glPixelStorei(mode, 0);
        }
        for index in 0..count {
            table().glNewList(first_list.wrapping_add(index) as u32, gl::COMPILE);
            if let Some(glyph) = u16::try_from(first.wrapping_add(index)).ok().and_then(|code| font.glyph(code)) {
                let [left, descent, advance] =
                    [glyph.metrics.left_bearing, glyph.metrics.descent, glyph.metrics.width].map(f32::from);
                table().glBitmap(glyph.width, glyph.height, -left, descent, advance, 0.0, glyph.bits.as_ptr());
            }
            table().glEndList();
        }
        table().glPopClientAttrib();
    }
    Ok(())
}
