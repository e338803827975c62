//! `glGet`: each topic answers for its own state.

use crate::framebuffer::FramebufferUse;
use crate::value::Queried;
use crate::{Context, Result, StateValue, enums, gl};

type Getter = fn(&Context, u32) -> Queried;
type IndexedGetter = fn(&Context, u32, u32) -> Option<Result<StateValue>>;

const GETTERS: &[Getter] = &[
    crate::limits::query,
    crate::buffer::query,
    crate::capability::query,
    crate::queries::query,
    crate::debug::query,
    crate::draw::settings::query,
    crate::transform_feedback::query,
    crate::framebuffer::query,
    crate::hint::query,
    crate::identity::query,
    crate::legacy::query,
    crate::output::query,
    crate::program::query,
    crate::texture::query,
    crate::transfer::query,
    crate::vertex_array::query,
];

const INDEXED_GETTERS: &[IndexedGetter] = &[
    crate::buffer::query_indexed,
    crate::capability::query_indexed,
    crate::draw::settings::query_indexed,
    crate::output::query_indexed,
    crate::texture::query_indexed,
];

impl Context {
    pub fn query(&self, pname: u32) -> Result<StateValue> {
        self.check_unit_has(pname)?;
        let of_framebuffer = || {
            let reads = matches!(pname, gl::IMPLEMENTATION_COLOR_READ_FORMAT | gl::IMPLEMENTATION_COLOR_READ_TYPE);
            self.framebuffer_parameter(
                &self.framebuffer(if reads { FramebufferUse::Read } else { FramebufferUse::Draw }),
                pname,
            )
        };
        let answer = GETTERS.iter().find_map(|topic| topic(self, pname)).map(Ok).or_else(of_framebuffer);
        answer.unwrap_or_else(|| Err(enums::unknown("pname", pname)))
    }

    pub fn query_indexed(&self, target: u32, index: u32) -> Result<StateValue> {
        let answer = INDEXED_GETTERS.iter().find_map(|topic| topic(self, target, index));
        answer.unwrap_or_else(|| Err(enums::unknown("target", target)))
    }
}
