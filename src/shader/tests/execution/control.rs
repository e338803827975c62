//! Discards, derivatives, and shaders that would hang or overflow a stack.

use tepui_shader::{Bindings, Builder, Mask, Op, Row, Slot, Value};

use crate::{count, discard_if, fill_inputs, machines, program, row, run, run_bound};

fn accumulate(b: &mut Builder, limit: Value, op: Op, term: Value) -> Value {
    let sum = b.var(0);
    count(b, limit, |b, _| {
        let old = b.load(sum);
        let new = b.op(op, &[old, term]);
        b.store(sum, new);
    });
    b.load(sum)
}

#[test]
fn derivatives_come_from_the_quad() {
    let squares = row(|lane| (lane * lane) as f32);
    let got = run(&program(|b, [x]| vec![b.ddx(x), b.ddy(x)]), &[squares]);
    let difference = |step: u32| row(|lane| ((lane | step).pow(2) - (lane & !step).pow(2)) as f32);
    assert_eq!(got, [difference(1), difference(2)]);
}

#[test]
fn uncovered_and_discarded_lanes_help_their_quad() {
    let program = program(|b, [x, limit]| {
        let is_second = b.eq(x, 1.0);
        discard_if(b, is_second);
        let sum = accumulate(b, limit, Op::Add, x);
        vec![b.ddx(sum), b.ddy(sum)]
    });
    assert!(program.discards());
    for mut machine in machines() {
        let mut batch = machine.bind(&program, Bindings::default());
        fill_inputs(&mut batch, &program, &[row(|lane| lane as f32), Row::splat(5)]);
        assert_eq!(batch.run(0b11), 0b01);
        assert_eq!([0, 1].map(|index| batch.output(Slot::COLOR.at(index)).floats()[0]), [5.0, 10.0]);
    }
}

#[test]
fn a_discarded_lane_does_not_keep_a_loop_running() {
    let program = program(|b, [limit]| {
        let is_endless = b.igt(limit, 1000);
        discard_if(b, is_endless);
        accumulate(b, limit, Op::IAdd, limit);
        b.begin_loop();
        b.discard();
        b.end();
        vec![]
    });
    assert_eq!(run_bound(&program, &[Row::splat(!0 >> 1)], Bindings::default()).0, 0);
}

#[test]
fn an_endless_loop_is_cut_off_once() {
    let program = program(|b, [x]| {
        let state = b.var(x);
        b.begin_loop();
        let old = b.load(state);
        let new = (0..50).fold(old, |value, _| b.imul(value, x));
        b.store(state, new);
        let is_one = b.ieq(new, 1);
        discard_if(b, is_one);
        b.end();
        vec![]
    });
    let mut machine = machines().last().unwrap();
    let mut batch = machine.bind(&program, Bindings::default());
    batch.inputs_mut()[0] = Row::splat(2);
    assert_eq!(batch.run(1), 0);
    assert!(batch.ran_away());
    assert!((0..100_000).all(|_| batch.run(Mask::MAX) == 0));
    assert!(!machine.bind(&program, Bindings::default()).ran_away());
}

#[test]
fn a_long_loop_is_not_cut_off() {
    let program = program(|b, [x]| vec![accumulate(b, 100_000.into(), Op::IAdd, x)]);
    assert_eq!(run(&program, &[row(|lane| lane)]), [row(|lane| lane * 100_000)]);
}

fn on_small_stack(test: fn()) {
    std::thread::Builder::new().stack_size(128 << 10).spawn(test).unwrap().join().unwrap();
}

#[test]
fn deep_branches_need_no_stack() {
    on_small_stack(|| {
        let program = program(|b, [x]| {
            let depth = b.var(0);
            for level in 0..3000 {
                let goes_on = b.igt(x, level);
                b.begin_if(goes_on);
                b.store(depth, level + 1);
            }
            (0..3000).for_each(|_| b.end());
            vec![b.load(depth)]
        });
        assert_eq!(run(&program, &[row(|lane| lane * 50)]), [row(|lane| (lane * 50).min(3000))]);
    });
}

#[test]
fn nested_constant_loops_are_not_unrolled_without_end() {
    fn nest(b: &mut Builder, depth: u32, x: Value) {
        match depth {
            0 => b.set_output(Slot::DEPTH, x),
            _ => count(b, 100.into(), |b, index| {
                let x = b.xor(x, index);
                nest(b, depth - 1, x);
            }),
        }
    }
    let program = program(|b, [x]| {
        nest(b, 12, x);
        vec![]
    });
    assert_eq!(program.inputs().len(), 1);
}

#[test]
fn unrolling_removes_what_a_constant_counter_never_reaches() {
    let program = program(|b, inputs: [Value; 8]| {
        let last = b.var(0);
        count(b, 3.into(), |b, index| {
            let picked = b.pick(index, &inputs);
            b.store(last, picked);
        });
        vec![b.load(last)]
    });
    assert_eq!(program.input_slots().iter().collect::<Vec<_>>(), [crate::varying(2)]);
}

#[test]
fn loops_that_uniforms_end_follow_every_change_of_them() {
    let program = program(|b, [x]| {
        let (limit, sum) = (b.uniform(0, 0), b.var(0.0));
        count(b, limit, |b, index| {
            let offset = b.imul(index, 4);
            let (weight, before) = (b.uniform(1, offset), b.load(sum));
            let after = b.fma(x, weight, before);
            b.store(sum, after);
        });
        vec![b.load(sum)]
    });
    // More counts than a program keeps variants for, and one too large to unroll.
    let weights: Vec<f32> = (1..=200_u8).map(f32::from).collect();
    for limit in [3, 0, 200].into_iter().chain(0..12_u32) {
        let bindings = Bindings { blocks: &[&limit.to_ne_bytes(), bytemuck::cast_slice(&weights)], textures: &[] };
        let (_, results) = run_bound(&program, &[row(|lane| -(lane as f32))], bindings);
        assert_eq!(results, [row(|lane| 0.0 - (lane * limit * (limit + 1) / 2) as f32)], "{limit} iterations");
    }
}
