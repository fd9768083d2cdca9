//! Shares the groups of a long run of taps, so that a sum or an extreme costs little more at a wide radius.
//!
//! A run of 35 taps is 7 taps of a buffer that holds groups of 5, and those 7 are a run again. A tap of that buffer
//! beyond an edge must give what the group there would have. With mirrored edges it does if the group is symmetric.
//! With clamped edges it does if the group leads away from the pixel, so each side has groups of its own.

use std::collections::BTreeMap;

use mlirexpr_dialects::format::Edge;
use mlirexpr_dialects::ir::{Builder, Module, Op, Scalar, Value};
use mlirexpr_dialects::ops::{ImageId, Kernel, Kind, Place, Prim, Rate, Schedule};
use mlirexpr_dialects::target::{Cost, Target};

use super::producer::Producer;
use super::{extremes, sums};
use crate::analysis::cost::CostModel;
use crate::analysis::linear::{Linear, wrap};
use crate::analysis::range::Ranges;
use crate::support::rewrite::drop_unused;

/// No shorter run can repay a buffer.
const SHORTEST: usize = 8;
/// Each round takes one run of each window to about the root of its length. A window may have one on each side.
const ROUNDS: usize = 4;
/// For one function in one round. More buffers would only push each other out of the cache.
const MOST_WINDOWS: usize = 4;

/// What the taps of a run have in common.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Track {
    image: ImageId,
    edge: Edge,
    is_across: bool,
    /// The offset in the other direction.
    aside: i32,
    /// With clamped edges, 1 for the taps after the pixel, and −1 for the others. Otherwise 0.
    side: i32,
    weight: i64,
}

/// Taps that are `stride` apart, in ascending order, to be taken `group` at a time.
struct Run {
    track: Track,
    /// The offset of each, and its index among the terms.
    taps: Vec<(i32, usize)>,
    stride: i32,
    group: usize,
}

pub fn share(module: &Module<'_>, target: Target) {
    for _ in 0..ROUNDS {
        let images = module.images().len();
        for sweep in module.sweeps() {
            for &function in sweep.iter().filter(|function| function.schedule().rate != Rate::Once) {
                let windows: Vec<_> = function.body().ops().into_iter().filter_map(window).collect();
                if windows.is_empty() {
                    continue;
                }
                let ranges = Ranges::of(module, function);
                // From the last, because a window may be a term of a later one.
                for window in windows.into_iter().rev().take(MOST_WINDOWS) {
                    regroup(module, target, [sweep[0], function], &ranges, window);
                }
                drop_unused(function);
            }
        }
        if module.images().len() == images {
            break;
        }
    }
}

/// The root of a long integer sum or extreme, the op that combines its terms, and those terms.
type Window<'c> = (Op<'c>, Prim, Linear<'c>);

fn window(root: Op<'_>) -> Option<Window<'_>> {
    let Kind::Prim(prim) = root.kind() else { return None };
    let (prim, terms) = match prim {
        _ if root.result().scalar() != Scalar::I32 => return None,
        Prim::MinSI | Prim::MaxSI => {
            let terms = extremes::tree(root, prim)?.1.into_iter().map(|leaf| (leaf, 1)).collect();
            (prim, Linear { terms, constant: 0 })
        }
        _ => (Prim::AddI, sums::terms(root.result())?),
    };
    (terms.terms.len() >= SHORTEST).then_some((root, prim, terms))
}

/// `function` holds the window, and `first` begins its sweep.
fn regroup<'c>(
    module: &Module<'c>,
    target: Target,
    [first, function]: [Op<'c>; 2],
    ranges: &Ranges<'c>,
    (root, prim, sum): Window<'c>,
) {
    let Some(run) = best_run(module, function.schedule(), &sum.terms, &CostModel::new(module, target)) else { return };
    let Run { track, stride, group, .. } = run;
    let offset = |along: i32, aside: i32| if track.is_across { [along, aside] } else { [aside, along] };
    // A line holds the one row that is needed, and a ring all the columns.
    let (before, rate, place, inside, outside) = match track.is_across {
        true => (function, Rate::Row, Place::Root, track.aside, 0),
        false => (first, Rate::Frame, Place::Rows, 0, track.aside),
    };
    let name = format!("groups{}", module.images().len());
    let mut producer =
        Producer::new(module, before, Schedule { rate, place, ..function.schedule() }, &name, track.edge);

    // The member of each group that it is stored at.
    let anchor = (group as i32 - 1) * (1 - track.side) / 2;
    let tap = |builder: &Builder<'c>, member: i32| {
        let [dx, dy] = offset((member - anchor) * stride, inside);
        builder.value(Kernel::Tap { image: track.image, dx, dy, edge: track.edge }, &[], Scalar::I32)
    };
    let members = (0..group as i32).map(|member| tap(producer.builder(), member)).collect();
    let combined = extremes::reduce(producer.builder(), prim, members);
    let scale = if prim == Prim::AddI { group as i64 } else { 1 };
    let (low, high) = ranges.signed(sum.terms[run.taps[0].1].0).into_inner();
    let bounds =
        Some(low * scale..=high * scale).filter(|_| [low, high].iter().all(|end| wrap(end * scale) == end * scale));
    let buffer = producer.store(combined, bounds);
    producer.finish();

    let builder = module.builder();
    builder.before(root);
    let mut terms: Vec<_> = sum.terms.into_iter().map(Some).collect();
    for members in run.taps.chunks_exact(group) {
        members.iter().for_each(|&(_, index)| terms[index] = None);
        terms.push(Some((buffer.read(&builder, offset(members[anchor as usize].0, outside)), track.weight)));
    }
    let terms = terms.into_iter().flatten();
    root.result().replace_with(match prim {
        Prim::AddI => builder.offset(sums::add_up(&builder, terms.collect()), sum.constant),
        _ => extremes::reduce(&builder, prim, terms.map(|(term, _)| term).collect()),
    });
}

/// The run whose groups save most, if any do.
fn best_run(module: &Module<'_>, schedule: Schedule, terms: &[(Value<'_>, i64)], model: &CostModel) -> Option<Run> {
    let (images, mut tracks) = (module.images(), BTreeMap::<Track, Vec<(i32, usize)>>::new());
    for (index, &(term, weight)) in terms.iter().enumerate() {
        let Some(Kind::Kernel(Kernel::Tap { image, dx, dy, edge })) = term.definition().map(Op::kind) else { continue };
        let shape = images[image].shape;
        let can_go_down = shape.height == schedule.height && shape.height > 1;
        for (is_across, along, aside) in [(true, dx, dy), (false, dy, dx)] {
            if shape.width != schedule.width || !(is_across || can_go_down) || along.unsigned_abs() >= 1 << 16 {
                continue;
            }
            // The pixel's own sample is the same under every rule.
            for edge in Edge::ALL.into_iter().filter(|&rule| rule == edge || [dx, dy] == [0, 0]) {
                let side = if edge == Edge::Clamp { 2 * i32::from(along > 0) - 1 } else { 0 };
                tracks.entry(Track { image, edge, is_across, aside, side, weight }).or_default().push((along, index));
            }
        }
    }

    let mut runs = Vec::new();
    for (track, mut taps) in tracks {
        taps.sort_unstable();
        let Some(stride) = taps.windows(2).map(|pair| pair[1].0 - pair[0].0).min() else { continue };
        for taps in taps.chunk_by(|a, b| b.0 - a.0 == stride) {
            let groups = (3..taps.len() / 2 + 1).filter(|group| track.side != 0 || group % 2 == 1);
            let left = |group: &usize| group + taps.len() / group + taps.len() % group;
            let Some(group) = groups.min_by_key(left) else { continue };
            let saved = (model.tap(track.is_across.into()) + Cost::SIMPLE) * (taps.len() as f64 - left(&group) as f64);
            let gain = saved - model.buffer(Rate::Row) - model.sweep();
            runs.extend((gain > Cost::ZERO).then(|| (gain, Run { track, taps: taps.to_vec(), stride, group })));
        }
    }
    runs.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, run)| run)
}
