//! What GLX and EGL need from an X server.

mod connection;
mod drawable;
mod expected;
mod font;
mod shared_memory;
pub mod xlib;

pub use connection::{Connection, ReservedId};
pub use drawable::{TargetError, XDrawable};
pub use font::Font;
