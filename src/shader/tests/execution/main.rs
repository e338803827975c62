//! Shaders are built, compiled and run in every way that this processor offers.

mod control;
mod functions;
mod interface;
mod operations;
mod random;
mod sampling;

use tepui_base::simd::SimdLevel;
use tepui_shader::{Batch, Bindings, Builder, CompiledShader, Jit, Machine, Mask, Row, Slot, SlotSet, Stage, Value};

/// Every level, interpreted and native.
fn machines() -> impl Iterator<Item = Machine> {
    SimdLevel::available().flat_map(|level| [Jit::Never, Jit::Always].map(|jit| Machine::with_jit(level, jit)))
}

fn discard_if(b: &mut Builder, condition: Value) {
    b.begin_if(condition);
    b.discard();
    b.end();
}

/// `for (int i = 0; i < limit; i++) body(i)`
fn count(b: &mut Builder, limit: Value, body: impl FnOnce(&mut Builder, Value)) {
    let counter = b.var(0);
    let label = b.begin_loop();
    let index = b.load(counter);
    let done = b.ile(limit, index);
    b.exit_if(done, label);
    body(b, index);
    let next = b.iadd(index, 1);
    b.store(counter, next);
    b.end();
}

fn varying(index: usize) -> Slot {
    Slot::VARYING.at(index)
}

fn row<T: Into<Value>>(lane: impl Fn(u32) -> T) -> Row {
    Row(std::array::from_fn(|index| lane(index as u32).into().as_constant().unwrap()))
}

/// A fragment shader from the first varyings to the first colours.
fn program<const N: usize>(
    write: impl FnOnce(&mut Builder, [Value; N]) -> Vec<Value>,
) -> std::sync::Arc<CompiledShader> {
    let mut builder = Builder::new(Stage::Fragment);
    let inputs = std::array::from_fn(|index| builder.input(varying(index)));
    for (index, value) in write(&mut builder, inputs).into_iter().enumerate() {
        builder.set_output(Slot::COLOR.at(index), value);
    }
    builder.finish().program(&SlotSet::ALL)
}

fn fill_inputs(batch: &mut Batch, program: &CompiledShader, varyings: &[Row]) {
    for (row, input) in batch.inputs_mut().iter_mut().zip(program.inputs()) {
        *row = varyings[input.slot.index() - Slot::VARYING.index()];
    }
}

/// The surviving lanes and the outputs of a full batch, on which all machines must agree.
fn run_bound(program: &CompiledShader, varyings: &[Row], bindings: Bindings) -> (Mask, Vec<Row>) {
    let results = machines().map(|mut machine| {
        let mut batch = machine.bind(program, bindings);
        fill_inputs(&mut batch, program, varyings);
        let survivors = batch.run(Mask::MAX);
        assert!(!batch.ran_away());
        (survivors, program.outputs().iter().map(|slot| *batch.output(slot)).collect())
    });
    let agree = |first, other| {
        assert_eq!(first, other);
        first
    };
    results.reduce(agree).unwrap()
}

fn run(program: &CompiledShader, varyings: &[Row]) -> Vec<Row> {
    run_bound(program, varyings, Bindings::default()).1
}

/// A xorshift generator.
struct Random(u64);

impl Random {
    fn new(seed: u64) -> Self {
        Self((seed + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15))
    }

    fn bits(&mut self) -> u64 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        self.0
    }

    fn below(&mut self, limit: usize) -> usize {
        (self.bits() >> 20) as usize % limit
    }

    fn choose<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }
}
