//! The decoders and encoders of every format but ASTC.

mod atc;
mod encoders;
mod fxt1;
mod layouts;
mod oracles;
mod pictures;
mod properties;
mod pvrtc;
mod support;
