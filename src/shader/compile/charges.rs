//! Works out what the loop guard charges for each iteration, and gives back for each branch that is skipped.

use super::graph::{GraphEntry, Node};
use crate::program::Charge;

/// What it costs to find that a region can be skipped, in arithmetic operations.
const TEST_COST: u32 = 4;

pub(super) fn assess(entries: &mut [GraphEntry], last_uses: &[Option<u32>]) {
    let (mut work, mut work_before, mut open_loops) = (0_u32, Vec::new(), 0);
    // No loop has ended since the last one began.
    let mut in_innermost_loop = false;
    for position in (0..entries.len()).filter(|&position| last_uses[position].is_some()) {
        let GraphEntry { node, is_uniform: false, .. } = &entries[position] else { continue };
        work = work.saturating_add(node.cost());
        if matches!(node, Node::Skip(_) | Node::Loop(_)) {
            work_before.push(work);
        }
        if matches!(node, Node::Loop(_)) {
            (open_loops, in_innermost_loop) = (open_loops + 1, true);
        } else if let Node::End(start) = *node {
            let (opener, work) = (&mut entries[start as usize], work - work_before.pop().unwrap_or(0));
            if matches!(opener.node, Node::Loop(_)) {
                opener.charge = Charge { work: work.max(1), is_innermost_loop: std::mem::take(&mut in_innermost_loop) };
                open_loops -= 1;
            } else if open_loops > 0 {
                opener.charge.work = work.saturating_sub(TEST_COST);
            }
        }
    }
}
