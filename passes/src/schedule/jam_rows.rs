//! Computes several rows at once, so that they share the loads of their common taps.
//!
//! Requires: `kernel` IR as the vectoriser takes it.
//! Ensures: the same ops in the same order for each pixel. That is why this serves sums of floats,
//! which `share-taps` may not regroup.
//! Leaves: functions with control flow or computed coordinates, and those that would run out of registers.

use mlirexpr_dialects::ir::{Module, Op, Value};
use mlirexpr_dialects::ops::{Flow, Image, ImageId, Kernel, Kind, Prim, Role};
use mlirexpr_dialects::target::{Caches, Cost, Target};
use mlirexpr_dialects::{Diagnostic, Settings};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::cost::{CostModel, Level};
use crate::analysis::variance::{Contents, Variances};
use crate::support::numbering::{Expression, Numbering};

/// Twice the rows must bring the cost of each down to this share. They also double the code and the rows of memory
/// that are open at once, which a smaller gain does not make up for.
const GAIN: f64 = 0.88;
/// The same where the added rows begin to push each other out of the first level of the cache.
const GAIN_WHEN_CROWDED: f64 = 0.72;
/// Bounds the code, and so the time to compile.
const MOST_OPS: usize = 500;

pub fn jam_rows(module: &mut Module<'_>, settings: &Settings) -> Result<(), Diagnostic> {
    for function in module.standalone_functions() {
        let is_plain = |op: &Op<'_>| match op.kind() {
            Kind::Constant(_) | Kind::Prim(_) | Kind::Flow(Flow::Return) => true,
            Kind::Kernel(Kernel::Store { .. }) => true,
            Kind::Kernel(Kernel::Tap { dy, .. }) => dy < i32::MAX / 2,
            Kind::Kernel(kernel) => {
                matches!(
                    kernel,
                    Kernel::Column
                        | Kernel::Row
                        | Kernel::Frame { .. }
                        | Kernel::Property { .. }
                        | Kernel::Total { .. }
                )
            }
            _ => false,
        };
        if function.body().ops().iter().all(is_plain) {
            jam(module, function, settings.target);
        }
    }
    Ok(())
}

fn jam<'c>(module: &Module<'c>, function: Op<'c>, target: Target) {
    let (ops, terminator) = (function.body().contents(), function.body().terminator());
    let has_rows = |op: &Op<'c>| matches!(op.kind(), Kind::Kernel(Kernel::Tap { dy, .. }) if dy != 0);
    if 2 * ops.len() > MOST_OPS || !ops.iter().any(has_rows) {
        return;
    }
    let images = module.images();
    adopt_edge_rules(module, function, &images);
    let (model, variances) = (CostModel::new(module, target), Variances::of(function, &Contents::of(module)));
    let cost = |op: Op<'c>| match op.kind() {
        // A window's rows crowd the first level of the cache, so each of its taps is a trip to the second.
        Kind::Kernel(Kernel::Tap { .. }) => model.moving(op.result().scalar().bytes() as usize, Level::Cache),
        _ => model.work(op, &variances).per_pixel(),
    };
    let costs = ops.iter().map(|&op| (op, cost(op))).collect();
    let mut best = Graph::of(&ops, 1);
    let mut order = Vec::new();
    for rows in [2, 4].into_iter().take_while(|&rows| rows <= function.schedule().height) {
        let graph = Graph::of(&ops, rows);
        let (registers, own_order) =
            [1, -1].map(|direction| graph.schedule(direction)).into_iter().min().unwrap_or_default();
        let fits = graph.nodes.len() <= MOST_OPS && registers <= target.spare_registers() as usize;
        let [was_crowded, is_crowded] = [&best, &graph].map(|graph| graph.is_crowded(&images, target.caches));
        let gain = if is_crowded && !was_crowded { GAIN_WHEN_CROWDED } else { GAIN };
        if !fits || graph.cost_per_row(&costs) > best.cost_per_row(&costs) * gain {
            break;
        }
        (best, order) = (graph, own_order);
    }
    if best.rows > 1 {
        best.emit(module, &order, terminator);
        ops.into_iter().rev().for_each(Op::erase);
    }
}

/// Gives each tap of the pixel itself the edge rule of its image's other taps. It meets no edge, and only so can it
/// merge with the tap that the row above has of the same sample.
fn adopt_edge_rules<'c>(module: &Module<'c>, function: Op<'c>, images: &[Image]) {
    let (ops, schedule) = (function.body().contents(), function.schedule());
    let rule = |op: &Op<'c>| match op.kind() {
        Kind::Kernel(Kernel::Tap { image, dy, edge, .. }) if dy != 0 => Some((image, edge)),
        _ => None,
    };
    let rules: FxHashMap<_, _> = ops.iter().filter_map(rule).collect();
    for op in ops {
        if let Kind::Kernel(Kernel::Tap { image, dx: 0, dy: 0, .. }) = op.kind()
            && let Some(&edge) = rules.get(&image)
            && (images[image].shape.width, images[image].shape.height) == (schedule.width, schedule.height)
        {
            module.builder().set_attributes(op, Kernel::Tap { image, dx: 0, dy: 0, edge });
        }
    }
}

/// The ops of several rows, with the equal ones merged. Operands come before their users.
struct Graph<'c> {
    rows: u32,
    nodes: Numbering<Op<'c>>,
}

impl<'c> Graph<'c> {
    fn of(ops: &[Op<'c>], rows: u32) -> Self {
        let mut graph = Self { rows, nodes: Numbering::default() };
        for below in 0..rows {
            let mut copies: FxHashMap<Value<'c>, usize> = FxHashMap::default();
            for &op in ops {
                let kind = match op.kind() {
                    Kind::Kernel(Kernel::Tap { image, dx, dy, edge }) => {
                        Kernel::Tap { image, dx, dy: dy + below as i32, edge }.into()
                    }
                    Kind::Kernel(Kernel::Store { image }) if below > 0 => {
                        Kernel::StoreBelow { image, dy: below }.into()
                    }
                    kind => kind,
                };
                let (is_row, ty) = (kind == Kernel::Row.into(), op.results().first().map(|result| result.ty()));
                let operands = op.operands().iter().map(|operand| copies[operand]).collect();
                let mut number = graph.nodes.number(Expression { kind, operands, result: 0, ty }, op);
                if is_row && below > 0 {
                    let offset = graph.nodes.number(Expression::new(Kind::Constant(below.into()), [], ty), op);
                    number = graph.nodes.number(Expression::new(Prim::AddI, [number, offset], ty), op);
                }
                copies.extend(op.results().into_iter().map(|result| (result, number)));
            }
        }
        graph
    }

    fn cost_per_row(&self, costs: &FxHashMap<Op<'c>, Cost>) -> Cost {
        self.nodes.iter().map(|(_, op)| costs[op]).sum::<Cost>() / f64::from(self.rows)
    }

    /// Whether more of its rows meet in one set of the cache than that has ways, as they do in a plane 4096 wide.
    fn is_crowded(&self, images: &[Image], caches: Caches) -> bool {
        let (line, page) = (i64::from(caches.line), i64::from(caches.page));
        let mut sets: FxHashMap<i64, FxHashSet<(ImageId, i64)>> = FxHashMap::default();
        for (node, _) in self.nodes.iter() {
            let (image, dy) = match node.kind {
                Kind::Kernel(Kernel::Tap { image, dy, .. }) => (image, dy.into()),
                Kind::Kernel(Kernel::Store { image }) => (image, 0),
                Kind::Kernel(Kernel::StoreBelow { image, dy }) => (image, dy.into()),
                _ => continue,
            };
            // A host's large planes all start alike in their pages. Our own rows are spaced so as not to meet.
            if images[image].role != Role::Buffer {
                let stride = images[image].shape.row_bytes().next_multiple_of(line as usize) as i64;
                sets.entry((dy * stride).rem_euclid(page)).or_default().insert((image, dy));
            }
        }
        sets.values().any(|rows| rows.len() > caches.l1 / page as usize)
    }

    /// Takes the taps from the top down or from the bottom up, and runs each op as soon as it can.
    /// Gives the most values that are then live at once, and the order.
    fn schedule(&self, direction: i32) -> (usize, Vec<usize>) {
        let mut times: Vec<Option<(i32, i32)>> = Vec::new();
        for (node, _) in self.nodes.iter() {
            times.push(match node.kind {
                Kind::Kernel(Kernel::Tap { dx, dy, .. }) => {
                    Some((dy.saturating_mul(direction), dx.saturating_mul(direction)))
                }
                _ => node.operands.iter().filter_map(|&operand| times[operand]).max(),
            });
        }
        let mut order: Vec<_> = (0..self.nodes.len()).collect();
        order.sort_by_key(|&number| times[number]);

        let (mut is_live, mut live, mut most) = (vec![false; order.len()], 0, 0);
        for &number in order.iter().rev() {
            live -= usize::from(is_live[number]);
            for &operand in self.nodes[number].operands.iter().filter(|&&operand| times[operand].is_some()) {
                live += usize::from(!std::mem::replace(&mut is_live[operand], true));
            }
            most = most.max(live);
        }
        (most, order)
    }

    fn emit(&self, module: &Module<'c>, order: &[usize], terminator: Op<'c>) {
        let builder = module.builder();
        builder.before(terminator);
        let mut built: FxHashMap<usize, Op<'c>> = FxHashMap::default();
        for &number in order {
            let node = &self.nodes[number];
            let operands: Vec<_> = node.operands.iter().map(|operand| built[operand].result()).collect();
            builder.locate(self.nodes.origin(number).location());
            built.insert(number, builder.create(node.kind.clone(), &operands, node.ty.as_slice()));
        }
    }
}
