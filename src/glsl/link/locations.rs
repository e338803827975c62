//! The locations of vertex attributes and fragment outputs (OpenGL 3.3 sections 2.11.3 and 3.9.2).

use std::cmp::Reverse;
use std::collections::HashMap;

use tepui_program::{ActiveAttribute, FragmentOutput, LinkOptions};
use tepui_shader::{Slot, Stage};

use super::{Global, Globals, Home};
use crate::diagnostics::{Result, refuse};
use crate::dialect::GlslVersion;
use crate::limits::{MAX_DRAW_BUFFERS, MAX_DUAL_SOURCE_DRAW_BUFFERS, MAX_VERTEX_ATTRIBS};
use crate::tree::Storage;

/// A range of locations that variables draw from.
struct LocationPool {
    noun: &'static str,
    size: u32,
    taken: u32,
    allows_aliases: bool,
}

impl LocationPool {
    /// Takes the locations for a variable: those it asks for, or else the first that are free.
    fn take(&mut self, global: &Global, wanted: Option<u32>) -> Result<u32> {
        let (noun, name, size, count) = (self.noun, &global.variable.name, self.size, span(global));
        let fits = |first: u32| first.saturating_add(count) <= size;
        let mask = |first: u32| ((1 << count) - 1) << first;
        let first = match wanted {
            Some(first) if !fits(first) => {
                refuse!("the {noun} `{name}` takes {count} locations from {first}, but there are only {size}")
            }
            Some(first) if !self.allows_aliases && self.taken & mask(first) != 0 => {
                refuse!("the {noun} `{name}`, at location {first}, overlaps another")
            }
            Some(first) => first,
            None => match (0..size).find(|&first| fits(first) && self.taken & mask(first) == 0) {
                Some(first) => first,
                None => refuse!(
                    "the {noun} `{name}` needs {count} consecutive locations, and so many of the {size} are not free"
                ),
            },
        };
        self.taken |= mask(first);
        Ok(first)
    }
}

/// How many locations a variable takes.
fn span(global: &Global) -> u32 {
    let ty = &global.variable.ty;
    ty.length().unwrap_or(1) * ty.element().as_numeric().map_or(1, |numeric| numeric.columns.into())
}

fn bound<T: Copy>(bindings: &HashMap<String, T>, global: &Global) -> Option<T> {
    let name = &global.variable.name;
    bindings
        .get(&**name)
        .or_else(|| bindings.get(&format!("{name}[0]")).filter(|_| global.variable.ty.is_array()))
        .copied()
}

/// The active variables of a stage that are not built in, in the order in which they get locations: those that ask
/// for one, and then the widest.
fn in_turn(globals: &mut Globals, stage: Stage, storage: Storage, asks: impl Fn(&Global) -> bool) -> Vec<&mut Global> {
    let is_own = |it: &&mut Global| it.is(stage, storage) && it.is_active() && it.variable.builtin.is_none();
    let mut own: Vec<&mut Global> = globals.all.iter_mut().filter(is_own).collect();
    own.sort_by_key(|global| (!asks(global), Reverse(span(global))));
    own
}

pub(super) fn attributes(
    globals: &mut Globals,
    options: &LinkOptions,
    version: GlslVersion,
) -> Result<Vec<ActiveAttribute>> {
    let wanted =
        |global: &Global| global.variable.qualifiers.location.or_else(|| bound(&options.attribute_locations, global));
    let reads_vertex = globals.builtin(Stage::Vertex, Storage::Input, Slot::ATTRIBUTE).is_some();
    let allows_aliases = !(version.es && version.number >= 300);
    let new_pool =
        || LocationPool { noun: "attribute", size: MAX_VERTEX_ATTRIBS, taken: reads_vertex.into(), allows_aliases };
    if !allows_aliases {
        // Inactive attributes must not alias either (GLSL ES 3.00 section 12.46).
        let mut pool = new_pool();
        for global in globals.all.iter().filter(|it| it.is(Stage::Vertex, Storage::Input) && wanted(it).is_some()) {
            pool.take(global, wanted(global))?;
        }
    }
    let mut pool = new_pool();
    for global in in_turn(globals, Stage::Vertex, Storage::Input, |global| wanted(global).is_some()) {
        global.home = Home::Columns(Slot::ATTRIBUTE.at(4 * pool.take(global, wanted(global))? as usize));
    }
    let describe = |global: &Global| {
        let ty = &global.variable.ty;
        let location =
            if let Home::Columns(slot) = global.home { Some(u32::from(slot.0 - Slot::ATTRIBUTE.0) / 4) } else { None };
        Some(ActiveAttribute {
            name: global.variable.name.to_string(),
            ty: ty.element().as_numeric()?,
            length: ty.length(),
            location,
        })
    };
    Ok(globals
        .all
        .iter()
        .filter(|it| it.is(Stage::Vertex, Storage::Input) && it.is_active())
        .filter_map(describe)
        .collect())
}

pub(super) fn fragment_outputs(globals: &mut Globals, options: &LinkOptions) -> Result<Vec<FragmentOutput>> {
    let wanted = |global: &Global| {
        let qualifiers = global.variable.qualifiers;
        qualifiers
            .location
            .map(|location| (location, qualifiers.index.unwrap_or(0)))
            .or_else(|| bound(&options.output_locations, global))
    };
    let pool = |noun, size| LocationPool { noun, size, taken: 0, allows_aliases: false };
    let mut pools = [pool("output", MAX_DRAW_BUFFERS), pool("second-source output", MAX_DUAL_SOURCE_DRAW_BUFFERS)];
    let mut outputs = Vec::new();
    for global in in_turn(globals, Stage::Fragment, Storage::Output, |global| wanted(global).is_some()) {
        let (location, index) = wanted(global).unzip();
        let index = index.unwrap_or(0).min(1);
        let location = pools[index as usize].take(global, location)?;
        global.home = Home::Columns([Slot::COLOR, Slot::SECOND_COLOR][index as usize].at(4 * location as usize));
        outputs.push(FragmentOutput {
            name: global.variable.name.to_string(),
            length: global.variable.ty.length(),
            location,
            index,
        });
    }
    if pools[1].taken != 0 && pools[0].taken >> MAX_DUAL_SOURCE_DRAW_BUFFERS != 0 {
        refuse!("with an output of index 1, every location must be below {MAX_DUAL_SOURCE_DRAW_BUFFERS}");
    }
    Ok(outputs)
}
