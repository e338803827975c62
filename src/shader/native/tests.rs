//! The assembler against a disassembler. That needs no x86 processor, so both encodings are checked everywhere.

use iced_x86::{Decoder, DecoderOptions, Instruction as Decoded, Mnemonic, OpKind, Register};

use super::assembler::*;
use super::opcodes::*;
use crate::executable::Isa;

fn decode(isa: Isa, write: impl FnOnce(&mut Assembler)) -> Vec<Decoded> {
    let mut assembler = Assembler { isa, code: Vec::new() };
    write(&mut assembler);
    let instructions: Vec<_> = Decoder::new(64, &assembler.code, DecoderOptions::NONE).into_iter().collect();
    assert!(instructions.iter().all(|instruction| !instruction.is_invalid()), "{:02x?}", assembler.code);
    // A processor with AVX2 alone takes no EVEX, whatever the registers.
    assert!(isa == Isa::Avx512 || instructions.iter().all(|it| assembler.code[it.ip() as usize] != 0x62));
    instructions
}

/// The letter of a register's kind: a vector of each width, a mask, or a general one of 32 or 64 bits.
fn kind(register: Register) -> (char, usize) {
    let firsts = [('k', Register::K0), ('z', Register::ZMM0), ('y', Register::YMM0), ('x', Register::XMM0)];
    let mut firsts = firsts.into_iter().chain([('r', Register::RAX), ('e', Register::EAX)]);
    firsts.find_map(|(letter, first)| Some((letter, (register as usize).checked_sub(first as usize)?))).unwrap()
}

/// The mnemonic, and each operand as `z3`, `k1`, `9` or the debug form of an `Rm`.
#[expect(clippy::wildcard_enum_match_arm, reason = "the other kinds are immediates")]
fn text(decoded: &Decoded) -> Vec<String> {
    let operand = |index| match decoded.op_kind(index) {
        OpKind::Register => format!("{}{}", kind(decoded.op_register(index)).0, kind(decoded.op_register(index)).1),
        OpKind::Memory => {
            let index = Some(decoded.memory_index()).filter(|&index| index != Register::None);
            let index = index.map(|index| (kind(index).1 as u8, decoded.memory_index_scale() as u8));
            let address =
                Address { base: kind(decoded.memory_base()).1 as u8, index, offset: decoded.memory_displacement32() };
            format!("{:?}", if decoded.is_broadcast() { Rm::Broadcast(address) } else { Rm::Memory(address) })
        }
        _ => decoded.immediate(index).to_string(),
    };
    assert_eq!(decoded.op_mask(), Register::None);
    [format!("{:?}", decoded.mnemonic()).to_uppercase()]
        .into_iter()
        .chain((0..decoded.op_count()).map(operand))
        .collect()
}

/// Every base, and displacements on both sides of the limits of the short forms.
fn addresses() -> impl Iterator<Item = Address> {
    let offsets = [0, 3, 4, 64, 127, 128, 508, 512, 127 * 64, 128 * 64, 1 << 30];
    let indices = [None, Some((RAX, 1)), Some((RBX, 8)), Some((R8, 4)), Some((12, 2))];
    (0..16 * 5 * 11)
        .map(move |n| Address { base: (n % 16) as u8, index: indices[n % 5], offset: offsets[n % 11] })
        .step_by(3)
}

/// The kinds of `reg`, `vvvv` and a register in `rm`, with `-` for none and `v` for a whole vector, and whether `rm`
/// can be memory. `None` if the instruction set lacks it.
fn operand_kinds(opcode: Opcode, isa: Isa) -> Option<(&'static str, bool)> {
    let is_wide = isa == Isa::Avx512;
    Some(match opcode {
        VPTERNLOGD | VPERMT2D | VPTESTMD | VPMOVM2D | VPMOVD2M | VPMOVDW | KMOVW | KORTESTW if !is_wide => return None,
        VBLENDVPS | VPBLENDW | VPTEST | VMOVMSKPS | VEXTRACTF128 if is_wide => return None,
        VCMPPS | VPCMPEQD | VPCMPGTD | VPTESTMD if is_wide => ("kvv", true),
        VMOVUPS | VPSHUFD | VSQRTPS | VROUNDPS | VCVTDQ2PS | VCVTPS2DQ | VCVTTPS2DQ | VPTEST => ("v-v", true),
        VMOVUPS_STORE | VBROADCASTSS => ("v--", true),
        VMOVMSKPS => ("e-v", false),
        VPMOVM2D => ("v-k", false),
        VPMOVD2M => ("k-v", false),
        KMOVW => ("e-k", false),
        KORTESTW => ("k-k", false),
        VCVTPH2PS | VPMOVDW | VEXTRACTF128 => (if is_wide { "v-y" } else { "v-x" }, true),
        VINSERTF128 => ("vvx", true),
        VMOVUPS_XMM | VMOVQ | VMOVD | VMOVSS_STORE => ("x--", true),
        VMOVHPS | VPINSRB | VPINSRW | VPINSRD => ("xx-", true),
        VPXOR_XMM | VPUNPCKLQDQ | VPUNPCKHQDQ => ("xxx", true),
        _ => ("vvv", true),
    })
}

fn mnemonic(name: &str, isa: Isa) -> String {
    match (name, isa) {
        ("VROUNDPS", Isa::Avx512) => "VRNDSCALEPS".to_owned(),
        ("VINSERTF128", Isa::Avx512) => "VINSERTF32X4".to_owned(),
        ("VPAND" | "VPANDN" | "VPOR" | "VPXOR", Isa::Avx512) => format!("{name}D"),
        _ => name.split('_').next().unwrap().to_owned(),
    }
}

#[test]
fn every_vector_instruction_decodes_to_its_name_and_operands() {
    for (&(name, opcode), isa) in OPCODES.iter().flat_map(|row| [(row, Isa::Avx2), (row, Isa::Avx512)]) {
        let Some((kinds, takes_memory)) = operand_kinds(opcode, isa).filter(|_| opcode != SHIFT) else { continue };
        let kinds: Vec<_> = kinds.replace('v', if isa == Isa::Avx512 { "z" } else { "y" }).chars().collect();
        let count = |kind| match kind {
            '-' => 1,
            'k' => 8,
            _ if kind == 'e' || opcode.width == Width::Xmm => 16,
            _ => isa.registers(),
        };
        let broadcasts = isa == Isa::Avx512 && opcode.width == Width::Words;
        let operands = ((0..count(kinds[2])).filter(|_| kinds[2] != '-').map(Rm::Register))
            .chain(addresses().filter(|_| takes_memory).map(Rm::Memory))
            .chain(addresses().filter(|_| broadcasts).map(Rm::Broadcast));
        for (n, rm) in operands.enumerate() {
            let (reg, vvvv) = ((7 * n + 1) as u8 % count(kinds[0]), (5 * n + 3) as u8 % count(kinds[1]));
            let has_immediate = opcode.map == 3 || [VPSHUFD, VSHUFPS, VCMPPS, VPINSRW].contains(&opcode);
            let mut expected = vec![format!("{}{reg}", kinds[0])];
            expected.extend((kinds[1] != '-').then(|| format!("{}{vvvv}", kinds[1])));
            expected.push(if let Rm::Register(register) = rm {
                format!("{}{register}", kinds[2])
            } else {
                format!("{rm:?}")
            });
            if name.ends_with("STORE") || [VPMOVDW, VEXTRACTF128].contains(&opcode) {
                expected.reverse();
            }
            expected.extend(has_immediate.then(|| if opcode == VBLENDVPS { "y9" } else { "144" }.to_owned()));
            expected.insert(0, mnemonic(name, isa));
            let decoded =
                decode(isa, |it| it.vector(if has_immediate { opcode.with(144) } else { opcode }, reg, vvvv, rm));
            assert_eq!(decoded.iter().map(text).collect::<Vec<_>>(), [expected]);
        }
    }
}

#[test]
fn shifts_decode_to_their_directions() {
    for (isa, letter) in [(Isa::Avx2, 'y'), (Isa::Avx512, 'z')] {
        for (shift, name) in [(Shift::Left, "VPSLLD"), (Shift::Right, "VPSRLD"), (Shift::Arithmetic, "VPSRAD")] {
            for (to, from) in (0..isa.registers()).zip((0..isa.registers()).rev()) {
                let decoded = decode(isa, |it| it.vector(SHIFT.with(23), shift as u8, to, Rm::Register(from)));
                assert_eq!(text(&decoded[0]), [name, &format!("{letter}{to}"), &format!("{letter}{from}"), "23"]);
            }
        }
    }
}

#[test]
fn every_scalar_instruction_decodes_to_its_name_and_operands() {
    for &(name, opcode) in SCALAR_OPCODES {
        let register = |number| format!("{}{number}", if name.contains("64") { 'r' } else { 'e' });
        let registers =
            (0..16).filter(|_| ![LEA_32, LEA_64, MOVZX_32, MOVSXD_64, PREFETCHT0].contains(&opcode)).map(Rm::Register);
        for (n, rm) in registers.chain(addresses().filter(|_| opcode != IMUL_64_IMM).map(Rm::Memory)).enumerate() {
            let (reg, last) =
                ((7 * n % 16) as u8, if let Rm::Register(number) = rm { register(number) } else { format!("{rm:?}") });
            let mut expected = match name.rsplit('_').next() {
                Some("IMM") if opcode == IMUL_64_IMM => vec![last.clone(), last, "17".to_owned()],
                Some("IMM") => vec![last, "17".to_owned()],
                Some("PREFETCHT0") => vec![last],
                Some("STORE") => vec![last, register(reg)],
                _ => vec![register(reg), last],
            };
            expected.insert(0, mnemonic(name, Isa::Avx2));
            let write = |it: &mut Assembler| {
                if name.ends_with("IMM") { it.immediate(opcode, rm, 17) } else { it.scalar(opcode, reg, rm) }
            };
            assert_eq!(decode(Isa::Avx2, write).iter().map(text).collect::<Vec<_>>(), [expected]);
        }
    }
}

#[test]
fn a_function_keeps_its_callers_registers_and_its_jumps_land() {
    use Condition::*;
    let decoded = decode(Isa::Avx2, |it| {
        let entry = it.enter(&[POOL, REMAINING]);
        let forward = it.jump(Always);
        [Below, Zero, NotZero, NotAbove, Above, NotNegative, Greater]
            .into_iter()
            .for_each(|when| it.jump_back(when, entry));
        it.land(forward);
        it.leave(&[POOL, REMAINING]);
    });
    use Mnemonic::*;
    let expected = [Endbr64, Push, Push, Lea, Jmp, Jb, Je, Jne, Jbe, Ja, Jns, Jg, Pop, Pop, Vzeroupper, Ret];
    assert_eq!(decoded.iter().map(Decoded::mnemonic).collect::<Vec<_>>(), expected);
    let registers = [1, 2, 3, 12, 13].map(|index| decoded[index].op0_register());
    assert_eq!(registers, [Register::RBP, Register::R12, Register::RBP, Register::R12, Register::RBP]);
    assert_eq!((decoded[3].ip_rel_memory_address(), decoded[4].near_branch64()), (0, decoded[12].ip()));
    assert!(decoded[5..12].iter().all(|jump| jump.near_branch64() == 0));
}
