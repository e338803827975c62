//! Tepui, a software OpenGL driver: the C boundary.
