//! Framebuffers and renderbuffers.

pub(crate) mod objects;
pub(crate) mod operations;
pub(crate) mod renderbuffer;
