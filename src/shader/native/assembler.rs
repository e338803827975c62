//! The VEX and EVEX encodings of vector instructions (Intel SDM volume 2, sections 2.3 and 2.7).
//!
//! Functions take the rows in `rdi`, the scalars in `rsi`, and in `rdx` how many bytes of each row to compute.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Isa {
    Avx2,
    Avx512,
}

impl Isa {
    pub fn vector_bytes(self) -> u32 {
        match self {
            Self::Avx2 => 32,
            Self::Avx512 => 64,
        }
    }

    pub fn registers(self) -> u8 {
        match self {
            Self::Avx2 => 16,
            Self::Avx512 => 32,
        }
    }
}

/// An instruction on 32-bit elements. Both encodings use the same numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Opcode {
    /// 0 for none, 1 for 66, 2 for F3.
    prefix: u8,
    /// 1 for 0F, 2 for 0F38, 3 for 0F3A.
    map: u8,
    byte: u8,
    immediate: Option<u8>,
}

impl Opcode {
    const fn new(prefix: u8, map: u8, byte: u8) -> Self {
        Self { prefix, map, byte, immediate: None }
    }

    pub const fn with(self, immediate: u8) -> Self {
        Self { immediate: Some(immediate), ..self }
    }
}

macro_rules! opcodes {
    ($($name:ident = $prefix:literal $map:literal $byte:literal,)*) => {
        $(pub(super) const $name: Opcode = Opcode::new($prefix, $map, $byte);)*

        #[cfg(test)]
        pub(super) const OPCODES: &[(&str, Opcode)] = &[$((stringify!($name), $name)),*];
    };
}

opcodes! {
    VMOVUPS = 0 1 0x10, VMOVUPS_STORE = 0 1 0x11, VBROADCASTSS = 1 2 0x18, VPSHUFD = 1 1 0x70,
    VADDPS = 0 1 0x58, VMULPS = 0 1 0x59, VSUBPS = 0 1 0x5c, VDIVPS = 0 1 0x5e, VSQRTPS = 0 1 0x51,
    VMINPS = 0 1 0x5d, VMAXPS = 0 1 0x5f, VCMPPS = 0 1 0xc2, VROUNDPS = 1 3 0x08,
    VFMADD132PS = 1 2 0x98, VFMADD213PS = 1 2 0xa8, VFMADD231PS = 1 2 0xb8,
    VCVTDQ2PS = 0 1 0x5b, VCVTTPS2DQ = 2 1 0x5b,
    VPADDD = 1 1 0xfe, VPSUBD = 1 1 0xfa, VPMULLD = 1 2 0x40, VPCMPEQD = 1 1 0x76, VPCMPGTD = 1 1 0x66,
    VPMINSD = 1 2 0x39, VPMAXSD = 1 2 0x3d, VPMINUD = 1 2 0x3b, VPMAXUD = 1 2 0x3f,
    VPAND = 1 1 0xdb, VPANDN = 1 1 0xdf, VPOR = 1 1 0xeb, VPXOR = 1 1 0xef,
    VPSLLVD = 1 2 0x47, VPSRLVD = 1 2 0x45, VPSRAVD = 1 2 0x46,
    VPTERNLOGD = 1 3 0x25, VPMOVM2D = 2 2 0x38,
}

/// The last operand of an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum RegisterOrMemory {
    Register(u8),
    /// A vector at this many bytes into the rows.
    Rows(u32),
    /// A word at this many bytes into the scalars. AVX2 takes one only in `VBROADCASTSS`.
    Scalars(u32),
}

pub(super) struct Assembler {
    pub isa: Isa,
    code: Vec<u8>,
}

impl Assembler {
    pub fn new(isa: Isa) -> Self {
        Self { isa, code: Vec::new() }
    }

    pub fn code(&self) -> &[u8] {
        &self.code
    }

    /// An instruction with two operands takes 0 for `first`.
    pub fn vector(&mut self, opcode: Opcode, target: u8, first: u8, last: RegisterOrMemory) {
        const RSI: u8 = 6;
        const RDI: u8 = 7;
        let (base, address) = match last {
            RegisterOrMemory::Register(register) => (register, None),
            RegisterOrMemory::Rows(offset) => (RDI, Some((offset, self.isa.vector_bytes()))),
            RegisterOrMemory::Scalars(offset) => (RSI, Some((offset, 4))),
        };
        let inverted = |number: u8, bit: u8| !number >> bit & 1;
        let extensions = inverted(target, 3) << 7 | inverted(base, 4) << 6 | inverted(base, 3) << 5 | opcode.map;
        let sources = (!first & 15) << 3 | 4 | opcode.prefix;
        match self.isa {
            Isa::Avx2 => self.code.extend([0xc4, extensions, sources]),
            Isa::Avx512 => {
                let broadcasts = matches!(last, RegisterOrMemory::Scalars(_)) && opcode != VBROADCASTSS;
                let widths = 0x40 | u8::from(broadcasts) << 4 | inverted(first, 4) << 3;
                self.code.extend([0x62, extensions | inverted(target, 4) << 4, sources, widths]);
            }
        }
        self.code.push(opcode.byte);
        let registers = (target & 7) << 3 | base & 7;
        // EVEX counts a one-byte displacement in units of the access.
        let short = |offset: u32, size: u32| i8::try_from(if self.isa == Isa::Avx512 { offset / size } else { offset });
        match address.map(|(offset, size)| (offset, short(offset, size))) {
            None => self.code.push(0xc0 | registers),
            Some((_, Ok(short))) => self.code.extend([0x40 | registers, short as u8]),
            Some((offset, Err(_))) => {
                self.code.push(0x80 | registers);
                self.code.extend(offset.to_le_bytes());
            }
        }
        self.code.extend(opcode.immediate);
    }

    /// Begins a function and its loop over lanes, and returns its entry.
    pub fn begin_function(&mut self) -> usize {
        const INT3: u8 = 0xcc;
        self.code.resize(self.code.len().next_multiple_of(32), INT3);
        let entry = self.code.len();
        self.code.extend(PROLOGUE);
        entry
    }

    /// Ends a function whose loop computes `bytes` of each row at a time.
    pub fn end_function(&mut self, entry: usize, bytes: u32) {
        self.code.extend([0x48, 0x81, 0xc7]); // add rdi, bytes
        self.code.extend(bytes.to_le_bytes());
        self.code.extend([0x48, 0x39, 0xd7, 0x0f, 0x82]); // cmp rdi, rdx; jb
        let distance = (entry + PROLOGUE.len()).wrapping_sub(self.code.len() + 4);
        self.code.extend((distance as u32).to_le_bytes());
        self.code.extend([0xc5, 0xf8, 0x77, 0xc3]); // vzeroupper; ret
    }
}

/// `endbr64; add rdx, rdi`
const PROLOGUE: [u8; 7] = [0xf3, 0x0f, 0x1e, 0xfa, 0x48, 0x01, 0xfa];
