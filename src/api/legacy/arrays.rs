//! The arrays of the conventional attributes.

use crate::api::draw::client_memory;
use crate::api::prelude::*;
use tepui_state::legacy::arrays::ClientArray;

macro_rules! pointers {
    ($(fn $name:ident($($parameter:ident: $type:ty),*) = $array:ident($size:expr, $kind:expr);)+) => {$(
        pub fn $name(context: &mut Context, $($parameter: $type,)* stride: i32, pointer: *const c_void) -> Result<()> {
            context.set_array(ClientArray::$array, $size, $kind, stride, pointer.expose_provenance())
        }
    )+};
}

pointers! {
    fn glVertexPointer(size: GLint, kind: GLenum) = Vertex(size, kind);
    fn glNormalPointer(kind: GLenum) = Normal(3, kind);
    fn glColorPointer(size: GLint, kind: GLenum) = Color(size, kind);
    fn glSecondaryColorPointer(size: GLint, kind: GLenum) = SecondaryColor(size, kind);
    fn glIndexPointer(kind: GLenum) = Index(1, kind);
    fn glFogCoordPointer(kind: GLenum) = FogCoord(1, kind);
    fn glTexCoordPointer(size: GLint, kind: GLenum) = TexCoord(size, kind);
    fn glEdgeFlagPointer() = EdgeFlag(1, gl::UNSIGNED_BYTE);
}

/// The calls of EXT_vertex_array, which take a count as well.
macro_rules! counted_pointers {
    ($(fn $name:ident($($parameter:ident: $type:ty),*; $pointee:ty) = $plain:ident, $array:ident;)+) => {$(
        pub fn $name(
            context: &mut Context, $($parameter: $type,)* stride: GLsizei, count: GLsizei, pointer: *const $pointee,
        ) -> Result<()> {
            let count = non_negative("count", count)?;
            $plain(context, $($parameter,)* stride, pointer.cast())?;
            context.set_static_count(ClientArray::$array, count);
            Ok(())
        }
    )+};
}

counted_pointers! {
    fn glVertexPointerEXT(size: GLint, kind: GLenum; c_void) = glVertexPointer, Vertex;
    fn glNormalPointerEXT(kind: GLenum; c_void) = glNormalPointer, Normal;
    fn glColorPointerEXT(size: GLint, kind: GLenum; c_void) = glColorPointer, Color;
    fn glIndexPointerEXT(kind: GLenum; c_void) = glIndexPointer, Index;
    fn glTexCoordPointerEXT(size: GLint, kind: GLenum; c_void) = glTexCoordPointer, TexCoord;
    fn glEdgeFlagPointerEXT(; GLboolean) = glEdgeFlagPointer, EdgeFlag;
}

pub fn glInterleavedArrays(context: &mut Context, format: GLenum, stride: i32, pointer: *const c_void) -> Result<()> {
    context.set_interleaved_arrays(format, stride, pointer.expose_provenance())
}

pub fn glEnableClientState(context: &mut Context, array: GLenum) -> Result<()> {
    context.set_client_state(context.api.parse("array", array)?, true);
    Ok(())
}

pub fn glDisableClientState(context: &mut Context, array: GLenum) -> Result<()> {
    context.set_client_state(context.api.parse("array", array)?, false);
    Ok(())
}

pub fn glClientActiveTexture(context: &mut Context, texture: GLenum) -> Result<()> {
    context.set_client_active_texture(texture)
}

pub unsafe fn glArrayElement(context: &mut Context, i: GLint) -> Result<()> {
    // SAFETY: the command's contract.
    context.array_element(i, &|address, length| unsafe { client_memory(address, length) })
}
