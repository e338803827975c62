//! The tables in `docs/` say what the code does. `UPDATE_DOCS=1 cargo test -p tepui-state --test docs` rewrites them.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use tepui_state::format::{Compression, FORMATS, InternalFormat};
use tepui_state::{Api, Apis};

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// Holds the table that starts with `header` against `rows`.
fn check_table(page: &str, header: &[&str], rows: impl Iterator<Item = Vec<String>>) {
    let line = |cells: &str| format!("| {cells} |\n");
    let first = line(&header.join(" | "));
    let body: String = rows.map(|row| line(&row.join(" | "))).collect();
    let table = format!("{first}|{}\n{body}", "---|".repeat(header.len()));

    let path = root().join("docs").join(page);
    let text = fs::read_to_string(&path).unwrap();
    let start = text.find(&first).unwrap_or_else(|| panic!("{page} has no table that starts with {first}"));
    let end = text[start..].find("\n\n").map_or(text.len(), |length| start + length + 1);
    if std::env::var_os("UPDATE_DOCS").is_some() {
        fs::write(path, [&text[..start], &table, &text[end..]].concat()).unwrap();
    } else {
        assert!(text[start..end] == table, "{page} is out of date; this test's first line says how to update it");
    }
}

fn describe(apis: Apis) -> String {
    let desktop = match () {
        _ if apis.contains(Apis::DESKTOP) => Some("GL"),
        _ => apis.contains(Apis::COMPAT).then_some("compatibility"),
    };
    let es = match () {
        _ if apis.contains(Apis::ES) => Some("ES"),
        _ => apis.contains(Apis::ES3).then_some("ES 3"),
    };
    let words: Vec<_> = desktop.into_iter().chain(es).collect();
    if words.is_empty() { "–".to_owned() } else { words.join(", ") }
}

fn plain_row(format: &InternalFormat) -> Vec<String> {
    let bits: Vec<_> = format.base.list().iter().map(|&channel| format.bits(channel).to_string()).collect();
    let (bytes, buffers) = (format.storage.block_bytes(), if format.in_buffers { "yes" } else { "–" });
    vec![
        format!("`{format}`"),
        bits.join(" "),
        bytes.to_string(),
        describe(format.texture),
        describe(format.render),
        buffers.into(),
    ]
}

fn compressed_row(format: &InternalFormat) -> Vec<String> {
    let (block, bytes) = match (format.compression, format.storage.block_bytes()) {
        (Some(Compression::Paletted { index_bits }), entry) => {
            (format!("{index_bits}-bit index"), format!("{} of palette", entry << index_bits))
        }
        (_, bytes) => (format.storage.footprint().to_string(), bytes.to_string()),
    };
    vec![format!("`{format}`"), block, bytes, describe(format.texture)]
}

#[test]
fn formats() {
    let (compressed, plain): (Vec<_>, Vec<_>) = FORMATS.iter().partition(|format| format.compression.is_some());
    check_table("formats.md", &["Format", "Block", "Bytes", "Contexts"], compressed.into_iter().map(compressed_row));
    let header = ["Format", "Bits", "Bytes", "Texture", "Render", "Buffer texture"];
    check_table("formats.md", &header, plain.into_iter().map(plain_row));
}

#[test]
fn extensions() {
    let names: BTreeSet<_> = Api::ALL.into_iter().flat_map(Api::extensions).collect();
    let row = |name: &str| {
        let with_it = Api::ALL.into_iter().filter(|api| api.extensions().any(|offered| offered == name));
        vec![format!("`{name}`"), describe(with_it.map(|api| Apis::from_bits_retain(1 << api as u8)).collect())]
    };
    check_table("extensions.md", &["Extension", "Contexts"], names.into_iter().map(row));
}

fn variables_in(path: &Path, found: &mut BTreeSet<String>) {
    if path.is_dir() {
        fs::read_dir(path).unwrap().for_each(|entry| variables_in(&entry.unwrap().path(), found));
    } else if path.extension().is_some_and(|extension| extension == "rs") && !path.ends_with(file!()) {
        let source = fs::read_to_string(path).unwrap();
        let quoted = source.split("\"TEPUI_").skip(1).filter_map(|rest| rest.split('"').next());
        let names = quoted.filter(|name| name.bytes().all(|byte| byte.is_ascii_uppercase() || byte == b'_'));
        found.extend(names.map(|name| format!("TEPUI_{name}")));
    }
}

#[test]
fn every_environment_variable_is_documented() {
    let mut variables = BTreeSet::new();
    variables_in(&root().join("src"), &mut variables);
    assert!(variables.contains("TEPUI_LOG"));
    let page = fs::read_to_string(root().join("docs/environment.md")).unwrap();
    variables.retain(|name| !page.contains(&format!("`{name}`")));
    assert!(variables.is_empty(), "docs/environment.md lacks {variables:?}");
}
