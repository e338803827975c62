//! Buffer objects.

mod access;
mod binding;
mod clear;
mod mapping;
mod object;

pub use access::{Access, MapAccess, Mapping};
pub use binding::{BufferBindings, BufferRange, BufferTarget};
pub(crate) use binding::{query, query_indexed};
pub use object::{Buffer, Usage};
