//! What GLX and EGL need from an X server.

mod connection;
mod font;
mod shared_memory;
mod target;
pub mod xlib;

pub use connection::{Connection, ReservedId};
pub use font::Font;
pub use target::{Target, TargetError};
