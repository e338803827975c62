//! What every layer stands on: vectors, the thread pool, fallible memory and the environment. Knows no texel.

pub mod env;
mod float_guard;
pub mod lanes;
pub mod memory;
pub mod pool;
pub mod simd;
pub mod vector;

pub use float_guard::FloatGuard;
pub use memory::{Bytes, OutOfMemory};
