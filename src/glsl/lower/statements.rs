//! Statements and control flow.

use tepui_shader::{Label, Op, Value};

use super::{InlinedCall, Lowering};
use crate::diagnostics::Result;
use crate::operation::reduce;
use crate::tree::{Case, ExprId, Statement, StatementId, VariableId};

impl Lowering<'_> {
    pub(super) fn statements(&mut self, ids: &[StatementId]) -> Result<()> {
        ids.iter().try_for_each(|&id| self.nested(|this| this.statement(id)))
    }

    fn statement(&mut self, id: StatementId) -> Result<()> {
        match self.unit()[id] {
            Statement::Declare(variable, None) if !self.unit()[variable].usage.is_used() => {}
            Statement::Evaluate(expression) => drop(self.value(expression)?),
            Statement::Declare(variable, value) if self.unit()[variable].storage.is_global() => {
                self.initialize(variable, value)?
            }
            Statement::Declare(variable, value) => self.declare_local(variable, value)?,
            Statement::Sequence(ref ids) => self.statements(ids)?,
            Statement::If { condition, then, otherwise } => self.branch(condition, then, otherwise)?,
            Statement::Loop { before, body, after } => self.repeat(before, body, after)?,
            Statement::Switch { selector, ref cases } => self.switch(selector, cases)?,
            Statement::Break => self.leave(self.call.on_break),
            Statement::BreakUnless(condition) => {
                let holds = self.scalar(condition)?;
                let fails = self.b.not(holds);
                self.call.on_break.into_iter().for_each(|label| self.b.exit_if(fails, label));
            }
            Statement::Continue => self.leave(self.call.on_continue),
            Statement::Return(value) => {
                let (label, result) = self.call.on_return.unzip();
                if let Some((value, result)) = value.zip(result) {
                    self.value(value).map(|values| self.fill(result, &values))?;
                }
                self.leave(label);
            }
            Statement::Discard => self.b.discard(),
        }
        Ok(())
    }

    /// The checker allows a jump only where it has somewhere to go.
    fn leave(&mut self, label: Option<Label>) {
        label.into_iter().for_each(|label| self.b.exit(label));
    }

    /// Runs the initializer of a variable that has its place already.
    fn initialize(&mut self, variable: VariableId, value: Option<ExprId>) -> Result<()> {
        let Some(value) = value else { return Ok(()) };
        let values = self.value(value)?;
        self.store(&self.variable_place(variable)?, &self.unit()[value].ty, &values)
    }

    fn branch(&mut self, condition: ExprId, then: StatementId, otherwise: Option<StatementId>) -> Result<()> {
        match self.scalar(condition)? {
            Value::ZERO => self.statements(otherwise.as_slice()),
            Value::Constant(_) => self.statements(&[then]),
            condition => {
                self.b.begin_if(condition);
                self.statements(&[then])?;
                if let Some(otherwise) = otherwise {
                    self.b.begin_else();
                    self.statements(&[otherwise])?;
                }
                self.b.end();
                Ok(())
            }
        }
    }

    fn repeat(&mut self, before: Option<StatementId>, body: StatementId, after: Option<StatementId>) -> Result<()> {
        let outer = self.call;
        self.call.on_break = Some(self.b.begin_loop());
        self.statements(before.as_slice())?;
        self.call.on_continue = Some(self.b.begin_block());
        self.statements(&[body])?;
        self.b.end();
        self.statements(after.as_slice())?;
        self.b.end();
        self.call = outer;
        Ok(())
    }

    /// Each case runs if its own label matches or the case before it fell through.
    fn switch(&mut self, selector: ExprId, cases: &[Case]) -> Result<()> {
        let (unit, outer) = (self.unit(), self.call);
        let selector = self.scalar(selector)?;
        self.call = InlinedCall { on_break: Some(self.b.begin_block()), ..outer };
        // A later case sees the variables of an earlier one.
        for &id in cases.iter().flat_map(|case| &case.statements) {
            if let Statement::Declare(variable, value) = unit[id]
                && (value.is_some() || unit[variable].usage.is_used())
            {
                self.bind(outer.unit, variable, None)?;
            }
        }
        let all: Vec<Value> =
            cases.iter().flat_map(|case| &case.labels).flatten().map(|&it| self.b.ieq(selector, it)).collect();
        self.spend(all.len() as u32)?;
        let any = reduce(&mut self.b, Op::Or, &all);
        let mut is_entered = Value::ZERO;
        for case in cases {
            for label in &case.labels {
                let matches = match *label {
                    Some(label) => self.b.ieq(selector, label),
                    None => self.b.not(any),
                };
                is_entered = self.b.or(is_entered, matches);
            }
            self.b.begin_if(is_entered);
            for &id in &case.statements {
                match unit[id] {
                    Statement::Declare(variable, value) => self.initialize(variable, value)?,
                    _ => self.statements(&[id])?,
                }
            }
            self.b.end();
        }
        self.b.end();
        self.call = outer;
        Ok(())
    }
}
