//! Stops a compile or a link while the heap still has room for what it would do next.
//!
//! Its vectors and tables cannot fail gracefully, and those of a large shader outgrow the allocator's reserve. So each
//! step says roughly what it will keep, and whenever the sum has doubled the system is asked for several times as much.

use std::cell::Cell;

use tepui_base::memory;

use crate::diagnostics::Result;

// Roughly what is kept of each.
pub(crate) const SCANNED_TOKEN_BYTES: usize = 96;
pub(crate) const EXPANSION_STEP_BYTES: usize = 48;
pub(crate) const PARSED_TOKEN_BYTES: usize = 96;
pub(crate) const UNIFORM_BYTES: usize = 256;
pub(crate) const OPERATION_BYTES: usize = 64;

#[derive(Clone, Copy)]
struct Account {
    spent: usize,
    covered: usize,
}

const OPENING: Account = Account { spent: 0, covered: 1 << 20 };

thread_local!(static ACCOUNT: Cell<Account> = const { Cell::new(OPENING) });

pub(crate) fn start() {
    ACCOUNT.set(OPENING);
}

pub(crate) fn spent() -> usize {
    ACCOUNT.get().spent
}

/// Call it before the bytes are allocated.
#[inline]
pub(crate) fn spend(bytes: usize) -> Result<()> {
    let Account { spent, mut covered } = ACCOUNT.get();
    let spent = spent.saturating_add(bytes);
    if spent > covered {
        covered = spent.saturating_mul(2);
        // Vectors may by then have twice the room that they use.
        memory::check_room(covered.saturating_mul(2))?;
    }
    ACCOUNT.set(Account { spent, covered });
    Ok(memory::check()?)
}
