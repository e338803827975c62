//! The interpreter's loops over lanes. They are inlined into one function for each vector level.

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64 as x86;

use tepui_base::simd::SimdLevel;

use crate::bindings::word;
use crate::op::OpKernel;
use crate::program::{Action, Instruction, Operand};
use crate::{LANES, Mask, Row};

/// The lanes that are computed together. A batch pays for the groups up to its last live lane.
pub(super) const GROUP: usize = 16;
const GROUPS: usize = LANES / GROUP;

type LaneGroup = [u32; GROUP];

#[derive(Debug)]
pub(super) struct Registers {
    pub level: SimdLevel,
    /// The program's rows, and a last one in which scalar operands are spread out.
    pub rows: Vec<Row>,
    pub scalars: Vec<u32>,
    /// How many groups of each row are in use.
    pub groups: usize,
}

#[inline(always)]
fn groups_of(row: &mut Row) -> &mut [LaneGroup; GROUPS] {
    bytemuck::cast_mut(&mut row.0)
}

/// Every branch waits for this, and compilers do not find the instructions that gather sign bits.
#[inline(always)]
fn sign_bits(level: SimdLevel, row: &Row) -> Mask {
    #[inline(always)]
    fn in_vectors<const WIDTH: usize>(row: &Row, signs: impl Fn(&[u32; WIDTH]) -> Mask) -> Mask {
        let mut mask = 0;
        for (index, vector) in row.0.as_chunks().0.iter().enumerate() {
            mask |= signs(vector) << (index * WIDTH);
        }
        mask
    }

    match level {
        #[cfg(target_arch = "x86_64")]
        _ if level.has_avx512() => in_vectors(
            row,
            #[inline(always)]
            // SAFETY: the level proves the instruction, and the load takes just the array.
            |words: &[u32; 16]| unsafe {
                x86::_mm512_movepi32_mask(x86::_mm512_loadu_si512(words.as_ptr().cast())).into()
            },
        ),
        #[cfg(target_arch = "x86_64")]
        _ if level.has_avx2() => in_vectors(
            row,
            #[inline(always)]
            // SAFETY: as above.
            |words: &[u32; 8]| unsafe { x86::_mm256_movemask_ps(x86::_mm256_loadu_ps(words.as_ptr().cast())) as Mask },
        ),
        _ => in_vectors(row, |&[word]| Mask::from(word >> 31)),
    }
}

impl Registers {
    pub fn new(level: SimdLevel) -> Self {
        Self { level, rows: Vec::new(), scalars: Vec::new(), groups: 0 }
    }

    #[inline]
    pub fn reserve(&mut self, rows: usize, scalars: usize) {
        if self.scalars.len() < scalars {
            self.scalars.resize(scalars, 0);
        }
        if self.rows.len() <= rows {
            self.rows.resize(rows + 1, Row::ZERO);
        }
    }

    #[inline(always)]
    pub fn compute(&mut self, instructions: &[Instruction]) {
        for instruction in instructions {
            let to = instruction.to as usize;
            match (instruction.action, instruction.from[0]) {
                (Action::Op(op), _) => op.specialize(Lanewise { registers: self, instruction }),
                (Action::Copy | Action::Shuffle(_), Operand::Scalar(scalar)) => {
                    self.rows[to] = Row::splat(self.scalars[scalar as usize])
                }
                (Action::Copy, Operand::Row(from)) => self.rows[to] = self.rows[from as usize],
                (Action::Shuffle(pattern), Operand::Row(from)) => {
                    let sources = [0, 2, 4, 6].map(|shift| usize::from(pattern >> shift & 3));
                    let from = self.rows[from as usize];
                    let quads = self.rows[to].0.as_chunks_mut::<4>().0.iter_mut().zip(from.0.as_chunks::<4>().0);
                    quads.for_each(|(to, from)| *to = sources.map(|source| from[source]));
                }
            }
        }
    }

    /// The lanes in which a boolean is true.
    #[inline(always)]
    pub fn mask(&self, boolean: Operand) -> Mask {
        match boolean {
            Operand::Scalar(scalar) => Mask::from(self.scalars[scalar as usize] != 0).wrapping_neg(),
            Operand::Row(row) => sign_bits(self.level, &self.rows[row as usize]),
        }
    }

    #[inline(always)]
    pub fn gather(&mut self, to: u32, block: &[u8], offsets: u32) {
        for group in 0..self.groups {
            let offsets = groups_of(&mut self.rows[offsets as usize])[group];
            let words = &mut groups_of(&mut self.rows[to as usize])[group];
            // A loop counter is the same in every lane.
            if offsets == [offsets[0]; GROUP] {
                *words = [word(block, offsets[0]); GROUP];
            } else {
                words.iter_mut().zip(offsets).for_each(|(to, offset)| *to = word(block, offset));
            }
        }
    }

    #[inline(always)]
    pub fn load(&mut self, to: u32, array: &[Row], index: Operand) {
        match index {
            Operand::Scalar(index) => {
                self.rows[to as usize] = *array.get(self.scalars[index as usize] as usize).unwrap_or(&Row::ZERO);
            }
            Operand::Row(indexes) => {
                for lane in 0..self.groups * GROUP {
                    let element = array.get(self.rows[indexes as usize].0[lane] as usize);
                    self.rows[to as usize].0[lane] = element.map_or(0, |element| element.0[lane]);
                }
            }
        }
    }

    #[inline(always)]
    pub fn store(&self, array: &mut [Row], index: Operand, value: u32, mask: Mask) {
        let values = &self.rows[value as usize].0;
        match index {
            Operand::Scalar(index) => {
                let Some(element) = array.get_mut(self.scalars[index as usize] as usize) else { return };
                for (lane, (old, &new)) in element.0.iter_mut().zip(values).enumerate() {
                    *old = if mask >> lane & 1 != 0 { new } else { *old };
                }
            }
            Operand::Row(indexes) => {
                for lane in (0..self.groups * GROUP).filter(|lane| mask >> lane & 1 != 0) {
                    if let Some(element) = array.get_mut(self.rows[indexes as usize].0[lane] as usize) {
                        element.0[lane] = values[lane];
                    }
                }
            }
        }
    }
}

struct Lanewise<'a> {
    registers: &'a mut Registers,
    instruction: &'a Instruction,
}

impl OpKernel for Lanewise<'_> {
    #[inline(always)]
    fn apply<const ARITY: usize>(self, operation: impl Fn([u32; ARITY]) -> u32) {
        let Registers { rows, scalars, groups, .. } = self.registers;
        let file: &mut [LaneGroup] = bytemuck::cast_slice_mut(rows);
        // For each operand, its first group and the distance to the next.
        let mut sources = [(0, 0); ARITY];
        for (position, source) in sources.iter_mut().enumerate() {
            *source = match self.instruction.from[position] {
                Operand::Row(row) => (row as usize * GROUPS, 1),
                Operand::Scalar(scalar) => {
                    let spare = file.len() - 1 - position;
                    file[spare] = [scalars[scalar as usize]; GROUP];
                    (spare, 0)
                }
            };
        }
        let to = self.instruction.to as usize * GROUPS;
        for group in 0..*groups {
            let mut operands = [&[0; GROUP]; ARITY];
            for (operand, (first, step)) in operands.iter_mut().zip(sources) {
                *operand = &file[first + group * step];
            }
            let mut results = [0; GROUP];
            for (lane, result) in results.iter_mut().enumerate() {
                *result = operation(std::array::from_fn(|position| operands[position][lane]));
            }
            file[to + group] = results;
        }
    }
}
