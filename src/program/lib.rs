//! What a linked program is, whoever made it: its stages, their interfaces, and what the API can ask about them.

mod built_in;
pub mod limits;
mod linked;
mod options;
mod pipeline;
mod stages;
mod types;

pub use built_in::*;
pub use linked::*;
pub use options::*;
pub use pipeline::*;
pub use stages::*;
pub use types::*;
