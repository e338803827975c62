//! What a display list holds.

use super::mesh::Mesh;
use crate::legacy::current::AttributeBits;
use std::sync::Arc;
use tepui_base::Bytes;

/// A command with its arguments, which only the C boundary can call.
pub struct Call {
    pub command: u16,
    /// One word for each argument. Pointers lead into `data`.
    pub words: Box<[u64]>,
    pub data: Box<[Bytes]>,
    /// The data is pixels, laid out as `PixelStore::TIGHT` says.
    pub has_pixels: bool,
}

pub enum ListEntry {
    Attribute(u8, AttributeBits),
    Begin(u32),
    End,
    /// A run of the above, made ready to draw.
    Mesh(Box<Mesh>),
    Call(Arc<Call>),
}

pub type List = Arc<Vec<ListEntry>>;
