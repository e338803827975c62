//! The X errors that our own requests may cause, and that are no business of the program's error handler.
//!
//! Whichever thread is reading the display receives an error, so they are known by their serial numbers.

use std::ffi::c_ulong;
use std::ops::Range;

use super::xlib::{ErrorEvent, Xid};
use crate::winsys::lock::Guarded;

/// What tells our request from one that another thread makes in the same moment.
#[derive(Clone, Copy, PartialEq)]
pub enum Subject {
    Resource(Xid),
    /// Any request of the extension that has this major opcode.
    Extension(i32),
}

/// The end of the serials of a request that is still being made.
const OPEN: c_ulong = c_ulong::MAX;

/// An error may come after its request has returned, but not after this many more: most are round trips.
const KEPT: usize = 64;

#[derive(Default)]
pub struct ExpectedErrors(Guarded<Vec<(Subject, Range<c_ulong>)>>);

impl ExpectedErrors {
    pub fn during<R>(&self, subject: Subject, next_serial: impl Fn() -> c_ulong, request: impl FnOnce() -> R) -> R {
        let first = next_serial();
        self.0.with(|all| all.push((subject, first..OPEN)));
        let (result, end) = (request(), next_serial());
        self.0.with(|all| {
            if let Some(index) = all.iter().position(|entry| *entry == (subject, first..OPEN)) {
                all.remove(index);
            }
            all.push((subject, first..end));
            if let Some(oldest) = all.iter().position(|entry| entry.1.end != OPEN).filter(|_| all.len() > KEPT) {
                all.remove(oldest);
            }
        });
        result
    }

    pub fn include(&self, error: &ErrorEvent) -> bool {
        let subjects = [Subject::Resource(error.resource), Subject::Extension(error.request_code.into())];
        self.0.with(|all| {
            all.iter().any(|(subject, serials)| subjects.contains(subject) && serials.contains(&error.serial))
        })
    }
}
