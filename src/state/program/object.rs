//! Program objects: bindings made before linking, `glLinkProgram` and `glGetProgram`.

use super::reflection::{ActiveVariable, room_for};
use super::{Executable, ShaderObject};
use crate::error::index_below;
use crate::object::ObjectKind;
use crate::{Apis, Context, Object, Result, StateValue, bail, ensure, enums, gl, gl_enum, gl_error, queries};
use std::sync::Arc;
use tepui_base::FloatGuard;
use tepui_glsl::Logged;
use tepui_program::limits::{
    MAX_CAPTURE_SEPARATE_ATTRIBS, MAX_DRAW_BUFFERS, MAX_DUAL_SOURCE_DRAW_BUFFERS, MAX_VERTEX_ATTRIBS,
};
use tepui_program::{GeometryInput, GeometryOutput, LinkOptions};

gl_enum! {
    pub enum CaptureMode {
        Interleaved = INTERLEAVED_ATTRIBS,
        Separate = SEPARATE_ATTRIBS,
    }
}

#[derive(Default)]
pub struct ProgramObject {
    pub shaders: Vec<Object<ShaderObject>>,
    pub log: String,
    /// From the last link that succeeded. It stays in use if a later one fails (OpenGL 3.3 section 2.11.2).
    pub(super) executable: Option<Object<Executable>>,
    pub(super) is_deleted: bool,
    /// Each context in which the program is current holds a clone.
    pub(super) users: Arc<()>,
    feedback_pins: FeedbackPin,
    options: LinkOptions,
    is_linked: bool,
    is_valid: bool,
    /// As it was at the last link.
    binary_hint: bool,
    next_binary_hint: bool,
}

impl ObjectKind for ProgramObject {
    const NOUN: &'static str = "program";
}

/// Keeps a program from being linked again while transform feedback records it.
#[derive(Clone, Default)]
pub struct FeedbackPin(Arc<()>);

fn check_not_builtin(name: &str) -> Result<()> {
    ensure!(!name.starts_with("gl_"), InvalidOperation, "{name:?} starts with gl_, and a built-in cannot be bound");
    Ok(())
}

impl ProgramObject {
    pub fn pin_for_feedback(&self) -> FeedbackPin {
        self.feedback_pins.clone()
    }

    pub fn bind_attribute(&mut self, index: u32, name: String) -> Result<()> {
        check_not_builtin(&name)?;
        index_below("index", index, MAX_VERTEX_ATTRIBS as usize, "GL_MAX_VERTEX_ATTRIBS")?;
        self.options.attribute_locations.try_reserve(1)?;
        self.options.attribute_locations.insert(name, index);
        Ok(())
    }

    pub fn bind_output(&mut self, color: u32, index: u32, name: String) -> Result<()> {
        check_not_builtin(&name)?;
        match index {
            0 => index_below("colorNumber", color, MAX_DRAW_BUFFERS as usize, "GL_MAX_DRAW_BUFFERS")?,
            1 => index_below(
                "colorNumber",
                color,
                MAX_DUAL_SOURCE_DRAW_BUFFERS as usize,
                "GL_MAX_DUAL_SOURCE_DRAW_BUFFERS",
            )?,
            _ => bail!(InvalidValue, "index is {index}, but must be 0 or 1"),
        };
        self.options.output_locations.try_reserve(1)?;
        self.options.output_locations.insert(name, (color, index));
        Ok(())
    }

    /// `names` reads the `count` names, once the count is known to be legal.
    pub fn set_captured(
        &mut self,
        count: usize,
        mode: CaptureMode,
        names: impl FnOnce() -> Result<Vec<String>>,
    ) -> Result<()> {
        ensure!(
            mode == CaptureMode::Interleaved || count <= MAX_CAPTURE_SEPARATE_ATTRIBS as usize,
            InvalidValue,
            "count is {count}, but GL_MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS is {MAX_CAPTURE_SEPARATE_ATTRIBS}"
        );
        self.options.captured = names()?;
        self.options.capture_mode = match mode {
            CaptureMode::Interleaved => tepui_program::CaptureMode::Interleaved,
            CaptureMode::Separate => tepui_program::CaptureMode::Separate,
        };
        Ok(())
    }

    pub fn set_parameter(&mut self, pname: u32, value: i32) -> Result<()> {
        let is_hint = pname == gl::PROGRAM_BINARY_RETRIEVABLE_HINT;
        ensure!(
            is_hint,
            InvalidEnum,
            "pname is {}, but must be GL_PROGRAM_BINARY_RETRIEVABLE_HINT",
            gl::EnumName(pname)
        );
        ensure!(matches!(value, 0 | 1), InvalidValue, "value is {value}, but must be GL_FALSE or GL_TRUE");
        self.next_binary_hint = value == 1;
        Ok(())
    }

    fn link(&self, api: tepui_glsl::Api) -> Result<Logged<tepui_program::LinkedProgram>> {
        if let Some(shader) = self.shaders.iter().find(|shader| shader.borrow().unit.is_none()) {
            return Ok(Logged {
                value: None,
                log: format!("error: {shader} is attached, but not compiled with success\n"),
            });
        }
        let shaders: Vec<_> = self.shaders.iter().map(Object::borrow).collect();
        let units: Vec<_> = shaders.iter().flat_map(|shader| &shader.unit).collect();
        let _guard = FloatGuard::new();
        let mut outcome = tepui_glsl::link(&units, &self.options, api)?;
        // A source that was cut short often compiles, and only lacks `main`.
        for shader in self.shaders.iter().filter(|_| outcome.value.is_none()) {
            outcome.log.extend(shader.borrow().source.complaint().map(|it| format!("note: in {shader}, {it}\n")));
        }
        Ok(outcome)
    }
}

impl Object<ProgramObject> {
    /// The result of the last link, which must have succeeded.
    pub fn linked(&self) -> Result<Object<Executable>> {
        let program = self.borrow();
        program.executable.clone().filter(|_| program.is_linked).ok_or_else(|| match program.log.trim_end() {
            "" => gl_error!(InvalidOperation, "{self} is not linked"),
            log => gl_error!(InvalidOperation, "{self} is not linked; its log says: {log}"),
        })
    }

    /// What the program's queries describe. One that is not linked has nothing active.
    pub fn described(&self) -> Object<Executable> {
        self.linked().unwrap_or_else(|_| Object::new(self.name(), Executable::default()))
    }

    pub fn validate(&self) {
        let verdict = self.linked().and_then(|executable| executable.borrow().check_samplers());
        let mut program = self.borrow_mut();
        program.is_valid = verdict.is_ok();
        // The log of a failed link says more than that it failed.
        if program.is_linked || program.log.is_empty() {
            program.log = verdict.err().map(|error| format!("error: a draw would give {error}\n")).unwrap_or_default();
        }
    }
}

impl Context {
    /// Gives the explanation if the program does not link, which is no GL error.
    pub fn link_program(&mut self, name: u32) -> Result<Option<String>> {
        let object = self.find_program(name)?;
        let program = &mut *object.borrow_mut();
        let is_recorded = Arc::strong_count(&program.feedback_pins.0) > 1;
        ensure!(!is_recorded, InvalidOperation, "transform feedback is recording {object}; end it first");
        let Logged { value, log } = program.link(self.language())?;
        (program.is_linked, program.is_valid, program.log) = (value.is_some(), false, log);
        let Some(linked) = value else {
            return Ok(Some(self.report_failure(format!("{object} does not link: {}", program.log.trim_end()))));
        };
        program.binary_hint = program.next_binary_hint;
        program.executable = Some(Object::new(name, Executable::new(linked)));
        Ok(None)
    }

    pub fn program_parameter(&self, name: u32, pname: u32) -> Result<StateValue> {
        let object = self.find_program(name)?;
        if matches!(pname, gl::GEOMETRY_VERTICES_OUT | gl::GEOMETRY_INPUT_TYPE | gl::GEOMETRY_OUTPUT_TYPE)
            && self.api.is(Apis::DESKTOP)
        {
            return geometry_parameter(&object, pname);
        }
        let (program, executable) = (object.borrow(), object.described());
        let linked = &executable.borrow().linked;
        let longest = |lengths: &mut dyn Iterator<Item = usize>| room_for(lengths.max().unwrap_or(0));
        queries!(self, pname, {
            DELETE_STATUS => program.is_deleted,
            LINK_STATUS => program.is_linked,
            VALIDATE_STATUS => program.is_valid,
            INFO_LOG_LENGTH => room_for(program.log.len()),
            ATTACHED_SHADERS => program.shaders.len(),
            ACTIVE_ATTRIBUTES => linked.attributes.len(),
            ACTIVE_ATTRIBUTE_MAX_LENGTH => longest(&mut linked.attributes.iter().map(|it| it.name.len())),
            ACTIVE_UNIFORMS => linked.uniforms.len(),
            ACTIVE_UNIFORM_MAX_LENGTH => longest(&mut linked.uniforms.iter().map(|it| ActiveVariable::from(it).name.len())),
            ACTIVE_UNIFORM_BLOCKS in DESKTOP_ES3 => linked.blocks.len(),
            ACTIVE_UNIFORM_BLOCK_MAX_NAME_LENGTH in DESKTOP_ES3 => longest(&mut linked.blocks.iter().map(|it| it.name.len())),
            TRANSFORM_FEEDBACK_VARYINGS in DESKTOP_ES3 => linked.captured.len(),
            TRANSFORM_FEEDBACK_VARYING_MAX_LENGTH in DESKTOP_ES3 => longest(&mut linked.captured.iter().map(|it| it.name.len())),
            TRANSFORM_FEEDBACK_BUFFER_MODE in DESKTOP_ES3 => match program.options.capture_mode {
                tepui_program::CaptureMode::Interleaved => CaptureMode::Interleaved,
                tepui_program::CaptureMode::Separate => CaptureMode::Separate,
            },
            PROGRAM_BINARY_RETRIEVABLE_HINT in DESKTOP_ES3 => program.binary_hint,
            PROGRAM_BINARY_LENGTH in DESKTOP_ES3 => 0,
        })
        .ok_or_else(|| enums::unknown("pname", pname))
    }
}

fn geometry_parameter(program: &Object<ProgramObject>, pname: u32) -> Result<StateValue> {
    let Some(layout) = program.linked()?.borrow().linked.pipeline.geometry.as_ref().map(|(_, layout)| *layout) else {
        bail!(InvalidOperation, "{program} has no geometry shader");
    };
    Ok(StateValue::from(match pname {
        gl::GEOMETRY_INPUT_TYPE => match layout.input {
            GeometryInput::Points => gl::POINTS,
            GeometryInput::Lines => gl::LINES,
            GeometryInput::LinesAdjacency => gl::LINES_ADJACENCY,
            GeometryInput::Triangles => gl::TRIANGLES,
            GeometryInput::TrianglesAdjacency => gl::TRIANGLES_ADJACENCY,
        },
        gl::GEOMETRY_OUTPUT_TYPE => match layout.output {
            GeometryOutput::Points => gl::POINTS,
            GeometryOutput::LineStrip => gl::LINE_STRIP,
            GeometryOutput::TriangleStrip => gl::TRIANGLE_STRIP,
        },
        _ => layout.max_vertices,
    }))
}
