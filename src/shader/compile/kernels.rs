//! Finds the kernels: the longest runs of whole regions that machine code can do by itself.
//!
//! Machine code calls nothing. What it cannot do stays a step of the interpreter, and so do the branches and loops
//! around that. Most shaders are one kernel.

use std::ops::Range;

use super::graph::{GraphEntry, Node};

fn needs_interpreter(node: &Node) -> bool {
    match node {
        Node::Uniform { .. }
        | Node::Lookup { .. }
        | Node::Component(..)
        | Node::Clear(_)
        | Node::Load { .. }
        | Node::Store { .. }
        | Node::Emit { .. }
        | Node::EndPrimitive(_) => true,
        Node::Op(..)
        | Node::Shuffle(..)
        | Node::Input(_)
        | Node::Skip(_)
        | Node::Flattened
        | Node::Loop(_)
        | Node::Phi { .. }
        | Node::End(_)
        | Node::Descriptor(..)
        | Node::Fetch(_)
        | Node::Word(..)
        | Node::Srgb(..) => false,
    }
}

pub(super) fn partition(entries: &[GraphEntry], last_uses: &[Option<u32>]) -> Vec<Range<u32>> {
    let does_work = |&position: &usize| {
        let GraphEntry { node, is_uniform, .. } = &entries[position];
        last_uses[position].is_some() && !is_uniform && !matches!(node, Node::Input(_))
    };
    let mut is_interpreted = vec![false; entries.len()];
    for position in (0..entries.len()).rev().filter(does_work) {
        let GraphEntry { node, region, .. } = &entries[position];
        is_interpreted[position] |= needs_interpreter(node);
        if let Some(opener) = region.filter(|_| is_interpreted[position]) {
            is_interpreted[opener as usize] = true;
        }
    }

    let (mut kernels, mut is_open) = (Vec::<Range<u32>>::new(), false);
    for position in (0..entries.len()).filter(does_work) {
        let GraphEntry { node, region, .. } = &entries[position];
        let owner = region.filter(|_| matches!(node, Node::Phi { .. } | Node::End(_)));
        let is_native = !is_interpreted[owner.map_or(position, |opener| opener as usize)];
        match kernels.last_mut() {
            Some(kernel) if is_native && is_open => kernel.end = position as u32 + 1,
            _ if is_native => kernels.push(position as u32..position as u32 + 1),
            _ => {}
        }
        is_open = is_native;
    }
    kernels
}
