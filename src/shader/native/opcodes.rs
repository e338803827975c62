//! The instructions that the emitter uses. A name is the mnemonic, and after an underscore which form of it.

/// How wide a vector instruction is, and what it can read from memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Width {
    /// A whole vector of 32-bit elements.
    Words,
    /// A whole vector, which cannot be a broadcast.
    Whole,
    /// A whole vector, of which memory holds only a part.
    Part,
    /// 128 bits, or masks. Always VEX, so only for the first 16 registers.
    Xmm,
}

/// VEX and EVEX use the same numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Opcode {
    /// 0 for none, 1 for 66, 2 for F3.
    pub prefix: u8,
    /// 1 for 0F, 2 for 0F38, 3 for 0F3A.
    pub map: u8,
    pub byte: u8,
    pub width: Width,
    pub immediate: Option<u8>,
}

impl Opcode {
    pub const fn with(self, immediate: u8) -> Self {
        Self { immediate: Some(immediate), ..self }
    }
}

macro_rules! opcodes {
    ($($width:ident: $($name:ident = $prefix:literal $map:literal $byte:literal),*;)*) => {
        $($(pub(super) const $name: Opcode =
            Opcode { prefix: $prefix, map: $map, byte: $byte, width: Width::$width, immediate: None };)*)*

        #[cfg(test)]
        pub(super) const OPCODES: &[(&str, Opcode)] = &[$($((stringify!($name), $name)),*),*];
    };
}

opcodes! {
    Words: VADDPS = 0 1 0x58, VMULPS = 0 1 0x59, VSUBPS = 0 1 0x5c, VDIVPS = 0 1 0x5e, VSQRTPS = 0 1 0x51,
        VMINPS = 0 1 0x5d, VMAXPS = 0 1 0x5f, VCMPPS = 0 1 0xc2, VROUNDPS = 1 3 0x08,
        VFMADD132PS = 1 2 0x98, VFMADD213PS = 1 2 0xa8, VFMADD231PS = 1 2 0xb8,
        VCVTDQ2PS = 0 1 0x5b, VCVTPS2DQ = 1 1 0x5b, VCVTTPS2DQ = 2 1 0x5b,
        VPADDD = 1 1 0xfe, VPSUBD = 1 1 0xfa, VPMULLD = 1 2 0x40, VPCMPEQD = 1 1 0x76, VPCMPGTD = 1 1 0x66,
        VPMINSD = 1 2 0x39, VPMAXSD = 1 2 0x3d, VPMINUD = 1 2 0x3b, VPMAXUD = 1 2 0x3f,
        VPAND = 1 1 0xdb, VPANDN = 1 1 0xdf, VPOR = 1 1 0xeb, VPXOR = 1 1 0xef,
        VPSLLVD = 1 2 0x47, VPSRLVD = 1 2 0x45, VPSRAVD = 1 2 0x46, VPSHUFD = 1 1 0x70, VSHUFPS = 0 1 0xc6,
        VPTERNLOGD = 1 3 0x25, VPERMT2D = 1 2 0x7e, VPTESTMD = 1 2 0x27;
    Whole: VMOVUPS = 0 1 0x10, VMOVUPS_STORE = 0 1 0x11, VPSHUFB = 1 2 0x00, VPMADDWD = 1 1 0xf5, SHIFT = 1 1 0x72,
        VBLENDVPS = 1 3 0x4a, VPBLENDW = 1 3 0x0e, VPTEST = 1 2 0x17, VMOVMSKPS = 0 1 0x50,
        VPMOVM2D = 2 2 0x38, VPMOVD2M = 2 2 0x39;
    Part: VBROADCASTSS = 1 2 0x18, VCVTPH2PS = 1 2 0x13, VINSERTF128 = 1 3 0x18, VEXTRACTF128 = 1 3 0x19,
        VPMOVDW = 2 2 0x33;
    Xmm: VMOVUPS_XMM = 0 1 0x10, VMOVQ = 2 1 0x7e, VMOVD = 1 1 0x6e, VMOVSS_STORE = 2 1 0x11, VMOVHPS = 0 1 0x16,
        VPINSRB = 1 3 0x20, VPINSRW = 1 1 0xc4, VPINSRD = 1 3 0x22, VPXOR_XMM = 1 1 0xef,
        VPUNPCKLQDQ = 1 1 0x6c, VPUNPCKHQDQ = 1 1 0x6d, KMOVW = 0 1 0x93, KORTESTW = 0 1 0x98;
}

/// What `SHIFT` has in place of a register. Its count is the immediate, and its result goes to `vvvv`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shift {
    Right = 2,
    Arithmetic = 4,
    Left = 6,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ScalarOpcode {
    /// Above 0xff for those that follow 0F.
    pub number: u16,
    pub is_wide: bool,
    /// What stands in place of a register.
    pub extension: Option<u8>,
}

macro_rules! scalar_opcodes {
    ($($name:ident = $bits:literal $number:literal $(/ $extension:literal)?,)*) => {
        $(pub(super) const $name: ScalarOpcode =
            ScalarOpcode { number: $number, is_wide: $bits == 64, extension: [$(Some($extension),)? None][0] };)*

        #[cfg(test)]
        pub(super) const SCALAR_OPCODES: &[(&str, ScalarOpcode)] = &[$((stringify!($name), $name)),*];
    };
}

scalar_opcodes! {
    MOV_32 = 32 0x8b, MOV_64 = 64 0x8b, MOV_32_STORE = 32 0x89, MOV_64_STORE = 64 0x89,
    MOVZX_32 = 32 0xfb6, MOVSXD_64 = 64 0x63, LEA_32 = 32 0x8d, LEA_64 = 64 0x8d,
    ADD_64 = 64 0x03, OR_32 = 32 0x0b, AND_32 = 32 0x23, CMP_64 = 64 0x3b, CMOVL_64 = 64 0xf4c, BSF_32 = 32 0xfbc,
    ADD_32 = 32 0x03, SUB_32 = 32 0x2b, BTR_32_STORE = 32 0xfb3, PREFETCHT0 = 32 0xf18 / 1,
    MOV_32_IMM = 32 0xc7 / 0, ADD_32_IMM = 32 0x81 / 0, AND_32_IMM = 32 0x81 / 4, CMP_32_IMM = 32 0x81 / 7,
    ADD_64_IMM = 64 0x81 / 0, SUB_64_IMM = 64 0x81 / 5, IMUL_64_IMM = 64 0x69,
    SHL_32_IMM = 32 0xc1 / 4, SHR_64_IMM = 64 0xc1 / 5,
}
