//! One linked stage to IR: every value becomes its scalars, and every call is inlined. Optimising is the IR's job.

mod access;
mod calls;
mod expressions;
mod interface;
mod place;
mod statements;
mod textures;

use std::collections::HashMap;

use place::Place;
use tepui_program::{LinkedProgram, stage_name};
use tepui_shader::{Builder, Label, Shader, Stage, Value, VarArray};

use crate::diagnostics::{Result, refuse};
use crate::headroom::{self, OPERATION_BYTES};
use crate::limits::{MAX_INLINED_NESTING, MAX_INLINED_SIZE, MAX_INLINING_WORK, MAX_VALUE_COMPONENTS};
use crate::link::{CallGraph, FunctionDefinition, Globals};
use crate::stack::deeper;
use crate::tree::{Constant, FragCoordLayout, TranslationUnit, VariableId};

/// What the linker has worked out.
pub(crate) struct LinkedStage<'a> {
    pub units: &'a [&'a TranslationUnit],
    pub globals: &'a Globals,
    pub calls: &'a CallGraph<'a>,
    pub stage: Stage,
    pub frag_coord: FragCoordLayout,
}

/// Adds the samplers and tables of constants that the stage reads to `program`.
pub(crate) fn lower<'a>(
    source: &'a LinkedStage<'a>,
    main: FunctionDefinition<'a>,
    program: &'a mut LinkedProgram,
) -> Result<Shader> {
    let mut lowering = Lowering {
        source,
        program,
        b: Builder::new(source.stage),
        globals: Vec::new(),
        locals: HashMap::new(),
        tables: HashMap::new(),
        call: InlinedCall::new(main.unit),
        depth: 0,
        work: 0,
        foreseen_size: 0,
    };
    lowering.declare_globals()?;
    for (index, unit) in source.units.iter().enumerate().filter(|(_, unit)| unit.stage == source.stage) {
        lowering.call = InlinedCall::new(index);
        lowering.statements(&unit.initializers.statements)?;
    }
    lowering.inline(main)?;
    lowering.write_fragment_outputs();
    lowering.program.operations += lowering.b.size();
    Ok(lowering.b.finish())
}

/// The function being inlined.
#[derive(Clone, Copy)]
struct InlinedCall {
    unit: usize,
    /// The block that `return` leaves, and where it puts the result.
    on_return: Option<(Label, VarArray)>,
    on_break: Option<Label>,
    on_continue: Option<Label>,
}

impl InlinedCall {
    fn new(unit: usize) -> Self {
        Self { unit, on_return: None, on_break: None, on_continue: None }
    }
}

struct Lowering<'a> {
    source: &'a LinkedStage<'a>,
    program: &'a mut LinkedProgram,
    b: Builder,
    /// In the linker's order. `None` for those that the stage does not use.
    globals: Vec<Option<Place>>,
    /// By unit. Nothing recurses, so a variable has one place at a time.
    locals: HashMap<(usize, VariableId), Place>,
    /// Where the default block holds each constant that is indexed at run time.
    tables: HashMap<Constant, u32>,
    call: InlinedCall,
    depth: usize,
    work: usize,
    /// The size that memory has been asked for.
    foreseen_size: usize,
}

impl<'a> Lowering<'a> {
    fn unit(&self) -> &'a TranslationUnit {
        self.source.units[self.call.unit]
    }

    /// Accounts for handling some scalars, before they are made.
    fn spend(&mut self, scalars: u32) -> Result<()> {
        self.work += 1 + scalars as usize;
        if self.work > MAX_INLINING_WORK || self.b.size() > MAX_INLINED_SIZE {
            let stage = stage_name(self.source.stage);
            refuse!(
                "with its functions inlined, the {stage} shader has more than {MAX_INLINED_SIZE} operations and variables"
            );
        }
        let growth = (self.b.size() + scalars as usize).saturating_sub(self.foreseen_size);
        self.foreseen_size += growth;
        headroom::spend(growth * OPERATION_BYTES)
    }

    /// Wraps every recursive step.
    fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.spend(0)?;
        if self.depth == MAX_INLINED_NESTING {
            let stage = stage_name(self.source.stage);
            refuse!("with its functions inlined, the {stage} shader nests more than {MAX_INLINED_NESTING} deep");
        }
        self.depth += 1;
        let result = deeper(|| work(self));
        self.depth -= 1;
        result
    }

    fn array(&mut self, scalars: u32) -> Result<VarArray> {
        if scalars > MAX_VALUE_COMPONENTS {
            let stage = stage_name(self.source.stage);
            refuse!("the {stage} shader uses a variable or a result with more than {MAX_VALUE_COMPONENTS} components");
        }
        self.spend(scalars)?;
        Ok(self.b.array(scalars as usize))
    }

    fn array_of(&mut self, values: &[Value]) -> Result<VarArray> {
        let array = self.array(values.len() as u32)?;
        self.fill(array, values);
        Ok(array)
    }

    fn fill(&mut self, array: VarArray, values: &[Value]) {
        values.iter().enumerate().for_each(|(index, &value)| self.b.store(array.at(index), value));
    }

    fn contents(&mut self, array: VarArray, scalars: u32) -> Vec<Value> {
        (0..scalars as usize).map(|index| self.b.load(array.at(index))).collect()
    }

    /// Runs a function whose parameters have their places, and gives its result.
    fn inline(&mut self, callee: FunctionDefinition<'a>) -> Result<Vec<Value>> {
        let scalars = callee.function.result.components();
        let result = self.array(scalars)?;
        let call = InlinedCall { on_return: Some((self.b.begin_block(), result)), ..InlinedCall::new(callee.unit) };
        let caller = std::mem::replace(&mut self.call, call);
        self.statements(&callee.body.statements)?;
        self.call = caller;
        self.b.end();
        Ok(self.contents(result, scalars))
    }
}
