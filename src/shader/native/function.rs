//! A function whose instructions are chosen, on as many virtual registers as it likes. Each is written once, but for
//! the phis of loops, which stay in memory.

use arrayvec::ArrayVec;

use super::opcodes::{Opcode, Shift};
use crate::compile::graph::Record;
use crate::program::Charge;

/// The vectors that one pass of a kernel computes side by side, so that the processor has independent work.
pub(super) const WAYS: usize = 2;

/// A virtual register, by its number.
pub(super) type Virtual = u32;

/// Where a virtual register is when it is in no real one, as a byte offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Home {
    /// It gets a place in the frame when it needs one.
    Frame,
    Rows(u32),
    /// One word that stands for every lane.
    Scalars(u32),
    /// With the word that fills it, if one does.
    Pool(u32, Option<u32>),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct VirtualInfo {
    pub home: Home,
    /// It goes home as soon as it is computed.
    pub is_stored: bool,
    /// Which of a pass's vectors it is computed for.
    pub way: u8,
}

impl VirtualInfo {
    /// Whether something outside the function reads it.
    pub fn escapes(self) -> bool {
        self.is_stored && self.home != Home::Frame
    }
}

/// How an instruction takes its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Move,
    Unary(Opcode),
    /// Its result is the r/m operand.
    Narrowing(Opcode),
    Shift(Shift, u8),
    Binary(Opcode),
    Commuting(Opcode),
    /// Gives a mask register, which then fills a vector.
    Masking(Opcode),
    /// Overwrites the first of three operands.
    Overwriting(Opcode),
    Fma,
    /// By every bit of the first operand.
    Select,
    /// By its sign.
    Blend,
}

impl Form {
    pub fn arity(self) -> usize {
        match self {
            Self::Move | Self::Unary(_) | Self::Narrowing(_) | Self::Shift(..) => 1,
            Self::Binary(_) | Self::Commuting(_) | Self::Masking(_) => 2,
            Self::Overwriting(_) | Self::Fma | Self::Select | Self::Blend => 3,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Source {
    /// The offset of a descriptor in the scalars, and which image each lane reads.
    Images(u32, Virtual),
    Block(u32),
    /// The offset of 256 words in the pool, and which byte of an index chooses among them.
    Table(u32, u8),
}

/// Loads each lane's records, one lane at a time. A record takes a power of two of words. Each 128 bits of the first
/// result get those of the first of their four lanes, and so on.
#[derive(Clone, Debug)]
pub(super) struct Gather {
    pub source: Source,
    pub record: Record,
    pub indices: ArrayVec<Virtual, 2>,
    /// Whether a lane is irregular, and the gaps of pairs.
    pub checks: Option<[Virtual; 2]>,
    pub prefetches: bool,
    /// For one index after the other.
    pub results: ArrayVec<Virtual, 8>,
}

/// The lanes that a jump asks about.
#[derive(Clone, Copy, Debug)]
pub(super) enum Lanes {
    Signs([Virtual; WAYS]),
    /// All of them, unless this uniform value is zero.
    Uniform(Virtual),
}

#[derive(Clone, Debug)]
pub(super) enum Instruction {
    Compute {
        form: Form,
        to: Virtual,
        from: [Virtual; 3],
    },
    Gather(Box<Gather>),
    Assign {
        phi: Virtual,
        from: Virtual,
    },
    /// Jumps to its `Join` if no running lane is among them.
    Skip(Lanes, Charge),
    Join,
    Loop(Charge),
    /// Jumps back to its `Loop` if a running lane is among them.
    Repeat(Lanes),
}

impl Instruction {
    /// The operands that are best found in registers.
    pub fn operands(&self) -> &[Virtual] {
        match self {
            Self::Compute { form, from, .. } => &from[..form.arity()],
            Self::Gather(gather) => gather.checks.as_ref().map_or(&[], |checks| checks),
            Self::Assign { from, .. } => std::slice::from_ref(from),
            Self::Skip(Lanes::Signs(masks), _) | Self::Repeat(Lanes::Signs(masks)) => masks,
            Self::Skip(Lanes::Uniform(_), _) | Self::Repeat(Lanes::Uniform(_)) | Self::Join | Self::Loop(_) => &[],
        }
    }

    /// Those too whose lanes are read from memory.
    pub fn for_each_input(&self, mut visit: impl FnMut(Virtual)) {
        self.operands().iter().copied().for_each(&mut visit);
        if let Self::Gather(gather) = self {
            gather.indices.iter().copied().for_each(&mut visit);
            if let Source::Images(_, image) = gather.source {
                visit(image);
            }
        }
    }

    pub fn results(&self) -> &[Virtual] {
        match self {
            Self::Compute { to, .. } => std::slice::from_ref(to),
            Self::Gather(gather) => &gather.results,
            Self::Assign { .. } | Self::Skip(..) | Self::Join | Self::Loop(_) | Self::Repeat(_) => &[],
        }
    }
}

#[derive(Default)]
pub(super) struct Function {
    pub instructions: Vec<Instruction>,
    pub virtuals: Vec<VirtualInfo>,
    /// That of the next virtual register.
    pub way: u8,
}

impl Function {
    pub fn add_virtual(&mut self, home: Home) -> Virtual {
        self.virtuals.push(VirtualInfo { home, is_stored: false, way: self.way });
        self.virtuals.len() as Virtual - 1
    }

    /// Has a value stored where something outside the function reads it.
    pub fn export(&mut self, value: Virtual, home: Home) {
        let info = &mut self.virtuals[value as usize];
        (info.home, info.is_stored) = (home, true);
    }

    /// Drops the shuffles for words that nothing reads.
    pub fn remove_dead_code(&mut self) {
        let mut is_live: Vec<_> = self.virtuals.iter().map(|info| info.escapes()).collect();
        self.instructions.reverse();
        self.instructions.retain(|instruction| {
            let stays = !matches!(*instruction, Instruction::Compute { to, .. } if !is_live[to as usize]);
            if stays {
                instruction.for_each_input(|input| is_live[input as usize] = true);
            }
            stays
        });
        self.instructions.reverse();
    }
}
