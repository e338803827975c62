//! Allocation that fails with an error, where Rust's own would abort.

mod bytes;
mod error;
mod pages;
mod shortage;

pub use bytes::{Allocator, Bytes, in_use};
pub use error::{LARGEST_LOAN, OutOfMemory, RESERVE_BYTES};
pub use shortage::{can_serve_libc, check, check_room, note_loan, note_repayment, set_reclaimer};
