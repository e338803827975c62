//! The call graph: resolves calls across shaders, rejects recursion, and finds the active variables.

use std::collections::{HashMap, HashSet};

use tepui_program::stage_name;
use tepui_shader::Stage;

use super::Globals;
use crate::diagnostics::{Result, refuse};
use crate::tree::{Body, Function, FunctionId, TranslationUnit};
use crate::types::type_list;

/// A function with a body, in one of the program's units.
#[derive(Clone, Copy)]
pub(crate) struct FunctionDefinition<'a> {
    pub unit: usize,
    pub id: FunctionId,
    pub function: &'a Function,
    pub body: &'a Body,
}

pub(crate) struct CallGraph<'a> {
    /// By unit and function.
    targets: Vec<Vec<Option<FunctionDefinition<'a>>>>,
}

pub(crate) fn signature(function: &Function) -> String {
    format!("{}({})", function.name, type_list(function.parameters.iter().map(|parameter| &parameter.ty)))
}

/// Tells overloads apart without spelling out their types.
fn key(stage: Stage, function: &Function) -> (u8, &str, Vec<u64>) {
    (stage as u8, &function.name, function.parameters.iter().map(|parameter| parameter.ty.fingerprint()).collect())
}

impl<'a> CallGraph<'a> {
    pub fn resolve(units: &[&'a TranslationUnit]) -> Result<Self> {
        let mut definitions = HashMap::new();
        for (index, unit) in units.iter().enumerate() {
            for (function, id) in unit.functions.iter().zip(0..) {
                let Some(body) = &function.body else { continue };
                let definition = FunctionDefinition { unit: index, id: FunctionId(id), function, body };
                if definitions.insert(key(unit.stage, function), definition).is_some() {
                    refuse!("two {} shaders define `{}`", stage_name(unit.stage), signature(function));
                }
            }
        }
        let target = |stage, function: &Function| match definitions.get(&key(stage, function)) {
            Some(definition) if !agree(definition.function, function) => {
                refuse!("two shaders declare `{}` with different results or parameter directions", signature(function))
            }
            definition => Ok(definition.copied()),
        };
        let targets =
            |unit: &&TranslationUnit| unit.functions.iter().map(|function| target(unit.stage, function)).collect();
        let calls = Self { targets: units.iter().map(targets).collect::<Result<_>>()? };
        calls.check_no_recursion()?;
        Ok(calls)
    }

    pub fn target(&self, unit: usize, function: FunctionId) -> Option<FunctionDefinition<'a>> {
        self.targets[unit][function.0 as usize]
    }

    /// Even recursion that never runs is an error (GLSL 3.30 section 6.1.1).
    fn check_no_recursion(&self) -> Result<()> {
        // Whether each function seen so far is still on the path.
        let mut is_open = HashMap::new();
        for &root in self.targets.iter().flatten().flatten() {
            let mut path = vec![(root, root.body.calls.iter())];
            if is_open.contains_key(&(root.unit, root.id)) {
                continue;
            }
            is_open.insert((root.unit, root.id), true);
            while let Some((caller, calls)) = path.last_mut() {
                let Some(&call) = calls.next() else {
                    is_open.insert((caller.unit, caller.id), false);
                    path.pop();
                    continue;
                };
                let Some(callee) = self.target(caller.unit, call) else { continue };
                match is_open.get(&(callee.unit, callee.id)) {
                    Some(true) => refuse!("`{}` is recursive, which GLSL does not allow", signature(callee.function)),
                    Some(false) => {}
                    None => {
                        is_open.insert((callee.unit, callee.id), true);
                        path.push((callee, callee.body.calls.iter()));
                    }
                }
            }
        }
        Ok(())
    }

    /// Finds a stage's `main`, and marks the globals that it and the initializers lead to.
    pub fn mark_active(
        &self,
        units: &[&'a TranslationUnit],
        stage: Stage,
        globals: &mut Globals,
    ) -> Result<FunctionDefinition<'a>> {
        let is_main = |it: &&FunctionDefinition| units[it.unit].stage == stage && &*it.function.name == "main";
        let Some(&main) = self.targets.iter().flatten().flatten().find(is_main) else {
            refuse!("no {} shader defines `main`", stage_name(stage))
        };
        let own_units = units.iter().enumerate().filter(|(_, unit)| unit.stage == stage);
        let mut roots: Vec<(usize, &Body)> = own_units.map(|(index, unit)| (index, &unit.initializers)).collect();
        roots.push((main.unit, main.body));
        for index in self.mentioned_globals(roots, globals) {
            globals.all[index].active |= stage.into();
        }
        Ok(main)
    }

    /// The globals that some bodies, each with its unit, mention themselves or through calls. They may repeat.
    pub fn mentioned_globals<'b>(&self, mut pending: Vec<(usize, &'b Body)>, globals: &Globals) -> Vec<usize>
    where
        'a: 'b,
    {
        let (mut mentioned, mut seen) = (Vec::new(), HashSet::new());
        while let Some((unit, body)) = pending.pop() {
            mentioned.extend(body.globals.iter().filter_map(|&variable| globals.index(unit, variable)));
            // A call with no definition is an error only if lowering reaches it.
            for callee in body.calls.iter().filter_map(|&call| self.target(unit, call)) {
                if seen.insert((callee.unit, callee.id)) {
                    pending.push((callee.unit, callee.body));
                }
            }
        }
        mentioned
    }
}

fn agree(a: &Function, b: &Function) -> bool {
    let mut parameters = a.parameters.iter().zip(&b.parameters);
    a.result.matches(&b.result) && parameters.all(|(a, b)| a.direction == b.direction && a.ty.matches(&b.ty))
}
