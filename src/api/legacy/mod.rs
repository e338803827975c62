//! The compatibility profile's commands.

pub(crate) mod arrays;
pub(crate) mod attribute;
pub(crate) mod evaluator;
pub(crate) mod list;
mod list_word;
pub(crate) mod matrix;
pub(crate) mod parameters;
pub(crate) mod pixels;
pub(crate) mod primitive;
pub(crate) mod record;
pub(crate) mod render_mode;
pub(crate) mod residence;
pub(crate) mod stack;
