//! C declarations from a registry. gl_generator keeps only Rust types, so this reads the XML itself.

use roxmltree::{Document, Node};
use std::collections::{HashMap, HashSet};

#[derive(Clone, Copy)]
pub enum Prototypes {
    Always,
    /// Only where this preprocessor condition holds.
    If(&'static str),
}

/// Whether a version or extension is left out if another header has defined its name.
#[derive(Clone, Copy, PartialEq)]
pub enum Guard {
    ByName,
    None,
}

/// Declares each version, type, enum and command of one API at most once.
pub struct Declarations<'a> {
    registry: Node<'a, 'a>,
    api: &'a str,
    profile: &'a str,
    types: HashMap<&'a str, Node<'a, 'a>>,
    enums: HashMap<&'a str, Node<'a, 'a>>,
    commands: HashMap<String, Node<'a, 'a>>,
    declared: HashSet<&'a str>,
}

fn children<'a>(parent: Node<'a, 'a>, tag: &'static str) -> impl Iterator<Item = Node<'a, 'a>> {
    parent.children().filter(move |node| node.has_tag_name(tag))
}

fn text(node: Node) -> String {
    node.descendants().filter(Node::is_text).filter_map(|node| node.text()).collect()
}

fn name<'a>(node: Node<'a, 'a>) -> &'a str {
    node.attribute("name").or_else(|| children(node, "name").next()?.text()).unwrap_or_default()
}

impl<'a> Declarations<'a> {
    pub fn new(xml: &'a Document<'a>, api: &'a str, profile: &'a str) -> Self {
        let registry = xml.root_element();
        let types = children(registry, "types")
            .flat_map(|group| children(group, "type"))
            .filter(|node| node.attribute("api").is_none_or(|only| only == api) && name(*node) != "inttypes")
            .map(|node| (name(node), node))
            .collect();
        let enums = children(registry, "enums")
            .flat_map(|group| children(group, "enum"))
            .filter(|node| node.attribute("api").is_none_or(|only| only == api))
            .map(|node| (name(node), node))
            .collect();
        let commands = children(registry, "commands")
            .flat_map(|group| children(group, "command"))
            .filter_map(|node| Some((name(children(node, "proto").next()?).to_owned(), node)))
            .collect();
        let mut this = Self { registry, api, profile, types, enums, commands, declared: HashSet::new() };
        this.hide_removed();
        this
    }

    /// Counts as declared whatever the profile removes and no later version brings back.
    fn hide_removed(&mut self) {
        for change in children(self.registry, "feature").flat_map(|feature| feature.children()) {
            if change.parent().and_then(|feature| feature.attribute("api")) != Some(self.api) || !self.applies(change) {
                continue;
            }
            for item in change.children().filter(Node::is_element).map(name) {
                if change.has_tag_name("remove") {
                    self.declared.insert(item);
                } else {
                    self.declared.remove(item);
                }
            }
        }
    }

    fn applies(&self, change: Node) -> bool {
        change.attribute("api").is_none_or(|api| api == self.api)
            && change.attribute("profile").is_none_or(|profile| profile == self.profile)
    }

    /// Those of these types that are not declared yet, each after the types that it needs.
    pub fn types(&mut self, names: impl IntoIterator<Item = &'a str>) -> String {
        let mut code = String::new();
        for wanted in names {
            if let Some(&node) = self.types.get(wanted).filter(|_| self.declared.insert(wanted)) {
                let text = text(node);
                let words = text.split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_');
                let needed: Vec<_> = words.filter_map(|word| Some(*self.types.get_key_value(word)?.0)).collect();
                code += &self.types(needed);
                code += &if text.is_empty() { text } else { text + "\n" };
            }
        }
        code
    }

    /// The versions up to `last` that are not declared yet.
    pub fn versions(&mut self, last: &str, prototypes: Prototypes, guard: Guard) -> String {
        let api = self.api;
        children(self.registry, "feature")
            .filter(|node| node.attribute("api") == Some(api) && node.attribute("number") <= Some(last))
            .map(|node| self.feature(node, prototypes, guard))
            .collect()
    }

    /// The extensions that are not declared yet, of those that the registry lists for `supported`.
    pub fn extensions(&mut self, supported: &str, prototypes: Prototypes) -> String {
        self.all_extensions()
            .filter(|node| node.attribute("supported").is_some_and(|apis| apis.split('|').any(|api| api == supported)))
            .map(|node| self.feature(node, prototypes, Guard::ByName))
            .collect()
    }

    pub fn extension(&mut self, wanted: &str, prototypes: Prototypes) -> String {
        let found = self.all_extensions().find(|&node| name(node) == wanted);
        self.feature(found.unwrap_or_else(|| panic!("{wanted} is not in the registry")), prototypes, Guard::ByName)
    }

    fn all_extensions(&self) -> impl Iterator<Item = Node<'a, 'a>> + use<'a> {
        children(self.registry, "extensions").flat_map(|group| children(group, "extension"))
    }

    /// A type comes with the first feature that needs it, as in Khronos's headers. So a loader's header that keeps the
    /// feature out by defining its name also keeps out the type, which it has declared for itself.
    fn feature(&mut self, feature: Node<'a, 'a>, prototypes: Prototypes, guard: Guard) -> String {
        let feature_name = name(feature);
        if !self.declared.insert(feature_name) {
            return String::new();
        }
        let [mut types, mut body, mut functions] = [const { String::new() }; 3];
        let required: Vec<_> = children(feature, "require").filter(|change| self.applies(*change)).collect();
        for item in required.iter().flat_map(Node::children).filter(Node::is_element).map(name) {
            types += &self.types([item]);
            if !self.declared.insert(item) {
                continue;
            }
            if let Some(node) = self.enums.get(item) {
                let [value, suffix] = ["value", "type"].map(|key| node.attribute(key).unwrap_or_default());
                body += &format!("#define {item} {value}{suffix}\n");
            } else if let Some(&node) = self.commands.get(item) {
                let used = node.descendants().filter(|node| node.has_tag_name("ptype")).filter_map(|node| node.text());
                types += &self.types(used);
                let returns = children(node, "proto").map(text).collect::<String>().replace(item, "");
                let parameters = children(node, "param").map(text).collect::<Vec<_>>().join(", ");
                let parameters = if parameters.is_empty() { "void" } else { &parameters };
                body += &format!("typedef {returns}(*PFN{}PROC)({parameters});\n", item.to_uppercase());
                functions += &format!("extern {returns}{item}({parameters});\n");
            }
        }
        if let (Prototypes::If(condition), false) = (prototypes, functions.is_empty()) {
            functions = format!("#if {condition}\n{functions}#endif\n");
        }
        let mut code = body + &functions;
        if let Some(dependency) = feature.attribute("protect") {
            code = format!("#ifdef {dependency}\n{code}#endif\n");
        }
        code = format!("#define {feature_name} 1\n{types}{code}");
        if guard == Guard::ByName { format!("#ifndef {feature_name}\n{code}#endif\n") } else { code }
    }
}
