//! Shader and program objects: their shared name space, their lifetimes, and the current program.

mod executable;
mod limits;
mod object;
mod reflection;
mod shader;
mod source;
mod types;

pub use executable::{Executable, MatrixOrder};
pub(crate) use limits::query;
pub use object::{CaptureMode, FeedbackPin, ProgramObject};
pub use reflection::ActiveVariable;
pub use shader::{PrecisionType, ShaderObject, ShaderType};
pub use source::ShaderSource;
pub use tepui_program::{Numeric, Scalar};

use crate::debug::{Message, MessageSource, MessageType, Severity};
use crate::object::{NameSpace, ObjectKind};
use crate::{Context, Object, Result, ensure, gl_error};
use std::sync::Arc;

/// The shaders and programs of a share group. One that is deleted keeps its name while it is attached or current.
#[derive(Default)]
pub struct Programs {
    pub(crate) shaders: NameSpace<ShaderObject>,
    pub(crate) programs: NameSpace<ProgramObject>,
    last_name: u32,
    /// Deleted, but still current in some context.
    doomed: Vec<Object<ProgramObject>>,
}

impl Programs {
    fn new_name(&mut self) -> u32 {
        loop {
            self.last_name = self.last_name.wrapping_add(1);
            let name = self.last_name;
            if name != 0 && self.shaders.get(name).is_none() && self.programs.get(name).is_none() {
                return name;
            }
        }
    }

    /// Frees the doomed programs that no context uses any more. A context may also let go by being destroyed.
    pub(crate) fn sweep(&mut self) -> &mut Self {
        while let Some(index) = self.doomed.iter().position(|program| Arc::strong_count(&program.borrow().users) == 1) {
            let program = self.doomed.swap_remove(index);
            self.programs.remove(program.name());
            std::mem::take(&mut program.borrow_mut().shaders).iter().for_each(|shader| self.release(shader));
        }
        self
    }

    /// Notes that a program no longer holds a shader.
    fn release(&mut self, shader: &Object<ShaderObject>) {
        shader.borrow_mut().attachments -= 1;
        self.free_if_unneeded(shader);
    }

    fn free_if_unneeded(&mut self, shader: &Object<ShaderObject>) {
        if shader.borrow().is_deleted && shader.borrow().attachments == 0 {
            self.shaders.remove(shader.name());
        }
    }
}

/// OpenGL 3.3 section 2.11.1: the wrong kind of object is a different error from no object.
fn find<T: ObjectKind, U: ObjectKind>(wanted: &NameSpace<T>, others: &NameSpace<U>, name: u32) -> Result<Object<T>> {
    wanted.get(name).cloned().ok_or_else(|| match others.get(name) {
        Some(other) => gl_error!(InvalidOperation, "{other} is not a {}", T::NOUN),
        None => gl_error!(InvalidValue, "there is no {} {name}; it was never created, or is deleted", T::NOUN),
    })
}

/// A context's hold on its current program.
pub struct CurrentProgram {
    program: Object<ProgramObject>,
    _user: Arc<()>,
}

impl Context {
    fn with_programs<T>(&self, work: impl FnOnce(&mut Programs) -> T) -> T {
        work(self.shared.programs.borrow_mut().sweep())
    }

    pub fn create_shader(&mut self, ty: ShaderType) -> Result<u32> {
        self.with_programs(|all| {
            all.shaders.make_room(1)?;
            let name = all.new_name();
            Ok(all.shaders.insert(name, ShaderObject::new(ty)).name())
        })
    }

    pub fn create_program(&mut self) -> Result<u32> {
        self.with_programs(|all| {
            all.programs.make_room(1)?;
            let name = all.new_name();
            Ok(all.programs.insert(name, ProgramObject::default()).name())
        })
    }

    pub fn is_shader(&self, name: u32) -> bool {
        self.with_programs(|all| all.shaders.get(name).is_some())
    }

    pub fn is_program(&self, name: u32) -> bool {
        self.with_programs(|all| all.programs.get(name).is_some())
    }

    pub fn find_shader(&self, name: u32) -> Result<Object<ShaderObject>> {
        self.with_programs(|all| find(&all.shaders, &all.programs, name))
    }

    pub fn find_program(&self, name: u32) -> Result<Object<ProgramObject>> {
        self.with_programs(|all| find(&all.programs, &all.shaders, name))
    }

    pub fn delete_shader(&mut self, name: u32) -> Result<()> {
        if name != 0 {
            let shader = self.find_shader(name)?;
            shader.borrow_mut().is_deleted = true;
            self.with_programs(|all| all.free_if_unneeded(&shader));
        }
        Ok(())
    }

    pub fn delete_program(&mut self, name: u32) -> Result<()> {
        if name != 0 {
            let program = self.find_program(name)?;
            if !std::mem::replace(&mut program.borrow_mut().is_deleted, true) {
                self.with_programs(|all| {
                    all.doomed.push(program);
                    all.sweep();
                });
            }
        }
        Ok(())
    }

    pub fn attach_shader(&mut self, program: u32, shader: u32) -> Result<()> {
        let (program, shader) = (self.find_program(program)?, self.find_shader(shader)?);
        let ty = shader.borrow().ty;
        for attached in &program.borrow().shaders {
            ensure!(*attached != shader, InvalidOperation, "{shader} is attached to {program} already");
            ensure!(
                !self.api.is_es() || attached.borrow().ty != ty,
                InvalidOperation,
                "{program} has {attached} as its {ty} already, and OpenGL ES allows only one"
            );
        }
        program.borrow_mut().shaders.try_reserve(1)?;
        shader.borrow_mut().attachments += 1;
        program.borrow_mut().shaders.push(shader);
        Ok(())
    }

    pub fn detach_shader(&mut self, program: u32, shader: u32) -> Result<()> {
        let (program, shader) = (self.find_program(program)?, self.find_shader(shader)?);
        ensure!(program.borrow().shaders.contains(&shader), InvalidOperation, "{shader} is not attached to {program}");
        program.borrow_mut().shaders.retain(|attached| *attached != shader);
        self.with_programs(|all| all.release(&shader));
        Ok(())
    }

    pub fn use_program(&mut self, name: u32) -> Result<()> {
        self.feedback.bound.check_not_running()?;
        let program = (name != 0).then(|| self.find_program(name)).transpose()?;
        program.as_ref().map(Object::<ProgramObject>::linked).transpose()?;
        self.program = program.map(|program| {
            let user = Arc::clone(&program.borrow().users);
            CurrentProgram { program, _user: user }
        });
        Ok(())
    }

    #[inline]
    pub fn current_program(&self) -> Option<&Object<ProgramObject>> {
        self.program.as_ref().map(|current| &current.program)
    }

    /// What draws run: the current program as it was last linked with success.
    #[inline]
    pub fn executable(&self) -> Option<Object<Executable>> {
        self.current_program()?.borrow().executable.clone()
    }

    fn language(&self) -> tepui_glsl::Api {
        match self.api {
            crate::Api::Compatibility => tepui_glsl::Api::Compatibility,
            crate::Api::Core => tepui_glsl::Api::Core,
            crate::Api::Es2 => tepui_glsl::Api::Es2,
            crate::Api::Es3 => tepui_glsl::Api::Es3,
        }
    }

    /// Passes an info log to the debug output, and gives the text for the library's log.
    fn report_failure(&mut self, text: String) -> String {
        let (source, topic, severity) = (MessageSource::ShaderCompiler, MessageType::Error, Severity::High);
        self.send_message(Message { source, topic, id: 0, severity, text: text.clone().into() });
        text
    }
}
