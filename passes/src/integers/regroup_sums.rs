//! Regroups integer sums, so that they take fewer products and stay narrow for longer.
//!
//! Requires: structured `kernel` IR with `i32` integers.
//! Ensures: terms with factors of one size are added before they are multiplied, small factors come first, and the
//! constant comes last. Taps of several rows are added row by row.
//! Leaves: sums that hold no sample, and partial sums that are shared or multiplied.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use mlirexpr_dialects::ir::{Builder, Module, Op, Scalar, Value};
use mlirexpr_dialects::ops::{Kernel, Kind, Prim};
use mlirexpr_dialects::{Diagnostic, Settings};
use rustc_hash::FxHashSet;

use crate::analysis::linear::{Linear, from_samples, parts_of};
use crate::support::rewrite;

pub fn regroup_sums(module: &mut Module<'_>, _: &Settings) -> Result<(), Diagnostic> {
    let builder = module.builder();
    let ops = module.op().nested();
    let sampled = from_samples(&ops);
    let is_inner = |value: Value<'_>| {
        let in_sum = |(user, _): (Op<'_>, _)| {
            user.block() == value.block() && matches!(user.kind(), Kind::Prim(Prim::AddI | Prim::SubI))
        };
        value.has_one_use() && value.uses().all(in_sum)
    };
    let sums = ops.iter().filter_map(|op| op.results().first().copied());
    let sums = sums.filter(|value| sampled.contains(value) && parts_of(*value).is_some());
    let (inner, roots): (Vec<_>, Vec<_>) = sums.partition(|&sum| is_inner(sum));
    let inner: FxHashSet<_> = inner.into_iter().collect();
    for root in roots {
        let sum = Linear::of(&[(root, 1)], |value| value == root || inner.contains(&value));
        builder.before(root.definition().expect("a sum is an op"));
        root.replace_with(build(&builder, &sum));
    }
    module.functions().into_iter().for_each(rewrite::drop_unused);
    Ok(())
}

/// A value, and whether it is to be subtracted.
type Signed<'c> = (Value<'c>, bool);

fn build<'c>(builder: &Builder<'c>, sum: &Linear<'c>) -> Value<'c> {
    let add = |a: Signed<'c>, b: Signed<'c>| match (a, b) {
        ((plus, false), (minus, true)) | ((minus, true), (plus, false)) => {
            (builder.prim(Prim::SubI, &[plus, minus]), false)
        }
        ((a, negative), (b, _)) => (builder.prim(Prim::AddI, &[a, b]), negative),
    };
    let mut groups = BTreeMap::<i64, Vec<Signed<'c>>>::new();
    for &(value, factor) in &sum.terms {
        groups.entry(factor.abs()).or_default().push((value, factor < 0));
    }
    let products = groups.into_iter().filter_map(|(factor, terms)| {
        let (group, negative) = by_rows(terms).into_iter().filter_map(|row| row.into_iter().reduce(add)).reduce(add)?;
        Some((if factor == 1 { group } else { builder.with_int(Prim::MulI, group, factor) }, negative))
    });
    match products.reduce(add) {
        Some((total, false)) => builder.offset(total, sum.constant),
        Some((total, true)) => builder.prim(Prim::SubI, &[builder.int(Scalar::I32, sum.constant), total]),
        None => builder.int(Scalar::I32, sum.constant),
    }
}

/// Parts taps into their rows, each from the outside in, so that the rows which `jam-rows` computes at once have sums
/// in common. Other terms stay as they are.
fn by_rows<'c>(terms: Vec<Signed<'c>>) -> Vec<Vec<Signed<'c>>> {
    let place = |&(value, _): &Signed<'c>| match value.definition()?.kind() {
        Kind::Kernel(Kernel::Tap { dx, dy, .. }) => Some((dy, Reverse(dx.unsigned_abs()))),
        _ => None,
    };
    let row = |term: &Signed<'c>| place(term).map(|(dy, _)| dy);
    if terms.iter().any(|term| row(term).is_none()) || terms.iter().all(|term| row(term) == row(&terms[0])) {
        return vec![terms];
    }
    let mut sorted = terms;
    sorted.sort_by_key(place);
    sorted.chunk_by(|a, b| row(a) == row(b)).map(<[_]>::to_vec).collect()
}
