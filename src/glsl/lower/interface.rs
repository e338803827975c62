//! Gives the global variables their places, and connects inputs and outputs to their slots.

use tepui_program::Scalar;
use tepui_shader::{Slot, SlotSet, Stage, Value};

use super::Lowering;
use super::place::{Place, Root};
use crate::diagnostics::Result;
use crate::link::{Global, Home};
use crate::tree::{Initializer, Interpolation, Storage};

/// The slot of each scalar of a variable whose columns take four slots each.
fn column_slots(first: Slot, global: &Global) -> impl Iterator<Item = Slot> + use<> {
    let rows = global.variable.ty.element().as_numeric().map_or(4, |numeric| numeric.rows.into());
    (0..global.components() as usize).map(move |scalar| first.at(scalar / rows * 4 + scalar % rows))
}

impl Lowering<'_> {
    pub(super) fn declare_globals(&mut self) -> Result<()> {
        for global in &self.source.globals.all {
            let place =
                global.active.contains(self.source.stage.into()).then(|| self.global_place(global)).transpose()?;
            self.globals.push(place);
        }
        Ok(())
    }

    fn global_place(&mut self, global: &Global) -> Result<Place> {
        let (variable, scalars) = (&global.variable, global.components());
        let array = match (global.home, variable.storage, &variable.initializer) {
            (Home::Uniform { block, offset, layout }, ..) => return Ok(Place::in_block(block, offset, layout)),
            (Home::Slots(first), Storage::Input, _) => {
                let values = self.read_input(global, first);
                self.array_of(&values)?
            }
            (Home::Columns(first), Storage::Input, _) => {
                let values: Vec<Value> = column_slots(first, global).map(|slot| self.b.input(slot)).collect();
                self.array_of(&values)?
            }
            (Home::Slots(first), ..) => self.b.output_array(first, scalars as usize),
            (.., Initializer::Constant(values)) if !variable.usage.is_written => {
                return Ok(Root::Values(values.clone()).into());
            }
            (.., Initializer::Constant(values)) => self.array_of(values)?,
            _ => self.array(scalars)?,
        };
        Ok(Root::Array(array).into())
    }

    fn read_input(&mut self, global: &Global, first: Slot) -> Vec<Value> {
        let vertices = match self.source.stage {
            Stage::Geometry => global.instances.or(global.variable.ty.length()).unwrap_or(1),
            Stage::Vertex | Stage::Fragment => 1,
        };
        let each = (global.components() / vertices) as usize;
        let inputs = (0..vertices as usize).flat_map(|vertex| (0..each).map(move |offset| (vertex, first.at(offset))));
        let mut values: Vec<Value> = inputs.map(|(vertex, slot)| self.b.vertex_input(vertex, slot)).collect();
        if first == Slot::FRAG_COORD {
            self.apply_frag_coord_layout(&mut values);
        } else if self.source.stage == Stage::Fragment {
            self.note_interpolation(global, SlotSet::range(first, each));
        }
        values
    }

    fn apply_frag_coord_layout(&mut self, coord: &mut [Value]) {
        if self.source.frag_coord.origin_upper_left {
            let height = self.b.input(Slot::FRAMEBUFFER_HEIGHT);
            coord[1] = self.b.sub(height, coord[1]);
        }
        if self.source.frag_coord.pixel_center_integer {
            coord[..2].iter_mut().for_each(|value| *value = self.b.sub(*value, 0.5));
        }
    }

    fn note_interpolation(&mut self, global: &Global, slots: SlotSet) {
        let (qualifiers, sets) = (global.variable.qualifiers, self.b.interpolation());
        let memberships = [
            (&mut sets.flat, qualifiers.interpolation == Some(Interpolation::Flat)),
            (&mut sets.no_perspective, qualifiers.interpolation == Some(Interpolation::NoPerspective)),
            (&mut sets.centroid, qualifiers.centroid),
            (&mut sets.qualified, qualifiers.interpolation.is_some() && global.variable.builtin.is_some()),
        ];
        for (set, _) in memberships.into_iter().filter(|&(_, is_member)| is_member) {
            *set = *set | slots;
        }
    }

    /// Copies the fragment shader's own outputs to their slots, once `main` has returned.
    pub(super) fn write_fragment_outputs(&mut self) {
        for (global, place) in self.source.globals.all.iter().zip(std::mem::take(&mut self.globals)) {
            let (Home::Columns(first), Storage::Output, Some(Place { root: Root::Array(array), .. })) =
                (global.home, global.variable.storage, place)
            else {
                continue;
            };
            // A missing alpha is undefined. One keeps the pictures of shaders with `out vec3` opaque.
            let is_float = global.variable.ty.element().as_numeric().is_some_and(|it| it.scalar == Scalar::Float);
            for element in 0..global.variable.ty.length().unwrap_or(1) as usize {
                self.b.set_output(first.vec4(element)[3], if is_float { Value::from(1.0) } else { Value::from(1) });
            }
            for (slot, value) in column_slots(first, global).zip(self.contents(array, global.components())) {
                self.b.set_output(slot, value);
            }
        }
    }
}
