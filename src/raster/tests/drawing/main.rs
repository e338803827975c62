//! The rasterizer against the specification's rules, written out the slow way.

mod coverage;
mod depth_only;
mod determinism;
mod fragments;
mod model;
mod scene;
mod shortcuts;
mod vertices;
