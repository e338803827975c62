//! Environment variables. One that is empty counts as unset.

use std::path::PathBuf;

pub fn text(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|text| !text.is_empty())
}

pub fn path(name: &str) -> Option<PathBuf> {
    std::env::var_os(name).filter(|path| !path.is_empty()).map(PathBuf::from)
}

pub fn is_set(name: &str) -> bool {
    path(name).is_some()
}

/// A number of bytes, perhaps with K, M or G after it.
pub fn size(name: &str) -> Option<usize> {
    let text = text(name)?;
    let size = parse_size(&text);
    if size.is_none() {
        log::warn!("{name} is {text:?}, but must be a number of bytes such as 500000, 512M or 2G");
    }
    size
}

fn parse_size(text: &str) -> Option<usize> {
    let text = text.trim().to_ascii_uppercase();
    let (digits, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let shift = match unit.trim_start() {
        "" | "B" => 0,
        "K" | "KB" | "KIB" => 10,
        "M" | "MB" | "MIB" => 20,
        "G" | "GB" | "GIB" => 30,
        _ => return None,
    };
    digits.parse::<usize>().ok()?.checked_mul(1 << shift)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_take_units() {
        let parsed = ["500", "4k", "512M", " 2 GiB", "", "M", "-1", "1.5G", "99999999999999G"].map(parse_size);
        assert_eq!(parsed, [Some(500), Some(4096), Some(512 << 20), Some(2 << 30), None, None, None, None, None]);
    }
}
