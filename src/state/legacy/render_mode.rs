//! Selection and feedback: draws that report their primitives and touch no pixel (GL 3.3 sections 5.2 and 5.3).

use super::limits::NAME_STACK_DEPTH;
use crate::error::non_negative;
use crate::value::Queried;
use crate::{Context, Result, ensure, enums, gl, gl_enum, queries};

gl_enum! {
    #[derive(Default)]
    pub enum RenderMode {
        #[default]
        Render = RENDER,
        Select = SELECT,
        Feedback = FEEDBACK,
    }
}

/// Each type of feedback, with the number of coordinates, colour channels and texture coordinates of a vertex.
const FEEDBACK_TYPES: [(u32, [usize; 3]); 5] = [
    (gl::_2D, [2, 0, 0]),
    (gl::_3D, [3, 0, 0]),
    (gl::_3D_COLOR, [3, 4, 0]),
    (gl::_3D_COLOR_TEXTURE, [3, 4, 4]),
    (gl::_4D_COLOR_TEXTURE, [4, 4, 4]),
];

/// A vertex after clipping.
#[derive(Clone, Copy)]
pub(super) struct FeedbackVertex {
    /// Window x, y and z, and clip w.
    pub position: [f32; 4],
    pub color: [f32; 4],
    pub tex_coords: [f32; 4],
}

/// An array of the client's, which gets its words when the mode ends.
#[derive(Clone, Copy)]
struct ResultArray {
    address: usize,
    size: usize,
}

#[derive(Default)]
pub struct RenderModeState {
    mode: RenderMode,
    selection: Option<ResultArray>,
    feedback: Option<ResultArray>,
    /// A place in `FEEDBACK_TYPES`.
    feedback_type: usize,
    words: Vec<u32>,
    overflowed: bool,
    /// Words were lost for lack of memory, and no call has reported that yet.
    lacked_memory: bool,
    names: Vec<u32>,
    hits: i32,
    /// The least and greatest depth that was hit since the last record.
    hit: Option<[f32; 2]>,
}

/// What leaving a mode yields.
pub struct RenderModeResult {
    pub result: i32,
    /// Where `words` belong.
    pub address: usize,
    pub words: Vec<u32>,
}

impl RenderModeState {
    fn array(&self, mode: RenderMode) -> Option<ResultArray> {
        match mode {
            RenderMode::Render => None,
            RenderMode::Select => self.selection,
            RenderMode::Feedback => self.feedback,
        }
    }

    pub(super) fn pointer(&self, pname: u32) -> Option<usize> {
        let array = match pname {
            gl::SELECTION_BUFFER_POINTER => self.selection,
            gl::FEEDBACK_BUFFER_POINTER => self.feedback,
            _ => return None,
        };
        Some(array.map_or(0, |array| array.address))
    }

    fn write(&mut self, words: impl IntoIterator<Item = u32>) {
        let size = self.array(self.mode).map_or(0, |array| array.size);
        for word in words {
            self.overflowed |= self.words.len() == size;
            if !self.overflowed && self.words.try_reserve(1).is_err() {
                (self.overflowed, self.lacked_memory) = (true, true);
            }
            self.words.extend((!self.overflowed).then_some(word));
        }
    }

    /// Ends every call that may have written.
    pub(super) fn check_memory(&mut self) -> Result<()> {
        let (mode, count) = (self.mode, self.words.len());
        let lacked = std::mem::take(&mut self.lacked_memory);
        ensure!(!lacked, OutOfMemory, "there is no room for more than {count} values of {mode}, so the rest are lost");
        Ok(())
    }

    fn write_floats(&mut self, floats: &[f32]) {
        self.write(floats.iter().map(|float| float.to_bits()));
    }

    fn write_hit(&mut self) {
        if let Some(depths) = self.hit.take() {
            let [least, greatest] = depths.map(|depth| (f64::from(depth) * f64::from(u32::MAX)).round() as u32);
            self.write([self.names.len() as u32, least, greatest].into_iter().chain(self.names.clone()));
            self.hits = self.hits.saturating_add(1);
        }
    }

    pub(super) fn note_hit(&mut self, depth: f32) {
        if self.mode == RenderMode::Select {
            let [least, greatest] = self.hit.unwrap_or([depth; 2]);
            self.hit = Some([least.min(depth), greatest.max(depth)]);
        }
    }

    /// `token` is that of feedback, such as `GL_POINT_TOKEN`.
    pub(super) fn report(&mut self, token: u32, vertices: &[FeedbackVertex]) {
        if self.mode == RenderMode::Select {
            return vertices.iter().for_each(|vertex| self.note_hit(vertex.position[2]));
        }
        let header = [token as f32, vertices.len() as f32];
        self.write_floats(&header[..if token == gl::POLYGON_TOKEN { 2 } else { 1 }]);
        let (_, [coordinates, colors, tex_coords]) = FEEDBACK_TYPES[self.feedback_type];
        for vertex in vertices {
            self.write_floats(&vertex.position[..coordinates]);
            self.write_floats(&vertex.color[..colors]);
            self.write_floats(&vertex.tex_coords[..tex_coords]);
        }
    }

    pub fn pass_through(&mut self, token: f32) -> Result<()> {
        if self.mode == RenderMode::Feedback {
            self.write_floats(&[gl::PASS_THROUGH_TOKEN as f32, token]);
        }
        self.check_memory()
    }

    /// Takes names off the stack and puts one on, in selection mode only.
    fn change_names(&mut self, removed: usize, added: Option<u32>) -> Result<()> {
        if self.mode == RenderMode::Select {
            self.write_hit();
            self.names.truncate(self.names.len() - removed);
            self.names.extend(added);
        }
        self.check_memory()
    }

    fn lacks_name(&self) -> bool {
        self.mode == RenderMode::Select && self.names.is_empty()
    }

    pub fn clear_names(&mut self) -> Result<()> {
        self.change_names(self.names.len(), None)
    }

    pub fn push_name(&mut self, name: u32) -> Result<()> {
        let has_room = self.names.len() < NAME_STACK_DEPTH;
        ensure!(has_room, StackOverflow, "the name stack is full, with {NAME_STACK_DEPTH} names");
        self.change_names(0, Some(name))
    }

    pub fn pop_name(&mut self) -> Result<()> {
        ensure!(!self.lacks_name(), StackUnderflow, "the name stack is empty");
        self.change_names(1, None)
    }

    pub fn load_name(&mut self, name: u32) -> Result<()> {
        ensure!(!self.lacks_name(), InvalidOperation, "the name stack is empty; call glPushName first");
        self.change_names(1, Some(name))
    }

    fn new_array(&self, mode: RenderMode, size: i32, address: usize) -> Result<Option<ResultArray>> {
        ensure!(self.mode != mode, InvalidOperation, "the render mode is {mode}, which is using the old buffer");
        let size = non_negative("size", size)?;
        ensure!(address != 0 || size == 0, InvalidValue, "buffer is NULL");
        Ok(Some(ResultArray { address, size }))
    }
}

impl Context {
    pub fn set_selection_buffer(&mut self, size: i32, address: usize) -> Result<()> {
        self.reporting().selection = self.reporting().new_array(RenderMode::Select, size, address)?;
        Ok(())
    }

    pub fn set_feedback_buffer(&mut self, size: i32, kind: u32, address: usize) -> Result<()> {
        let reporting = self.reporting();
        let array = reporting.new_array(RenderMode::Feedback, size, address)?;
        let unknown =
            || enums::not_one_of("type", kind, &mut FEEDBACK_TYPES.iter().map(|it| gl::EnumName(it.0).to_string()));
        reporting.feedback_type = FEEDBACK_TYPES.iter().position(|it| it.0 == kind).ok_or_else(unknown)?;
        reporting.feedback = array;
        Ok(())
    }

    pub fn set_render_mode(&mut self, mode: u32) -> Result<RenderModeResult> {
        let (mode, reporting) = (self.api.parse("mode", mode)?, self.legacy.reporting.get_mut());
        let is_ready = mode == RenderMode::Render || reporting.array(mode).is_some();
        ensure!(is_ready, InvalidOperation, "{mode} has no buffer yet; glSelectBuffer or glFeedbackBuffer gives one");
        reporting.write_hit();
        reporting.check_memory()?;
        let result = match reporting.mode {
            _ if reporting.overflowed => -1,
            RenderMode::Select => reporting.hits,
            _ => reporting.words.len() as i32,
        };
        let address = reporting.array(reporting.mode).map_or(0, |array| array.address);
        let outcome = RenderModeResult { result, address, words: std::mem::take(&mut reporting.words) };
        (reporting.mode, reporting.overflowed, reporting.hits) = (mode, false, 0);
        reporting.names.clear();
        Ok(outcome)
    }

    pub fn reporting(&mut self) -> &mut RenderModeState {
        self.legacy.reporting.get_mut()
    }

    #[inline]
    pub(super) fn render_mode(&self) -> RenderMode {
        self.legacy.reporting.borrow().mode
    }

    #[inline]
    pub(crate) fn renders(&self) -> bool {
        self.render_mode() == RenderMode::Render
    }
}

pub(super) fn query(context: &Context, pname: u32) -> Queried {
    let reporting = context.legacy.reporting.borrow();
    queries!(context, pname, {
        RENDER_MODE => reporting.mode,
        NAME_STACK_DEPTH => reporting.names.len(),
        SELECTION_BUFFER_SIZE => reporting.selection.map_or(0, |array| array.size),
        FEEDBACK_BUFFER_SIZE => reporting.feedback.map_or(0, |array| array.size),
        FEEDBACK_BUFFER_TYPE => FEEDBACK_TYPES[reporting.feedback_type].0,
    })
}
