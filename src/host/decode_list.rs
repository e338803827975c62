//! The words of `--decode` and `TEPUI_DECODE`. The `tepui` command compiles this file too.

#[derive(Clone, Copy, PartialEq)]
pub enum Family {
    Astc,
    Etc2,
    Bptc,
    S3tc,
}

pub const FAMILIES: [(&str, Family); 4] =
    [("astc", Family::Astc), ("etc2", Family::Etc2), ("bptc", Family::Bptc), ("s3tc", Family::S3tc)];
pub const ALL: &str = "all";
pub const NONE: &str = "none";

fn known_words() -> Vec<&'static str> {
    FAMILIES.iter().map(|(name, _)| *name).chain([ALL, NONE]).collect()
}

/// For messages.
pub fn choices() -> String {
    known_words().join(", ")
}

pub fn words(list: &str) -> impl Iterator<Item = &str> {
    list.split_terminator(',')
}

/// One for each unknown word, to follow the name of the option or variable.
pub fn complaints(list: &str) -> impl Iterator<Item = String> {
    words(list)
        .filter(|word| !known_words().contains(word))
        .map(|word| format!("has {word:?}, but takes {}", choices()))
}
