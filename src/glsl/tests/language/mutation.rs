//! Whatever is done to a valid program, nothing panics on its way to execution.

use crate::exercise::exercise;
use crate::program;

const PROGRAMS: [&str; 3] =
    [include_str!("programs/modern.glsl"), include_str!("programs/fixed.glsl"), include_str!("programs/embedded.glsl")];
const MUTANTS: usize = 1500;

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }
}

fn class(byte: u8) -> u8 {
    match byte {
        b'0'..=b'9' => 0,
        b'a'..=b'z' | b'A'..=b'Z' | b'_' => 1,
        b'+' | b'-' | b'*' | b'/' | b'%' | b'<' | b'>' | b'=' | b'&' | b'|' | b'^' => 2,
        other => other,
    }
}

/// Most changes swap a token for another of its kind, which gets furthest.
fn mutate(text: &str, random: &mut Random) -> Vec<u8> {
    let mut tokens: Vec<&[u8]> =
        text.as_bytes().chunk_by(|&a, &b| class(a) < 2 && class(b) < 2 || class(a) == 2 && class(b) == 2).collect();
    for _ in 0..=random.below(2) {
        let (at, other) = (random.below(tokens.len()), random.below(tokens.len()));
        match random.below(10) {
            0 => drop(tokens.remove(at)),
            1 => tokens.insert(at, tokens[other]),
            2 => tokens[at] = [&b"0"[..], b"4294967295", b"65537", b"[]", b"\xFF", b"\\\n"][other % 6],
            _ => {
                tokens[at] =
                    tokens[other..].iter().find(|token| class(token[0]) == class(tokens[at][0])).unwrap_or(&tokens[at])
            }
        }
    }
    tokens.concat()
}

#[test]
fn mutated_programs_never_panic() {
    let mut random = Random(7);
    for text in PROGRAMS {
        program(text);
        assert!(exercise(text.as_bytes()));
        let ran = (0..MUTANTS / PROGRAMS.len()).filter(|_| exercise(&mutate(text, &mut random))).count();
        assert!(ran > MUTANTS / 20, "only {ran} mutants reached the executor");
    }
}
