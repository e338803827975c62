//! The exported GL symbols, and the table that each thread's calls go through.

mod command;
mod current;
pub mod logging;
mod stubs;
mod table;
mod tls;
pub mod types;

pub use command::{COMMAND_COUNT, Command};
pub use current::{InsideCall, current_context, current_table, make_current, release_current};
pub use stubs::lookup;
pub use table::{CommandFn, DispatchTable};
