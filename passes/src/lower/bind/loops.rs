//! `loop_limit`: one counter of the backward jumps that are left, threaded through the blocks that can reach one.
//!
//! The counter drops on the jump's own edge, and is tested at the jump's target. So neither depends on the
//! jump's condition, and the counter stays one scalar for all the pixels of a vector that are still in the loop.

use mlirexpr_dialects::Settings;
use mlirexpr_dialects::cfg::Cfg;
use mlirexpr_dialects::ir::{Block, Builder, Op, Scalar, Value};
use mlirexpr_dialects::ops::{IntPredicate, Kernel, Kind, Pixel, Prim};
use mlirexpr_dialects::settings::Mode;
use rustc_hash::{FxHashMap, FxHashSet};

/// Blocks are named by the old function's, and values are the new one's.
pub struct Counter<'c> {
    limit: i64,
    ty: Scalar,
    per: &'static str,
    /// The blocks whose first edge is a backward jump.
    jumps: FxHashSet<Block<'c>>,
    /// The targets of those edges, each with one of its `pixel.jump_back`.
    targets: FxHashMap<Block<'c>, Op<'c>>,
    /// The blocks that need the counter.
    live: FxHashSet<Block<'c>>,
    /// The blocks that take it as their last argument.
    merges: FxHashSet<Block<'c>>,
    /// Its value on each edge so far, by target.
    incoming: FxHashMap<Block<'c>, Vec<Value<'c>>>,
    current: Option<Value<'c>>,
}

impl<'c> Counter<'c> {
    pub fn new(ops: &[(Op<'c>, Kind)], cfg: &Cfg<'c>, settings: &Settings) -> Self {
        let limit = settings.loop_limit.unwrap_or(0);
        // Pixels count in lanes of 32 bits.
        let most = if settings.mode == Mode::Pixel { i32::MAX.into() } else { i64::MAX };
        let limit = i64::try_from(limit).unwrap_or(most).min(most);
        let mut this = Self {
            limit,
            ty: if limit > i32::MAX.into() { Scalar::I64 } else { Scalar::I32 },
            per: if settings.mode == Mode::Pixel { "pixel" } else { "frame" },
            jumps: FxHashSet::default(),
            targets: FxHashMap::default(),
            live: FxHashSet::default(),
            merges: FxHashSet::default(),
            incoming: FxHashMap::default(),
            current: None,
        };
        let mut pending = Vec::new();
        for &(op, _) in ops.iter().filter(|(_, kind)| limit != 0 && *kind == Pixel::JumpBack.into()) {
            pending.push(cfg.node(op.block()));
            if let Some(target) = target_of(op) {
                this.jumps.insert(op.block());
                this.targets.entry(target).or_insert(op);
                pending.push(cfg.node(target));
            }
        }
        while let Some(node) = pending.pop() {
            if this.live.insert(cfg.graph[node]) {
                pending.extend(cfg.predecessors(node));
            }
        }
        this
    }

    /// Starts a block that `edges` edges lead to. The builder is at the start of its new counterpart.
    pub fn enter(&mut self, builder: &Builder<'c>, old: Block<'c>, new: Block<'c>, edges: usize) {
        let incoming = self.incoming.remove(&old).unwrap_or_default();
        self.current = self.live.contains(&old).then(|| match incoming[..] {
            [] if edges == 0 => builder.int(self.ty, self.limit),
            [first, ..] if incoming.len() == edges && incoming.iter().all(|&value| value == first) => first,
            _ => {
                self.merges.insert(old);
                builder.add_argument(new, self.ty.into())
            }
        });
        if let Some(&jump) = self.targets.get(&old) {
            builder.locate(jump.location());
            self.test(builder);
        }
    }

    /// Counts a `pixel.jump_back` on the spot, if its edge cannot.
    pub fn jump_back(&mut self, builder: &Builder<'c>, op: Op<'c>, taken: Value<'c>) {
        if let (Some(left), None) = (self.current, target_of(op)) {
            self.current = Some(builder.select(taken, builder.with_int(Prim::SubI, left, 1), left));
            self.test(builder);
        }
    }

    /// The counter on the `index`th edge out of a block, if the target needs it.
    pub fn leave(&mut self, builder: &Builder<'c>, from: Block<'c>, index: usize, to: Block<'c>) -> Option<Value<'c>> {
        let mut left = self.current.filter(|_| self.live.contains(&to))?;
        if index == 0 && self.jumps.contains(&from) {
            left = builder.with_int(Prim::SubI, left, 1);
        }
        self.incoming.entry(to).or_default().push(left);
        Some(left)
    }

    /// Whether a block takes the counter as an argument. This is known once the block has been entered.
    pub fn is_argument_of(&self, block: Block<'c>) -> bool {
        self.merges.contains(&block)
    }

    fn test(&self, builder: &Builder<'c>) {
        let left = self.current.expect("the counter is live at every jump and target");
        let is_spent = builder.compare_ints(IntPredicate::Less, left, builder.int(self.ty, 0));
        let Self { limit, per, .. } = self;
        let message = format!("this loop passed loop_limit, which allows {limit} backward jumps for each {per}");
        builder.effect(Kernel::FailIf { message }, &[is_spent, builder.int(Scalar::I32, 0)]);
    }
}

/// Where a `pixel.jump_back` leads, if the first edge of its block is taken exactly when its condition holds.
fn target_of(jump_back: Op<'_>) -> Option<Block<'_>> {
    let terminator = jump_back.block().terminator();
    let taken = jump_back.operand(0);

    match terminator.successors()[..] {
        _ if jump_back.next() != Some(terminator) => None,
        [target] if taken.literal_truth() == Some(true) => Some(target),
        [target, _] if terminator.operand(0) == taken => Some(target),
        _ => None,
    }
}
