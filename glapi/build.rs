//! Reads the Khronos registry into Rust tables. Parsing takes seconds, so it happens here, once, and not in each of
//! the build scripts that use the result.

use gl_generator::{Api, Cmd, Enum, Fallbacks, Profile, Registry};
use roxmltree::{Document, Node};
use std::collections::BTreeMap;
use std::fmt::Write;
use std::{env, fs, path::Path};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    let gl = parse(khronos_api::GL_XML)?;
    let mut out = String::new();

    let everything = [(Api::Gl, (4, 6)), (Api::Gles2, (3, 2)), (Api::Gles1, (1, 0))]
        .map(|(api, version)| with_all_extensions(&gl, api, version));
    write_commands(&mut out, &gl, everything.iter().flat_map(|registry| &registry.cmds))?;
    write_enums(&mut out, &gl, everything.iter().flat_map(|registry| &registry.enums))?;
    write_versions(&mut out, &gl)?;
    write_extensions(&mut out, &gl)?;

    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("registry.rs"), out)?)
}

fn parse(xml: &[u8]) -> Result<Document<'_>, Box<dyn std::error::Error>> {
    Ok(Document::parse(std::str::from_utf8(xml)?.trim_start_matches('\u{feff}'))?)
}

fn elements<'a>(within: Node<'a, 'a>, tag: &'static str) -> impl Iterator<Item = Node<'a, 'a>> {
    within.descendants().filter(move |node| node.has_tag_name(tag))
}

/// gl_generator cannot list extensions, and panics on one of another API.
fn with_all_extensions(xml: &Document, api: Api, version: (u8, u8)) -> Registry {
    let api_name = api.to_string();
    let names: Vec<&str> = elements(xml.root(), "extension")
        .filter(|node| node.attribute("supported").is_some_and(|apis| apis.split('|').any(|name| name == api_name)))
        .filter_map(|node| node.attribute("name"))
        .collect();
    Registry::new(api, version, Profile::Compatibility, Fallbacks::All, names)
}

fn rust_name(name: &str) -> &str {
    if name == "box" { "r#box" } else { name }
}

fn rust_type(generated: &str) -> String {
    generated
        .replace("types::", "")
        .replace("__gl_imports::raw::", "")
        .replace("GLvoid", "c_void")
        // gl_generator passes one array by value, and makes `void **` a constant pointer.
        .replace("[Gluint; 2]", "*mut GLuint")
        .replace("*const *mut", "*mut *mut")
}

/// By command, the lengths of its pointer parameters that follow from simple arithmetic.
fn lengths<'a>(xml: &'a Document) -> BTreeMap<&'a str, Vec<(&'a str, &'a str)>> {
    let name = |node| elements(node, "name").next()?.text();
    let length = |parameter: Node<'a, 'a>| {
        name(parameter).zip(parameter.attribute("len").filter(|length| !length.starts_with("COMPSIZE")))
    };
    let of_command = |command| Some((name(command)?, elements(command, "param").filter_map(length).collect()));
    elements(xml.root(), "command").filter_map(of_command).collect()
}

fn write_commands<'a>(out: &mut String, xml: &Document, commands: impl Iterator<Item = &'a Cmd>) -> std::fmt::Result {
    let sorted: BTreeMap<_, _> = commands.map(|command| (&command.proto.ident, command)).collect();
    let lengths = lengths(xml);
    writeln!(out, "/// Every command of GL and ES, sorted by name.\npub static COMMANDS: &[Command] = &[")?;
    for (name, command) in sorted {
        let parameters: Vec<_> = command.params.iter().map(|p| (rust_name(&p.ident), rust_type(&p.ty))).collect();
        let lengths = &lengths[format!("gl{name}").as_str()];
        let returns = rust_type(&command.proto.ty);
        let alias = command.alias.as_ref().map(|alias| format!("gl{alias}"));
        writeln!(
            out,
            "Command {{ name: \"gl{name}\", parameters: &{parameters:?}, returns: {returns:?}, \
             lengths: &{lengths:?}, alias: {alias:?} }},"
        )?;
    }
    writeln!(out, "];")
}

fn write_enums<'a>(out: &mut String, xml: &Document, enums: impl Iterator<Item = &'a Enum>) -> std::fmt::Result {
    // Reversed, so that desktop GL wins the one name whose value differs in ES.
    let all: Vec<_> = enums.collect();
    let sorted: BTreeMap<_, _> = all.into_iter().rev().map(|item| (&item.ident, item)).collect();
    writeln!(out, "/// Every enum's name, without `GL_`, and its value.\npub static ENUMS: &[(&str, u64)] = &[")?;
    for (name, item) in sorted.into_iter().filter(|(_, item)| !item.value.starts_with('-')) {
        writeln!(out, "({name:?}, {}),", item.value)?;
    }
    // gl_generator loses those that start with a digit, such as GL_2D. Here they start with an underscore.
    for (name, value) in elements(xml.root(), "enum").filter_map(|it| it.attribute("name").zip(it.attribute("value"))) {
        if name.as_bytes().get(3).is_some_and(u8::is_ascii_digit) {
            writeln!(out, "({:?}, {value}),", &name[2..])?;
        }
    }
    writeln!(out, "];")
}

/// Walks the features itself: gl_generator adds a profile's commands to the other profile too.
fn write_versions(out: &mut String, xml: &Document) -> std::fmt::Result {
    writeln!(out, "pub static VERSIONS: &[Feature] = &[")?;
    for feature in elements(xml.root(), "feature") {
        write_feature(out, feature, feature.attribute("api"))?;
    }
    writeln!(out, "];")
}

fn write_extensions(out: &mut String, xml: &Document) -> std::fmt::Result {
    writeln!(out, "pub static EXTENSIONS: &[Feature] = &[")?;
    for extension in elements(xml.root(), "extension") {
        write_feature(out, extension, None)?;
    }
    writeln!(out, "];")
}

fn write_feature(out: &mut String, feature: Node, feature_api: Option<&str>) -> std::fmt::Result {
    write!(out, "Feature {{ name: {:?}, changes: &[", feature.attribute("name").unwrap_or_default())?;
    for change in feature.children().filter(Node::is_element) {
        let commands: Vec<_> = elements(change, "command").filter_map(|node| node.attribute("name")).collect();
        if !commands.is_empty() {
            let (api, profile) = (change.attribute("api").or(feature_api), change.attribute("profile"));
            let removes = change.has_tag_name("remove");
            write!(
                out,
                "Change {{ api: {api:?}, profile: {profile:?}, removes: {removes}, commands: &{commands:?} }},"
            )?;
        }
    }
    writeln!(out, "] }},")
}
