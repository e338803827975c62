//! Each primitive gives the bits of its definition, whether its operands are inputs or uniforms.

use tepui_shader::{Bindings, LANES, Mask, Op, Row};

use crate::{Random, fill_inputs, machines, program};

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
fn integer_division_never_traps() {
    assert_eq!(Op::IDiv.eval([5, 0, 0]), !0);
    assert_eq!(Op::URem.eval([5, 0, 0]), !0);
    assert_eq!(Op::IDiv.eval([1 << 31, !0, 0]), 1 << 31);
    assert_eq!(Op::IRem.eval([1 << 31, !0, 0]), 0);
}
