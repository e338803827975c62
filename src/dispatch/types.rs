//! GL's C types.

#![allow(non_camel_case_types)]

pub use std::ffi::{c_char, c_int, c_void};

pub type GLbitfield = u32;
pub type GLboolean = u8;
pub type GLbyte = i8;
pub type GLchar = c_char;
pub type GLcharARB = c_char;
pub type GLclampd = f64;
pub type GLclampf = f32;
pub type GLclampx = i32;
pub type GLdouble = f64;
pub type GLeglClientBufferEXT = *mut c_void;
pub type GLeglImageOES = *mut c_void;
pub type GLenum = u32;
pub type GLfixed = i32;
pub type GLfloat = f32;
pub type GLhalfNV = u16;
pub type GLhandleARB = u32;
pub type GLint = i32;
pub type GLint64 = i64;
pub type GLint64EXT = i64;
pub type GLintptr = isize;
pub type GLintptrARB = isize;
pub type GLshort = i16;
pub type GLsizei = i32;
pub type GLsizeiptr = isize;
pub type GLsizeiptrARB = isize;
pub type GLsync = *mut c_void;
pub type GLubyte = u8;
pub type GLuint = u32;
pub type GLuint64 = u64;
pub type GLuint64EXT = u64;
pub type GLushort = u16;
pub type GLvdpauSurfaceNV = isize;
pub type _cl_context = c_void;
pub type _cl_event = c_void;

pub type GLDEBUGPROC =
    Option<unsafe extern "C-unwind" fn(GLenum, GLenum, GLuint, GLenum, GLsizei, *const GLchar, *const c_void)>;
pub type GLDEBUGPROCARB = GLDEBUGPROC;
pub type GLDEBUGPROCKHR = GLDEBUGPROC;
pub type GLDEBUGPROCAMD = Option<unsafe extern "C" fn(GLuint, GLenum, GLenum, GLsizei, *const GLchar, *mut c_void)>;
pub type GLVULKANPROCNV = Option<unsafe extern "C" fn()>;
