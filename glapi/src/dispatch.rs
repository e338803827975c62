//! Generates the exported stubs, the typed calls through a table, and name lookup.

use crate::packed_names;
use crate::registry::COMMANDS;

/// The code for the files of `src/dispatch` that these are named after.
pub struct Generated {
    pub command: String,
    pub table: String,
    pub stubs: String,
}

pub fn generate() -> Generated {
    let count = COMMANDS.len();
    let mut code = format!("pub const COMMAND_COUNT: usize = {count};\n");
    code += &packed_names(COMMANDS.iter().map(|command| command.name));

    let (mut constants, mut calls, mut stubs, mut addresses) = <(String, String, String, String)>::default();
    for (index, command) in COMMANDS.iter().enumerate() {
        let (name, returns) = (command.name, command.returns);
        let (parameters, arguments) = (command.declared_parameters(), command.arguments());
        let (pointer_type, failure) = (command.pointer_type(), command.failure_value());
        constants += &format!("pub const {name}: Command = Command({index});\n");
        calls += &format!(
            "#[inline(always)] pub unsafe fn {name}(&self, {parameters}) -> {returns} {{
                match self.slots[{index}] {{
                    Some(function) => unsafe {{ std::mem::transmute::<CommandFn, {pointer_type}>(function)({arguments}) }},
                    None => {{ (self.absent)(Command::{name}); {failure} }}
                }}
            }}\n"
        );
        stubs += &format!(
            "#[unsafe(no_mangle)] pub unsafe extern \"C-unwind\" fn {name}({parameters}) -> {returns} {{
                unsafe {{ current_table().{name}({arguments}) }}
            }}\n"
        );
        addresses += &format!("StubAddress({name} as *const c_void),\n");
    }
    Generated {
        command: format!("{code}impl Command {{\n{constants}}}\n"),
        table: format!("impl DispatchTable {{\n{calls}}}\n"),
        stubs: format!("{stubs}static STUBS: [StubAddress; {count}] = [\n{addresses}];\n"),
    }
}
