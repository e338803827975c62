//! GLSL source text to shader IR.
