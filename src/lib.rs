//! Tepui, a software OpenGL driver: the C boundary. `docs/architecture.md` follows a call from here down.

pub mod api;
mod heap;
mod host;
mod loader;
mod report;
mod winsys;
