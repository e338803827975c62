//! Utilities for every layer: SIMD vectors, threads, fallible allocation and environment variables.

pub mod env;
mod float_guard;
pub mod lanes;
pub mod memory;
pub mod pool;
pub mod simd;
pub mod thread;
pub mod vector;

pub use float_guard::FloatGuard;
pub use memory::{Bytes, OutOfMemory};
