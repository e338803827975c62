//! Four-by-four matrices.

use std::array::from_fn;

/// By column, as GL stores them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Matrix(pub [[f32; 4]; 4]);

pub fn dot<const N: usize>(a: [f32; N], b: [f32; N]) -> f32 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// A vector of length zero stays as it is.
pub fn normalize(vector: [f32; 3]) -> [f32; 3] {
    let length = vector.iter().map(|&part| f64::from(part).powi(2)).sum::<f64>().sqrt();
    if length > 0.0 { vector.map(|part| (f64::from(part) / length) as f32) } else { vector }
}

pub fn xyz<T>([x, y, z, _]: [T; 4]) -> [T; 3] {
    [x, y, z]
}

impl Matrix {
    pub const IDENTITY: Self = Self::scale([1.0; 3]);

    fn from_rows(rows: [[f64; 4]; 4]) -> Self {
        Self(from_fn(|column| from_fn(|row| rows[row][column] as f32)))
    }

    pub const fn scale([x, y, z]: [f32; 3]) -> Self {
        Self([[x, 0.0, 0.0, 0.0], [0.0, y, 0.0, 0.0], [0.0, 0.0, z, 0.0], [0.0, 0.0, 0.0, 1.0]])
    }

    pub const fn translation([x, y, z]: [f32; 3]) -> Self {
        let mut matrix = Self::IDENTITY;
        matrix.0[3] = [x, y, z, 1.0];
        matrix
    }

    /// An axis of length zero gives no rotation.
    pub fn rotation(degrees: f64, axis: [f64; 3]) -> Self {
        let length = axis.iter().map(|part| part * part).sum::<f64>().sqrt();
        if length == 0.0 {
            return Self::IDENTITY;
        }
        let [x, y, z] = axis.map(|part| part / length);
        let (mut sin, mut cos) = degrees.to_radians().sin_cos();
        if degrees % 90.0 == 0.0 {
            (sin, cos) = (sin.round(), cos.round());
        }
        let rest = 1.0 - cos;
        Self::from_rows([
            [x * x * rest + cos, x * y * rest - z * sin, x * z * rest + y * sin, 0.0],
            [y * x * rest + z * sin, y * y * rest + cos, y * z * rest - x * sin, 0.0],
            [z * x * rest - y * sin, z * y * rest + x * sin, z * z * rest + cos, 0.0],
            [0.0, 0.0, 0.0, 1.0],
        ])
    }

    pub(super) fn orthographic([left, right, bottom, top, near, far]: [f64; 6]) -> Self {
        let (width, height, depth) = (right - left, top - bottom, far - near);
        Self::from_rows([
            [2.0 / width, 0.0, 0.0, -(right + left) / width],
            [0.0, 2.0 / height, 0.0, -(top + bottom) / height],
            [0.0, 0.0, -2.0 / depth, -(far + near) / depth],
            [0.0, 0.0, 0.0, 1.0],
        ])
    }

    pub(super) fn frustum([left, right, bottom, top, near, far]: [f64; 6]) -> Self {
        let (width, height, depth) = (right - left, top - bottom, far - near);
        Self::from_rows([
            [2.0 * near / width, 0.0, (right + left) / width, 0.0],
            [0.0, 2.0 * near / height, (top + bottom) / height, 0.0],
            [0.0, 0.0, -(far + near) / depth, -2.0 * far * near / depth],
            [0.0, 0.0, -1.0, 0.0],
        ])
    }

    pub fn transpose(&self) -> Self {
        Self(from_fn(|column| from_fn(|row| self.0[row][column])))
    }

    /// The matrix times a column vector.
    #[inline]
    pub fn apply(&self, [x, y, z, w]: [f32; 4]) -> [f32; 4] {
        let [a, b, c, d] = &self.0;
        from_fn(|row| a[row] * x + b[row] * y + c[row] * z + d[row] * w)
    }

    #[inline]
    pub fn times(&self, other: &Self) -> Self {
        Self(other.0.map(|column| self.apply(column)))
    }

    /// The plane that holds the transformed points of `plane`.
    pub fn apply_to_plane(&self, plane: [f32; 4]) -> [f32; 4] {
        self.inverse().0.map(|column| dot(plane, column))
    }

    /// Gauss-Jordan elimination with partial pivoting. A singular matrix gives the identity.
    pub fn inverse(&self) -> Self {
        let both = |row: usize, column: usize| [self, &Self::IDENTITY][column / 4].0[column % 4][row];
        let mut rows: [[f64; 8]; 4] = from_fn(|row| from_fn(|column| both(row, column).into()));
        for step in 0..4 {
            let largest = (step..4).max_by(|&a, &b| rows[a][step].abs().total_cmp(&rows[b][step].abs()));
            rows.swap(step, largest.unwrap_or(step));
            let pivot = rows[step][step];
            if pivot == 0.0 {
                return Self::IDENTITY;
            }
            let unit = rows[step].map(|value| value / pivot);
            rows = rows.map(|row| from_fn(|column| row[column] - row[step] * unit[column]));
            rows[step] = unit;
        }
        Self::from_rows(rows.map(|row| from_fn(|column| row[4 + column])))
    }

    /// The inverse transpose of the upper left three-by-three part, by column.
    pub fn for_normals(&self) -> [[f32; 3]; 3] {
        let [a, b, c] = xyz(self.0).map(|column| xyz(column).map(f64::from));
        let cofactors = [cross(b, c), cross(c, a), cross(a, b)];
        let determinant: f64 = (0..3).map(|row| a[row] * cofactors[0][row]).sum();
        let scale = if determinant == 0.0 { 1.0 } else { determinant.recip() };
        cofactors.map(|column| column.map(|value| (value * scale) as f32))
    }

    /// The factor of `GL_RESCALE_NORMAL`, which comes from the third row of the inverse (GL 3.3 section 2.12.2).
    pub fn normal_scale(&self) -> f32 {
        // Without a projective part, the far cheaper inverse of the upper left has the same row.
        let is_affine = xyz(self.transpose().0[3]) == [0.0; 3];
        let row = if is_affine { self.for_normals()[2] } else { xyz(self.inverse().transpose().0[2]) };
        let length = dot(row, row).sqrt();
        if length > 0.0 { length.recip() } else { 1.0 }
    }
}

pub fn cross(a: [f64; 3], b: [f64; 3]) -> [f64; 3] {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn affine() -> Matrix {
        let turn = Matrix::rotation(33.0, [1.0, 2.0, 3.0]);
        Matrix::translation([4.0, -5.0, 6.0]).times(&turn).times(&Matrix::scale([2.0, 0.5, -3.0]))
    }

    fn assert_close(actual: &[f32], expected: &[f32]) {
        assert!(actual.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-5), "{actual:?} is not {expected:?}");
    }

    #[test]
    fn an_inverse_undoes_its_matrix() {
        let matrix = Matrix::frustum([-1.0, 2.0, -1.0, 1.0, 1.0, 9.0]).times(&affine());
        assert_close(matrix.times(&matrix.inverse()).0.as_flattened(), Matrix::IDENTITY.0.as_flattened());
        assert_eq!(Matrix::scale([1.0, 0.0, 1.0]).inverse(), Matrix::IDENTITY);
    }

    #[test]
    fn normals_take_the_inverse_transpose() {
        let expected = xyz(affine().inverse().transpose().0).map(xyz);
        assert_close(affine().for_normals().as_flattened(), expected.as_flattened());
    }

    #[test]
    fn the_normal_scale_takes_the_whole_inverse() {
        let mut matrix = Matrix::translation([0.0, 0.0, 1.0]).times(&Matrix::scale([3.0; 3]));
        assert_close(&[matrix.normal_scale()], &[3.0]);
        matrix.0[2][3] = 1.0;
        assert_close(&[matrix.normal_scale()], &[2.0]);
    }

    #[test]
    fn right_angles_are_exact() {
        assert_eq!(Matrix::rotation(90.0, [0.0, 0.0, 2.0]).apply([1.0, 0.0, 0.0, 1.0]), [0.0, 1.0, 0.0, 1.0]);
    }
}
