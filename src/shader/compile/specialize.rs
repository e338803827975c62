//! Copies a graph for machine code, with its lookups and integer divisions spelled out, and its indexed uniforms
//! fetched four words at a time.

use super::graph::{CHEAP_REGION, Fetch, Graph, Node, Record};
use super::lower::Lowered;
use super::{division, sampling};
use crate::program::{ADDRESS_WORDS, Resource, Specialization};
use crate::{Op, Value};

/// Past this, lookups are left to the general sampler, which bounds the time that compiling takes.
const MOST_NODES: usize = 1 << 15;

pub(super) fn specialize(lowered: &mut Lowered, last_uses: &[Option<u32>], samplers: &[(u16, Option<Specialization>)]) {
    let (mut discard_point, mut after_discards) = (discard_point(lowered, last_uses), None);
    let old = std::mem::take(&mut lowered.graph).entries;
    let graph = &mut lowered.graph;
    // A lookup that is spelled out has four values, and any other node one.
    let mut values = vec![[Value::ZERO; 4]; old.len()];
    let (mut is_spelled, mut regions, mut phis) = (vec![false; old.len()], Vec::new(), Vec::new());
    let moved = |values: &[[Value; 4]], value| match value {
        Value::Constant(_) => value,
        Value::Computed(index) => values[index as usize][0],
    };
    for (position, entry) in old.iter().enumerate().filter(|&(position, _)| last_uses[position].is_some()) {
        let new = |value| moved(&values, value);
        if regions.is_empty() && discard_point.take_if(|point| *point < position).is_some() {
            let survives = graph.not(new(lowered.discarded));
            after_discards = Some(graph.open(Node::Skip(survives)));
        }
        values[position][0] = match entry.node {
            Node::Op(op, operands) if op.divides_integers() => division::spell(graph, op, operands.map(new)),
            Node::Op(op, operands) => graph.op(op, operands.map(new)),
            Node::Shuffle(pattern, value) => graph.shuffle([0, 2, 4, 6].map(|shift| pattern >> shift & 3), new(value)),
            Node::Input(input) => graph.pure(Node::Input(input)),
            Node::Uniform { block, offset } => uniform(graph, block, new(offset)),
            Node::Lookup { ref lookup, mask } => {
                let lookup = lookup.map(new);
                let found = samplers.iter().find(|(sampler, _)| *sampler == lookup.sampler);
                let specialization = found.and_then(|(_, it)| it.as_ref()).filter(|_| graph.entries.len() < MOST_NODES);
                if let Some(results) = specialization.and_then(|it| sampling::spell(graph, &lookup, it)) {
                    (values[position], is_spelled[position]) = (results, true);
                    continue;
                }
                graph.pure(Node::Lookup { lookup: lookup.into(), mask: new(mask) })
            }
            Node::Component(Value::Computed(lookup), index) if is_spelled[lookup as usize] => {
                values[lookup as usize][usize::from(index)]
            }
            Node::Component(lookup, index) => graph.pure(Node::Component(new(lookup), index)),
            Node::Clear(array) => graph.push(Node::Clear(array)),
            Node::Load { array, index } => graph.push(Node::Load { array, index: new(index) }),
            Node::Store { array, index, value, mask } => {
                graph.push(Node::Store { array, index: new(index), value: new(value), mask: new(mask) })
            }
            Node::Flattened => continue,
            Node::Skip(mask) | Node::Loop(mask) => {
                let is_loop = matches!(entry.node, Node::Loop(_));
                let region = if is_loop { graph.open_loop() } else { graph.open(Node::Skip(new(mask))) };
                graph.entries[region.len as usize].charge = entry.charge;
                regions.push(region);
                continue;
            }
            Node::Phi { initial, next } => {
                phis.push((position, next));
                graph.phi(new(initial))
            }
            Node::End(_) => {
                graph.close(regions.pop().expect("regions nest"));
                continue;
            }
            Node::Emit { mask, ref outputs } => {
                let outputs = outputs.iter().map(|&(slot, value)| (slot, new(value))).collect();
                graph.push(Node::Emit { mask: new(mask), outputs })
            }
            Node::EndPrimitive(mask) => graph.push(Node::EndPrimitive(new(mask))),
            Node::Descriptor(..) | Node::Fetch(_) | Node::Word(..) | Node::Srgb(..) => {
                unreachable!("this pass adds these")
            }
        };
    }
    if let Some(region) = after_discards {
        graph.close(region);
    }
    for (phi, next) in phis {
        graph.set_next(values[phi][0], moved(&values, next));
    }
    for value in lowered.results.iter_mut().map(|(_, value)| value).chain([&mut lowered.discarded]) {
        *value = moved(&values, *value);
    }
}

/// The node after which it is known which lanes are discarded, if enough follows to be worth skipping when all are.
fn discard_point(lowered: &Lowered, last_uses: &[Option<u32>]) -> Option<usize> {
    let Value::Computed(point) = lowered.discarded else { return None };
    let rest = lowered.graph.entries.iter().zip(last_uses).skip(point as usize + 1);
    let costs =
        rest.filter(|(entry, last_use)| last_use.is_some() && !entry.is_uniform).map(|(entry, _)| entry.node.cost());
    (costs.map(u64::from).sum::<u64>() > 2 * u64::from(CHEAP_REGION)).then_some(point as usize)
}

/// Words whose offsets differ by a small constant share one fetch.
fn uniform(graph: &mut Graph, block: u16, offset: Value) -> Value {
    if graph.is_uniform(offset) {
        return graph.pure(Node::Uniform { block, offset });
    }
    let (base, distance) = match graph.operands_of(Op::IAdd, offset) {
        Some([base, Value::Constant(distance), _]) => (base, distance),
        _ => (offset, 0),
    };
    let first = graph.binary(Op::IAdd, base, (distance & !12).into());
    let [descriptor, len] =
        [0, ADDRESS_WORDS as u8].map(|word| graph.pure(Node::Descriptor(Resource::Block(block), word)));
    let last = graph.binary(Op::ISub, len, u32::from(Record::Uniforms.load_bytes()).into());
    let positive = graph.binary(Op::UMin, first, i32::MAX.into());
    let is_irregular = graph.binary(Op::ILt, last, positive);
    let (record, image, gap) = (Record::Uniforms, Value::ZERO, Value::ZERO);
    graph.fetch(Fetch { descriptor, record, image, first, second: None, gap, is_irregular, prefetches: false })[0]
        [distance as usize / 4 % 4]
}
