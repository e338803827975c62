//! The specifications' constants and bit layouts, shared by the scalar decoders, the vector decoders and the encoders.

pub mod bc6h;
pub mod bc7;
pub mod bptc;
pub mod etc;
pub mod fxt1;
pub mod pvrtc;
pub mod rgtc;
