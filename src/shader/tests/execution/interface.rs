//! What a shader exchanges with its caller: inputs, outputs, uniforms, textures and emitted vertices.

use std::sync::Arc;

use tepui_base::simd::SimdLevel;
use tepui_shader::{
    Bindings, Builder, Emitter, Input, Jit, Lod, Machine, Mask, Outputs, Row, Sample, ShaderTexture, Slot, SlotSet,
    Stage,
};
use tepui_texel::sample::{LookupScratch, SampleRequest};

use crate::sampling::Fenced;
use crate::{Random, count, discard_if, machines, program, row, run_bound, varying};

#[test]
fn unwanted_outputs_take_their_inputs_and_samplers_with_them() {
    let mut b = Builder::new(Stage::Vertex);
    let [x, y] = [0, 1].map(|index| b.input(Slot::ATTRIBUTE.at(index)));
    let [texel, ..] = b.sample(Sample::new(3, &[y]));
    b.set_output(Slot::POSITION, x);
    b.set_output(varying(0), texel);
    let shader = b.finish();

    let whole = shader.program(&SlotSet::ALL);
    assert_eq!((whole.inputs().len(), whole.samplers()), (2, &[3][..]));
    let position = shader.program(&SlotSet::range(Slot::POSITION, 4));
    assert_eq!(position.inputs(), [Input { vertex: 0, slot: Slot::ATTRIBUTE }]);
    assert!(position.samplers().is_empty());
    assert!(Arc::ptr_eq(&position, &shader.program(&SlotSet::range(Slot::POSITION, 1))));
}

#[test]
fn an_amended_shader_sees_the_outputs_of_the_first_part() {
    let mut b = Builder::new(Stage::Fragment);
    let x = b.input(varying(0));
    b.set_output(Slot::COLOR, x);
    let shader = Builder::amend(&b.finish(), |b| {
        let color = b.load(b.output(Slot::COLOR));
        let is_faint = b.ilt(color, 60);
        discard_if(b, is_faint);
    });
    let got = run_bound(&shader.program(&SlotSet::ALL), &[row(|lane| lane)], Bindings::default());
    assert_eq!(got, (0xf << 60, vec![row(|lane| lane)]));
}

#[test]
fn uniforms_out_of_range_read_zero() {
    let program =
        program(|b, [offset]| vec![b.uniform(0, offset), b.uniform(0, 8), b.uniform(0, !1u32), b.uniform(9, 0)]);
    let words = [7u32, 8, 9];
    let bindings = Bindings { blocks: &[&bytemuck::cast_slice(&words)[..11]], textures: &[] };
    let (_, got) = run_bound(&program, &[row(|lane| 4 * lane as i32 - 4)], bindings);
    assert_eq!(got, [row(|lane| if lane == 1 || lane == 2 { 6 + lane } else { 0 }), Row::ZERO, Row::ZERO, Row::ZERO]);
}

#[test]
fn indexed_uniforms_read_no_byte_outside_their_block() {
    const DISTANCES: [u32; 8] = [0, 4, 8, 12, 16, 22, 28, !3];
    let program = program(|b, [base]| {
        let offsets = DISTANCES.map(|distance| b.iadd(base, distance));
        offsets.map(|offset| b.uniform(0, offset)).into()
    });
    let mut random = Random::new(0);
    for len in [0, 3, 4, 15, 16, 17, 44, 100, 300] {
        let block = Fenced::new(len, &mut random);
        let word = |offset: u32| block.bytes().get(offset as usize..)?.first_chunk().copied().map(u32::from_ne_bytes);
        for bases in [row(|lane| 4 * lane), row(|lane| lane as i32 - 30), row(|lane| lane << 26), row(|_| 8)] {
            let (_, got) = run_bound(&program, &[bases], Bindings { blocks: &[block.bytes()], textures: &[] });
            let read = |distance| row(|lane| word(bases.0[lane as usize].wrapping_add(distance)).unwrap_or(0));
            assert_eq!(got, DISTANCES.map(read), "{len} bytes");
        }
    }
}

#[test]
fn a_program_that_gets_hot_in_a_draw_keeps_its_inputs_and_uniforms() {
    let program = program(|b, [x]| {
        let [scale, limit] = b.uniforms(0, 0);
        let sum = b.var(0);
        count(b, limit, |b, _| {
            let (term, before) = (b.imul(x, scale), b.load(sum));
            let after = b.iadd(before, term);
            b.store(sum, after);
        });
        vec![b.load(sum), scale]
    });
    let blocks = [bytemuck::cast_slice(&[7_u32, 3])];
    let mut machine = Machine::with_jit(SimdLevel::current(), Jit::WhenHot);
    let mut batch = machine.bind(&program, Bindings { blocks: &blocks, textures: &[] });
    batch.inputs_mut()[0] = row(|lane| lane);
    for _ in 0..1000 {
        batch.run(Mask::MAX);
        assert_eq!(batch.output_vector(Slot::COLOR)[..2], [&row(|lane| 21 * lane), &Row::splat(7)]);
    }
}

/// Answers with its arguments.
struct Echo;

impl ShaderTexture for Echo {
    fn sample(&self, request: &SampleRequest, _: &mut LookupScratch, texels: &mut [Row; 4]) {
        let Lod::Bias(bias) = request.lod else { panic!("{:?}", request.lod) };
        *texels = [*request.coords[1], *request.compare.unwrap(), *bias, Row::splat(request.mask as u32)];
    }

    fn fetch(&self, _: Mask, [x, y, z]: [&Row; 3], level: &Row, _: &mut LookupScratch, texels: &mut [Row; 4]) {
        *texels = [*y, *z, *level, *x];
    }

    fn size(&self, _: Mask, level: &Row, size: &mut [Row; 4]) {
        size.fill(*level);
    }
}

#[test]
fn lookups_get_their_operands_and_whole_quads() {
    let program = program(|b, [x]| {
        let [y, z, level, _] = b.fetch(1, [1.into(), x, 3.into()], 4.into());
        let [size, ..] = b.texture_size(1, z);
        let [unbound, ..] = b.texture_size(0, x);
        let (results, is_sixth) = (b.array(4), b.ieq(x, 5));
        b.begin_if(is_sixth);
        let texel = b.sample(Sample { compare: Some(size), lod: Lod::Bias(level), ..Sample::new(1, &[unbound, y]) });
        (0..4).for_each(|index| b.store(results.at(index), texel[index]));
        b.end();
        (0..4).map(|index| b.load(results.at(index))).chain([unbound]).collect()
    });
    let (_, got) = run_bound(&program, &[row(|lane| lane)], Bindings { blocks: &[], textures: &[None, Some(&Echo)] });
    assert_eq!(got, [5, 3, 4, 0xf0, 0].map(|word| row(|lane| if lane == 5 { word } else { 0 })));
}

#[test]
fn a_loop_that_a_uniform_ends_may_leave_inputs_samplers_and_discards_unused() {
    let program = program(|b, [x, y, z]| {
        let (limit, sum) = (b.uniform(0, 0), b.var(z));
        count(b, limit, |b, index| {
            let picked = b.pick(index, &[y, x]);
            let ([size, ..], before) = (b.texture_size(0, picked), b.load(sum));
            let (after, is_last) = (b.iadd(before, size), b.ieq(index, 2));
            b.store(sum, after);
            discard_if(b, is_last);
        });
        vec![b.load(sum)]
    });
    for (limit, survivors, sum) in [(0_u32, !0, 100), (1, !0, 110), (2, !0, 111), (3, 0, 0)] {
        let bindings = Bindings { blocks: &[&limit.to_ne_bytes()], textures: &[Some(&Echo)] };
        for mut machine in machines() {
            let mut batch = machine.bind(&program, bindings);
            batch.inputs_mut().copy_from_slice(&[1, 10, 100].map(Row::splat));
            assert_eq!(batch.run(Mask::MAX), survivors, "{limit} iterations");
            assert!(survivors == 0 || *batch.output(Slot::COLOR) == Row::splat(sum), "{limit} iterations");
        }
    }
}

#[derive(Default)]
struct Strips([Vec<Option<u32>>; 3]);

impl Strips {
    fn lanes(&mut self, mask: Mask) -> impl Iterator<Item = (usize, &mut Vec<Option<u32>>)> {
        self.0.iter_mut().enumerate().filter(move |(lane, _)| mask >> lane & 1 != 0)
    }
}

impl Emitter for Strips {
    fn vertex(&mut self, mask: Mask, outputs: &Outputs) {
        self.lanes(mask).for_each(|(lane, strip)| strip.push(Some(outputs.get(Slot::PRIMITIVE_ID).0[lane])));
    }

    fn end_primitive(&mut self, mask: Mask) {
        self.lanes(mask).for_each(|(_, strip)| strip.push(None));
    }
}

#[test]
fn each_invocation_of_an_amended_geometry_shader_emits_its_own_vertices() {
    let mut b = Builder::new(Stage::Geometry);
    let [first, last] = [0, 1].map(|vertex| b.vertex_input(vertex, varying(0)));
    b.set_output(Slot::LAYER, first);
    let label = b.begin_loop();
    let layer = b.load(b.output(Slot::LAYER));
    let done = b.igt(layer, last);
    b.exit_if(done, label);
    b.emit_vertex();
    let next = b.iadd(layer, 1);
    b.set_output(Slot::LAYER, next);
    b.end();
    b.end_primitive();
    let shader = Builder::amend(&b.finish(), |b| {
        let layer = b.load(b.output(Slot::LAYER));
        b.set_output(Slot::PRIMITIVE_ID, layer);
    });
    let program = shader.program(&SlotSet::ALL);
    for mut machine in machines() {
        let (mut batch, mut strips) = (machine.bind(&program, Bindings::default()), Strips::default());
        batch.inputs_mut().copy_from_slice(&[row(|lane| lane), row(|lane| 2 * lane)]);
        batch.run_geometry(0b101, &mut strips);
        assert_eq!(strips.0, [vec![Some(0), None], vec![], vec![Some(2), Some(3), Some(4), None]]);
    }
}

#[test]
fn a_geometry_shader_emits_as_many_vertices_as_a_uniform_says() {
    let mut b = Builder::new(Stage::Geometry);
    let (ids, limit) = ([0, 1, 2].map(|vertex| b.vertex_input(vertex, varying(0))), b.uniform(0, 0));
    count(&mut b, limit, |b, index| {
        let id = b.pick(index, &ids);
        b.set_output(Slot::PRIMITIVE_ID, id);
        b.emit_vertex();
    });
    let program = b.finish().program(&SlotSet::ALL);
    for limit in [2, 0, 3, 1_u32] {
        let blocks: [&[u8]; 1] = [&limit.to_ne_bytes()];
        for mut machine in machines() {
            let mut batch = machine.bind(&program, Bindings { blocks: &blocks, textures: &[] });
            batch.inputs_mut().copy_from_slice(&[0, 10, 20].map(|first| row(|lane| first + lane)));
            let mut strips = Strips::default();
            batch.run_geometry(0b010, &mut strips);
            assert_eq!(strips.0, [vec![], (0..limit).map(|vertex| Some(10 * vertex + 1)).collect(), vec![]]);
        }
    }
}
