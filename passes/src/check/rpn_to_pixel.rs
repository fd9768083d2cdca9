//! Turns stack slots into values.
//!
//! Requires: `rpn` IR that passes `stack-balance`.
//! Ensures: no `rpn` op is left, and a `pixel.jump_back` comes before each jump to an earlier place.
//! Leaves: a hidden variable for each slot that is on the stack across a jump, for `to-ssa`. A block
//! touches only the slots that its tokens do, so a deep stack costs nothing at each label.
//! A module that is marked as probed also gets a `pixel.probe` for each token.

use std::collections::BTreeMap;

use mlirexpr_dialects::cfg::Cfg;
use mlirexpr_dialects::ir::{Block, Builder, Module, Op, Value};
use mlirexpr_dialects::ops::{Kind, Literal, PROBED, Pixel, Rpn, Subject, Symbol};
use mlirexpr_dialects::{Diagnostic, Settings};

use super::stack_balance::depths;

/// More values than any CPU has registers for.
const DEEP: usize = 256;
/// How much of the stack a probe reports. All of it would take quadratic room.
const PROBED_VALUES: usize = 12;

pub fn rpn_to_pixel(module: &mut Module<'_>, _: &Settings) -> Result<(), Diagnostic> {
    let (builder, is_probed) = (module.builder(), module.text(PROBED).is_some());
    for function in module.functions() {
        let cfg = Cfg::new(function);
        let mut unreachable = Vec::new();
        for (node, depth) in cfg.graph.node_indices().zip(depths(&cfg)?) {
            let block = cfg.graph[node];
            let Some(depth) = depth else {
                unreachable.push(block);
                continue;
            };
            let jumps_back = block.terminator().successors().first().is_some_and(|&target| cfg.node(target) <= node);
            let mut stack = Stack { builder: &builder, inherited: depth, known: BTreeMap::new(), pushed: Vec::new() };
            for op in block.ops() {
                if let Kind::Rpn(rpn) = op.kind() {
                    builder.before(op);
                    if is_probed {
                        stack.run_probed(op, &rpn, jumps_back);
                    } else {
                        stack.run(op, &rpn, jumps_back);
                    }
                    op.erase();
                }
            }
            builder.before(block.terminator());
            stack.save();
        }
        Block::erase_all(&unreachable);
    }
    Ok(())
}

/// The stack inside one block.
struct Stack<'a, 'c> {
    builder: &'a Builder<'c>,
    /// How many slots are left of those that the block was entered with.
    inherited: usize,
    /// The inherited slots that the block has touched, and whether it has changed each.
    known: BTreeMap<usize, (Value<'c>, bool)>,
    /// The values above those.
    pushed: Vec<Value<'c>>,
}

impl<'c> Stack<'_, 'c> {
    fn run(&mut self, op: Op<'c>, rpn: &Rpn, jumps_back: bool) {
        let (builder, effect) = (self.builder, rpn.effect());
        match *rpn {
            Rpn::Dup { depth } => {
                let value = self.peek(depth as usize);
                self.pushed.push(value);
            }
            Rpn::Swap { depth } => {
                let (top, other) = (self.peek(0), self.peek(depth as usize));
                self.poke(0, other);
                self.poke(depth as usize, top);
            }
            Rpn::Drop { count } => self.discard(count as usize),
            Rpn::Label { .. } | Rpn::Sort { count: 0 } | Rpn::ArgSort { count: 0 } => {}
            _ => {
                let operands: Vec<_> = (0..effect.takes).rev().map(|depth| self.peek(depth)).collect();
                if self.pushed.len() > DEEP {
                    operands.iter().for_each(|&operand| postpone_read(operand, op));
                }
                self.discard(effect.takes);
                let least_on_top = |op| builder.rank(op, &operands).into_iter().rev();
                match (rpn, rpn.to_pixel()) {
                    (_, Some(pixel)) if effect.leaves == 0 => builder.effect(pixel, &operands),
                    (_, Some(pixel)) => self.pushed.push(builder.pixel(pixel, &operands)),
                    (&Rpn::Power { value, integer }, _) => {
                        self.pushed.push(builder.literal_power(operands[0], Literal { value, integer }));
                    }
                    (Rpn::Sort { .. }, _) => self.pushed.extend(least_on_top(Pixel::Sort)),
                    (Rpn::ArgSort { .. }, _) => self.pushed.extend(least_on_top(Pixel::ArgSort)),
                    (Rpn::ArgMin { .. }, _) => self.pushed.push(builder.pixel(Pixel::ArgMin, &operands)),
                    (Rpn::ArgMax { .. }, _) => self.pushed.push(builder.pixel(Pixel::ArgMax, &operands)),
                    (Rpn::Test { .. }, _) => {
                        let taken = builder.truth(operands[0]);
                        op.result().replace_with(taken);
                        self.save();
                        if jumps_back {
                            builder.effect(Pixel::JumpBack, &[taken]);
                        }
                    }
                    _ => unreachable!("`{rpn}` has a namesake or an arm"),
                }
            }
        }
    }

    fn run_probed(&mut self, op: Op<'c>, rpn: &Rpn, jumps_back: bool) {
        match rpn {
            Rpn::Test { .. } => self.probe(Subject::Jump),
            Rpn::Result => self.probe(Subject::Result),
            _ => {
                self.run(op, rpn, jumps_back);
                return self.probe(Subject::Token);
            }
        }
        self.run(op, rpn, jumps_back);
    }

    fn probe(&mut self, subject: Subject) {
        let depth = self.inherited + self.pushed.len();
        let top: Vec<_> = (0..depth.min(PROBED_VALUES)).rev().map(|below| self.peek(below)).collect();
        self.builder.effect(Pixel::Probe { subject, depth: depth as u32, text: String::new() }, &top);
    }

    fn peek(&mut self, depth: usize) -> Value<'c> {
        let slot = self.inherited + self.pushed.len() - 1 - depth;
        match slot.checked_sub(self.inherited) {
            Some(index) => self.pushed[index],
            None => {
                let get = || (self.builder.pixel(Pixel::Get { variable: variable(slot) }, &[]), false);
                self.known.entry(slot).or_insert_with(get).0
            }
        }
    }

    fn poke(&mut self, depth: usize, value: Value<'c>) {
        let slot = self.inherited + self.pushed.len() - 1 - depth;
        match slot.checked_sub(self.inherited) {
            Some(index) => self.pushed[index] = value,
            None => drop(self.known.insert(slot, (value, true))),
        }
    }

    fn discard(&mut self, count: usize) {
        self.inherited -= count.saturating_sub(self.pushed.len());
        self.pushed.truncate(self.pushed.len().saturating_sub(count));
    }

    /// Hands what the block has changed to its successors.
    fn save(&mut self) {
        let known = std::mem::take(&mut self.known).into_iter().filter(|&(slot, _)| slot < self.inherited);
        let changed = known.filter_map(|(slot, (value, is_changed))| is_changed.then_some((slot, value)));
        for (slot, value) in changed.chain((self.inherited..).zip(self.pushed.iter().copied())) {
            self.builder.effect(Pixel::Set { variable: variable(slot) }, &[value]);
        }
        self.inherited += std::mem::take(&mut self.pushed).len();
    }
}

/// Moves a sample to its first user. Register allocators take quadratic time over thousands of waiting values.
fn postpone_read<'c>(value: Value<'c>, user: Op<'c>) {
    if let Some(read) = value.definition()
        && !value.is_used()
        && matches!(read.kind(), Kind::Pixel(Pixel::Sample { .. }))
    {
        read.move_before(user);
    }
}

fn variable(slot: usize) -> Symbol {
    Symbol::hidden(format!("slot{slot}"))
}
