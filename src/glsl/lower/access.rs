//! Variables, members, elements and swizzles: finding their places, and loading and storing them.

use tepui_program::{Basic, DEFAULT_BLOCK, Numeric, Scalar};
use tepui_shader::Value;

use super::Lowering;
use super::place::{Place, Root};
use crate::diagnostics::{Result, refuse};
use crate::tree::{ComponentSelection, Constant, ExprId, ExprKind, VariableId};
use crate::types::{MemoryLayout, Type};

impl Lowering<'_> {
    /// Evaluates an expression as far as is needed to know where its value is.
    pub(super) fn place(&mut self, id: ExprId) -> Result<Place> {
        let unit = self.unit();
        self.nested(|this| match unit[id].kind {
            ExprKind::Constant(ref values) => Ok(Root::Values(values.clone()).into()),
            ExprKind::Variable(variable) => this.variable_place(variable),
            ExprKind::Member { variable, instance } => this.member_place(variable, instance),
            ExprKind::Field { base, field } => {
                let mut place = this.place(base)?;
                place.offset += unit[base].ty.as_struct().map_or(0, |structure| structure.offset(field, place.layout));
                Ok(place)
            }
            ExprKind::Index { base, index } => {
                let place = this.place(base)?;
                let index = this.scalar(index)?;
                this.element_place(place, &unit[base].ty, index)
            }
            ExprKind::Swizzle { base, mut swizzle } => {
                let place = this.place(base)?;
                if let Some(spread) = place.spread {
                    swizzle.components = swizzle.components.map(|component| spread.components[usize::from(component)]);
                }
                Ok(Place { spread: Some(swizzle), ..place })
            }
            ExprKind::Operation(..)
            | ExprKind::Select { .. }
            | ExprKind::Comma(..)
            | ExprKind::Assign { .. }
            | ExprKind::Update { .. }
            | ExprKind::Call(..)
            | ExprKind::Lookup(..)
            | ExprKind::Modf { .. }
            | ExprKind::EmitVertex
            | ExprKind::EndPrimitive => Ok(Root::Values(this.value(id)?.into()).into()),
        })
    }

    pub(super) fn variable_place(&self, variable: VariableId) -> Result<Place> {
        let place = match self.source.globals.index(self.call.unit, variable) {
            Some(global) => self.globals[global].as_ref(),
            None => self.locals.get(&(self.call.unit, variable)),
        };
        let Some(place) = place else { refuse!("`{}` is used where it has no storage", self.unit()[variable].name) };
        Ok(place.clone())
    }

    fn member_place(&mut self, variable: VariableId, instance: ExprId) -> Result<Place> {
        let mut place = self.variable_place(variable)?;
        let instance = self.scalar(instance)?;
        if let (Root::Block(block), Value::Constant(instance)) = (&mut place.root, instance) {
            *block += instance as u16;
        } else if let Some(global) = self.source.globals.index(self.call.unit, variable) {
            let global = &self.source.globals.all[global];
            return self.element_place(place, &global.variable.ty.clone().array(global.instances), instance);
        }
        Ok(place)
    }

    /// An index out of range is clamped, so it never reaches another variable or member.
    fn element_place(&mut self, mut place: Place, whole: &Type, index: Value) -> Result<Place> {
        let index = match whole.indexed() {
            Some((_, Some(length))) => self.b.umin(index, length - 1),
            _ => index,
        };
        let (steps, stride) = match (whole, place.spread.take()) {
            (Type::Array(element, _), _) => (index, place.layout.array_stride(element)),
            (&Type::Numeric(matrix), _) if matrix.is_matrix() => {
                let (across, down) = place.layout.matrix_strides(matrix);
                place.spread =
                    Some(ComponentSelection { components: [0, 1, 2, 3].map(|row| row * down as u8), len: matrix.rows });
                (index, across)
            }
            (_, Some(spread)) => {
                let offsets: Vec<Value> = spread.components().iter().map(|&offset| u32::from(offset).into()).collect();
                (self.b.pick(index, &offsets), 1)
            }
            _ => (index, 1),
        };
        if let Value::Constant(steps) = steps {
            place.offset += steps * stride;
            return Ok(place);
        }
        if let Root::Values(values) = place.root.clone() {
            self.make_indexable(&mut place, values)?;
        }
        let distance = self.b.imul(steps, stride);
        place.moved = if place.moved == Value::ZERO { distance } else { self.b.iadd(place.moved, distance) };
        Ok(place)
    }

    /// Constants go to the default block, where all lanes share them. Anything else is copied to variables.
    fn make_indexable(&mut self, place: &mut Place, values: Constant) -> Result<()> {
        self.spend(values.len() as u32)?;
        let Some(words) = values.iter().map(|value| value.as_constant()).collect::<Option<Vec<u32>>>() else {
            place.root = Root::Array(self.array_of(&values)?);
            return Ok(());
        };
        place.root = Root::Table;
        place.offset += *self.tables.entry(values).or_insert_with(|| {
            self.program.words.extend(&words);
            (self.program.words.len() - words.len()) as u32
        });
        Ok(())
    }

    /// `base + offset`, folded where `base` is constant.
    fn plus(&mut self, base: Value, offset: u32) -> Value {
        if offset == 0 { base } else { self.b.iadd(base, offset) }
    }

    pub(super) fn load(&mut self, place: &Place, ty: &Type) -> Result<Vec<Value>> {
        self.spend(ty.components())?;
        let load = |(offset, basic): (u32, Basic)| match (&place.root, basic) {
            (Root::Values(values), _) => values[offset as usize],
            (&Root::Array(array), _) => {
                let index = self.plus(place.moved, offset);
                self.b.load_indexed(array, index)
            }
            (Root::Block(_), Basic::Sampler(_)) => self.plus(place.moved, offset),
            (root, _) => {
                let moved_bytes = self.b.shl(place.moved, 2);
                let address = self.plus(moved_bytes, 4 * offset);
                let word = self.b.uniform(if let Root::Block(block) = *root { block } else { DEFAULT_BLOCK }, address);
                // In a buffer, anything but zero is true.
                let is_bool = matches!(basic, Basic::Numeric(Numeric { scalar: Scalar::Bool, .. }));
                if is_bool && place.layout != MemoryLayout::Tight { self.b.ine(word, 0) } else { word }
            }
        };
        Ok(place.scalars(ty).into_iter().map(load).collect())
    }

    /// The checker lets only variables be written, and those that are written live in arrays.
    pub(super) fn store(&mut self, place: &Place, ty: &Type, values: &[Value]) -> Result<()> {
        self.spend(ty.components())?;
        if let Root::Array(array) = place.root {
            for ((offset, _), &value) in place.scalars(ty).into_iter().zip(values) {
                let index = self.plus(place.moved, offset);
                self.b.store_indexed(array, index, value);
            }
        }
        Ok(())
    }
}
