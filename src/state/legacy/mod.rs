//! The compatibility profile: what OpenGL 3.1 removed.

pub mod arrays;
pub mod coloring;
pub mod current;
mod draw;
mod enables;
pub mod environment;
pub mod evaluator;
pub(crate) mod fixed;
pub mod fog;
mod immediate;
pub mod lighting;
pub mod limits;
pub mod list;
pub mod matrix;
mod parameters;
pub mod pixels;
pub mod points;
pub mod render_mode;
mod stack;
mod state;
pub mod texgen;
pub mod transform;
mod uniforms;

pub(crate) use current::set_bits;
pub use parameters::{numbered, parameter_count};
pub(crate) use stack::AttributeStacks;
pub use state::Legacy;

use crate::value::Queried;
use crate::{Api, Context};

pub(crate) fn query(context: &Context, pname: u32) -> Queried {
    let desktop = [coloring::query_desktop, points::query_desktop];
    let compatibility = [
        transform::query,
        current::query,
        limits::query,
        lighting::query,
        fog::query,
        coloring::query,
        points::query,
        enables::query,
        arrays::query,
        list::query,
        stack::query,
        render_mode::query,
        evaluator::query,
        pixels::position::query,
        pixels::transfer::query,
    ];
    let ask = |topics: &[fn(&Context, u32) -> Queried]| topics.iter().find_map(|topic| topic(context, pname));
    match context.api {
        Api::Compatibility => ask(&compatibility).or_else(|| ask(&desktop)),
        Api::Core => ask(&desktop),
        Api::Es2 | Api::Es3 => None,
    }
}
