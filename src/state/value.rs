//! Values on their way in and out of state, and the specification's conversions between their types.

/// `None` where a topic does not know the name.
pub type Queried = Option<StateValue>;

/// A table of names, the `Apis` that have them (by default all), and their values. It gives a `Queried`.
#[macro_export]
macro_rules! queries {
    ($context:expr, $pname:expr, { $($($name:ident)|+ $(in $apis:ident)? => $value:expr),+ $(,)? }) => {
        match $pname {
            $($($crate::gl::$name)|+ $(if $context.api.is($crate::Apis::$apis))? => Some($crate::StateValue::from($value)),)+
            _ => None,
        }
    };
}

/// What a query found. The caller's choice of `glGet` variant decides the type it arrives in (GL 4.6 section 2.2.2).
#[derive(Clone, Debug, PartialEq)]
pub enum StateValue {
    /// Booleans and enums too.
    Integers(Vec<i64>),
    Floats(Vec<f64>),
    /// Colours, depths and normals, whose -1 to 1 maps to the whole integer range.
    Normalized(Vec<f64>),
}

/// A type that a query can answer in.
pub trait Answer: Copy {
    fn from_integer(value: i64) -> Self;
    fn from_float(value: f64) -> Self;
    fn from_normalized(value: f64) -> Self {
        Self::from_float(value)
    }
}

impl StateValue {
    pub fn normalized<T: Into<f64> + Copy>(values: &[T]) -> Self {
        Self::Normalized(values.iter().map(|&value| value.into()).collect())
    }

    pub fn answers<T: Answer>(&self) -> Vec<T> {
        match self {
            Self::Integers(values) => values.iter().map(|&value| T::from_integer(value)).collect(),
            Self::Floats(values) => values.iter().map(|&value| T::from_float(value)).collect(),
            Self::Normalized(values) => values.iter().map(|&value| T::from_normalized(value)).collect(),
        }
    }
}

macro_rules! value_from {
    ($variant:ident as $wide:ty: $($narrow:ty),+) => {$(
        impl From<$narrow> for StateValue {
            fn from(value: $narrow) -> Self {
                [value].into()
            }
        }

        impl<const N: usize> From<[$narrow; N]> for StateValue {
            fn from(values: [$narrow; N]) -> Self {
                values.into_iter().collect()
            }
        }

        impl FromIterator<$narrow> for StateValue {
            fn from_iter<I: IntoIterator<Item = $narrow>>(values: I) -> Self {
                Self::$variant(values.into_iter().map(|value| value as $wide).collect())
            }
        }
    )+};
}
value_from!(Integers as i64: bool, u8, i32, u32, i64, usize);
value_from!(Floats as f64: f32, f64);

macro_rules! integer_answer {
    ($($integer:ty),+) => {$(
        impl Answer for $integer {
            fn from_integer(value: i64) -> Self {
                i128::from(value).clamp(Self::MIN.into(), Self::MAX.into()) as Self
            }

            fn from_float(value: f64) -> Self {
                value.round() as Self
            }

            fn from_normalized(value: f64) -> Self {
                Self::from_float(value.clamp(-1.0, 1.0) * f64::from(i32::MAX))
            }
        }
    )+};
}
integer_answer!(i32, u32, i64, u64);

macro_rules! float_answer {
    ($($float:ty),+) => {$(
        impl Answer for $float {
            fn from_integer(value: i64) -> Self {
                value as Self
            }

            fn from_float(value: f64) -> Self {
                value as Self
            }
        }
    )+};
}
float_answer!(f32, f64);

/// `GLboolean`.
impl Answer for u8 {
    fn from_integer(value: i64) -> Self {
        (value != 0).into()
    }

    fn from_float(value: f64) -> Self {
        (value != 0.0).into()
    }
}

/// The values given to a call such as `glTexParameter`: at least one (GL 4.6 section 2.2.1).
#[derive(Clone, Copy, Debug)]
pub enum Parameter<'a> {
    Integers(&'a [i32]),
    Floats(&'a [f32]),
    /// From the `Iiv` and `Iuiv` variants, where a colour keeps its bits.
    Unconverted(&'a [i32]),
}

impl Parameter<'_> {
    pub fn count(self) -> usize {
        match self {
            Self::Integers(values) | Self::Unconverted(values) => values.len(),
            Self::Floats(values) => values.len(),
        }
    }

    pub fn integer_at(self, index: usize) -> i32 {
        match self {
            Self::Integers(values) | Self::Unconverted(values) => values[index],
            Self::Floats(values) => values[index].round() as i32,
        }
    }

    pub fn float_at(self, index: usize) -> f32 {
        match self {
            Self::Integers(values) | Self::Unconverted(values) => values[index] as f32,
            Self::Floats(values) => values[index],
        }
    }

    /// A colour component, where an integer's whole range maps to -1 to 1.
    pub fn normalized_at(self, index: usize) -> f32 {
        match self {
            Self::Integers(values) => (f64::from(values[index]) / f64::from(i32::MAX)).max(-1.0) as f32,
            _ => self.float_at(index),
        }
    }

    pub fn integer(self) -> i32 {
        self.integer_at(0)
    }

    pub fn float(self) -> f32 {
        self.float_at(0)
    }

    pub fn enumerant(self) -> u32 {
        self.integer() as u32
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn queries_round_clamp_and_normalize() {
        assert_eq!(StateValue::from([1.5f32, -1000.4, 1e20]).answers::<i32>(), [2, -1000, i32::MAX]);
        assert_eq!(StateValue::from(1i64 << 40).answers::<i32>(), [i32::MAX]);
        assert_eq!(StateValue::normalized(&[1.0, 0.0, -1.0]).answers::<i32>(), [i32::MAX, 0, -i32::MAX]);
        assert_eq!(StateValue::from([0.0f32, 0.25]).answers::<u8>(), [0, 1]);
    }
}
