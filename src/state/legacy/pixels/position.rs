//! The current raster position (GL 3.3 section 2.24).

use crate::capability::Capability;
use crate::draw::settings::ClipDepth;
use crate::legacy::coloring::saturate;
use crate::legacy::current::attribute;
use crate::legacy::fog::FogSource;
use crate::legacy::limits::TEXTURE_COORDS;
use crate::legacy::points::SpriteOrigin;
use crate::legacy::render_mode::FeedbackVertex;
use crate::value::Queried;
use crate::{Context, Result, StateValue, queries};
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

    pub(in crate::legacy) fn depth(&self) -> f32 {
        self.position[2]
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

    pub(super) fn reported(&self) -> FeedbackVertex {
        FeedbackVertex { position: self.position, color: self.colors[0], tex_coords: self.tex_coords[0] }
    }
}

impl Context {
    pub fn set_raster_position(&mut self, position: [f32; 4]) -> Result<()> {
        let mut found = None;
        if self.only_transforms_vertices() {
            found = self.transform_raster_position(position);
        } else {
            self.trace_point(position, &mut |traced| {
                if let Traced::Point(vertex) = traced {
                    found = Some(RasterPosition::of(vertex));
                }
            })?;
        }
        match found {
            Some(found) => self.move_raster_position(found),
            None => self.legacy.raster.is_valid = false,
        }
        Ok(())
    }

    /// Whether a vertex meets nothing but matrices and the usual view volume. So it is for most text, where
    /// preparing a draw would cost many times the arithmetic.
    fn only_transforms_vertices(&self) -> bool {
        ![Capability::Lighting, Capability::DepthClamp].iter().any(|&it| self.enables.get(it))
            && self.enables.run(Capability::ClipDistance0) == 0
            && self.settings.clip_control == (SpriteOrigin::LowerLeft, ClipDepth::FromMinusOne)
            && !self.legacy.unit_switches.iter().any(|switches| switches.generates_coords())
            && !self.has_vertex_shader()
    }

    /// `None` outside the view volume.
    fn transform_raster_position(&self, position: [f32; 4]) -> Option<RasterPosition> {
        let (matrices, viewport) = (&self.legacy.matrices, self.output.viewport);
        let [clip @ .., w] = matrices.projection.top.times(&matrices.model_view.top).apply(position);
        (w > 0.0 && clip.iter().all(|part| part.abs() <= w)).then_some(())?;

        let [x, y, z] = clip.map(|part| part / w);
        let along = |part: f32, first: i32, size: u32| part * (size as f32 / 2.0) + (first as f32 + size as f32 / 2.0);
        let window = [along(x, viewport.x, viewport.width), along(y, viewport.y, viewport.height), z * 0.5 + 0.5, w];
        let [.., eye_z, eye_w] = matrices.model_view.top.apply(position);
        let mut raster = self.with_current_values(window, (eye_z / eye_w).abs());
        for (coords, stack) in raster.tex_coords.iter_mut().zip(&matrices.textures) {
            *coords = stack.top.apply(*coords);
        }
        Some(raster)
    }

    pub fn set_window_position(&mut self, [x, y, z, _]: [f32; 4]) {
        self.move_raster_position(self.with_current_values([x, y, z.clamp(0.0, 1.0), 1.0], 0.0));
    }

    /// `z` runs from 0 to 1 over the depth range.
    fn with_current_values(&self, [x, y, z, w]: [f32; 4], eye_distance: f32) -> RasterPosition {
        let ([near, far], current) = (self.settings.depth_range, &self.current);
        let colors = [attribute::COLOR, attribute::SECONDARY_COLOR].map(|number| current.floats(number));
        let has_fog_coord = self.legacy.fog.source == FogSource::Coordinate;
        RasterPosition {
            is_valid: true,
            position: [x, y, (near + f64::from(z) * (far - near)) as f32, w],
            distance: if has_fog_coord { current.floats(attribute::FOG_COORD)[0] } else { eye_distance },
            colors: if self.applies_to_draws(self.legacy.clamps.vertex) { colors.map(saturate) } else { colors },
            tex_coords: from_fn(|unit| current.floats(attribute::TEX_COORD + unit)),
        }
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
        CURRENT_RASTER_COLOR => StateValue::normalized(&raster.colors[0]),
        CURRENT_RASTER_SECONDARY_COLOR => StateValue::normalized(&raster.colors[1]),
        CURRENT_RASTER_TEXTURE_COORDS => *raster.tex_coords.get(context.active_texture)?,
        // In RGBA mode the index keeps its first value.
        CURRENT_RASTER_INDEX => 1.0,
    })
}
