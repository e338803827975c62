//! A compiled shader: steps over rows of lanes, and the scalar work that comes before them.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, AtomicUsize};

use once_cell::sync::OnceCell;
use parking_lot::Mutex;
use tepui_texel::sample::{SamplerKey, TextureParameters};

use crate::executable::{Isa, NativeCode};
use crate::ir::{Input, ShaderBody, TextureOp, UniformWord};
use crate::{Op, Slot, SlotSet, VarArray};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operand {
    Row(u32),
    /// A word that every lane shares.
    Scalar(u32),
}

/// Uniforms that are copied to consecutive scalars.
#[derive(Clone, Copy, Debug)]
pub(crate) struct UniformRun {
    pub first: UniformWord,
    pub words: u32,
}

/// What machine code reads through an address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Resource {
    /// Its descriptor is its address, and its length in bytes.
    Block(u16),
    /// Its descriptor is the address of the addresses of its images, and its [`TextureParameters`].
    Texture(u16),
}

pub(crate) const ADDRESS_WORDS: usize = 2;

impl Resource {
    #[inline]
    pub fn descriptor_words(self) -> usize {
        match self {
            Self::Block(_) => ADDRESS_WORDS + 1,
            Self::Texture(_) => ADDRESS_WORDS + size_of::<TextureParameters>() / 4,
        }
    }
}

/// What the loop guard is told of a region. Nothing, for a branch outside any loop and for the inside of a lookup.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Charge {
    /// What an iteration costs, or what skipping a branch saves.
    pub work: u32,
    pub is_innermost_loop: bool,
}

/// Work that is done once for a draw. Each gives one scalar.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Hoisted {
    Constant(u32),
    /// Loads from the offset that a scalar holds.
    IndexedWord {
        block: u16,
        offset: u32,
    },
    Op(Op, [u32; 3]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    Op(Op),
    /// Rearranges each quad. The pattern holds the source of each lane in two bits.
    Shuffle(u8),
    Copy,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Instruction {
    pub action: Action,
    pub to: u32,
    /// The first operand stands in for those that the action does not take.
    pub from: [Operand; 3],
}

#[derive(Debug)]
pub(crate) enum Step {
    /// Arithmetic in which no quad depends on another.
    Compute(Vec<Instruction>),
    /// Runs the machine code of the kernel with this number, which may hold lookups, branches and loops.
    Kernel(usize),
    Gather {
        to: u32,
        block: u16,
        offsets: u32,
    },
    /// Writes four rows, of which those with a bit in `channels` are read.
    Lookup {
        to: u32,
        lookup: Box<TextureOp<u32>>,
        mask: Operand,
        channels: u8,
    },
    Clear(VarArray),
    Load {
        to: u32,
        array: VarArray,
        index: Operand,
    },
    Store {
        array: VarArray,
        index: Operand,
        value: u32,
        mask: Operand,
    },
    /// Jumps forward if no lane is in the mask, which saves some work.
    Skip {
        mask: Operand,
        target: usize,
        work: u32,
    },
    /// Jumps back if a lane is in the mask, at the cost of one iteration's work.
    Repeat {
        mask: Operand,
        target: usize,
        charge: Charge,
    },
    Emit {
        mask: Operand,
        rows: OutputRows,
    },
    EndPrimitive(Operand),
}

/// The row that holds each output.
#[derive(Debug, Default)]
pub(crate) struct OutputRows(Vec<Option<u32>>);

impl OutputRows {
    pub fn set(&mut self, slot: Slot, row: u32) {
        self.0.resize(self.0.len().max(slot.index() + 1), None);
        self.0[slot.index()] = Some(row);
    }

    #[inline]
    pub fn get(&self, slot: Slot) -> Option<u32> {
        self.0.get(slot.index()).copied().flatten()
    }
}

/// A shader compiled for one set of outputs. Any number of machines can run it at once.
#[derive(Debug, Default)]
pub struct CompiledShader {
    /// The scalars are these runs, then the descriptors of these resources, and then the results of the hoisted work.
    pub(crate) uniforms: Vec<UniformRun>,
    pub(crate) resources: Vec<Resource>,
    pub(crate) hoisted: Vec<Hoisted>,
    pub(crate) scalars: u32,
    /// Scalars that are needed as rows, each with its row.
    pub(crate) broadcasts: Vec<(u32, u32)>,
    pub(crate) steps: Vec<Step>,
    /// The first rows hold the inputs.
    pub(crate) rows: u32,
    pub(crate) memory_rows: usize,
    pub(crate) arrays_in_memory: Vec<VarArray>,
    /// Whether a derivative may read lanes that a branch or a loop has left out.
    pub(crate) has_helpers: bool,
    pub(crate) results: OutputRows,
    pub(crate) discarded: Option<Operand>,
    pub(crate) inputs: Vec<Input>,
    pub(crate) input_slots: SlotSet,
    pub(crate) outputs: SlotSet,
    pub(crate) samplers: Vec<u16>,
    /// Whether a lane's results depend on the inputs of the other three in its quad.
    pub(crate) needs_quads: bool,
    pub(crate) native: Option<NativeCode>,
    /// A variant has none of its own.
    pub(crate) variants: Option<Box<Variants>>,
}

impl CompiledShader {
    /// What the program reads, in rising order.
    pub fn inputs(&self) -> &[Input] {
        &self.inputs
    }

    pub fn input_slots(&self) -> &SlotSet {
        &self.input_slots
    }

    /// The wanted slots that the shader writes.
    pub fn outputs(&self) -> &SlotSet {
        &self.outputs
    }

    /// The samplers that the program uses, in rising order.
    pub fn samplers(&self) -> &[u16] {
        &self.samplers
    }

    /// About how many operations a run takes at most. `None` if a loop leaves that open.
    pub fn most_operations(&self) -> Option<usize> {
        const LOOKUP: usize = 32;
        let operations = self.steps.iter().map(|step| match step {
            Step::Repeat { .. } | Step::Kernel(_) => None,
            Step::Compute(instructions) => Some(instructions.len()),
            Step::Lookup { .. } => Some(LOOKUP),
            Step::Clear(array) => Some(array.range().len()),
            Step::Gather { .. } | Step::Load { .. } | Step::Store { .. } | Step::Skip { .. } => Some(1),
            Step::Emit { .. } | Step::EndPrimitive(_) => Some(1),
        });
        operations.sum()
    }

    /// Whether a run is seen outside before it ends, so that it cannot be started again.
    pub(crate) fn has_effects(&self) -> bool {
        self.steps.iter().any(|step| match step {
            Step::Emit { .. } | Step::EndPrimitive(_) => true,
            Step::Compute(_) | Step::Kernel(_) | Step::Gather { .. } | Step::Lookup { .. } => false,
            Step::Clear(_) | Step::Load { .. } | Step::Store { .. } | Step::Skip { .. } | Step::Repeat { .. } => false,
        })
    }

    pub fn discards(&self) -> bool {
        self.discarded.is_some()
    }

    /// Whether lanes must come as 2x2 quads of pixels, for derivatives.
    pub fn needs_quads(&self) -> bool {
        self.needs_quads
    }
}

/// Draws that fit none of these take one that is specialised for nothing, so that no program compiles without end.
pub(crate) const MOST_VARIANTS: usize = 24;

/// What a program is compiled to once it is hot.
#[derive(Debug)]
pub(crate) struct Variants {
    pub source: Arc<ShaderBody>,
    /// The uniforms that end its loops.
    pub bounds: Vec<UniformWord>,
    /// The batches and iterations that were interpreted since the last variant was made.
    pub heat: AtomicU32,
    pub compiling: Mutex<()>,
    /// How many of `made` are.
    pub count: AtomicUsize,
    /// There is a spare one for each instruction set, and one for none.
    pub made: [OnceCell<Box<Variant>>; MOST_VARIANTS + 3],
}

#[derive(Debug)]
pub(crate) struct Variant {
    pub key: VariantKey,
    /// `None` if it would be no better than the general program.
    pub program: Option<CompiledShader>,
}

/// What a variant takes for granted.
#[derive(Debug, Default)]
pub(crate) struct VariantKey {
    pub isa: Option<Isa>,
    pub known: Vec<(UniformWord, u32)>,
    /// In rising order. `None` for a texture that has no descriptor.
    pub samplers: Vec<(u16, Option<Specialization>)>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Specialization {
    pub key: SamplerKey,
    /// The first sampler whose texture has the same parameters. It may be this one.
    pub twin: u16,
    /// It does not stay in the processor's caches.
    pub is_large: bool,
}
