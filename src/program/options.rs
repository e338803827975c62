//! Attribute and output bindings and transform feedback varyings, as set before linking.

use std::collections::HashMap;

#[derive(Clone, Debug, Default)]
pub struct LinkOptions {
    pub attribute_locations: HashMap<String, u32>,
    /// The location and index of fragment outputs.
    pub output_locations: HashMap<String, (u32, u32)>,
    pub captured: Vec<String>,
    pub capture_mode: CaptureMode,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum CaptureMode {
    #[default]
    Interleaved,
    Separate,
}
