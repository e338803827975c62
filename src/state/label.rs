//! Object labels (GL 4.6 section 20.7).

use crate::object::{NameSpace, ObjectKind};
use crate::{Context, ErrorCode, Result, ensure, gl_enum, limits};
use atomic_refcell::AtomicRefCell;

gl_enum! {
    pub enum Identifier {
        Buffer = BUFFER,
        DisplayList = DISPLAY_LIST in COMPAT,
        Framebuffer = FRAMEBUFFER,
        Query = QUERY in DESKTOP_ES3,
        Program = PROGRAM,
        Renderbuffer = RENDERBUFFER,
        Sampler = SAMPLER in DESKTOP_ES3,
        Shader = SHADER,
        Texture = TEXTURE,
        TransformFeedback = TRANSFORM_FEEDBACK in DESKTOP_ES3,
        VertexArray = VERTEX_ARRAY,
    }
}

type LabelAction<'a> = &'a mut dyn FnMut(&AtomicRefCell<String>) -> Result<()>;

fn with_label_in<T: ObjectKind>(names: &NameSpace<T>, name: u32, action: LabelAction) -> Result<()> {
    action(names.find(name).map_err(|error| error.with_code(ErrorCode::InvalidValue))?.label())
}

impl Context {
    /// Calls `action` with the label of an object.
    pub fn with_label(&self, identifier: Identifier, name: u32, action: LabelAction) -> Result<()> {
        let shared = &self.shared;
        match identifier {
            Identifier::Buffer => with_label_in(&shared.buffers.borrow(), name, action),
            Identifier::DisplayList => action(shared.lists.borrow_mut().label(name)?),
            Identifier::Framebuffer => with_label_in(&self.framebuffers.names, name, action),
            Identifier::Query => with_label_in(&self.counters.names, name, action),
            Identifier::TransformFeedback => with_label_in(&self.feedback.names, name, action),
            Identifier::VertexArray => with_label_in(&self.vertex_arrays.names, name, action),
            Identifier::Program => with_label_in(&shared.programs.borrow_mut().sweep().programs, name, action),
            Identifier::Renderbuffer => with_label_in(&shared.renderbuffers.borrow(), name, action),
            Identifier::Sampler => with_label_in(&shared.samplers.borrow(), name, action),
            Identifier::Shader => with_label_in(&shared.programs.borrow_mut().sweep().shaders, name, action),
            Identifier::Texture => with_label_in(&shared.textures.borrow(), name, action),
        }
    }
}

pub fn check_label_length(length: usize) -> Result<()> {
    let limit = limits::LABEL_LENGTH;
    ensure!(length < limit, InvalidValue, "the label has {length} bytes, but must have fewer than {limit}");
    Ok(())
}
