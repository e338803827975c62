//! Generates what display lists need, and says which commands may come between `glBegin` and `glEnd`.

use crate::command_table::{InList, Properties};
use crate::registry::Command;

/// An expression for the `Pointee` that says what a pointer argument leads to.
fn pointee(command: &Command, parameter: &str, pointer_type: &str) -> String {
    let has = |wanted| command.parameters.iter().any(|(name, _)| *name == wanted);
    let given = |name, otherwise| if has(name) { name } else { otherwise };
    let size = ["width", "height", "depth"].map(|name| given(name, "1")).join(", ");
    let dimensions = ["width", "height", "depth"].into_iter().filter(|name| has(name)).count();
    let image = format!("{dimensions}, [{size}]");
    let element = pointer_type.trim_start_matches("*const ");
    let values = |count: &str| format!("Pointee::values::<{element}>({count})");
    match command.name {
        "glBitmap" => format!("Pointee::bitmap({image})"),
        "glPolygonStipple" => "Pointee::bitmap(2, [32, 32, 1])".to_owned(),
        "glCallLists" => "Pointee::list_names(n, type_)".to_owned(),
        "glMap1f" | "glMap1d" => values("control_values(target, [stride, stride], [order, 1])"),
        "glMap2f" | "glMap2d" => values("control_values(target, [ustride, vstride], [uorder, vorder])"),
        name if name.starts_with("glPixelMap") => format!("Pointee::pixel_map::<{element}>(mapsize)"),
        name if name.starts_with("glClearBuffer") => values("cleared_values(buffer)"),
        name if name.starts_with("glClearTex") => "Pointee::texel(format, type_)".to_owned(),
        _ if has("imageSize") => format!("Pointee::blocks({}, imageSize, {image})", given("format", "internalformat")),
        _ if parameter == "pixels" => format!("Pointee::pixels(format, type_, {image})"),
        _ if has("pname") => values("parameter_count(pname) as i64"),
        name => {
            let length = command.length_of(parameter).unwrap_or_else(|| panic!("{name} needs a rule for {parameter}"));
            let factors: Vec<_> = length.split('*').map(|factor| format!("i64::from({factor})")).collect();
            values(&factors.join(" * "))
        }
    }
}

fn recorder(command: &Command, in_list: InList) -> String {
    let (name, parameters) = (command.name, command.declared_parameters());
    let words: String = command.parameters.iter().map(|(name, _)| format!("{name}.to_word(), ")).collect();
    let pointers = command.parameters.iter().enumerate().filter(|(_, (_, kind))| kind.starts_with('*'));
    let pointees: String = pointers
        .map(|(index, (parameter, kind))| format!("({index}, {}), ", pointee(command, parameter, kind)))
        .collect();
    let runs_at_once = match command.parameters.first() {
        _ if in_list == InList::RecordUnlessProxy => Some("is_proxy(target)"),
        Some(("cap", _)) => Some("is_client_state(cap)"),
        _ => None,
    };
    let exception = runs_at_once.map(|test| format!("if {test} {{ return {name}({}); }}", command.arguments()));
    let exception = exception.unwrap_or_default();
    format!(
        "unsafe extern \"C-unwind\" fn record_{name}({parameters}) {{
            let _barrier = PanicBarrier;
            unsafe {{ {exception} record(Command::{name}, &[{words}], &[{pointees}]) }}
        }}\n"
    )
}

fn refusal(command: &Command) -> String {
    let (name, parameters) = (command.name, command.declared_parameters());
    format!(
        "#[allow(unused_variables)] unsafe extern \"C-unwind\" fn record_{name}({parameters}) {{
            unsafe {{ refuse(Command::{name}) }}
        }}\n"
    )
}

/// `commands` are the compatibility profile's.
pub fn generate(commands: &[(&'static Command, &Properties)]) -> String {
    let (mut code, mut recorders, mut replays) = <(String, String, String)>::default();
    for &(command, &Properties { in_list, .. }) in commands {
        let name = command.name;
        let prefix = match in_list {
            InList::Record | InList::RecordUnlessProxy => {
                let word = |index| format!("ListWord::from_word(words[{index}]), ");
                let arguments: String = (0..command.parameters.len()).map(word).collect();
                replays += &format!("Command::{name} => table.{name}({arguments}),\n");
                code += &recorder(command, in_list);
                "record_"
            }
            InList::Refuse => {
                code += &refusal(command);
                "record_"
            }
            InList::Own => "",
            InList::Now => continue,
        };
        recorders += &format!("{} => {prefix}{name} as *const c_void,\n", pattern(command));
    }
    let legal = commands.iter().filter(|(_, properties)| properties.is_legal_in_primitive);
    let legal = legal.map(|(command, _)| pattern(command)).collect::<Vec<_>>().join(" | ");
    code + &format!(
        "pub(super) fn recorder(command: Command) -> Option<*const c_void> {{
            Some(match command {{ {recorders} _ => return None }})
        }}
        pub unsafe fn replay(table: &tepui_dispatch::DispatchTable, command: Command, words: &[u64]) {{
            unsafe {{ match command {{ {replays} _ => () }} }}
        }}
        pub(super) fn is_legal_in_primitive(command: Command) -> bool {{ matches!(command, {legal}) }}\n"
    )
}

/// Matches a command under all its names.
fn pattern(command: &'static Command) -> String {
    command.names().map(|name| format!("Command::{name}")).collect::<Vec<_>>().join(" | ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_registry_says_how_much_to_copy() {
        let command = Command::named("glUniformMatrix2x3fv").unwrap();
        let expected = "Pointee::values::<GLfloat>(i64::from(count) * i64::from(6))";
        assert_eq!(pointee(command, "value", "*const GLfloat"), expected);
    }
}
