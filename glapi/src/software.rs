//! Generates the software driver's dispatch entries from the command table.
//!
//! A function implements the command whose name it has: `pub fn glActiveTexture(context: &mut Context, texture: GLenum)
//! -> Result<()>`. `families` covers commands such as `glColor3ub`.

use crate::command_table::{self, CommandTable, Floats, Lock, Properties};
use crate::offer::OFFERS;
use crate::registry::{COMMANDS, Command};
use crate::{families, lists};
use std::collections::BTreeSet;

/// The function that serves a command.
struct Callee<'a> {
    function: String,
    /// What it is given after the context.
    arguments: String,
    properties: &'a Properties<'a>,
}

/// `table` is the text of the command table. Fails if that is faulty, or lacks a command that is offered.
pub fn generate(table: &str) -> Result<String, String> {
    let table = command_table::parse(table)?;
    let offered = OFFERS.each_ref().map(|offer| offer.commands());

    let mut code = String::new();
    let (mut implemented, mut compatibility) = (BTreeSet::new(), Vec::new());
    for command in COMMANDS.iter().filter(|command| command.canonical().name == command.name) {
        // A family's members of other versions, such as glUniform1d, have types that its function does not take.
        if table.contains_key(command.name) || offered.iter().any(|set| set.contains(command.name)) {
            let missing = || format!("{} is offered, but has no row", command.name);
            let callee = callee(command, &table).ok_or_else(missing)?;
            compatibility.extend(offered[0].contains(command.name).then_some((command, callee.properties)));
            code += &wrapper(command, &callee);
            implemented.insert(command.name);
        }
    }

    code += &lists::generate(&compatibility);
    code += "pub(super) static IMPLEMENTED: &[Implementation] = &[\n";
    for command in COMMANDS.iter().filter(|command| implemented.contains(command.canonical().name)) {
        let (name, canonical) = (command.name, command.canonical().name);
        let apis: u8 = offered.iter().enumerate().map(|(bit, set)| u8::from(set.contains(canonical)) << bit).sum();
        code += &format!(
            "Implementation(Command::{name}, {canonical} as *const c_void, Apis::from_bits_retain({apis})),\n"
        );
    }
    Ok(code + "];\n")
}

fn callee<'a>(command: &Command, table: &'a CommandTable) -> Option<Callee<'a>> {
    let (function, arguments) = match table.contains_key(command.name) {
        true => (command.name.to_owned(), command.arguments()),
        false => families::member(command).map(|member| (member.function, member.arguments))?,
    };
    Some(Callee { properties: table.get(function.as_str())?, function, arguments })
}

/// The C function that the dispatch table holds.
fn wrapper(command: &Command, Callee { function, arguments, properties }: &Callee) -> String {
    let (name, parameters, returns) = (command.name, command.declared_parameters(), command.returns);
    let path = format!("crate::api::{}::{function}", properties.module);
    let is_exact = match properties.floats {
        Floats::Guard => false,
        Floats::Exact => true,
        Floats::Copy => command.parameters.last().is_some_and(|(_, kind)| kind.ends_with("GLfloat")),
    };
    let guard = if is_exact { "" } else { "let _floats = tepui_base::FloatGuard::new();" };
    let check = if properties.keeps_memory { "tepui_base::memory::check()?;" } else { "" };
    let convert = if returns == "GLboolean" { ".map(GLboolean::from)" } else { "" };
    let call = format!("{{ {check} {guard} {path}(context_, {arguments}){convert} }}");
    let (effect, failure) = (properties.effect, command.failure_value());
    let enter = |how| format!("{how}(Command::{name}, Effect::{effect:?}, {failure}, move |context_| {call})");
    let body = match properties.lock {
        Lock::Share => enter("enter"),
        Lock::None => enter("enter_unshared"),
        Lock::Reentrant => format!("let _barrier = PanicBarrier; {path}({arguments})"),
    };
    format!("unsafe extern \"C-unwind\" fn {name}({parameters}) -> {returns} {{ unsafe {{ {body} }} }}\n")
}

#[cfg(test)]
mod tests {
    #[test]
    fn an_offered_command_needs_a_row() {
        let table = include_str!("../../src/api/commands.txt");
        let lacking: Vec<_> = table.lines().filter(|line| !line.starts_with("glFlush ")).collect();
        assert_eq!(super::generate(&lacking.join("\n")), Err("glFlush is offered, but has no row".to_owned()));
    }
}
