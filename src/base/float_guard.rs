//! Keeps the host's floating-point settings away from our arithmetic.

use std::marker::PhantomData;

/// While it lives, this thread rounds to nearest, keeps denormals and traps on nothing. Dropping it brings back the
/// host's settings. When those are the default already, it costs one register read.
#[must_use]
pub struct FloatGuard {
    host: Option<control::Word>,
    same_thread: PhantomData<*const ()>,
}

impl FloatGuard {
    #[inline]
    pub fn new() -> Self {
        let host = Some(control::read()).filter(|word| word & control::SETTINGS != control::DEFAULT);
        if host.is_some() {
            control::write(control::DEFAULT);
        }
        Self { host, same_thread: PhantomData }
    }
}

impl Default for FloatGuard {
    fn default() -> Self {
        Self::new()
    }
}

impl Drop for FloatGuard {
    #[inline]
    fn drop(&mut self) {
        if let Some(host) = self.host {
            control::write(host);
        }
    }
}

#[cfg(target_arch = "x86_64")]
mod control {
    use std::arch::asm;

    pub type Word = u32;
    /// MXCSR without its sticky flags.
    pub const SETTINGS: Word = 0xffc0;
    pub const DEFAULT: Word = 0x1f80;

    #[inline]
    pub fn read() -> Word {
        let mut word = 0;
        // SAFETY: stores four bytes to a local.
        unsafe { asm!("stmxcsr [{}]", in(reg) &mut word, options(nostack, preserves_flags)) };
        word
    }

    #[inline]
    pub fn write(word: Word) {
        // SAFETY: the word is the environment that Rust assumes, or the host's own on the way back to it.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &word, options(nostack)) };
    }
}

#[cfg(target_arch = "aarch64")]
mod control {
    use std::arch::asm;

    pub type Word = u64;
    pub const SETTINGS: Word = !0;
    pub const DEFAULT: Word = 0;

    #[inline]
    pub fn read() -> Word {
        let word;
        // SAFETY: only reads the control register.
        unsafe { asm!("mrs {}, fpcr", out(reg) word, options(nostack, preserves_flags)) };
        word
    }

    #[inline]
    pub fn write(word: Word) {
        // SAFETY: the word is the environment that Rust assumes, or the host's own on the way back to it.
        unsafe { asm!("msr fpcr, {}", in(reg) word, options(nostack, preserves_flags)) };
    }
}

/// Other processors keep the host's settings.
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
mod control {
    pub type Word = u32;
    pub const SETTINGS: Word = !0;
    pub const DEFAULT: Word = 0;

    pub fn read() -> Word {
        DEFAULT
    }

    pub fn write(_: Word) {}
}

#[cfg(all(test, target_arch = "x86_64"))]
mod tests {
    use super::*;

    #[test]
    fn sets_the_default_and_restores_the_host() {
        let flushing_towards_zero = control::DEFAULT | 0xe040;
        control::write(flushing_towards_zero);
        let guard = FloatGuard::new();
        let inside = control::read();
        drop(guard);
        let after = control::read();
        control::write(control::DEFAULT);
        assert_eq!((inside, after), (control::DEFAULT, flushing_towards_zero));
    }
}
