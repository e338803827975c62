//! Discards, derivatives, and shaders that would hang or overflow a stack.

use tepui_base::simd::SimdLevel;
use tepui_shader::{Bindings, Builder, CompiledShader, Jit, Machine, Mask, Op, Row, Slot, Value, Var};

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
fn work_after_a_discard_reaches_every_survivor() {
    let program = program(|b, [x, is_dropped]| {
        discard_if(b, is_dropped);
        vec![(0..100).fold(x, |sum, _| b.iadd(sum, x))]
    });
    for survivors in [0, 1 << 63, 0xffff << 16, 0x8000_0000_0001_0000 as Mask] {
        for mut machine in machines() {
            let mut batch = machine.bind(&program, Bindings::default());
            fill_inputs(&mut batch, &program, &[row(|lane| lane), row(|lane| survivors >> lane & 1 == 0)]);
            assert_eq!(batch.run(Mask::MAX), survivors);
            assert!(
                (0..64)
                    .all(|lane| survivors >> lane & 1 == 0 || batch.output(Slot::COLOR).0[lane] == 101 * lane as u32)
            );
        }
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

#[test]
fn a_first_batch_that_loops_long_gives_the_same_when_it_starts_again() {
    let program = program(|b, [x, limit]| {
        let sums = b.array(40);
        count(b, limit, |b, index| {
            let place = b.and(index, 1);
            let before = b.load_indexed(sums, place);
            let after = b.iadd(before, x);
            b.store_indexed(sums, place, after);
        });
        vec![b.load(sums.at(1))]
    });
    let mut machine = Machine::with_jit(SimdLevel::current(), Jit::WhenHot);
    let mut batch = machine.bind(&program, Bindings::default());
    fill_inputs(&mut batch, &program, &[row(|lane| lane), Row::splat(3000)]);
    assert_eq!(batch.run(Mask::MAX), Mask::MAX);
    assert_eq!(*batch.output(Slot::COLOR), row(|lane| 1500 * lane));
}

/// Whether a full batch finishes, on the fastest machine.
fn finishes(program: &CompiledShader, varyings: &[Row]) -> bool {
    let mut machine = machines().last().unwrap();
    let mut batch = machine.bind(program, Bindings::default());
    fill_inputs(&mut batch, program, varyings);
    batch.run(Mask::MAX);
    !batch.ran_away()
}

/// Adds to `sum` with much nominal work that takes no time: its lookups have no texture.
fn work_hard(b: &mut Builder, sum: Var, index: Value) {
    for sampler in 0..16 {
        let ([size, ..], old) = (b.texture_size(sampler, index), b.load(sum));
        let new = b.iadd(old, size);
        b.store(sum, new);
    }
}

#[test]
fn each_lane_gets_its_iterations_however_much_they_do() {
    let two_loops = program(|b, [first, second]| {
        let sum = b.var(0);
        [first, second].into_iter().for_each(|limit| count(b, limit, |b, index| work_hard(b, sum, index)));
        vec![b.load(sum)]
    });
    let in_turn = [0, 1].map(|parity| row(|lane| if lane % 2 == parity { 65_535 } else { 0 }));
    assert!(finishes(&two_loops, &in_turn));
    assert!(!finishes(&two_loops, &[Row::splat(65_535); 2]));
}

#[test]
fn short_inner_loops_are_not_counted() {
    let nested = program(|b, [outer, inner]| {
        let sum = b.var(0);
        count(b, outer, |b, _| count(b, inner, |b, index| work_hard(b, sum, index)));
        vec![b.load(sum)]
    });
    assert!(finishes(&nested, &[Row::splat(5_000), Row::splat(30)]));
    assert!(!finishes(&nested, &[Row::splat(30), Row::splat(5_000)]));
}

#[test]
fn a_branch_that_is_not_taken_costs_no_work() {
    let program = program(|b, [limit, x]| {
        let sum = b.var(0);
        count(b, limit, |b, index| {
            let is_taken = b.ieq(index, x);
            b.begin_if(is_taken);
            work_hard(b, sum, index);
            b.end();
        });
        vec![b.load(sum)]
    });
    assert!(finishes(&program, &[Row::splat(500_000), Row::splat(7)]));
}

#[test]
fn thousands_of_exits_keep_what_was_assigned_before_each() {
    const EXITS: usize = 20_000;
    let program = program(|b, [x]| {
        let (marks, label) = (b.array(EXITS), b.begin_block());
        for index in 0..EXITS {
            b.store(marks.at(index), 1);
            let is_last = b.ieq(x, index as u32);
            b.exit_if(is_last, label);
        }
        b.end();
        vec![(0..EXITS).fold(Value::ZERO, |sum, index| {
            let mark = b.load(marks.at(index));
            b.iadd(sum, mark)
        })]
    });
    assert_eq!(run(&program, &[row(|lane| lane * 400)]), [row(|lane| (lane * 400 + 1).min(EXITS as u32))]);
}

#[test]
fn helpers_follow_a_loop_inside_a_branch() {
    let program = program(|b, [x, is_chosen, limit]| {
        let (position, slopes) = (b.var(x), b.var(0.0));
        b.begin_if(is_chosen);
        count(b, limit, |b, _| {
            let (old, sum) = (b.load(position), b.load(slopes));
            let (new, slope) = (b.add(old, 100.0), b.ddx(old));
            let sum = b.add(sum, slope);
            b.store(position, new);
            b.store(slopes, sum);
        });
        b.end();
        vec![b.load(position), b.load(slopes)]
    });
    // The lanes that pass the branch by would never end the loop.
    let steps = |lane: u32| if lane.is_multiple_of(3) { 0 } else { lane % 5 };
    let limits = row(|lane| if lane % 3 == 0 { !0 >> 1 } else { steps(lane) });
    let got = run(&program, &[row(|lane| lane as f32), row(|lane| lane % 3 != 0), limits]);
    assert_eq!(got, [row(|lane| (lane + 100 * steps(lane)) as f32), row(|lane| steps(lane) as f32)]);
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
