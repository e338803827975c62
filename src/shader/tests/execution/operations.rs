//! Each primitive gives the bits of its definition, whether its operands are inputs or uniforms.

use tepui_shader::{Bindings, LANES, Mask, Op, Row};

use crate::{Random, fill_inputs, machines, program, row, run};

fn awkward_word(random: &mut Random) -> u32 {
    let floats = [0.0, 0.5, 1.0, 1.5, 2.5, 1e-40, 8_388_607.5, 2_147_483_648.0, f32::MAX, f32::INFINITY, f32::NAN];
    match random.below(4) {
        0 => random.choose(&floats).to_bits() | random.choose(&[0, 1 << 31]),
        1 => random.choose(&[0, 1, 2, 7, 31, 32, 33, !0, !6, 1 << 31, !0 >> 1]),
        2 => (random.below(2000) as f32 / 7.0 - 140.0).to_bits(),
        _ => random.bits() as u32,
    }
}

#[test]
fn every_machine_follows_the_definitions() {
    let mut random = Random::new(0);
    for (&op, uniform_operands) in Op::ALL.iter().flat_map(|op| (0..1 << op.arity()).map(move |set| (op, set))) {
        let is_uniform = |operand: usize| uniform_operands >> operand & 1 != 0;
        let program = program(|b, inputs: [_; 3]| {
            let uniforms: [_; 3] = b.uniforms(0, 0);
            let operands = [0, 1, 2].map(|index| if is_uniform(index) { uniforms[index] } else { inputs[index] });
            vec![b.op(op, &operands[..op.arity()])]
        });
        let makes_nans = (op as u8) <= Op::RoundEven as u8;
        for mut machine in machines() {
            for _ in 0..20 {
                let uniforms = [(); 3].map(|()| awkward_word(&mut random));
                let inputs = [(); 3].map(|()| Row([(); LANES].map(|()| awkward_word(&mut random))));
                let blocks = [bytemuck::cast_slice(&uniforms)];
                let mut batch = machine.bind(&program, Bindings { blocks: &blocks, textures: &[] });
                fill_inputs(&mut batch, &program, &inputs);
                batch.run(Mask::MAX);
                for (lane, &got) in batch.output(tepui_shader::Slot::COLOR).0.iter().enumerate() {
                    let operands = [0, 1, 2].map(|i| if is_uniform(i) { uniforms[i] } else { inputs[i].0[lane] });
                    let expected = op.eval(operands);
                    let both_nan = makes_nans && f32::from_bits(got).is_nan() && f32::from_bits(expected).is_nan();
                    assert!(got == expected || both_nan, "{op:?}{operands:x?} is {got:x}, not {expected:x}");
                }
            }
        }
    }
}

#[test]
fn integer_division_is_exact_next_to_every_multiple() {
    const DIVISIONS: [Op; 4] = [Op::IDiv, Op::IRem, Op::UDiv, Op::URem];
    let program = program(|b, operands: [_; 2]| DIVISIONS.map(|op| b.op(op, &operands)).into());
    let mut random = Random::new(0);
    for _ in 0..1000 {
        let mut any_size = || (random.bits() as u32) >> random.below(32);
        let divisors = Row([(); LANES].map(|()| any_size().max(1)));
        let multiples = divisors.0.map(|divisor| !any_size() / divisor * divisor);
        let dividends = row(|lane| multiples[lane as usize].wrapping_add(lane % 3).wrapping_sub(1));
        let expected =
            DIVISIONS.map(|op| row(|lane| op.eval([dividends, divisors, Row::ZERO].map(|it| it.0[lane as usize]))));
        assert_eq!(run(&program, &[dividends, divisors]), expected);
    }
}

#[test]
fn integer_division_never_traps() {
    assert_eq!(Op::IDiv.eval([5, 0, 0]), !0);
    assert_eq!(Op::URem.eval([5, 0, 0]), !0);
    assert_eq!(Op::IDiv.eval([1 << 31, !0, 0]), 1 << 31);
    assert_eq!(Op::IRem.eval([1 << 31, !0, 0]), 0);
}
