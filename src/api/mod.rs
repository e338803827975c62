//! The C boundary: pointers become slices and enums become types.
//!
//! A function that has a GL command's name implements that command, and its row in `commands.txt` says how it is
//! called. An `unsafe` one has the command's contract: its pointers are valid for what the specification says it reads
//! or writes.

#![allow(non_snake_case, clippy::too_many_arguments)]

/// Defines commands in pairs: one that takes a target, and its direct-state-access twin that takes a name. The first
/// line names the `Context` methods that find the object either way, and their further arguments. The bodies are unsafe
/// under the commands' contract.
macro_rules! bound_and_named {
    (
        |$context:ident, $object:ident| $by_target:ident / $by_name:ident $further:tt;
        $(fn $bound:ident / fn $named:ident $parameters:tt -> $returns:ty $body:block)+
    ) => {$(
        bound_and_named!(@one $bound, $by_target $further, $context, $object, $parameters, $returns, $body);
        bound_and_named!(@one $named, $by_name $further, $context, $object, $parameters, $returns, $body);
    )+};
    (
        @one $name:ident, $find:ident($($further:expr)?), $context:ident, $object:ident,
        ($($parameter:ident: $type:ty),* $(,)?), $returns:ty, $body:block
    ) => {
        #[allow(unsafe_op_in_unsafe_fn)]
        pub unsafe fn $name($context: &mut Context, which: u32, $($parameter: $type),*) -> Result<$returns> {
            let $object = $context.$find(which $(, $further)?)?;
            $body
        }
    };
}

mod buffer;
pub(crate) mod client;
mod debug;
mod draw;
mod egl_image;
mod enter;
mod framebuffer;
mod get;
mod label;
pub(crate) mod legacy;
mod output;
mod pixels;
mod program;
mod queries;
mod settings;
mod sync;
mod table;
mod texture;
mod transform_feedback;
mod vertex_array;

pub use enter::finish_pass;
pub use table::table_for;

/// What nearly every file here needs.
mod prelude {
    pub(crate) use super::client;
    pub use tepui_dispatch::types::*;
    pub use tepui_state::error::non_negative;
    pub use tepui_state::{Context, ErrorCode, Result, bail, ensure, enums, gl};
}
