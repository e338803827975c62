//! Generates the software driver's table from the functions that `src/api` defines.
//!
//! A function implements the command whose name it has: `pub fn glActiveTexture(context: &mut Context, texture: GLenum)
//! -> Result<()>`. Nothing else has to be registered. `families` covers commands such as `glColor3ub`.

use crate::offer::OFFERS;
use crate::registry::{COMMANDS, Command};
use crate::{families, lists};
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// Functions that touch no shared object, and are hot enough for the share group's lock to show.
fn is_unshared(module: &str, function: &str) -> bool {
    function == "glGetError" || module.ends_with("legacy::matrix") || lists::gives_attribute(function)
}

/// Hot commands that round nothing outside the texel crate, and so need not pay for reading the host's rounding mode.
fn is_exact(name: &str, function: &str) -> bool {
    const PREFIXES: &[&str] =
        &["glActiveTexture", "glBind", "glCompressedTex", "glDisable", "glEnable", "glGetError", "glUseProgram"];
    let copies_floats = lists::gives_attribute(function) || name.starts_with("glUniform");
    PREFIXES.iter().any(|prefix| name.starts_with(prefix)) || copies_floats && name.trim_end_matches('v').ends_with('f')
}

/// Commands that leave allocations behind, and so are refused while the heap is full. Whatever makes a name's object,
/// draws, compiles or adds to a display list asks for itself.
fn keeps_memory(name: &str) -> bool {
    const STARTS: &str = "Attach BindAttribLocation BindFragData BufferData CompressedTexImage CopyTexImage \
        DebugMessageControl EGLImage GenLists Generate Map1 Map2 NamedBufferData NewList Object ShaderSource TexBuffer \
        TexImage TextureBuffer TextureView TransformFeedbackVaryings";
    name.contains("Storage") || STARTS.split(' ').any(|start| name[2..].starts_with(start))
}

/// Functions that call through the table themselves, and so are given no context.
const REENTRANT: &[&str] = &["glCallList", "glCallLists"];

pub fn generate(api_directory: &Path) -> String {
    let mut definitions = BTreeMap::new();
    find_definitions(api_directory, "crate::api", &mut definitions);
    let offered = OFFERS.each_ref().map(|offer| offer.commands());

    let mut code = String::new();
    let (mut implemented, mut compatibility) = (BTreeSet::new(), Vec::new());
    for command in COMMANDS.iter().filter(|command| command.canonical().name == command.name) {
        // A family's members of other versions, such as glUniform1d, have types that its function does not take.
        let is_wanted = definitions.contains_key(command.name) || offered.iter().any(|set| set.contains(command.name));
        if is_wanted && let Some((function, wrapper)) = wrapper(command, &definitions) {
            compatibility.extend(offered[0].contains(command.name).then_some((command, function)));
            code += &wrapper;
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
    let missing: BTreeSet<_> = offered.iter().flatten().filter(|name| !implemented.contains(*name)).collect();
    code + &format!("];\n#[cfg(test)] pub const OFFERED_BUT_MISSING: &[&str] = &{:?};\n", Vec::from_iter(missing))
}

/// The name of the function that implements a command, and the C function that calls it.
fn wrapper(command: &Command, definitions: &BTreeMap<String, String>) -> Option<(String, String)> {
    let (function, arguments) = match definitions.contains_key(command.name) {
        true => (command.name.to_owned(), command.arguments()),
        false => families::member(command).map(|member| (member.function, member.arguments))?,
    };
    let module = definitions.get(&function)?;
    let enter = if is_unshared(module, &function) { "enter_unshared" } else { "enter" };
    let (name, parameters, returns) = (command.name, command.declared_parameters(), command.returns);
    let convert = if returns == "GLboolean" { ".map(GLboolean::from)" } else { "" };
    let failure = command.failure_value();
    let guard = if is_exact(name, &function) { "" } else { "let _floats = tepui_base::FloatGuard::new();" };
    let check = if keeps_memory(name) { "tepui_base::memory::check()?;" } else { "" };
    let call = format!("{{ {check} {guard} {module}::{function}(context_, {arguments}){convert} }}");
    let body = match REENTRANT.contains(&name) {
        true => format!("{module}::{function}({arguments})"),
        false => format!("{enter}(Command::{name}, {failure}, move |context_| {call})"),
    };
    Some((function, format!("unsafe extern \"C\" fn {name}({parameters}) -> {returns} {{ unsafe {{ {body} }} }}\n")))
}

/// Records the module of each `fn gl…` under `directory`.
fn find_definitions(directory: &Path, module: &str, definitions: &mut BTreeMap<String, String>) {
    for entry in fs::read_dir(directory).expect("the api folder is readable") {
        let path = entry.expect("the api folder is readable").path();
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let module = if stem == "mod" { module.to_owned() } else { format!("{module}::{stem}") };
        if path.is_dir() {
            find_definitions(&path, &module, definitions);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let source = fs::read_to_string(&path).expect("sources are UTF-8");
            for name in defined_names(&source) {
                let is_canonical = Command::named(&name).is_some_and(|command| command.canonical().name == name);
                assert!(is_canonical || name.ends_with('_'), "{module}::{name} is an alias, or not in the registry");
                let earlier = definitions.insert(name.clone(), module.clone());
                assert!(earlier.is_none(), "{name} is defined in both {module} and {earlier:?}");
            }
        }
    }
}

fn defined_names(source: &str) -> impl Iterator<Item = String> {
    source
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"))
        .flat_map(|line| line.split("fn gl").skip(1))
        .filter_map(|rest| {
            let name: String = rest.chars().take_while(|c| c.is_ascii_alphanumeric() || *c == '_').collect();
            name.starts_with(|c: char| c.is_ascii_uppercase()).then(|| format!("gl{name}"))
        })
}
