//! Function calls, and choosing among overloads (GLSL 3.30 section 6.1).

use super::keywords::Keyword;
use super::scope::Entity;
use super::{Parser, SpelledName};
use crate::builtins::functions::{self, Meaning};
use crate::builtins::textures::LookupFunction;
use crate::diagnostics::{Error, Location, Result, reject};
use crate::dialect::{Since, V130};
use crate::limits::{MAX_TEXEL_OFFSET, MIN_TEXEL_OFFSET};
use crate::operation::{self, Operation};
use crate::preprocess::token::Punct;
use crate::tree::{ExprId, ExprKind, FormalParameter, FunctionId, ParameterDirection};
use crate::types::{Type, type_list};
use tepui_program::{Scalar, stage_name};

#[derive(Clone, Copy)]
enum Callee {
    Own(FunctionId),
    Builtin(Meaning),
    Lookup(LookupFunction),
}

struct Overload {
    callee: Callee,
    result: Type,
    parameters: Vec<FormalParameter>,
}

impl Overload {
    fn builtin(callee: Callee, (result, types): (Type, Vec<Type>)) -> Self {
        let parameter = |ty| FormalParameter { ty, direction: ParameterDirection::In, is_const: false };
        let mut parameters: Vec<FormalParameter> = types.into_iter().map(parameter).collect();
        if let Callee::Builtin(Meaning::Modf) = callee {
            parameters[1].direction = ParameterDirection::Out;
        }
        Self { callee, result, parameters }
    }

    fn types(&self) -> impl Iterator<Item = &Type> {
        self.parameters.iter().map(|parameter| &parameter.ty)
    }
}

impl Parser {
    pub(super) fn arguments(&mut self) -> Result<Vec<ExprId>> {
        self.expect(Punct::OpenParen)?;
        if self.peek_at(1).is(Punct::CloseParen) {
            self.eat_keyword(Keyword::Void);
        }
        let mut arguments = Vec::new();
        while !self.eat(Punct::CloseParen) {
            if !arguments.is_empty() && !self.eat(Punct::Comma) {
                return Err(self.unexpected("`,` or `)`"));
            }
            arguments.push(self.assignment()?);
        }
        Ok(arguments)
    }

    pub(super) fn call(&mut self, name: &SpelledName) -> Result<ExprId> {
        let is_hidden = !matches!(self.scopes.find(name.symbol), None | Some(Entity::Function));
        if is_hidden && self.dialect.has(Since(120, 100)) {
            reject!(name.at, "`{name}` is not a function here");
        }
        let mut arguments = self.arguments()?;
        let types: Vec<Type> = arguments.iter().map(|&argument| self.unit[argument].ty.clone()).collect();
        let Overload { callee, result, parameters } = self.choose(name, &types)?;
        for (argument, parameter) in arguments.iter_mut().zip(&parameters) {
            match parameter.direction {
                ParameterDirection::In => {
                    *argument = self.convert(*argument, &parameter.ty, name.at, "the argument")?
                }
                ParameterDirection::Out | ParameterDirection::InOut => self.check_writable(*argument, name.at)?,
            }
        }
        let kind = match callee {
            Callee::Own(function) => {
                self.body.calls.push(function);
                ExprKind::Call(function, arguments)
            }
            Callee::Lookup(lookup) => {
                self.check_offset(lookup, &arguments, name.at)?;
                ExprKind::Lookup(lookup, arguments)
            }
            // In GLSL 1.10 no call is a constant expression (section 4.3.3).
            Callee::Builtin(Meaning::Pure(operation)) if !self.dialect.has(Since(120, 100)) => {
                ExprKind::Operation(operation, arguments)
            }
            Callee::Builtin(Meaning::Pure(operation)) => return self.operate(operation, arguments, result, name.at),
            // Nor is noise ever one. GLSL 4.40 defines it as zero, which is what drivers have always given.
            Callee::Builtin(Meaning::Noise) => ExprKind::Operation(Operation::Each(|_, _, _| 0.0.into()), arguments),
            Callee::Builtin(Meaning::Modf) => ExprKind::Modf { value: arguments[0], whole: arguments[1] },
            Callee::Builtin(Meaning::EmitVertex) => ExprKind::EmitVertex,
            Callee::Builtin(Meaning::EndPrimitive) => ExprKind::EndPrimitive,
            Callee::Builtin(Meaning::Ftransform) => {
                let factors = ["gl_ModelViewProjectionMatrix", "gl_Vertex"].map(|text| {
                    let symbol = self.symbols.intern(text);
                    self.named_value(&SpelledName { symbol, text: text.into(), at: name.at })
                });
                ExprKind::Operation(Operation::Whole(operation::product), factors.into_iter().collect::<Result<_>>()?)
            }
        };
        Ok(self.node(kind, result))
    }

    fn own_overloads(&self, name: &SpelledName) -> impl Iterator<Item = FunctionId> {
        self.scopes.overloads.get(&name.symbol).into_iter().flatten().copied()
    }

    fn own_overload(&self, id: FunctionId) -> Overload {
        Overload {
            callee: Callee::Own(id),
            result: self.unit[id].result.clone(),
            parameters: self.unit[id].parameters.clone(),
        }
    }

    fn lookup_named(&self, name: &SpelledName) -> Option<LookupFunction> {
        LookupFunction::named(&name.text, &self.dialect, self.stage)
    }

    /// The built-in overloads that this shader has. Of a texture function, those for the sampler in `types`.
    fn builtin_overloads(&self, name: &SpelledName, types: &[Type]) -> Vec<Overload> {
        // The shader's own function hides all built-ins of its name (GLSL 1.20 section 4.2). Later shaders rely on
        // adding overloads, which GLSL 4 came to allow.
        if !self.dialect.has(Since(130, 100)) && self.own_overloads(name).next().is_some() {
            return Vec::new();
        }
        if let Some(lookup) = self.lookup_named(name).filter(|lookup| self.dialect.has(lookup.gate)) {
            let Some(&Type::Sampler(sampler)) = types.first() else { return Vec::new() };
            let overloads = lookup.overloads(sampler, &self.dialect, self.stage).into_iter();
            return overloads.map(|overload| Overload::builtin(Callee::Lookup(lookup), overload)).collect();
        }
        functions::rows(&name.text)
            .filter(|row| self.dialect.has(row.gate) && row.stages.contains(self.stage.into()))
            .flat_map(|row| row.overloads().map(|overload| Overload::builtin(Callee::Builtin(row.meaning), overload)))
            .collect()
    }

    /// GLSL ES 1.00 lets a shader overload a built-in but not redefine it. GLSL ES 3.00 allows neither.
    pub(super) fn clashes_with_builtin(&self, name: &SpelledName, types: &[Type]) -> bool {
        let overloads = self.builtin_overloads(name, types);
        if self.dialect.is_es3() {
            !overloads.is_empty() || self.lookup_named(name).is_some()
        } else {
            overloads.iter().any(|overload| overload.types().eq(types))
        }
    }

    fn accepts(&self, parameters: &[FormalParameter], types: &[Type]) -> bool {
        let fits = |(parameter, argument): (&FormalParameter, &Type)| match parameter.direction {
            ParameterDirection::In => self.converts(argument, &parameter.ty),
            ParameterDirection::Out => self.converts(&parameter.ty, argument),
            ParameterDirection::InOut => *argument == parameter.ty,
        };
        parameters.len() == types.len() && parameters.iter().zip(types).all(fits)
    }

    /// An exact match wins. Failing that there must be one match by conversion, the shader's own before a built-in.
    fn choose(&self, name: &SpelledName, types: &[Type]) -> Result<Overload> {
        let own = self.own_overloads(name).filter(|&id| self.accepts(&self.unit[id].parameters, types));
        let mut matches: Vec<Overload> = own.map(|id| self.own_overload(id)).collect();
        let own_matches = matches.len();
        matches
            .extend(self.builtin_overloads(name, types).into_iter().filter(|it| self.accepts(&it.parameters, types)));
        if let Some(exact) = matches.iter().position(|overload| overload.types().eq(types)) {
            return Ok(matches.swap_remove(exact));
        }
        if own_matches > 0 {
            matches.truncate(own_matches);
        }
        match matches.len() {
            0 => Err(self.no_match(name, types)),
            1 => Ok(matches.remove(0)),
            _ => reject!(name.at, "`{name}({})` is ambiguous between{}", type_list(types), listing(name, &matches)),
        }
    }

    fn no_match(&self, name: &SpelledName, types: &[Type]) -> Error {
        let mut overloads: Vec<Overload> = self.own_overloads(name).map(|id| self.own_overload(id)).collect();
        overloads.extend(self.builtin_overloads(name, types));
        let row = functions::rows(&name.text).next();
        let gate = self.lookup_named(name).map(|lookup| lookup.gate).or(row.map(|row| row.gate));
        let problem = match gate {
            _ if !overloads.is_empty() => {
                let has_integer = types.iter().any(|ty| ty.as_numeric().is_some_and(|it| it.scalar == Scalar::Int));
                let hint = self.conversion_hint(has_integer);
                format!("does not take ({}){hint}; there is{}", type_list(types), listing(name, &overloads))
            }
            _ if let Some(problem) = self.renamed_lookup(name, types) => problem,
            None => return self.undeclared(name),
            Some(_) if row.is_some_and(|row| !row.stages.contains(self.stage.into())) => {
                format!("cannot be used in a {} shader", stage_name(self.stage))
            }
            Some(gate) if !self.dialect.has(gate) => self.dialect.explain(gate),
            Some(_) => format!("does not take ({})", type_list(types)),
        };
        Error::at(name.at, format_args!("`{name}` {problem}"))
    }

    /// GLSL 1.30 and GLSL ES 3.00 renamed the texture functions.
    fn renamed_lookup(&self, name: &SpelledName, types: &[Type]) -> Option<String> {
        if self.dialect.is_es3() {
            return LookupFunction::new_name(&name.text).map(|new| format!("is `{new}` in {}", self.dialect.version));
        }
        let lookup = self.lookup_named(name).filter(|lookup| !lookup.has_old_name() && !self.dialect.has(V130))?;
        let old = if let Some(&Type::Sampler(sampler)) = types.first() {
            lookup.old_name(sampler, &self.dialect)
        } else {
            None
        };
        Some(self.dialect.explain(V130) + &old.map(|old| format!("; use `{old}` there")).unwrap_or_default())
    }

    fn check_offset(&self, lookup: LookupFunction, arguments: &[ExprId], at: Location) -> Result<()> {
        let Type::Sampler(sampler) = self.unit[arguments[0]].ty else { return Ok(()) };
        let Some(position) = lookup.offset_argument(sampler.shape) else { return Ok(()) };
        let Some(offset) = self.constant(arguments[position]) else {
            reject!(at, "a texel offset must be a constant expression")
        };
        let mut offsets = offset.iter().filter_map(|value| value.as_constant()).map(|bits| bits as i32);
        if let Some(offset) = offsets.find(|offset| !(MIN_TEXEL_OFFSET..=MAX_TEXEL_OFFSET).contains(offset)) {
            reject!(at, "the texel offset {offset} is outside {MIN_TEXEL_OFFSET} to {MAX_TEXEL_OFFSET}");
        }
        Ok(())
    }
}

fn listing(name: &SpelledName, overloads: &[Overload]) -> String {
    const MOST_LISTED: usize = 24;
    let line = |overload: &Overload| format!("\n    {} {name}({})", overload.result, type_list(overload.types()));
    overloads.iter().take(MOST_LISTED).map(line).collect()
}
