//! Reads `src/api/commands.txt`, whose heading explains the columns.

use crate::registry::Command;
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lock {
    Share,
    None,
    Reentrant,
}

/// As the state crate's type of the same name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Effect {
    None,
    Settings,
    Objects,
    Texels,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Floats {
    Guard,
    Exact,
    Copy,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum InList {
    Record,
    RecordUnlessProxy,
    Own,
    Now,
    Refuse,
}

#[derive(Debug, PartialEq)]
pub struct Properties<'a> {
    pub module: &'a str,
    pub lock: Lock,
    pub effect: Effect,
    pub floats: Floats,
    pub keeps_memory: bool,
    pub in_list: InList,
    pub is_legal_in_primitive: bool,
}

/// By the name of the function.
pub type CommandTable<'a> = BTreeMap<&'a str, Properties<'a>>;

pub fn parse(text: &str) -> Result<CommandTable<'_>, String> {
    let (mut table, mut module) = (CommandTable::new(), "");
    for (number, line) in (1..).zip(text.lines()).filter(|(_, line)| !line.is_empty() && !line.starts_with('#')) {
        if let Some(name) = line.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
            module = name;
            continue;
        }
        let (function, properties) = row(module, line).map_err(|why| format!("line {number}: {why}"))?;
        if table.insert(function, properties).is_some() {
            return Err(format!("line {number}: {function} has two rows"));
        }
    }
    Ok(table)
}

fn row<'a>(module: &'a str, line: &'a str) -> Result<(&'a str, Properties<'a>), String> {
    let [function, lock, effect, floats, memory, list, begin] = line.split_whitespace().collect::<Vec<_>>()[..] else {
        return Err("a row has a function and six columns".to_owned());
    };
    let is_canonical = Command::named(function).is_some_and(|command| command.canonical().name == function);
    if !is_canonical && !function.ends_with('_') {
        return Err(format!("{function} is an alias, or not in the registry"));
    }
    let in_list = [
        ("record", InList::Record),
        ("proxy", InList::RecordUnlessProxy),
        ("own", InList::Own),
        ("now", InList::Now),
        ("refuse", InList::Refuse),
    ];
    let effects =
        [("-", Effect::None), ("settings", Effect::Settings), ("objects", Effect::Objects), ("texels", Effect::Texels)];
    let properties = Properties {
        module,
        lock: choose(lock, &[("share", Lock::Share), ("none", Lock::None), ("reentrant", Lock::Reentrant)])?,
        effect: choose(effect, &effects)?,
        floats: choose(floats, &[("guard", Floats::Guard), ("exact", Floats::Exact), ("copy", Floats::Copy)])?,
        keeps_memory: choose(memory, &[("keeps", true), ("-", false)])?,
        in_list: choose(list, &in_list)?,
        is_legal_in_primitive: choose(begin, &[("inside", true), ("-", false)])?,
    };
    if properties.lock != Lock::Share && matches!(properties.effect, Effect::Objects | Effect::Texels) {
        return Err(format!("{function} has an effect on {effect}, so it must take the lock"));
    }
    Ok((function, properties))
}

fn choose<T: Copy>(word: &str, choices: &[(&str, T)]) -> Result<T, String> {
    let found = choices.iter().find(|(name, _)| *name == word).map(|&(_, value)| value);
    found.ok_or_else(|| format!("{word:?} is none of {:?}", Vec::from_iter(choices.iter().map(|(name, _)| name))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_gives_every_property() {
        let table = parse("# A comment\n[legacy::list]\nglCallList reentrant - exact - record inside\n").unwrap();
        let expected = Properties {
            module: "legacy::list",
            lock: Lock::Reentrant,
            effect: Effect::None,
            floats: Floats::Exact,
            keeps_memory: false,
            in_list: InList::Record,
            is_legal_in_primitive: true,
        };
        assert_eq!(table["glCallList"], expected);
    }

    #[test]
    fn a_faulty_row_is_refused() {
        for (text, why) in [
            ("glFlush share - guard - now", "six columns"),
            ("glFlush share - guard - later -", "\"later\" is none of"),
            ("glFlush none texels guard - now -", "must take the lock"),
            ("glActiveTextureARB share - guard - now -", "an alias"),
            ("glFlush share - guard - now -\nglFlush none - guard - now -", "line 2: glFlush has two rows"),
        ] {
            assert!(parse(text).unwrap_err().contains(why), "{text}");
        }
    }
}
