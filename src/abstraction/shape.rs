//! Hashes of a circuit's structure, in which two copies of a design look the same.

use rustc_hash::FxHashMap;

use crate::aig::Lit;
use crate::plan::{Plan, read};
use crate::work;

/// The hash of a signal. Its lowest bit is the polarity, and 0 and 1 are the constants.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Shape(u64);

impl Shape {
    const FALSE: Shape = Shape(0);
    const TRUE: Shape = Shape(1);

    pub fn of(seed: u64) -> Shape {
        Shape(2).with(Shape(seed))
    }

    #[inline]
    pub fn with(self, other: Shape) -> Shape {
        let product = u128::from(self.0 ^ 0x9E37_79B9_7F4A_7C15) * u128::from(other.0 ^ 0xD6E8_FEB8_6659_FD93);
        Shape((product as u64 ^ (product >> 64) as u64) << 2 | 2)
    }

    #[inline]
    fn and(self, other: Shape) -> Shape {
        match (self.min(other), self.max(other)) {
            (Shape::FALSE, _) => Shape::FALSE,
            (Shape::TRUE, high) => high,
            (low, high) => low.with(high),
        }
    }
}

impl std::ops::BitXor<bool> for Shape {
    type Output = Shape;

    #[inline]
    fn bitxor(self, negate: bool) -> Shape {
        Shape(self.0 ^ u64::from(negate))
    }
}

#[derive(Debug)]
pub(super) struct Shapes<'a> {
    plan: &'a Plan,
    pub of_slots: Vec<Shape>,
    pub work: u64,
}

impl<'a> Shapes<'a> {
    pub fn new(plan: &'a Plan) -> Shapes<'a> {
        Shapes { plan, of_slots: vec![Shape::FALSE; plan.len()], work: 0 }
    }

    /// The shape of each latch's next state, given those of the latches, and with the slots in `assumed` at 1.
    pub fn of_next_states(&mut self, latches: &[Shape], assumed: &[Lit]) -> Vec<Shape> {
        let (plan, shapes) = (self.plan, &mut self.of_slots);
        plan.inputs.clone().for_each(|slot| shapes[slot] = Shape::of(slot as u64));
        shapes[plan.latches.clone()].copy_from_slice(latches);
        assumed.iter().for_each(|lit| shapes[lit.node() as usize] = Shape::TRUE ^ lit.is_negated());
        for slot in plan.latches.end..plan.len() {
            let [a, b] = plan.fanins[slot];
            shapes[slot] = if a == b { read(shapes, a) } else { read(shapes, a).and(read(shapes, b)) };
        }
        self.work += work::SHAPE_GATE * plan.len() as u64 + work::SIGN_NODE * plan.latches.len() as u64;
        plan.next.iter().map(|&next| read(shapes, next)).collect()
    }
}

/// How often each shape occurs.
pub(super) fn census(shapes: impl IntoIterator<Item = Shape>) -> FxHashMap<Shape, usize> {
    let mut counts = FxHashMap::default();
    shapes.into_iter().for_each(|shape| *counts.entry(shape).or_default() += 1);
    counts
}
