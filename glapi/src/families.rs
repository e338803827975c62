//! Families of commands that differ only in how many values they take, and of which type.
//!
//! One generic function whose name ends in an underscore implements a family:
//!
//! | Commands | Function |
//! |---|---|
//! | `glColor3f(r, g, b)`, `glColor4ubv(v)` | `glColor_(context, values: [T; N])` |
//! | `glVertexAttrib4Nub(index, …)` | `glVertexAttribN_(context, index, values: [T; N])` |
//! | `glVertexP3ui(type, value)` | `glVertexP_(context, type, value: u32, size)` |
//! | `glUniform3iv(location, count, v)` | `glUniformv_(context, location, count, values: *const [T; N])` |
//! | `glUniformMatrix2x3fv(…, v)` | `glUniformMatrixv_(context, …, columns: *const [[T; 3]; 2])` |

use crate::registry::Command;

/// A command's place in a family.
pub struct Member {
    /// The name of the family's function.
    pub function: String,
    /// The arguments to pass to it after the context.
    pub arguments: String,
}

pub fn member(command: &Command) -> Option<Member> {
    let (name, by_pointer) = command.name.strip_suffix('v').map_or((command.name, false), |name| (name, true));
    let name = ["ub", "us", "ui", "b", "s", "i", "f", "d"].iter().find_map(|suffix| name.strip_suffix(suffix))?;
    let (name, normalized) = name.strip_suffix('N').map_or((name, ""), |name| (name, "N"));
    let (stem, shape) = name.split_at(name.find(|c: char| c.is_ascii_digit()).unwrap_or(name.len()));
    let sizes: Vec<usize> = match shape {
        "" => vec![1],
        _ => shape.split('x').map(|size| size.parse().ok()).collect::<Option<_>>()?,
    };

    let names: Vec<_> = command.parameters.iter().map(|(name, _)| (*name).to_owned()).collect();
    let is_packed = stem.ends_with('P');
    let size = if is_packed { 1 } else { sizes[0] };
    let (leading, values) = names.split_at(names.len().checked_sub(if by_pointer { 1 } else { size })?);
    let counted = by_pointer && leading.iter().any(|name| name == "count");
    let pointer = &values[0];
    let values = match (by_pointer, counted) {
        (false, _) => format!("[{}]", values.join(", ")),
        (true, false) => format!("crate::api::client::read_array::<_, {size}>({pointer:?}, {pointer})?"),
        (true, true) => {
            let scalar = command.parameters.last()?.1.strip_prefix("*const ")?;
            let element = match stem.ends_with("Matrix") {
                true => format!("[{scalar}; {}]", sizes.last()?),
                false => scalar.to_owned(),
            };
            format!("{pointer}.cast::<[{element}; {size}]>()")
        }
    };
    let values = if is_packed { format!("{values}[0], {}", sizes[0]) } else { values };
    let function = format!("{stem}{normalized}{}_", if counted { "v" } else { "" });
    Some(Member { function, arguments: [leading, &[values]].concat().join(", ") })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn call(name: &str) -> String {
        let member = member(Command::named(name).unwrap()).unwrap();
        format!("{}({})", member.function, member.arguments)
    }

    #[test]
    fn members_reach_their_family() {
        assert_eq!(call("glColor3ub"), "glColor_([red, green, blue])");
        assert_eq!(call("glColorP3ui"), "glColorP_(type_, [color][0], 3)");
        assert_eq!(call("glFogCoordf"), "glFogCoord_([coord])");
        assert_eq!(call("glVertexAttrib4Nub"), "glVertexAttribN_(index, [x, y, z, w])");
        assert_eq!(call("glVertex2sv"), "glVertex_(crate::api::client::read_array::<_, 2>(\"v\", v)?)");
        assert_eq!(
            call("glUniformMatrix2x3fv"),
            "glUniformMatrixv_(location, count, transpose, value.cast::<[[GLfloat; 3]; 2]>())"
        );
    }
}
