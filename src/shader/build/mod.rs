//! The IR builder: a shader's interface, variables and control flow.

mod arithmetic;
mod transcendental;

use crate::ir::{Input, IrStatement, ScreenAxis, ShaderBody, TextureOp, TextureQuery};
use crate::{InterpolationSets, Label, Lod, Op, Sample, Shader, Slot, SlotSet, Stage, Value, Var, VarArray};

/// Writes a shader, statement by statement.
///
/// Operations on constants give constants and write nothing, so a builder also evaluates constant expressions, with
/// the results that running them would give. Everything else is optimised later: producers need not avoid repeated
/// expressions, unused values or variables that never change. Operands may be Rust numbers: `b.mul(x, 0.5)`.
#[derive(Debug)]
pub struct Builder {
    source: ShaderBody,
    outputs: SlotSet,
    interpolation: InterpolationSets,
}

impl Builder {
    pub fn new(stage: Stage) -> Self {
        let source = ShaderBody { stage, statements: Vec::new(), variables: Slot::COUNT as u32 };
        Self { source, outputs: SlotSet::EMPTY, interpolation: InterpolationSets::default() }
    }

    /// A copy of a shader in which `write` has added code wherever the outputs leave it: before each vertex that a
    /// geometry shader emits, and at the end of any other.
    pub fn amend(shader: &Shader, mut write: impl FnMut(&mut Self)) -> Shader {
        let (source, outputs, interpolation) = (&shader.source, shader.outputs, shader.interpolation);
        let mut builder = Self { source: ShaderBody { statements: Vec::new(), ..**source }, outputs, interpolation };
        let mut positions = Vec::with_capacity(source.statements.len());
        for statement in &source.statements {
            if *statement == IrStatement::EmitVertex {
                write(&mut builder);
            }
            positions.push(builder.push(statement.moved(&positions)));
        }
        match source.stage {
            Stage::Vertex | Stage::Fragment => write(&mut builder),
            Stage::Geometry => {}
        }
        builder.finish()
    }

    /// Every branch, block and loop must have been ended.
    pub fn finish(self) -> Shader {
        let Self { source, outputs, interpolation } = self;
        Shader { source: source.into(), outputs, interpolation, programs: Default::default() }
    }

    /// The number of statements and variables so far, for producers that limit a shader's size.
    pub fn size(&self) -> usize {
        self.source.statements.len() + self.source.variables as usize
    }

    fn push(&mut self, statement: IrStatement) -> u32 {
        self.source.statements.push(statement);
        self.source.statements.len() as u32 - 1
    }

    fn compute(&mut self, statement: IrStatement) -> Value {
        Value::Computed(self.push(statement))
    }

    /// Applies a primitive to as many operands as it takes.
    pub fn op(&mut self, op: Op, operands: &[Value]) -> Value {
        debug_assert_eq!(operands.len(), op.arity());
        let operands = std::array::from_fn(|index| operands.get(index).copied().unwrap_or(Value::ZERO));
        match operands {
            [Value::Constant(a), Value::Constant(b), Value::Constant(c)] => Value::Constant(op.eval([a, b, c])),
            _ => self.compute(IrStatement::Op(op, operands)),
        }
    }

    pub fn input(&mut self, slot: Slot) -> Value {
        self.vertex_input(0, slot)
    }

    /// What one vertex of a geometry shader's primitive holds in `slot`.
    pub fn vertex_input(&mut self, vertex: usize, slot: Slot) -> Value {
        self.compute(IrStatement::Input(Input { vertex: vertex as u8, slot }))
    }

    /// Says how a fragment shader's inputs are interpolated.
    pub fn interpolation(&mut self) -> &mut InterpolationSets {
        &mut self.interpolation
    }

    /// The variable, valid everywhere and zero at first, whose value goes to `slot` at the end of the shader or with
    /// each emitted vertex. The slot counts as written only if something is stored in it.
    pub fn output(&self, slot: Slot) -> Var {
        Var(slot.0.into())
    }

    /// Consecutive outputs, for indexing.
    pub fn output_array(&self, first: Slot, len: usize) -> VarArray {
        VarArray { first: first.0.into(), len: len as u32 }
    }

    pub fn set_output(&mut self, slot: Slot, value: impl Into<Value>) {
        self.store(self.output(slot), value);
    }

    /// The word at a byte offset in a numbered block of uniforms, or zero outside the block.
    pub fn uniform(&mut self, block: u16, offset: impl Into<Value>) -> Value {
        self.compute(IrStatement::Uniform { block, offset: offset.into() })
    }

    /// Consecutive words of a block of uniforms.
    pub fn uniforms<const N: usize>(&mut self, block: u16, offset: u32) -> [Value; N] {
        std::array::from_fn(|index| self.uniform(block, offset + 4 * index as u32))
    }

    pub fn var(&mut self, initial: impl Into<Value>) -> Var {
        let var = self.array(1).at(0);
        self.store(var, initial);
        var
    }

    /// Declares variables that start at zero. They cost no more than single ones unless an index is computed.
    pub fn array(&mut self, len: usize) -> VarArray {
        let array = VarArray { first: self.source.variables, len: len as u32 };
        self.source.variables += array.len;
        self.push(IrStatement::Declare(array));
        array
    }

    pub fn load(&mut self, var: Var) -> Value {
        self.compute(IrStatement::Load(var))
    }

    pub fn store(&mut self, var: Var, value: impl Into<Value>) {
        self.note_store(VarArray { first: var.0, len: 1 });
        self.push(IrStatement::Store(var, value.into()));
    }

    /// Gives zero if the index is out of range.
    pub fn load_indexed(&mut self, array: VarArray, index: Value) -> Value {
        match index {
            Value::Constant(index) if index < array.len => self.load(array.at(index as usize)),
            Value::Constant(_) | Value::Computed(_) => self.compute(IrStatement::LoadIndexed(array, index)),
        }
    }

    /// Does nothing if the index is out of range.
    pub fn store_indexed(&mut self, array: VarArray, index: Value, value: Value) {
        match index {
            Value::Constant(index) if index < array.len => self.store(array.at(index as usize), value),
            Value::Constant(_) | Value::Computed(_) => {
                self.note_store(array);
                self.push(IrStatement::StoreIndexed { array, index, value });
            }
        }
    }

    fn note_store(&mut self, array: VarArray) {
        if (array.first as usize) < Slot::COUNT {
            self.outputs = self.outputs | SlotSet::range(Slot(array.first as u16), array.len as usize);
        }
    }

    /// Opens a branch. [`Self::end`] closes it, with or without a [`Self::begin_else`] between.
    pub fn begin_if(&mut self, condition: Value) {
        self.push(IrStatement::If(condition));
    }

    pub fn begin_else(&mut self) {
        self.push(IrStatement::Else);
    }

    /// Opens code that runs once and that [`Self::exit`] can leave: an inlined function, a `switch`, or the body of a
    /// loop that has a `continue`.
    pub fn begin_block(&mut self) -> Label {
        Label(self.push(IrStatement::Block))
    }

    /// Opens code that repeats until [`Self::exit`] leaves it.
    pub fn begin_loop(&mut self) -> Label {
        Label(self.push(IrStatement::Loop))
    }

    /// Closes the innermost branch, block or loop.
    pub fn end(&mut self) {
        self.push(IrStatement::End);
    }

    /// Continues after the end of an open block or loop, at any depth.
    pub fn exit(&mut self, label: Label) {
        self.push(IrStatement::Exit(label));
    }

    pub fn exit_if(&mut self, condition: Value, label: Label) {
        self.begin_if(condition);
        self.exit(label);
        self.end();
    }

    pub fn discard(&mut self) {
        self.push(IrStatement::Discard);
    }

    pub fn emit_vertex(&mut self) {
        self.push(IrStatement::EmitVertex);
    }

    pub fn end_primitive(&mut self) {
        self.push(IrStatement::EndPrimitive);
    }

    pub fn ddx(&mut self, value: Value) -> Value {
        self.derivative(ScreenAxis::X, value)
    }

    pub fn ddy(&mut self, value: Value) -> Value {
        self.derivative(ScreenAxis::Y, value)
    }

    fn derivative(&mut self, axis: ScreenAxis, value: Value) -> Value {
        match value {
            Value::Computed(_) if self.source.stage == Stage::Fragment => {
                self.compute(IrStatement::Derivative(axis, value))
            }
            Value::Constant(_) | Value::Computed(_) => Value::ZERO,
        }
    }

    pub fn sample(&mut self, sample: Sample) -> [Value; 4] {
        let Sample { sampler, coords, compare, lod, offset } = sample;
        let lod = match lod {
            Lod::Implicit if self.source.stage != Stage::Fragment => Lod::Level(Value::ZERO),
            Lod::Bias(bias) if self.source.stage != Stage::Fragment => Lod::Level(bias),
            Lod::Implicit | Lod::Bias(_) | Lod::Level(_) | Lod::Gradients { .. } => lod,
        };
        self.lookup(sampler, TextureQuery::Sample { coords, compare, lod, offset })
    }

    /// The texel at integer coordinates. `level` is the sample number of a multisample texture.
    pub fn fetch(&mut self, sampler: u16, coords: [Value; 3], level: Value) -> [Value; 4] {
        self.lookup(sampler, TextureQuery::Fetch { coords, level })
    }

    /// The integer size of a level, with the number of layers after the last dimension.
    pub fn texture_size(&mut self, sampler: u16, level: Value) -> [Value; 3] {
        let [width, height, depth, _] = self.lookup(sampler, TextureQuery::Size { level });
        [width, height, depth]
    }

    fn lookup(&mut self, sampler: u16, query: TextureQuery<Value>) -> [Value; 4] {
        let lookup = self.push(IrStatement::Lookup(Box::new(TextureOp { sampler, query })));
        [0, 1, 2, 3].map(|component| self.compute(IrStatement::Component(lookup, component)))
    }
}
