//! Matrix stacks and clip planes.

use super::limits::{CLIP_PLANES, MATRIX_STACK_DEPTH, TEXTURE_COORDS};
use super::matrix::Matrix;
use crate::value::Queried;
use crate::{Context, Result, StateValue, ensure, gl, gl_enum, queries};

gl_enum! {
    #[derive(Default)]
    pub enum MatrixMode {
        #[default]
        ModelView = MODELVIEW,
        Projection = PROJECTION,
        Texture = TEXTURE,
    }
}

pub struct Stack {
    pub top: Matrix,
    below: Vec<Matrix>,
}

impl Default for Stack {
    fn default() -> Self {
        Self { top: Matrix::IDENTITY, below: Vec::new() }
    }
}

impl Stack {
    fn depth(&self) -> usize {
        self.below.len() + 1
    }
}

#[derive(Default)]
pub struct Matrices {
    pub model_view: Stack,
    pub projection: Stack,
    pub textures: [Stack; TEXTURE_COORDS],
}

#[derive(Clone, Default)]
pub struct Transform {
    pub mode: MatrixMode,
    /// In eye coordinates.
    pub clip_planes: [[f32; 4]; CLIP_PLANES],
}

impl Context {
    #[inline]
    fn matrix_stack(&mut self) -> Result<&mut Stack> {
        Ok(match self.legacy.transform.mode {
            MatrixMode::ModelView => &mut self.legacy.matrices.model_view,
            MatrixMode::Projection => &mut self.legacy.matrices.projection,
            MatrixMode::Texture => {
                let unit = self.coordinate_unit()?;
                &mut self.legacy.matrices.textures[unit]
            }
        })
    }

    pub fn load_matrix(&mut self, matrix: &Matrix) -> Result<()> {
        self.matrix_stack()?.top = *matrix;
        Ok(())
    }

    pub fn multiply_matrix(&mut self, matrix: &Matrix) -> Result<()> {
        let top = &mut self.matrix_stack()?.top;
        *top = top.times(matrix);
        Ok(())
    }

    pub fn push_matrix(&mut self) -> Result<()> {
        let (mode, stack) = (self.legacy.transform.mode, self.matrix_stack()?);
        let has_room = stack.depth() < MATRIX_STACK_DEPTH;
        ensure!(has_room, StackOverflow, "the {mode} stack is full, with {MATRIX_STACK_DEPTH} matrices");
        stack.below.push(stack.top);
        Ok(())
    }

    pub fn pop_matrix(&mut self) -> Result<()> {
        let (mode, stack) = (self.legacy.transform.mode, self.matrix_stack()?);
        ensure!(stack.depth() > 1, StackUnderflow, "the {mode} stack has no pushed matrix left");
        stack.top = stack.below.pop().unwrap_or(stack.top);
        Ok(())
    }

    /// The bounds are left, right, bottom, top, near and far.
    pub fn multiply_orthographic(&mut self, bounds: [f64; 6]) -> Result<()> {
        check_volume(bounds)?;
        self.multiply_matrix(&Matrix::orthographic(bounds))
    }

    /// The bounds are left, right, bottom, top, near and far.
    pub fn multiply_frustum(&mut self, bounds @ [.., near, far]: [f64; 6]) -> Result<()> {
        check_volume(bounds)?;
        ensure!(near > 0.0 && far > 0.0, InvalidValue, "near is {near} and far is {far}, but both must be positive");
        self.multiply_matrix(&Matrix::frustum(bounds))
    }

    pub fn set_clip_plane(&mut self, plane: u32, equation: [f32; 4]) -> Result<()> {
        let in_eye_space = self.legacy.matrices.model_view.top.apply_to_plane(equation);
        self.legacy.transform.clip_planes[clip_plane_index(plane)?] = in_eye_space;
        Ok(())
    }

    pub fn clip_plane(&self, plane: u32) -> Result<StateValue> {
        Ok(self.legacy.transform.clip_planes[clip_plane_index(plane)?].into())
    }
}

fn check_volume(bounds: [f64; 6]) -> Result<()> {
    for ([low, high], names) in bounds.as_chunks().0.iter().zip(["left and right", "bottom and top", "near and far"]) {
        ensure!(low != high, InvalidValue, "{names} are both {low}, but must differ");
    }
    Ok(())
}

fn clip_plane_index(plane: u32) -> Result<usize> {
    super::parameters::numbered("plane", plane, gl::CLIP_PLANE0, CLIP_PLANES)
}

impl From<Matrix> for StateValue {
    fn from(matrix: Matrix) -> Self {
        matrix.0.into_iter().flatten().collect()
    }
}

pub(super) fn query(context: &Context, pname: u32) -> Queried {
    let Matrices { model_view, projection, textures } = &context.legacy.matrices;
    let texture = || textures.get(context.active_texture);
    queries!(context, pname, {
        MATRIX_MODE => context.legacy.transform.mode,
        MODELVIEW_MATRIX => model_view.top,
        PROJECTION_MATRIX => projection.top,
        TEXTURE_MATRIX => texture()?.top,
        TRANSPOSE_MODELVIEW_MATRIX => model_view.top.transpose(),
        TRANSPOSE_PROJECTION_MATRIX => projection.top.transpose(),
        TRANSPOSE_TEXTURE_MATRIX => texture()?.top.transpose(),
        MODELVIEW_STACK_DEPTH => model_view.depth(),
        PROJECTION_STACK_DEPTH => projection.depth(),
        TEXTURE_STACK_DEPTH => texture()?.depth(),
    })
}
