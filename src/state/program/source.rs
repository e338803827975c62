//! A shader's source text, and what became of NUL bytes in it.

use crate::Result;

/// Why text that the program gave was left out.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Loss {
    WideCharacters { string: usize },
    Nul { string: usize, offset: usize },
}

#[derive(Default)]
pub struct ShaderSource {
    pub text: Vec<u8>,
    loss: Option<Loss>,
}

/// Whether a string starts with ASCII in UTF-16 or UTF-32, of either byte order.
fn has_wide_characters(string: &[u8]) -> bool {
    let is_padded = |character: &[u8]| character.iter().filter(|&&byte| byte != 0).count() == 1;
    [2, 4].into_iter().any(|width| string.get(..4 * width).is_some_and(|start| start.chunks(width).all(is_padded)))
}

impl ShaderSource {
    /// Each string ends at its first NUL: programs often give a length that counts it, or a whole buffer's.
    pub fn new(strings: &[&[u8]]) -> Result<Self> {
        let mut source = Self::default();
        source.text.try_reserve_exact(strings.iter().fold(0, |sum, string| string.len().saturating_add(sum)))?;
        for (string, bytes) in strings.iter().enumerate() {
            let offset = bytes.iter().position(|&byte| byte == 0).unwrap_or(bytes.len());
            source.text.extend(&bytes[..offset]);
            if has_wide_characters(bytes) {
                source.loss = Some(Loss::WideCharacters { string });
            } else if bytes[offset..].iter().any(|&byte| byte != 0) {
                source.loss.get_or_insert(Loss::Nul { string, offset });
            }
        }
        Ok(source)
    }

    /// Whether compiling what is left would be pointless.
    pub(super) fn is_unreadable(&self) -> bool {
        matches!(self.loss, Some(Loss::WideCharacters { .. }))
    }

    /// A sentence for the info log, if the text is not all that the program meant.
    pub(super) fn complaint(&self) -> Option<String> {
        match self.loss {
            Some(Loss::WideCharacters { string }) => {
                Some(format!("source string {string} is in UTF-16 or UTF-32, but GLSL is UTF-8; convert it"))
            }
            Some(Loss::Nul { string, offset }) => {
                Some(format!("source string {string} has a NUL at byte {offset}, so the text after that is left out"))
            }
            None => (self.text.len() == 1)
                .then(|| "the source ends after one byte, as UTF-16 does at its first NUL; GLSL is UTF-8".to_owned()),
        }
    }
}
