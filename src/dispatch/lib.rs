//! The exported GL symbols, and the table that each thread's calls go through.

mod command;
mod current;
pub mod logging;
mod table;
pub mod types;

pub use command::{COMMAND_COUNT, Command, lookup};
pub use current::{current_context, current_table, make_current, release_current};
pub use table::{CommandFn, DispatchTable};
