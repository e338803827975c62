//! Shader objects.

use super::reflection::room_for;
use super::source::ShaderSource;
use crate::object::ObjectKind;
use crate::{Context, Result, StateValue, enums, gl_enum, queries};
use tepui_base::FloatGuard;
use tepui_glsl::{Extensions, LanguageSupport, Logged, TranslationUnit};
use tepui_shader::Stage;

gl_enum! {
    pub enum ShaderType {
        Vertex = VERTEX_SHADER,
        Geometry = GEOMETRY_SHADER in DESKTOP,
        Fragment = FRAGMENT_SHADER,
    }
}

gl_enum! {
    pub enum PrecisionType {
        LowFloat = LOW_FLOAT,
        MediumFloat = MEDIUM_FLOAT,
        HighFloat = HIGH_FLOAT,
        LowInt = LOW_INT,
        MediumInt = MEDIUM_INT,
        HighInt = HIGH_INT,
    }
}

impl PrecisionType {
    /// The range and the precision, in bits. Every precision is 32 bits wide.
    pub fn format(self) -> ([i32; 2], i32) {
        match self {
            Self::LowFloat | Self::MediumFloat | Self::HighFloat => ([127, 127], 23),
            Self::LowInt | Self::MediumInt | Self::HighInt => ([31, 30], 0),
        }
    }
}

pub struct ShaderObject {
    pub(super) ty: ShaderType,
    pub source: ShaderSource,
    pub log: String,
    /// What the last compilation gave, if it succeeded.
    pub(super) unit: Option<TranslationUnit>,
    pub(super) is_deleted: bool,
    pub(super) attachments: usize,
}

impl ObjectKind for ShaderObject {
    const NOUN: &'static str = "shader";
}

impl ShaderObject {
    pub(super) fn new(ty: ShaderType) -> Self {
        Self { ty, source: ShaderSource::default(), log: String::new(), unit: None, is_deleted: false, attachments: 0 }
    }

    pub fn set_source(&mut self, strings: &[&[u8]]) -> Result<()> {
        self.source = ShaderSource::new(strings)?;
        Ok(())
    }
}

impl Context {
    /// Gives the explanation if the shader does not compile, which is no GL error.
    pub fn compile_shader(&mut self, name: u32) -> Result<Option<String>> {
        let object = self.find_shader(name)?;
        let shader = &mut *object.borrow_mut();
        let stage = match shader.ty {
            ShaderType::Vertex => Stage::Vertex,
            ShaderType::Geometry => Stage::Geometry,
            ShaderType::Fragment => Stage::Fragment,
        };
        let support = LanguageSupport { api: self.language(), extensions: Extensions::among(self.api.extensions()) };
        let _guard = FloatGuard::new();
        let Logged { value, mut log } = match shader.source.is_unreadable() {
            true => Logged { value: None, log: String::new() },
            false => tepui_glsl::compile(&shader.source.text, stage, support)?,
        };
        if let Some(complaint) = shader.source.complaint() {
            log.insert_str(0, &format!("0:1(1): {}: {complaint}\n", if value.is_some() { "warning" } else { "error" }));
        }
        (shader.unit, shader.log) = (value, log);
        Ok(shader
            .unit
            .is_none()
            .then(|| self.report_failure(format!("{object} does not compile: {}", shader.log.trim_end()))))
    }

    pub fn shader_parameter(&self, name: u32, pname: u32) -> Result<StateValue> {
        let shader = self.find_shader(name)?;
        let shader = shader.borrow();
        queries!(self, pname, {
            SHADER_TYPE => shader.ty,
            DELETE_STATUS => shader.is_deleted,
            COMPILE_STATUS => shader.unit.is_some(),
            INFO_LOG_LENGTH => room_for(shader.log.len()),
            SHADER_SOURCE_LENGTH => room_for(shader.source.text.len()),
        })
        .ok_or_else(|| enums::unknown("pname", pname))
    }
}
