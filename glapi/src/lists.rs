//! Generates what display lists need, and says which commands may come between `glBegin` and `glEnd`.

use crate::registry::Command;

/// The commands that give one attribute of one vertex, by the function that implements them.
pub fn gives_attribute(function: &str) -> bool {
    const FAMILIES: &str = "Vertex Normal Color SecondaryColor Index FogCoord TexCoord MultiTexCoord VertexAttrib";
    let family = function.strip_suffix('_').map(|name| name[2..].trim_end_matches(['N', 'I', 'P']));
    family.is_some_and(|family| FAMILIES.split(' ').any(|name| name == family))
        || matches!(function, "glEdgeFlag" | "glEdgeFlagv")
        || function.starts_with("glMaterial")
}

/// The commands that put their own vertices in a list, and so need no recorder.
fn gives_primitives(name: &str) -> bool {
    name == "glBegin" || (name.contains("DrawArrays") || name.contains("Elements")) && !name.contains("Instanced")
}

/// GL 3.3 section 2.6.3.
fn is_legal_in_primitive(function: &str) -> bool {
    gives_attribute(function)
        || ["glEnd", "glArrayElement"].contains(&function)
        || ["glEvalCoord", "glEvalPoint", "glCallList"].iter().any(|start| function.starts_with(start))
}

/// Whether a call of it can become a list's entry as it stands. The others run at once (GL 4.6 section 21.4.1), or
/// give vertices, which their own functions put in the list.
fn is_recorded(command: &Command, function: &str) -> bool {
    const STARTS: &str = "Attach BindAttrib BindBuffer BindFrag BindVertexArray Buffer ClearBufferData ClearBufferSub \
        Compile CopyBuffer Delete Detach EndList Finish Flush Generate Get Interleaved Invalidate Link NewList \
        Object PixelStore PrimitiveRestart Program Shader TexBuffer TextureBuffer TextureView TransformFeedback \
        Validate";
    const PARTS: &str = "Client Debug Framebuffer Named Pointer Renderbuffer Storage VertexArray VertexAttribArray \
        Compiler DrawArrays Elements";
    let name = &command.name[2..];
    let answers = command.returns != "()" || command.parameters.iter().any(|(_, kind)| kind.starts_with("*mut"));
    !(answers
        || gives_attribute(function)
        || ["Begin", "End", "ArrayElement"].contains(&name)
        || STARTS.split(' ').any(|start| name.starts_with(start))
        || PARTS.split(' ').any(|part| name.contains(part)))
}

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

fn recorder(command: &Command) -> String {
    let (name, parameters) = (command.name, command.declared_parameters());
    let words: String = command.parameters.iter().map(|(name, _)| format!("{name}.to_word(), ")).collect();
    let pointers = command.parameters.iter().enumerate().filter(|(_, (_, kind))| kind.starts_with('*'));
    let pointees: String = pointers
        .map(|(index, (parameter, kind))| format!("({index}, {}), ", pointee(command, parameter, kind)))
        .collect();
    let runs_at_once = match command.parameters.first() {
        Some(("target", _)) if name.contains("TexImage") => Some("is_proxy(target)"),
        Some(("cap", _)) => Some("is_client_state(cap)"),
        _ => None,
    };
    let exception = runs_at_once.map(|test| format!("if {test} {{ return {name}({}); }}", command.arguments()));
    let exception = exception.unwrap_or_default();
    format!(
        "unsafe extern \"C\" fn record_{name}({parameters}) {{
            unsafe {{ {exception} record(Command::{name}, &[{words}], &[{pointees}]) }}
        }}\n"
    )
}

/// `commands` are the compatibility profile's, each with the name of its function.
pub fn generate(commands: &[(&'static Command, String)]) -> String {
    let (mut code, mut recorders, mut replays) = <(String, String, String)>::default();
    for (command, _) in commands.iter().filter(|(command, function)| is_recorded(command, function)) {
        let name = command.name;
        let arguments: String =
            (0..command.parameters.len()).map(|index| format!("ListWord::from_word(words[{index}]), ")).collect();
        code += &recorder(command);
        recorders += &format!("{} => record_{name} as *const c_void,\n", pattern(command));
        replays += &format!("Command::{name} => table.{name}({arguments}),\n");
    }
    for (command, _) in commands.iter().filter(|(command, _)| command.name.contains("Instanced")) {
        let (name, parameters) = (command.name, command.declared_parameters());
        code += &format!(
            "#[allow(unused_variables)] unsafe extern \"C\" fn record_{name}({parameters}) {{
                unsafe {{ refuse(Command::{name}) }}
            }}\n"
        );
        recorders += &format!("{} => record_{name} as *const c_void,\n", pattern(command));
    }
    for (command, _) in commands.iter().filter(|(command, _)| gives_primitives(command.name)) {
        recorders += &format!("{} => {} as *const c_void,\n", pattern(command), command.name);
    }
    let legal = commands.iter().filter(|(_, function)| is_legal_in_primitive(function));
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
    fn state_is_recorded_and_objects_are_not() {
        let recorded = |name| is_recorded(Command::named(name).unwrap(), name);
        let entries = ["glBindTexture", "glUseProgram", "glCallList", "glDrawBuffers", "glClearBufferfv", "glRectfv"];
        assert_eq!(entries.map(recorded), [true; 6]);
        let immediate = ["glGenTextures", "glBindBuffer", "glVertexPointer", "glFlush", "glIsList", "glTexStorage2D"];
        assert_eq!(immediate.map(recorded), [false; 6]);
    }

    #[test]
    fn the_registry_says_how_much_to_copy() {
        let command = Command::named("glUniformMatrix2x3fv").unwrap();
        let expected = "Pointee::values::<GLfloat>(i64::from(count) * i64::from(6))";
        assert_eq!(pointee(command, "value", "*const GLfloat"), expected);
    }
}
