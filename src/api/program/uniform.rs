//! Setting and reading uniforms.

use super::super::prelude::*;
use std::cell::OnceCell;
use tepui_state::Answer;
use tepui_state::program::{MatrixOrder, Numeric, Scalar};

/// A 32-bit type that uniforms are given in.
pub trait UniformComponent {
    const SCALAR: Scalar;
}

impl UniformComponent for GLfloat {
    const SCALAR: Scalar = Scalar::Float;
}

impl UniformComponent for GLint {
    const SCALAR: Scalar = Scalar::Int;
}

impl UniformComponent for GLuint {
    const SCALAR: Scalar = Scalar::Uint;
}

unsafe fn set(
    context: &Context,
    location: GLint,
    count: GLsizei,
    given: (Numeric, MatrixOrder),
    words: *const u32,
) -> Result<()> {
    if words.is_aligned() {
        // SAFETY: the command's contract; no more than `count` elements are asked for.
        return context.set_uniform(location, count, given, &|length| unsafe { client::slice("value", words, length) });
    }
    let kept = OnceCell::new();
    context.set_uniform(location, count, given, &|length| {
        // SAFETY: as above.
        let copy = unsafe { client::values("value", words, length)? }.into_owned();
        Ok(kept.get_or_init(|| copy).as_slice())
    })
}

pub fn glUniform_<T: UniformComponent, const N: usize>(
    context: &mut Context,
    location: GLint,
    values: [T; N],
) -> Result<()> {
    // SAFETY: the pointer is to one element.
    unsafe { glUniformv_(context, location, 1, &values) }
}

pub unsafe fn glUniformv_<T: UniformComponent, const N: usize>(
    context: &mut Context,
    location: GLint,
    count: GLsizei,
    values: *const [T; N],
) -> Result<()> {
    // SAFETY: the command's contract.
    unsafe {
        set(context, location, count, (Numeric::vector(T::SCALAR, N as u8), MatrixOrder::ByColumn), values.cast())
    }
}

pub unsafe fn glUniformMatrixv_<const COLUMNS: usize, const ROWS: usize>(
    context: &mut Context,
    location: GLint,
    count: GLsizei,
    transpose: GLboolean,
    values: *const [[GLfloat; ROWS]; COLUMNS],
) -> Result<()> {
    let order = if transpose == 0 { MatrixOrder::ByColumn } else { MatrixOrder::ByRow };
    // SAFETY: the command's contract.
    unsafe { set(context, location, count, (Numeric::matrix(COLUMNS as u8, ROWS as u8), order), values.cast()) }
}

pub fn glUniformBlockBinding(context: &mut Context, program: GLuint, block: GLuint, binding: GLuint) -> Result<()> {
    context.find_program(program)?.described().borrow_mut().bind_block(block, binding)
}

unsafe fn get<T: Answer>(
    context: &Context,
    program: GLuint,
    location: GLint,
    capacity: GLsizei,
    params: *mut T,
) -> Result<()> {
    let values = context.find_program(program)?.linked()?.borrow().uniform_value(location)?.answers::<T>();
    let bytes = size_of_val(&values[..]);
    ensure!(
        bytes as i64 <= capacity.into(),
        InvalidOperation,
        "bufSize is {capacity}, but the uniform takes {bytes} bytes"
    );
    // SAFETY: the command's contract.
    unsafe { client::write_all("params", params, &values) }
}

/// Defines the robust query of each type, and the older one without a size where there is one.
macro_rules! getters {
    ($($type:ty: fn $robust:ident $(, fn $plain:ident)?;)+) => {$(
        pub unsafe fn $robust(context: &mut Context, program: GLuint, location: GLint, capacity: GLsizei, params: *mut $type) -> Result<()> {
            // SAFETY: the command's contract.
            unsafe { get(context, program, location, capacity, params) }
        }

        $(pub unsafe fn $plain(context: &mut Context, program: GLuint, location: GLint, params: *mut $type) -> Result<()> {
            // SAFETY: the command's contract.
            unsafe { get(context, program, location, GLsizei::MAX, params) }
        })?
    )+};
}

getters! {
    GLfloat: fn glGetnUniformfv, fn glGetUniformfv;
    GLint: fn glGetnUniformiv, fn glGetUniformiv;
    GLuint: fn glGetnUniformuiv, fn glGetUniformuiv;
    GLdouble: fn glGetnUniformdv;
}
