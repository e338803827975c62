//! Dead code elimination and live ranges.

use super::graph::{Effect, GraphEntry, Node};
use super::lower::Lowered;
use crate::Value;

/// The last use of a value that the caller reads after the shader has run.
const FOREVER: u32 = u32::MAX;

fn index_of(value: Value) -> Option<u32> {
    match value {
        Value::Constant(_) => None,
        Value::Computed(index) => Some(index),
    }
}

fn results(lowered: &Lowered) -> impl Iterator<Item = u32> {
    lowered.results.iter().map(|&(_, value)| value).chain([lowered.discarded]).filter_map(index_of)
}

fn live_nodes(lowered: &Lowered) -> Vec<bool> {
    let entries = &lowered.graph.entries;
    let find = |effect: Effect| {
        (0..).zip(entries).filter(move |(_, entry)| entry.node.effect() == effect).map(|(index, _)| index)
    };
    let mut writes = Some(find(Effect::WritesArray));
    let mut pending: Vec<u32> = find(Effect::Output).collect();
    pending.extend(results(lowered));
    let mut live = vec![false; entries.len()];
    while let Some(index) = pending.pop() {
        if !std::mem::replace(&mut live[index as usize], true) {
            let GraphEntry { node, region, .. } = &entries[index as usize];
            pending.extend(region);
            node.for_each_operand(|operand| pending.extend(index_of(operand)));
            if node.effect() == Effect::ReadsArray {
                pending.extend(writes.take().into_iter().flatten());
            }
        }
    }
    live
}

/// For each node that matters, the last node during which its value must exist. For one that opens a region, that is
/// the region's end.
pub(super) fn last_uses(lowered: &Lowered) -> Vec<Option<u32>> {
    let entries = &lowered.graph.entries;
    let mut last: Vec<_> = (0..).zip(live_nodes(lowered)).map(|(index, live)| live.then_some(index)).collect();
    for index in results(lowered) {
        last[index as usize] = Some(FOREVER);
    }
    // The start and end of the loops around the current node, outermost first.
    let mut loops: Vec<(u32, u32)> = Vec::new();
    for (position, entry) in entries.iter().enumerate().rev() {
        let position = position as u32;
        if let Node::End(start) = entry.node
            && last[start as usize].is_some()
        {
            (last[start as usize], last[position as usize]) = (Some(position), Some(position));
            if matches!(entries[start as usize].node, Node::Loop(_)) {
                loops.push((start, position));
            }
        }
        let Some(own_last) = last[position as usize] else { continue };
        // A value from outside a loop has to outlast every iteration.
        let mut used = |value: Value, at: u32, loops: &[(u32, u32)]| {
            if let Value::Computed(index) = value {
                let entered = loops.get(loops.partition_point(|&(start, _)| start < index));
                let until = entered.map_or(at, |&(_, end)| end);
                last[index as usize] = last[index as usize].max(Some(until));
            }
        };
        match entry.node {
            Node::Phi { initial, next } => {
                let Some((&(_, end), outer)) = loops.split_last() else { unreachable!("a phi outside any loop") };
                used(initial, position, outer);
                used(next, end, &loops);
                used(Value::Computed(position), end, &[]);
            }
            Node::Loop(_) => _ = loops.pop(),
            // A component lies in the rows of its lookup.
            Node::Component(lookup, _) => used(lookup, own_last, &[]),
            Node::Op(..)
            | Node::Shuffle(..)
            | Node::Input(_)
            | Node::Uniform { .. }
            | Node::Lookup { .. }
            | Node::Clear(_)
            | Node::Load { .. }
            | Node::Store { .. }
            | Node::Skip(_)
            | Node::Flattened
            | Node::End(_)
            | Node::Emit { .. }
            | Node::EndPrimitive(_)
            | Node::Descriptor(..)
            | Node::Fetch(_)
            | Node::Word(..)
            | Node::Srgb(..) => entry.node.for_each_operand(|operand| used(operand, position, &loops)),
        }
    }
    last
}
