//! Random structured programs, against a plain interpreter that runs one lane at a time.

use tepui_shader::{Bindings, Builder, LANES, Label, Op, Row, Slot, SlotSet, Stage, Value, VarArray};

use crate::{Random, fill_inputs, machines, varying};

const INPUTS: usize = 4;
const UNIFORMS: usize = 8;
/// The first array is the outputs. The last is long enough to need memory.
const ARRAYS: [usize; 3] = [20, 5, 40];

enum Expression {
    Constant(u32),
    Input(usize),
    Uniform(Box<Expression>),
    Element(usize, Box<Expression>),
    /// The counter of an enclosing loop, or zero.
    Counter(usize),
    Op(Op, Vec<Expression>),
}

enum Statement {
    Store(usize, Expression, Expression),
    If(Expression, Vec<Statement>, Vec<Statement>),
    Block(Vec<Statement>),
    Loop(Expression, Vec<Statement>),
    /// Leaves an enclosing block or loop, counted from the outermost.
    Exit(usize),
    Discard,
}

impl Random {
    fn word(&mut self) -> u32 {
        let any = self.bits() as u32;
        self.choose(&[0, !0, 1, 2, any & 7, any & 63, any])
    }

    fn index(&mut self, len: usize, depth: usize) -> Expression {
        match self.below(8) {
            0 => Expression::Counter(self.below(2)),
            1 => self.masked(depth, 2 * len.next_power_of_two() as u32 - 1),
            _ => Expression::Constant(self.below(len) as u32),
        }
    }

    fn masked(&mut self, depth: usize, mask: u32) -> Expression {
        Expression::Op(Op::And, vec![self.expression(depth), Expression::Constant(mask)])
    }

    fn array(&mut self) -> usize {
        self.choose(&[0, 0, 0, 1, 1, 2])
    }

    fn expression(&mut self, depth: usize) -> Expression {
        let Some(below) = depth.checked_sub(1) else {
            return match self.below(5) {
                0 => Expression::Constant(self.word()),
                1 => Expression::Input(self.below(INPUTS)),
                2 => Expression::Counter(self.below(3)),
                3 => Expression::Uniform(Expression::Constant(self.below(UNIFORMS) as u32).into()),
                _ => Expression::Element(0, Expression::Constant(self.below(ARRAYS[0]) as u32).into()),
            };
        };
        let operands = |random: &mut Self, op: Op| (0..op.arity()).map(|_| random.expression(below)).collect();
        match self.below(12) {
            0 => Expression::Uniform(self.index(UNIFORMS, below).into()),
            1..=3 => {
                let array = self.array();
                Expression::Element(array, self.index(ARRAYS[array], below).into())
            }
            // Floats come from integers and go back, so that the payload of a NaN never shows.
            4 | 5 => {
                let op = self.choose(&Op::ALL[..Op::Eq as usize]);
                let integers: Vec<_> = operands(self, op);
                let floats = integers.into_iter().map(|operand| Expression::Op(Op::IntToFloat, vec![operand]));
                Expression::Op(Op::FloatToInt, vec![Expression::Op(op, floats.collect())])
            }
            kind => {
                let logic = [Op::And, Op::AndNot, Op::Or, Op::Xor, Op::Select, Op::IAdd];
                let op = self.choose(if kind < 9 { &logic } else { &Op::ALL[Op::IAdd as usize..] });
                Expression::Op(op, operands(self, op))
            }
        }
    }

    fn condition(&mut self) -> Expression {
        let (op, depth) = (self.choose(&[Op::IEq, Op::ILt]), self.below(2));
        Expression::Op(op, vec![self.masked(depth, 3), self.masked(0, 3)])
    }

    fn statements(&mut self, depth: usize, labels: usize) -> Vec<Statement> {
        (0..self.below(4 + depth)).map(|_| self.statement(depth, labels)).collect()
    }

    fn statement(&mut self, depth: usize, labels: usize) -> Statement {
        match self.below(16) {
            0..=2 if depth > 0 => {
                let otherwise = if self.below(2) == 0 { Vec::new() } else { self.statements(depth - 1, labels) };
                Statement::If(self.condition(), self.statements(depth - 1, labels), otherwise)
            }
            3 if depth > 0 => Statement::Block(self.statements(depth - 1, labels + 1)),
            4 | 5 if depth > 0 => Statement::Loop(self.masked(0, 3), self.statements(depth - 1, labels + 1)),
            6 if labels > 0 => Statement::If(self.condition(), vec![Statement::Exit(self.below(labels))], Vec::new()),
            7 if labels > 0 && self.below(2) == 0 => Statement::Exit(self.below(labels)),
            8 if self.below(16) == 0 => Statement::If(self.condition(), vec![Statement::Discard], Vec::new()),
            _ => {
                let (array, depth) = (self.array(), self.below(4));
                Statement::Store(array, self.index(ARRAYS[array], 1), self.expression(depth))
            }
        }
    }
}

struct Lane {
    inputs: [u32; INPUTS],
    uniforms: [u32; UNIFORMS],
    arrays: [Vec<u32>; 3],
    counters: Vec<u32>,
    discarded: bool,
}

impl Lane {
    fn evaluate(&self, expression: &Expression) -> u32 {
        let element = |words: &[u32], index: u32| words.get(index as usize).copied().unwrap_or(0);
        match expression {
            Expression::Constant(word) => *word,
            Expression::Input(index) => self.inputs[*index],
            Expression::Uniform(index) => element(&self.uniforms, self.evaluate(index)),
            Expression::Element(array, index) => element(&self.arrays[*array], self.evaluate(index)),
            Expression::Counter(index) => element(&self.counters, *index as u32),
            Expression::Op(op, operands) => op.eval([0, 1, 2].map(|i| operands.get(i).map_or(0, |e| self.evaluate(e)))),
        }
    }

    /// The error is the label that is being left.
    fn execute(&mut self, statements: &[Statement], labels: usize) -> Result<(), usize> {
        let catch = |label| if label == labels { Ok(()) } else { Err(label) };
        for statement in statements {
            match statement {
                Statement::Store(array, index, value) => {
                    let (index, value) = (self.evaluate(index), self.evaluate(value));
                    self.arrays[*array].get_mut(index as usize).into_iter().for_each(|element| *element = value);
                }
                Statement::If(condition, then, otherwise) => {
                    self.execute(if self.evaluate(condition) != 0 { then } else { otherwise }, labels)?;
                }
                Statement::Block(body) => self.execute(body, labels + 1).or_else(catch)?,
                Statement::Loop(limit, body) => (0..self.evaluate(limit))
                    .try_for_each(|counter| {
                        self.counters.push(counter);
                        let outcome = self.execute(body, labels + 1);
                        self.counters.pop();
                        outcome
                    })
                    .or_else(catch)?,
                Statement::Exit(label) => return Err(*label),
                Statement::Discard => self.discarded = true,
            }
        }
        Ok(())
    }
}

struct Writer {
    b: Builder,
    arrays: [VarArray; 3],
    counters: Vec<Value>,
    labels: Vec<Label>,
    /// What stands in for the uniforms, if anything.
    words: Option<[Value; UNIFORMS]>,
    /// Some assignments take in the derivatives of their value.
    mixes_quads: bool,
}

impl Writer {
    fn new(mut b: Builder, lengths: [usize; 3]) -> Self {
        let arrays = [b.output_array(Slot::COLOR, lengths[0]), b.array(lengths[1]), b.array(lengths[2])];
        Self { b, arrays, counters: Vec::new(), labels: Vec::new(), words: None, mixes_quads: false }
    }

    fn with_derivatives(&mut self, value: Value) -> Value {
        let small = self.b.and(value, 0xffff);
        let float = self.b.int_to_float(small);
        [self.b.ddx(float), self.b.ddy(float)].into_iter().fold(value, |sum, slope| {
            let slope = self.b.float_to_int(slope);
            self.b.iadd(sum, slope)
        })
    }

    fn expression(&mut self, expression: &Expression) -> Value {
        match expression {
            Expression::Constant(word) => (*word).into(),
            Expression::Input(index) => self.b.input(varying(*index)),
            Expression::Uniform(index) => {
                let index = self.expression(index);
                if let Some(words) = self.words {
                    return self.b.pick(index, &words);
                }
                let offset = self.b.imul(index, 4);
                self.b.uniform(0, offset)
            }
            Expression::Element(array, index) => {
                let index = self.expression(index);
                self.b.load_indexed(self.arrays[*array], index)
            }
            Expression::Counter(index) => self.counters.get(*index).copied().unwrap_or(Value::ZERO),
            Expression::Op(op, operands) => {
                let operands: Vec<_> = operands.iter().map(|operand| self.expression(operand)).collect();
                self.b.op(*op, &operands)
            }
        }
    }

    fn labelled(&mut self, label: Label, body: &[Statement]) {
        self.labels.push(label);
        self.statements(body);
        self.labels.pop();
        self.b.end();
    }

    fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            match statement {
                Statement::Store(array, index, value) => {
                    let is_mixed = self.mixes_quads && matches!(index, Expression::Constant(index) if index % 3 == 0);
                    let (index, value) = (self.expression(index), self.expression(value));
                    let value = if is_mixed { self.with_derivatives(value) } else { value };
                    self.b.store_indexed(self.arrays[*array], index, value);
                }
                Statement::If(condition, then, otherwise) => {
                    let condition = self.expression(condition);
                    self.b.begin_if(condition);
                    self.statements(then);
                    if !otherwise.is_empty() {
                        self.b.begin_else();
                        self.statements(otherwise);
                    }
                    self.b.end();
                }
                Statement::Block(body) => {
                    let label = self.b.begin_block();
                    self.labelled(label, body);
                }
                Statement::Loop(limit, body) => {
                    let (limit, counter) = (self.expression(limit), self.b.var(0));
                    let label = self.b.begin_loop();
                    let index = self.b.load(counter);
                    let (done, next) = (self.b.ile(limit, index), self.b.iadd(index, 1));
                    self.b.exit_if(done, label);
                    self.b.store(counter, next);
                    self.counters.push(index);
                    self.labelled(label, body);
                    self.counters.pop();
                }
                Statement::Exit(label) => self.b.exit(self.labels[*label]),
                Statement::Discard => self.b.discard(),
            }
        }
    }
}

#[test]
fn random_programs_match_a_plain_interpreter() {
    // Reusing the machines leaves garbage in their rows.
    let mut machines: Vec<_> = machines().collect();
    for seed in 0..1000 {
        let mut random = Random::new(seed);
        let (depth, count) = random.choose(&[(0, 80), (1, 20), (2, 10), (4, 6)]);
        let statements: Vec<_> = (0..count).map(|_| random.statement(depth, 0)).collect();
        let mut writer = Writer::new(Builder::new(Stage::Fragment), ARRAYS);
        writer.statements(&statements);
        let program = writer.b.finish().program(&SlotSet::ALL);

        let uniforms = [(); UNIFORMS].map(|()| random.word());
        let inputs = [(); INPUTS].map(|()| Row([(); LANES].map(|()| random.word())));
        let expected: Vec<_> = (0..LANES)
            .map(|index| {
                let (inputs, arrays) = (inputs.map(|row| row.0[index]), ARRAYS.map(|len| vec![0; len]));
                let mut lane = Lane { inputs, uniforms, arrays, counters: Vec::new(), discarded: false };
                lane.execute(&statements, 0).unwrap();
                lane
            })
            .collect();
        for (which, machine) in machines.iter_mut().enumerate() {
            let blocks = [bytemuck::cast_slice(&uniforms)];
            let mut batch = machine.bind(&program, Bindings { blocks: &blocks, textures: &[] });
            fill_inputs(&mut batch, &program, &inputs);
            for mask in [random.bits() >> random.below(LANES), !0] {
                let survivors = batch.run(mask);
                for (index, lane) in expected.iter().enumerate() {
                    let survives = mask >> index & 1 != 0 && !lane.discarded;
                    assert_eq!(survivors >> index & 1 != 0, survives, "seed {seed}, machine {which}, lane {index}");
                    let got: Vec<_> = (0..ARRAYS[0]).map(|slot| batch.output(Slot::COLOR.at(slot)).0[index]).collect();
                    assert!(!survives || got == lane.arrays[0], "seed {seed}, machine {which}, lane {index}");
                }
            }
        }
    }
}

/// Constants unroll loops and fold branches, uniforms make variants, and inputs leave everything to the masks.
#[derive(Clone, Copy)]
enum WordSource {
    Constant,
    Uniform,
    Input,
}

#[test]
fn derivatives_do_not_depend_on_what_the_compiler_knows() {
    let mut machine = machines().last().unwrap();
    for seed in 0..1000 {
        let mut random = Random::new(seed);
        let (depth, count) = random.choose(&[(2, 10), (3, 8), (4, 6)]);
        let statements: Vec<_> = (0..count).map(|_| random.statement(depth, 0)).collect();
        let uniforms = [(); UNIFORMS].map(|()| random.word());
        let mut inputs = [(); INPUTS].map(|()| Row([(); LANES].map(|()| random.word()))).to_vec();
        inputs.extend(uniforms.map(Row::splat));
        let compared = random.bits();

        let word = |b: &mut Builder, source, index: usize| match source {
            WordSource::Constant => uniforms[index].into(),
            WordSource::Uniform => b.uniform(0, 4 * index as u32),
            WordSource::Input => b.input(varying(INPUTS + index)),
        };
        let results = [WordSource::Constant, WordSource::Uniform, WordSource::Input].map(|source| {
            // No array is long enough to need memory, which helpers do not write.
            let mut writer = Writer::new(Builder::new(Stage::Fragment), [ARRAYS[0], ARRAYS[1], 7]);
            (writer.words, writer.mixes_quads) =
                (Some(std::array::from_fn(|index| word(&mut writer.b, source, index))), true);
            writer.statements(&statements);
            let program = writer.b.finish().program(&SlotSet::ALL);
            let blocks = [bytemuck::cast_slice(&uniforms)];
            let mut batch = machine.bind(&program, Bindings { blocks: &blocks, textures: &[] });
            fill_inputs(&mut batch, &program, &inputs);
            // Nor may the other lanes of the batch matter.
            let survivors = batch.run(compared | random.bits() & random.bits()) & compared;
            let outputs = |lane| (0..ARRAYS[0]).map(|slot| batch.output(Slot::COLOR.at(slot)).0[lane]).collect();
            (0..LANES).map(|lane| (survivors >> lane & 1 != 0).then(|| outputs(lane))).collect::<Vec<Option<Vec<_>>>>()
        });
        assert!(results[0] == results[1] && results[0] == results[2], "seed {seed}");
    }
}
