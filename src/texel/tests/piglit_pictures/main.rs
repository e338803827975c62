//! The compressed KTX files of Debian's piglit package, against the decoded pictures that come with them.

mod astc;
mod etc;
mod ktx;
