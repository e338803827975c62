//! Internal formats, client formats and types, and which of them go together.

mod choice;
mod classes;
mod client;
mod compression;
mod internal;
mod lookup;
mod table;

pub use choice::{Choice, Compressible, check_upload, is_generic_compressed};
pub use client::{ClientFormat, Components, DataType};
pub use compression::{Compression, CompressionRules, Volumes};
pub use internal::InternalFormat;
pub use table::FORMATS;
