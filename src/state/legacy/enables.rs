//! What `glEnable` switches for each texture unit, and its side effects on other state.

use crate::value::Queried;
use crate::{Api, Context, GlEnum, Result, gl, gl_enum};

gl_enum! {
    /// Of several enabled texture targets, the last one here is used.
    pub enum UnitSwitch {
        GenerateS = TEXTURE_GEN_S,
        GenerateT = TEXTURE_GEN_T,
        GenerateR = TEXTURE_GEN_R,
        GenerateQ = TEXTURE_GEN_Q,
        Texture1d = TEXTURE_1D,
        Texture2d = TEXTURE_2D,
        Rectangle = TEXTURE_RECTANGLE,
        Texture3d = TEXTURE_3D,
        CubeMap = TEXTURE_CUBE_MAP,
    }
}

#[derive(Clone, Copy, Default)]
pub struct UnitSwitches(u16);

impl UnitSwitches {
    #[inline]
    pub(super) fn last(self) -> Option<UnitSwitch> {
        Some(UnitSwitch::ALL[self.0.checked_ilog2()? as usize])
    }

    #[inline]
    pub(super) fn generates_coords(self) -> bool {
        self.0.trailing_zeros() <= UnitSwitch::GenerateQ as u32
    }

    #[inline]
    pub(super) fn get(self, switch: UnitSwitch) -> bool {
        self.0 >> switch as u32 & 1 != 0
    }
}

impl Context {
    fn unit_switch(&self, cap: u32) -> Option<UnitSwitch> {
        UnitSwitch::from_gl(cap).filter(|_| self.api == Api::Compatibility)
    }

    /// Returns whether that is all there is to do for `cap`.
    pub(crate) fn set_legacy_switch(&mut self, cap: u32, on: bool) -> Result<bool> {
        if cap == gl::COLOR_MATERIAL {
            self.store_tracked_materials();
        }
        // EXT_vertex_array
        if let Some(array) = self.client_array(cap) {
            self.set_client_state(array, on);
            return Ok(true);
        }
        let Some(switch) = self.unit_switch(cap) else { return Ok(false) };
        // Programs turn texturing off on every unit that a shader could use, and there it is off already.
        if on || self.active_texture < self.legacy.unit_switches.len() {
            let unit = self.coordinate_unit()?;
            let UnitSwitches(bits) = &mut self.legacy.unit_switches[unit];
            *bits = *bits & !(1 << switch as u32) | u16::from(on) << switch as u32;
        }
        Ok(true)
    }

    pub(crate) fn legacy_switch(&self, cap: u32) -> Option<bool> {
        let Some(switch) = self.unit_switch(cap) else { return self.client_state(cap) };
        Some(self.legacy.unit_switches.get(self.active_texture).is_some_and(|switches| switches.get(switch)))
    }
}

pub(super) fn query(context: &Context, pname: u32) -> Queried {
    context.legacy_switch(pname).map(Into::into)
}
