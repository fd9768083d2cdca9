//! Combines the parts of a total over a workgroup, so that only one sample of each goes to memory.
//!
//! Each subgroup combines its own with subgroup operations, and one invocation then combines the subgroups'. Nothing
//! depends on the size of a subgroup, or on its being full.

use mlirexpr_dialects::ir::{Iteration, Scalar, Value, Values};
use mlirexpr_dialects::ops::{FloatPredicate, IntPredicate, Prim, Reduction};

use super::capabilities::{INVOCATIONS, TOTAL_WORDS};
use super::reductions::Total;
use super::remainder::{INFINITY, SIGN};
use super::shader::{BuiltIn, Shader, SharedArray};

/// A subgroup adds at most 2^7 values, each less than twice its power of two. One more doubling is to spare.
const DOUBLINGS: i64 = 9;

/// The array through which subgroups pass their parts. All totals of a stage use it in turn.
pub fn exchange<'c>(shader: &Shader<'c>) -> SharedArray<'c> {
    shader.shared_array(Scalar::F32, TOTAL_WORDS)
}

/// Takes each invocation's `parts`, and has the first invocation `store` the workgroup's. All must come here.
pub fn combine<'c>(
    shader: &Shader<'c>,
    exchange: SharedArray<'c>,
    total: &Total,
    parts: &[Value<'c>],
    store: impl FnOnce(&[Value<'c>]),
) {
    let slot = |subgroup, part: usize| {
        shader.in_shared(exchange, shader.offset(subgroup, part as i64 * i64::from(INVOCATIONS)))
    };
    // This brings the subgroup together again after the stage's branches, and waits for the last total to be read.
    shader.barrier();
    let of_subgroup: Values<'c> = match total.reduction {
        Reduction::Sum | Reduction::Mean => {
            let counts = parts[2..].iter().map(|&count| shader.over_subgroup("FAdd", count));
            sum(shader, parts[0], parts[1]).into_iter().chain(counts).collect()
        }
        Reduction::Min => [extreme(shader, parts[0], "SMin", i32::MAX)][..].into(),
        Reduction::Max => [extreme(shader, parts[0], "SMax", i32::MIN)][..].into(),
    };
    let subgroup = shader.built_in(BuiltIn::SubgroupId);
    shader.if_then(shader.is_elected(), || {
        of_subgroup.iter().enumerate().for_each(|(part, &value)| shader.store(slot(subgroup, part), value));
    });
    shader.barrier();

    let [column, row] = shader.place_in_workgroup();
    shader.if_then(shader.with_int(IntPredicate::Equal.into(), shader.or(column, row), 0), || {
        let initial: Values<'c> = std::iter::once(shader.int(Scalar::I32, 0)).chain(total.empty(shader)).collect();
        store(&shader.do_while(&initial, |carried| {
            let theirs: Values<'c> = (0..parts.len()).map(|part| shader.load(slot(carried[0], part))).collect();
            let (turn, exits) = (shader.offset(carried[0], 1), total.combine(shader, &carried[1..], &theirs));
            let repeat = shader.compare_ints(IntPredicate::Below, turn, shader.built_in(BuiltIn::NumSubgroups));
            Iteration { repeat, next: std::iter::once(turn).chain(exits.iter().copied()).collect(), exits }
        }));
    });
}

/// The subgroup's sum and its error, by Rump's extraction. Each value is rounded to a grid on which no sum of them
/// rounds, in whatever order the device adds, and what that leaves over joins the errors.
fn sum<'c>(shader: &Shader<'c>, value: Value<'c>, error: Value<'c>) -> [Value<'c>; 2] {
    let [add, subtract] = [Prim::AddF, Prim::SubF].map(|prim| move |a, b| shader.prim(prim, &[a, b]));
    let exponent = shader.with_int(Prim::AndI, shader.cast(Prim::Bitcast, value, Scalar::I32), INFINITY);
    let scale = shader.offset(shader.over_subgroup("UMax", exponent), DOUBLINGS << 23);
    // Values that are infinite, or nearly so, are added as they are.
    let has_grid = shader.with_int(IntPredicate::Below.into(), scale, INFINITY);
    let scale = shader.cast(Prim::Bitcast, scale, Scalar::F32);
    let rounded = subtract(add(value, scale), scale);
    let rest = shader.select(has_grid, add(error, subtract(value, rounded)), error);
    [shader.select(has_grid, rounded, value), rest].map(|part| shader.over_subgroup("FAdd", part))
}

/// Compares floats as integers of the same order, because Vulkan leaves the extremes of NaN undefined. NaN becomes
/// `loser`, which is a NaN again if it is all that there is.
fn extreme<'c>(shader: &Shader<'c>, value: Value<'c>, operation: &str, loser: i32) -> Value<'c> {
    let reorder = |bits| {
        let flips = shader.with_int(Prim::AndI, shader.with_int(Prim::ShrSI, bits, 31), !SIGN);
        shader.prim(Prim::XorI, &[bits, flips])
    };
    let is_nan = shader.compare_floats(FloatPredicate::Unordered, value, value);
    let key = reorder(shader.cast(Prim::Bitcast, value, Scalar::I32));
    let winner = shader.over_subgroup(operation, shader.select(is_nan, shader.int(Scalar::I32, loser.into()), key));
    shader.cast(Prim::Bitcast, reorder(winner), Scalar::F32)
}
