//! C declarations from a registry. gl_generator keeps only Rust types, so this reads the XML itself.

use roxmltree::{Document, Node};
use std::collections::{HashMap, HashSet};

#[derive(Clone, Copy)]
pub enum Prototypes {
    Always,
    /// Only where the program defines this macro.
    If(&'static str),
}

/// Declares each version, enum and command of one API at most once.
pub struct Declarations<'a> {
    registry: Node<'a, 'a>,
    api: &'a str,
    profile: &'a str,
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
        let enums = children(registry, "enums")
            .flat_map(|group| children(group, "enum"))
            .filter(|node| node.attribute("api").is_none_or(|only| only == api))
            .map(|node| (name(node), node))
            .collect();
        let commands = children(registry, "commands")
            .flat_map(|group| children(group, "command"))
            .filter_map(|node| Some((name(children(node, "proto").next()?).to_owned(), node)))
            .collect();
        let mut this = Self { registry, api, profile, enums, commands, declared: HashSet::new() };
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

    pub fn types(&self) -> String {
        let types = children(self.registry, "types").flat_map(|group| children(group, "type"));
        let wanted = types.filter(|node| node.attribute("api").is_none() && name(*node) != "inttypes");
        wanted.map(text).filter(|text| !text.is_empty()).map(|text| text + "\n").collect()
    }

    /// The versions up to `last` that are not declared yet.
    pub fn versions(&mut self, last: &str, prototypes: Prototypes) -> String {
        let api = self.api;
        children(self.registry, "feature")
            .filter(|node| node.attribute("api") == Some(api) && node.attribute("number") <= Some(last))
            .map(|node| self.feature(node, prototypes))
            .collect()
    }

    pub fn extensions(&mut self, supported: &str, prototype_macro: &'static str) -> String {
        children(self.registry, "extensions")
            .flat_map(|group| children(group, "extension"))
            .filter(|node| node.attribute("supported").is_some_and(|apis| apis.split('|').any(|api| api == supported)))
            .map(|node| self.feature(node, Prototypes::If(prototype_macro)))
            .collect()
    }

    fn feature(&mut self, feature: Node<'a, 'a>, prototypes: Prototypes) -> String {
        let feature_name = name(feature);
        if !self.declared.insert(feature_name) {
            return String::new();
        }
        let (mut body, mut functions) = (String::new(), String::new());
        let required: Vec<_> = children(feature, "require").filter(|change| self.applies(*change)).collect();
        for item in required.iter().flat_map(Node::children).filter(Node::is_element).map(name) {
            if !self.declared.insert(item) {
                continue;
            }
            if let Some(node) = self.enums.get(item) {
                let [value, suffix] = ["value", "type"].map(|key| node.attribute(key).unwrap_or_default());
                body += &format!("#define {item} {value}{suffix}\n");
            } else if let Some(&node) = self.commands.get(item) {
                let returns = children(node, "proto").map(text).collect::<String>().replace(item, "");
                let parameters = children(node, "param").map(text).collect::<Vec<_>>().join(", ");
                let parameters = if parameters.is_empty() { "void" } else { &parameters };
                body += &format!("typedef {returns}(*PFN{}PROC)({parameters});\n", item.to_uppercase());
                functions += &format!("KHRONOS_APICALL {returns}{item}({parameters});\n");
            }
        }
        if let (Prototypes::If(condition), false) = (prototypes, functions.is_empty()) {
            functions = format!("#ifdef {condition}\n{functions}#endif\n");
        }
        if let Some(dependency) = feature.attribute("protect") {
            functions = format!("#ifdef {dependency}\n{body}{functions}#endif\n");
            body.clear();
        }
        format!("#ifndef {feature_name}\n#define {feature_name} 1\n{body}{functions}#endif\n")
    }
}
