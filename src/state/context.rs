//! One context: everything that a thread's GL calls read and change.

use crate::buffer::BufferBindings;
use crate::call::Turn;
use crate::capability::Enables;
use crate::container::Containers;
use crate::debug::{Debug, MessageType};
use crate::draw::{Derived, DrawSettings};
use crate::framebuffer::FramebufferBindings;
use crate::hint::Hints;
use crate::legacy::current::CurrentAttributes;
use crate::legacy::{AttributeStacks, Legacy};
use crate::object::UnreservedNames;
use crate::output::OutputState;
use crate::pass::PendingPass;
use crate::program::CurrentProgram;
use crate::queries::QueryState;
use crate::robustness::ResetRole;
use crate::surface::Surfaces;
use crate::texture::TextureBindings;
use crate::transfer::PixelStore;
use crate::transform_feedback::TransformFeedback;
use crate::vertex_array::VertexArray;
use crate::{Api, Error, ErrorCode, ShareGroup};
use std::cell::{Cell, RefCell};
use std::sync::Arc;
use tepui_raster::{LinkCache, Rasterizer};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ContextConfig {
    pub api: Api,
    pub debug: bool,
    pub forward_compatible: bool,
    pub robust_access: bool,
    pub lose_context_on_reset: bool,
    /// `GL_KHR_no_error`. Calls are checked and explained all the same, but `glGetError` keeps quiet.
    pub no_error: bool,
    /// `GL_KHR_context_flush_control`.
    pub flush_on_release: bool,
}

impl ContextConfig {
    pub const fn new(api: Api) -> Self {
        Self {
            api,
            debug: false,
            forward_compatible: false,
            robust_access: false,
            lose_context_on_reset: false,
            no_error: false,
            flush_on_release: true,
        }
    }
}

pub struct Context {
    pub api: Api,
    pub config: ContextConfig,
    pub shared: Arc<ShareGroup>,

    /// The first error since `glGetError` was last called.
    pub error: Option<ErrorCode>,
    /// The failure of an earlier draw, which came to light when the current call painted it.
    pub late_error: Cell<Option<Error>>,
    /// What the current call has to say although it succeeds.
    pub warnings: RefCell<Vec<(MessageType, String)>>,
    /// Whether those two or the debug outbox need attention when the call ends.
    pub has_news: Cell<bool>,
    pub debug: Debug,
    pub(crate) reset_role: Cell<ResetRole>,

    pub(crate) turn: Cell<Option<Turn>>,
    pub(crate) derived: RefCell<Derived>,
    pub(crate) links: LinkCache,
    pub(crate) pass: Arc<PendingPass>,
    /// Whether the pass may have something to paint or to report. It spares an upload the pass's lock.
    pub(crate) has_recorded: Cell<bool>,
    pub(crate) rasterizer: RefCell<Rasterizer>,

    pub active_texture: usize,
    pub buffers: BufferBindings,
    pub counters: QueryState,
    pub current: CurrentAttributes,
    pub enables: Enables,
    pub feedback: Containers<TransformFeedback>,
    pub framebuffers: FramebufferBindings,
    pub hints: Hints,
    pub legacy: Box<Legacy>,
    pub(crate) attribute_stacks: AttributeStacks,
    pub output: OutputState,
    pub program: Option<CurrentProgram>,
    pub pack: PixelStore,
    pub restart_index: u32,
    pub settings: DrawSettings,
    pub surfaces: Surfaces,
    pub textures: TextureBindings,
    pub unpack: PixelStore,
    pub vertex_arrays: Containers<VertexArray>,
}

impl Context {
    pub fn new(config: ContextConfig, shared: Arc<ShareGroup>) -> Box<Self> {
        Box::new(Self {
            api: config.api,
            config,
            shared,
            error: None,
            late_error: Cell::new(None),
            warnings: RefCell::default(),
            has_news: Cell::new(false),
            debug: Debug::default(),
            reset_role: Cell::default(),
            turn: Cell::new(None),
            derived: RefCell::default(),
            links: LinkCache::default(),
            pass: Arc::default(),
            has_recorded: Cell::new(false),
            rasterizer: RefCell::default(),
            active_texture: 0,
            buffers: BufferBindings::default(),
            counters: QueryState::default(),
            current: CurrentAttributes::default(),
            enables: Enables::new(&config),
            feedback: Containers::default(),
            framebuffers: FramebufferBindings::default(),
            hints: Hints::default(),
            legacy: Legacy::new(config.api),
            attribute_stacks: AttributeStacks::default(),
            output: OutputState::default(),
            program: None,
            pack: PixelStore::default(),
            restart_index: 0,
            settings: DrawSettings::default(),
            surfaces: Surfaces::default(),
            textures: TextureBindings::new(config.api),
            unpack: PixelStore::default(),
            vertex_arrays: Containers::default(),
        })
    }

    /// Tells the log and the debug output about a call that is doubtful but no error.
    #[cold]
    pub fn warn(&self, topic: MessageType, message: String) {
        self.warnings.borrow_mut().push((topic, message));
        self.has_news.set(true);
    }

    /// An update from a null pointer changes nothing.
    pub fn warn_of_null_data(&self, bytes: usize) {
        if bytes > 0 {
            self.warn(MessageType::Undefined, format!("data is NULL, so none of the {bytes} bytes changes"));
        }
    }

    #[inline]
    pub fn unreserved_names(&self) -> UnreservedNames {
        if self.api == Api::Core { UnreservedNames::Refuse } else { UnreservedNames::Accept }
    }
}
