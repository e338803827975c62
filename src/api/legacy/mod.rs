//! The compatibility profile's commands.

pub(crate) mod attribute;
pub(crate) mod matrix;
pub(crate) mod parameters;
