//! Vertices given one at a time, between `glBegin` and `glEnd` (GL 3.3 sections 2.6 and 2.7).

use super::current::{AttributeBits, MATERIAL_ATTRIBUTES, attribute, bits, set_bits};
use super::list::ListEntry;
use crate::{Context, Result, ensure, gl_error};
use tepui_raster::Elements;

/// Vertices, as one array for each attribute that is not the same in all of them.
pub struct Columns {
    count: u32,
    /// A bit for each attribute that has a column.
    varying: u64,
    columns: [Vec<AttributeBits>; attribute::COUNT],
}

impl Default for Columns {
    fn default() -> Self {
        Self { count: 0, varying: 1 << attribute::POSITION, columns: [const { Vec::new() }; _] }
    }
}

impl Columns {
    #[inline]
    pub(super) fn count(&self) -> u32 {
        self.count
    }

    pub(super) fn varying(&self) -> u64 {
        self.varying
    }

    pub(super) fn column(&self, number: usize) -> &[AttributeBits] {
        &self.columns[number]
    }

    /// Whether the attribute must get a column before its value changes.
    #[inline]
    pub(super) fn lacks(&self, number: usize) -> bool {
        self.count > 0 && self.varying >> number & 1 == 0
    }

    /// Gives an attribute a column, in which the vertices so far have `value`.
    pub(super) fn add_column(&mut self, number: usize, value: AttributeBits) -> Result<()> {
        let room = self.columns[attribute::POSITION].capacity();
        self.columns[number].try_reserve(room)?;
        self.columns[number].resize(self.count as usize, value);
        self.varying |= 1 << number;
        Ok(())
    }

    #[inline]
    pub(super) fn push(&mut self, position: AttributeBits, values: &[AttributeBits; attribute::COUNT]) -> Result<()> {
        if self.count as usize == self.columns[attribute::POSITION].capacity() {
            self.grow()?;
        }
        self.columns[attribute::POSITION].push(position);
        for number in set_bits(self.varying & !(1 << attribute::POSITION)) {
            self.columns[number].push(values[number]);
        }
        self.count += 1;
        Ok(())
    }

    #[cold]
    fn grow(&mut self) -> Result<()> {
        ensure!(self.count < 1 << 30, OutOfMemory, "the primitive has {} vertices already", self.count);
        tepui_base::memory::check()?;
        let more = (self.count as usize).max(16);
        // The position goes last, since its capacity stands for that of all.
        for number in set_bits(self.varying).skip(1).chain([attribute::POSITION]) {
            self.columns[number].try_reserve_exact(more)?;
        }
        Ok(())
    }

    fn clear(&mut self) {
        const KEPT_VERTICES: u32 = 1 << 18;
        set_bits(self.varying).for_each(|number| self.columns[number].clear());
        if self.count > KEPT_VERTICES {
            self.columns.iter_mut().for_each(Vec::shrink_to_fit);
        }
        (self.count, self.varying) = (0, 1 << attribute::POSITION);
    }
}

#[derive(Default)]
pub struct Immediate {
    /// The mode of the open `glBegin`.
    mode: Option<u32>,
    /// Taken out while they are drawn.
    vertices: Option<Box<Columns>>,
    /// The materials as they were at `glBegin`, which a vertex shader sees throughout.
    first_materials: [AttributeBits; MATERIAL_ATTRIBUTES],
}

impl Context {
    #[inline]
    pub fn is_inside_primitive(&self) -> bool {
        self.legacy.immediate.mode.is_some()
    }

    /// Sets a current value. Setting the position between `glBegin` and `glEnd` makes a vertex.
    #[inline]
    pub fn set_attribute(&mut self, number: usize, value: AttributeBits) -> Result<()> {
        let needs_column = self.legacy.immediate.vertices.as_ref().is_some_and(|vertices| vertices.lacks(number));
        if number == attribute::POSITION || needs_column || self.is_recording() {
            return self.record_or_apply(number, value);
        }
        self.current.values[number] = value;
        Ok(())
    }

    fn record_or_apply(&mut self, number: usize, value: AttributeBits) -> Result<()> {
        if self.is_recording() && !self.record(ListEntry::Attribute(number as u8, value))? {
            return Ok(());
        }
        self.apply_attribute(number, value)
    }

    #[inline]
    pub(super) fn apply_attribute(&mut self, number: usize, value: AttributeBits) -> Result<()> {
        if let Immediate { mode: Some(_), vertices: Some(vertices), .. } = &mut self.legacy.immediate {
            if number == attribute::POSITION {
                return vertices.push(value, &self.current.values);
            }
            if vertices.lacks(number) {
                vertices.add_column(number, self.current.values[number])?;
            }
        }
        self.current.values[number] = value;
        Ok(())
    }

    pub fn begin(&mut self, mode: u32) -> Result<()> {
        if self.is_recording() && !self.record(ListEntry::Begin(mode))? {
            return Ok(());
        }
        self.open_primitive(mode)
    }

    pub fn end(&mut self) -> Result<()> {
        let recorded = self.record(ListEntry::End).map(drop);
        // Even if the list has no room, since nothing can be deleted inside a primitive.
        if self.executes() { recorded.and(self.close_primitive()) } else { recorded }
    }

    /// Ends the open primitive, if there is one, and begins another of its mode.
    pub(super) fn restart_primitive(&mut self) -> Result<()> {
        let open = self.legacy.immediate.mode.or_else(|| self.legacy.lists.recording.as_ref()?.open_mode());
        open.map_or(Ok(()), |mode| self.end().and_then(|()| self.begin(mode)))
    }

    pub(crate) fn check_outside_primitive(&self) -> Result<()> {
        ensure!(!self.is_inside_primitive(), InvalidOperation, "an earlier glBegin still lacks its glEnd");
        Ok(())
    }

    pub(super) fn open_primitive(&mut self, mode: u32) -> Result<()> {
        self.check_outside_primitive()?;
        self.check_draw(mode)?;
        self.legacy.immediate.mode = Some(mode);
        self.legacy.immediate.first_materials.copy_from_slice(&self.current.values[attribute::MATERIAL..]);
        self.legacy.immediate.vertices.get_or_insert_default();
        Ok(())
    }

    pub(super) fn close_primitive(&mut self) -> Result<()> {
        let Immediate { mode, vertices, .. } = &mut self.legacy.immediate;
        let open = mode.take().and_then(|mode| Some((mode, vertices.take()?)));
        let (mode, mut vertices) = open.ok_or_else(|| gl_error!(InvalidOperation, "no glBegin is open"))?;
        let elements = Elements::Run { first: 0, count: vertices.count };
        let has_shader = self.has_vertex_shader();
        let swap_materials = |context: &mut Self| {
            if has_shader {
                context
                    .legacy
                    .immediate
                    .first_materials
                    .swap_with_slice(&mut context.current.values[attribute::MATERIAL..]);
            }
        };
        swap_materials(self);
        let drawn = self.draw_columns(mode, elements, (vertices.varying, &|number| vertices.column(number)), None);
        swap_materials(self);
        vertices.clear();
        self.legacy.immediate.vertices = Some(vertices);
        drawn
    }

    /// A whole primitive, whose vertices `give` sets.
    pub(super) fn primitive(&mut self, mode: u32, give: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.open_primitive(mode)?;
        let given = give(self);
        self.close_primitive().and(given)
    }

    pub fn draw_rectangle(&mut self, [x1, y1]: [f32; 2], [x2, y2]: [f32; 2]) -> Result<()> {
        let corners = [[x1, y1], [x2, y1], [x2, y2], [x1, y2]].map(|[x, y]| bits([x, y, 0.0, 1.0]));
        self.primitive(crate::gl::POLYGON, |context| {
            corners.into_iter().try_for_each(|corner| context.apply_attribute(attribute::POSITION, corner))
        })
    }
}
