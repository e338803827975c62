//! The current raster position (GL 3.3 section 2.24).

use crate::legacy::coloring::saturate;
use crate::legacy::current::attribute;
use crate::legacy::fog::FogSource;
use crate::legacy::limits::TEXTURE_COORDS;
use crate::legacy::render_mode::Reported;
use crate::query::Queried;
use crate::{Context, Result, Value, queries};
use std::array::from_fn;
use tepui_raster::{Traced, TracedVertex};
use tepui_shader::Slot;

#[derive(Clone, Copy)]
pub struct RasterPosition {
    pub(super) is_valid: bool,
    /// Window x, y and z, and clip w.
    pub(super) position: [f32; 4],
    distance: f32,
    /// Primary and secondary.
    pub(super) colors: [[f32; 4]; 2],
    tex_coords: [[f32; 4]; TEXTURE_COORDS],
}

impl Default for RasterPosition {
    fn default() -> Self {
        let origin = [0.0, 0.0, 0.0, 1.0];
        Self { is_valid: true, position: origin, distance: 0.0, colors: [[1.0; 4], origin], tex_coords: [origin; _] }
    }
}

impl RasterPosition {
    fn of(vertex: TracedVertex) -> Self {
        let vector = |first: Slot, index| first.vec4(index).map(|slot| vertex.get(slot));
        Self {
            is_valid: true,
            position: vertex.window(),
            distance: vertex.get(Slot::FOG_COORD),
            colors: from_fn(|index| vector(Slot::FRONT_COLOR, index)),
            tex_coords: from_fn(|unit| vector(Slot::TEX_COORD, unit)),
        }
    }

    /// What a fragment shader finds in `slot`.
    pub(in crate::legacy) fn varying(&self, slot: Slot) -> f32 {
        let runs = [
            (Slot::FRONT_COLOR, self.colors.as_flattened()),
            (Slot::TEX_COORD, self.tex_coords.as_flattened()),
            (Slot::FOG_COORD, std::slice::from_ref(&self.distance)),
        ];
        runs.iter().find_map(|(first, run)| run.get(slot.index().checked_sub(first.index())?)).copied().unwrap_or(0.0)
    }

    pub(super) fn reported(&self) -> Reported {
        Reported { position: self.position, color: self.colors[0], tex_coords: self.tex_coords[0] }
    }
}

impl Context {
    pub fn set_raster_position(&mut self, position: [f32; 4]) -> Result<()> {
        let mut found = None;
        self.trace_point(position, &mut |traced| {
            if let Traced::Point(vertex) = traced {
                found = Some(RasterPosition::of(vertex));
            }
        })?;
        match found {
            Some(found) => self.move_raster_position(found),
            None => self.legacy.raster.is_valid = false,
        }
        Ok(())
    }

    pub fn set_window_position(&mut self, [x, y, z, _]: [f32; 4]) {
        let ([near, far], current) = (self.settings.depth_range, &self.current);
        let colors = [attribute::COLOR, attribute::SECONDARY_COLOR].map(|number| current.floats(number));
        let has_fog_coord = self.legacy.fog.source == FogSource::Coordinate;
        self.move_raster_position(RasterPosition {
            is_valid: true,
            position: [x, y, (near + f64::from(z.clamp(0.0, 1.0)) * (far - near)) as f32, 1.0],
            distance: if has_fog_coord { current.floats(attribute::FOG_COORD)[0] } else { 0.0 },
            colors: if self.applies_to_draws(self.legacy.clamps.vertex) { colors.map(saturate) } else { colors },
            tex_coords: from_fn(|unit| current.floats(attribute::TEX_COORD + unit)),
        });
    }

    fn move_raster_position(&mut self, raster: RasterPosition) {
        self.reporting().note_hit(raster.position[2]);
        self.legacy.raster = raster;
    }
}

pub(in crate::legacy) fn query(context: &Context, pname: u32) -> Queried {
    let raster = &context.legacy.raster;
    queries!(context, pname, {
        CURRENT_RASTER_POSITION => raster.position,
        CURRENT_RASTER_POSITION_VALID => raster.is_valid,
        CURRENT_RASTER_DISTANCE => raster.distance,
        CURRENT_RASTER_COLOR => Value::normalized(&raster.colors[0]),
        CURRENT_RASTER_SECONDARY_COLOR => Value::normalized(&raster.colors[1]),
        CURRENT_RASTER_TEXTURE_COORDS => *raster.tex_coords.get(context.active_texture)?,
        // In RGBA mode the index keeps its first value.
        CURRENT_RASTER_INDEX => 1.0,
    })
}
