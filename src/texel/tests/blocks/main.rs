//! The decoders and encoders of BC1 to BC7, ETC2 and EAC.

mod encoders;
mod layouts;
mod oracles;
mod pictures;
mod properties;
mod support;
