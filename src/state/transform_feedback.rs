//! Transform feedback objects (GL 4.6 section 13.3).

use crate::buffer::BufferRange;
use crate::error::index_below;
use crate::object::{ObjectKind, name_of};
use crate::program::{FeedbackPin, ProgramObject};
use crate::value::Queried;
use crate::{
    Context, ErrorCode, Object, Result, StateValue, bail, ensure, enums, gl, gl_enum, gl_error, limits, queries,
};
use std::ops::Range;
use tepui_base::Bytes;

gl_enum! {
    pub enum FeedbackMode {
        Points = POINTS,
        Lines = LINES,
        Triangles = TRIANGLES,
    }
}

impl FeedbackMode {
    pub(crate) fn corners(self) -> usize {
        self as usize + 1
    }
}

/// What lasts from `glBeginTransformFeedback` to `glEndTransformFeedback`.
pub(crate) struct ActiveCapture {
    pub mode: FeedbackMode,
    program: Object<ProgramObject>,
    _pin: FeedbackPin,
    /// The bytes that a vertex takes in each buffer.
    strides: Vec<usize>,
    vertices: usize,
    paused: bool,
}

#[derive(Default)]
pub struct TransformFeedback {
    pub buffers: [BufferRange; limits::TRANSFORM_FEEDBACK_BUFFERS],
    recording: Option<ActiveCapture>,
    /// Of the last recording that ended.
    recorded_vertices: Option<usize>,
}

impl ObjectKind for TransformFeedback {
    const NOUN: &'static str = "transform feedback object";
}

impl TransformFeedback {
    /// The recording, unless it is paused.
    #[inline]
    pub(crate) fn running(&self) -> Option<&ActiveCapture> {
        self.recording.as_ref().filter(|recording| !recording.paused)
    }

    pub fn check_inactive(&self) -> Result<()> {
        ensure!(self.recording.is_none(), InvalidOperation, "transform feedback is active; end it first");
        Ok(())
    }

    pub fn check_not_running(&self) -> Result<()> {
        ensure!(self.running().is_none(), InvalidOperation, "transform feedback is active; pause or end it first");
        Ok(())
    }

    fn recording_mut(&mut self) -> Result<&mut ActiveCapture> {
        self.recording.as_mut().ok_or_else(|| gl_error!(InvalidOperation, "transform feedback is not active"))
    }

    pub fn pause(&mut self) -> Result<()> {
        let recording = self.recording_mut()?;
        ensure!(!recording.paused, InvalidOperation, "transform feedback is paused already");
        recording.paused = true;
        Ok(())
    }

    pub fn end(&mut self) -> Result<()> {
        self.recorded_vertices = Some(self.recording_mut()?.vertices);
        self.recording = None;
        Ok(())
    }

    /// For each buffer of the running recording, the bytes that are still free and those that a vertex takes.
    fn free_space(&self) -> impl Iterator<Item = (&BufferRange, Range<usize>, usize)> {
        let strides = self.running().into_iter().flat_map(|it| it.strides.iter().map(|&stride| (stride, it.vertices)));
        self.buffers.iter().zip(strides).map(|(range, (stride, vertices))| {
            let all = range.within(range.buffer.as_ref().map_or(0, |buffer| buffer.borrow().bytes.len()));
            (range, (all.start + vertices * stride).min(all.end)..all.end, stride)
        })
    }

    /// How many more vertices fit.
    pub(crate) fn room(&self) -> usize {
        self.free_space().filter_map(|(_, free, stride)| free.len().checked_div(stride)).min().unwrap_or(0)
    }

    pub(crate) fn check_unmapped(&self) -> Result<()> {
        self.free_space().filter_map(|(range, ..)| range.buffer.as_ref()).try_for_each(|buffer| buffer.check_unmapped())
    }

    /// Memory for a draw to record into. The buffers themselves may overlap, or be what the draw reads.
    pub(crate) fn staging(&self, most_vertices: usize) -> Result<Vec<Bytes>> {
        let vertices = most_vertices.min(self.room());
        self.free_space().map(|(.., stride)| Ok(Bytes::zeroed(vertices * stride)?)).collect()
    }

    pub(crate) fn append(&mut self, staged: &[Bytes], primitives: usize) {
        let vertices = self.running().map_or(0, |recording| primitives * recording.mode.corners());
        for ((range, free, stride), staged) in self.free_space().zip(staged) {
            if let Some(buffer) = &range.buffer {
                buffer.borrow_mut().bytes_mut()[free][..vertices * stride]
                    .copy_from_slice(&staged[..vertices * stride]);
            }
        }
        if let Some(recording) = &mut self.recording {
            recording.vertices += vertices;
        }
    }

    pub fn set_buffer(&mut self, index: u32, range: BufferRange) -> Result<()> {
        self.check_inactive()?;
        self.buffers[buffer_index(index)?] = range;
        Ok(())
    }

    pub fn parameter(&self, pname: u32) -> Result<StateValue> {
        match pname {
            gl::TRANSFORM_FEEDBACK_ACTIVE => Ok(self.recording.is_some().into()),
            gl::TRANSFORM_FEEDBACK_PAUSED => Ok(self.recording.as_ref().is_some_and(|it| it.paused).into()),
            _ => Err(enums::unknown("pname", pname)),
        }
    }

    /// `accepted` are the names that the call takes.
    pub fn buffer_parameter(&self, pname: u32, index: u32, accepted: &[u32]) -> Result<StateValue> {
        let range = &self.buffers[buffer_index(index)?];
        match pname {
            _ if !accepted.contains(&pname) => Err(enums::unknown("pname", pname)),
            gl::TRANSFORM_FEEDBACK_BUFFER_START => Ok(range.offset.into()),
            gl::TRANSFORM_FEEDBACK_BUFFER_SIZE => Ok(range.size.unwrap_or(0).into()),
            _ => Ok(name_of(&range.buffer).into()),
        }
    }
}

fn buffer_index(index: u32) -> Result<usize> {
    index_below("index", index, limits::TRANSFORM_FEEDBACK_BUFFERS, "GL_MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS")
}

impl Context {
    pub fn bind_feedback(&mut self, target: u32, name: u32) -> Result<()> {
        let given = gl::EnumName(target);
        ensure!(target == gl::TRANSFORM_FEEDBACK, InvalidEnum, "target is {given}, but must be GL_TRANSFORM_FEEDBACK");
        self.feedback.bound.check_not_running()?;
        self.feedback.bind(name)
    }

    pub fn delete_feedbacks(&mut self, names: &[u32]) -> Result<()> {
        for &name in names {
            if self.feedback.names.get(name).is_some() {
                self.feedback.with(name, |feedback| feedback.check_inactive())?;
            }
        }
        names.iter().filter(|&&name| name != 0).try_for_each(|&name| self.feedback.delete(name))
    }

    pub fn begin_feedback(&mut self, mode: FeedbackMode) -> Result<()> {
        self.feedback.bound.check_inactive()?;
        let Some((program, executable)) = self.current_program().cloned().zip(self.executable()) else {
            bail!(InvalidOperation, "no program is in use")
        };
        let captures = &executable.borrow().linked.pipeline.captures;
        let strides: Vec<usize> = captures.iter().map(|capture| 4 * capture.slots.len()).collect();
        ensure!(
            !strides.is_empty(),
            InvalidOperation,
            "the program records no varying; call glTransformFeedbackVaryings before linking it"
        );
        if let Some(index) = self.feedback.bound.buffers[..strides.len()].iter().position(|it| it.buffer.is_none()) {
            bail!(InvalidOperation, "the program records into transform feedback binding {index}, which has no buffer");
        }
        let _pin = program.borrow().pin_for_feedback();
        self.feedback.bound.recording =
            Some(ActiveCapture { mode, program, _pin, strides, vertices: 0, paused: false });
        Ok(())
    }

    pub fn resume_feedback(&mut self) -> Result<()> {
        let current = self.current_program().cloned();
        let recording = self.feedback.bound.recording_mut()?;
        ensure!(recording.paused, InvalidOperation, "transform feedback is not paused");
        let program = &recording.program;
        ensure!(
            Some(program) == current.as_ref(),
            InvalidOperation,
            "recording began with {program}, which is not in use"
        );
        recording.paused = false;
        Ok(())
    }

    /// What `glDrawTransformFeedback` draws.
    pub fn recorded_vertices(&mut self, name: u32) -> Result<i32> {
        let recorded = self.feedback.with(name, |feedback| Ok(feedback.recorded_vertices));
        let recorded = recorded.map_err(|error| error.with_code(ErrorCode::InvalidValue))?;
        let never = || gl_error!(InvalidOperation, "transform feedback object {name} has never ended a recording");
        Ok(recorded.ok_or_else(never)?.try_into().unwrap_or(i32::MAX))
    }
}

pub(crate) fn query(context: &Context, pname: u32) -> Queried {
    queries!(context, pname, {
        TRANSFORM_FEEDBACK_BINDING in DESKTOP_ES3 => context.feedback.bound_name(),
        TRANSFORM_FEEDBACK_ACTIVE | TRANSFORM_FEEDBACK_PAUSED in DESKTOP_ES3 => {
            context.feedback.bound.parameter(pname).ok()?
        },
    })
}
