//! The ways to get a context: EGL, GLX, OSMesa and `tepui.h`.

mod native;

#[cfg(test)]
mod tests {
    #[test]
    fn the_checked_in_header_is_the_generated_one() {
        let generated = concat!(env!("OUT_DIR"), "/tepui.h");
        let expected = std::fs::read_to_string(generated).unwrap();
        assert!(include_str!("../../include/tepui.h") == expected, "if the change is meant: cp {generated} include/");
    }
}
