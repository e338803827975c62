//! EGL's enums and extension strings, generated from the registry.

#![allow(dead_code, non_upper_case_globals)]

include!(concat!(env!("OUT_DIR"), "/egl_enums.rs"));

/// An enum's name, for messages.
pub fn name_of(value: i32) -> String {
    NAMES.iter().find(|entry| entry.0 == value).map_or_else(|| format!("{value:#x}"), |entry| entry.1.to_owned())
}
