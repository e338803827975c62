//! The emitter against a disassembler. That needs no x86 processor, so both encodings are checked everywhere.

use iced_x86::{Decoder, DecoderOptions, Instruction as Decoded, Mnemonic, OpKind, Register};

use super::assembler::*;
use super::translate;
use crate::program::{Action, Instruction, Operand};
use crate::{Op, Row};

const ISAS: [Isa; 2] = [Isa::Avx2, Isa::Avx512];

fn decode(code: &[u8]) -> Vec<Decoded> {
    let instructions: Vec<_> = Decoder::new(64, code, DecoderOptions::NONE).into_iter().collect();
    assert!(instructions.iter().all(|instruction| !instruction.is_invalid()), "{code:02x?}");
    instructions
}

/// Each operand as `zmm3`, `k1`, `[rdi+64]`, `[rsi+4]{1to16}` or `9`.
#[expect(clippy::wildcard_enum_match_arm, reason = "the other kinds are immediates")]
fn operands(decoded: &Decoded) -> Vec<String> {
    let operand = |index| match decoded.op_kind(index) {
        OpKind::Register => format!("{:?}", decoded.op_register(index)),
        OpKind::Memory => {
            assert_eq!(decoded.memory_index(), Register::None);
            let broadcast = if decoded.is_broadcast() { "{1to16}" } else { "" };
            format!("[{:?}+{}]{broadcast}", decoded.memory_base(), decoded.memory_displacement64())
        }
        _ => decoded.immediate(index).to_string(),
    };
    (0..decoded.op_count()).map(|index| operand(index).to_lowercase()).collect()
}

/// That of the VEX or the EVEX prefix. A processor with AVX2 alone takes no EVEX, whatever the registers.
fn first_byte(isa: Isa) -> u8 {
    if isa == Isa::Avx512 { 0x62 } else { 0xc4 }
}

fn expected_mnemonic(name: &str, isa: Isa) -> String {
    match (name, isa) {
        ("VMOVUPS_STORE", _) => "VMOVUPS".to_owned(),
        ("VROUNDPS", Isa::Avx512) => "VRNDSCALEPS".to_owned(),
        ("VPAND" | "VPANDN" | "VPOR" | "VPXOR", Isa::Avx512) => format!("{name}D"),
        _ => name.to_owned(),
    }
}

/// Displacements on both sides of the limits of the short forms.
fn last_operands(opcode: Opcode, isa: Isa) -> Vec<RegisterOrMemory> {
    let registers = (0..if opcode == VPMOVM2D { 8 } else { isa.registers() }).map(RegisterOrMemory::Register);
    let rows = [0, 1, 3, 4, 127, 128, 1 << 24].map(|vector| RegisterOrMemory::Rows(vector * isa.vector_bytes()));
    let scalars = [0, 1, 31, 32, 127, 128, 1 << 28].map(|word| RegisterOrMemory::Scalars(4 * word));
    match opcode {
        VPMOVM2D => registers.collect(),
        VBROADCASTSS => scalars.into(),
        VMOVUPS_STORE => rows.into(),
        _ if opcode == VMOVUPS || isa == Isa::Avx2 => registers.chain(rows).collect(),
        _ => registers.chain(rows).chain(scalars).collect(),
    }
}

fn check_encoding(name: &str, opcode: Opcode, isa: Isa, [target, first]: [u8; 2], last: RegisterOrMemory) {
    let unary = [VMOVUPS, VMOVUPS_STORE, VBROADCASTSS, VPSHUFD, VSQRTPS, VROUNDPS, VCVTDQ2PS, VCVTTPS2DQ, VPMOVM2D];
    let first = (!unary.contains(&opcode)).then_some(first);
    let immediate = [VPSHUFD, VCMPPS, VROUNDPS, VPTERNLOGD].contains(&opcode).then_some(0x9b);
    let writes_mask = isa == Isa::Avx512 && [VCMPPS, VPCMPEQD, VPCMPGTD].contains(&opcode);
    let target = if writes_mask { target % 8 } else { target };
    let vector = if isa == Isa::Avx512 { "zmm" } else { "ymm" };

    let mut expected = vec![format!("{}{target}", if writes_mask { "k" } else { vector })];
    expected.extend(first.map(|first| format!("{vector}{first}")));
    expected.push(match last {
        RegisterOrMemory::Register(register) if opcode == VPMOVM2D => format!("k{register}"),
        RegisterOrMemory::Register(register) => format!("{vector}{register}"),
        RegisterOrMemory::Rows(offset) => format!("[rdi+{offset}]"),
        RegisterOrMemory::Scalars(offset) if opcode == VBROADCASTSS => format!("[rsi+{offset}]"),
        RegisterOrMemory::Scalars(offset) => format!("[rsi+{offset}]{{1to16}}"),
    });
    expected.extend(immediate.map(|byte: u8| byte.to_string()));
    if opcode == VMOVUPS_STORE {
        expected.reverse();
    }

    let mut assembler = Assembler::new(isa);
    assembler.vector(immediate.map_or(opcode, |byte| opcode.with(byte)), target, first.unwrap_or(0), last);
    let [decoded] = decode(assembler.code())[..] else { panic!("{name} {expected:?} is not one instruction") };
    let mnemonic = format!("{:?}", decoded.mnemonic()).to_uppercase();
    assert_eq!((mnemonic, operands(&decoded)), (expected_mnemonic(name, isa), expected));
    assert_eq!((assembler.code()[0], decoded.op_mask()), (first_byte(isa), Register::None));
}

#[test]
fn every_instruction_decodes_to_its_name_and_operands() {
    for (&(name, opcode), isa) in OPCODES.iter().flat_map(|row| ISAS.map(|isa| (row, isa))) {
        if isa == Isa::Avx2 && [VPTERNLOGD, VPMOVM2D].contains(&opcode) {
            continue;
        }
        for last in last_operands(opcode, isa) {
            for target in 0..isa.registers() {
                check_encoding(name, opcode, isa, [target, (5 * target + 3) % isa.registers()], last);
            }
        }
    }
}

#[test]
fn a_function_loops_over_its_own_rows_and_returns() {
    // More values are live than there are registers.
    const ROWS: u32 = 50;
    const SCALARS: u32 = 9;
    let ops = Op::ALL.iter().filter(|op| !op.divides_integers()).map(|&op| Action::Op(op));
    let actions = ops.chain([Action::Copy, Action::Shuffle(0x1b)]).cycle();
    let operand = |n: u32| if n % 5 == 4 { Operand::Scalar(n % SCALARS) } else { Operand::Row(n % ROWS) };
    let instruction = |(n, action)| Instruction {
        action,
        to: n % ROWS,
        from: [7, 11, 13].map(|k| operand(k * n + k)),
        escapes: true,
    };
    let instructions: Vec<_> = (0..500).zip(actions).map(instruction).collect();
    for isa in ISAS {
        let mut assembler = Assembler::new(isa);
        assert_eq!(translate::function(&mut assembler, &instructions), Some(0));
        let decoded = decode(assembler.code());
        let [landing, end, body @ .., advance, compare, repeat, clear, leave] = &decoded[..] else { panic!() };
        let frame = [landing, end, advance, compare, repeat, clear, leave].map(Decoded::mnemonic);
        use Mnemonic::{Add, Cmp, Endbr64, Jb, Ret, Vzeroupper};
        assert_eq!(frame, [Endbr64, Add, Add, Cmp, Jb, Vzeroupper, Ret]);
        let stride = 2 * isa.vector_bytes();
        assert_eq!(
            [end, advance, compare].map(operands),
            [["rdx", "rdi"], ["rdi", &stride.to_string()], ["rdi", "rdx"]]
        );
        assert_eq!(repeat.near_branch64(), body[0].ip());

        assert!(body.iter().all(|it| assembler.code()[it.ip() as usize] == first_byte(isa)));
        for access in body.iter().filter(|it| it.memory_base() != Register::None) {
            let (base, offset, row) = (access.memory_base(), access.memory_displacement32(), size_of::<Row>() as u32);
            let in_rows = base == Register::RDI && offset / row < ROWS && offset % row < stride;
            let in_scalars = base == Register::RSI && offset < 4 * SCALARS && access.op0_kind() == OpKind::Register;
            assert!(in_rows || in_scalars, "{:?} {:?}", access.mnemonic(), operands(access));
        }
    }
}
