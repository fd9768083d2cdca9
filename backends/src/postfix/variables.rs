//! Schedules a function for readers that have variables.
//!
//! A value with one use is computed where it is used, and any other is stored. The stack is empty at each jump.

use mlirexpr_dialects::Function;
use mlirexpr_dialects::ir::{Block, Op, Value};
use mlirexpr_dialects::operator::Operator;
use mlirexpr_dialects::ops::{Literal, Pixel, Rpn, Symbol};
use mlirexpr_dialects::settings::Mode;
use rustc_hash::{FxHashMap, FxHashSet};

use super::order;
use super::support::{self, Reader, pixel};

const END: &str = "end";
const RESULT: &str = "result";

pub fn schedule(function: Op<'_>, mode: Mode, reader: Reader) -> Vec<Rpn> {
    let blocks = order::by_dominance(function);
    let labels = blocks.iter().enumerate().map(|(index, &block)| (block, format!("L{index}"))).collect();
    let mut printer = Printer { reader, labels, ..Printer::default() };
    printer.prelude(&blocks);
    for (index, &block) in blocks.iter().enumerate() {
        printer.block(block, blocks.get(index + 1).copied());
    }
    let mut tokens = printer.tokens;
    tokens.push(Rpn::Label { name: END.to_owned() });
    // The result waits in a variable unless the last block gives it. In an endless program, no block does.
    if mode != Mode::Frame && blocks.last().is_some_and(|last| !last.terminator().successors().is_empty()) {
        tokens.splice(..0, [Literal::from(0).into(), Rpn::Set { variable: RESULT.to_owned() }]);
        tokens.push(Rpn::Get { variable: RESULT.to_owned() });
    }
    let target = |token: &Rpn| if let Rpn::Test { label } = token { Some(label.clone()) } else { None };
    let targets: FxHashSet<_> = tokens.iter().filter_map(target).collect();
    tokens.retain(|token| !matches!(token, Rpn::Label { name } if !targets.contains(name)));
    tokens
}

#[derive(Default)]
struct Printer<'c> {
    reader: Reader,
    tokens: Vec<Rpn>,
    labels: FxHashMap<Block<'c>, String>,
    variables: FxHashMap<Value<'c>, String>,
    arrays: FxHashMap<Symbol, String>,
}

impl<'c> Printer<'c> {
    /// Assigns what is assigned in several places, since a reader thinks that a jump may fall past them all.
    fn prelude(&mut self, blocks: &[Block<'c>]) {
        for argument in blocks.iter().flat_map(|block| block.arguments()) {
            self.number(0);
            self.store(argument);
        }
        let mut resized = FxHashSet::default();
        for op in blocks.iter().flat_map(|block| block.ops()) {
            if let Some(Pixel::Resize { array }) = pixel(op)
                && resized.insert(array.clone())
                && op.block() != blocks[0]
            {
                self.number(0);
                self.token(Pixel::Resize { array }, 0);
            }
        }
    }

    fn block(&mut self, block: Block<'c>, next: Option<Block<'c>>) {
        self.tokens.push(Rpn::Label { name: self.labels[&block].clone() });
        for op in roots(block) {
            let Some(kind) = pixel(op) else { break };
            self.compute(op);
            if kind == Pixel::Result && next.is_some() {
                self.tokens.push(Rpn::Set { variable: RESULT.to_owned() });
            }
            // A sort leaves its first result on top.
            for result in op.results() {
                match self.tokens.last_mut() {
                    _ if result.is_used() => self.store(result),
                    Some(Rpn::Drop { count }) => *count += 1,
                    _ => self.tokens.push(Rpn::Drop { count: 1 }),
                }
            }
        }
        let last = block.terminator();
        match last.edges().as_slice() {
            [(target, values)] => self.go(*target, values, next),
            [then, otherwise] => self.branch(last.operand(0), [(then.0, &then.1), (otherwise.0, &otherwise.1)], next),
            _ if next.is_some() => self.jump(END.to_owned()),
            _ => {}
        }
    }

    fn branch(&mut self, truth: Value<'c>, mut edges: [(Block<'c>, &[Value<'c>]); 2], next: Option<Block<'c>>) {
        let condition = truth.definition().expect("a `pixel.truth` gives each condition").operand(0);
        self.push(condition);
        // The jump takes the first edge, which had better be one that assigns nothing and does not fall through.
        let cost = |(target, values): (Block<'c>, &[Value<'c>])| (!values.is_empty(), Some(target) == next);
        if cost(edges[0]) > cost(edges[1]) {
            edges.swap(0, 1);
            if !support::is_boolean(condition) {
                self.number(0);
                self.tokens.push(Rpn::Apply { operator: Operator::Greater });
            }
            self.tokens.push(Rpn::Apply { operator: Operator::Not });
        }
        let [(taken, values), (other, other_values)] = edges;
        if values.is_empty() {
            self.tokens.push(Rpn::Test { label: self.labels[&taken].clone() });
            self.go(other, other_values, next);
        } else {
            let detour = format!("{}_taken", self.labels[&truth.block()]);
            self.tokens.push(Rpn::Test { label: detour.clone() });
            self.go(other, other_values, None);
            self.tokens.push(Rpn::Label { name: detour });
            self.go(taken, values, next);
        }
    }

    /// Assigns a block's arguments, all at once by way of the stack, and goes there.
    fn go(&mut self, target: Block<'c>, values: &[Value<'c>], next: Option<Block<'c>>) {
        let changes: Vec<_> = target.arguments().into_iter().zip(values).filter(|(to, from)| to != *from).collect();
        changes.iter().for_each(|&(_, &value)| self.push(value));
        changes.iter().rev().for_each(|&(argument, _)| self.store(argument));
        if next != Some(target) {
            self.jump(self.labels[&target].clone());
        }
    }

    fn jump(&mut self, label: String) {
        self.number(1);
        self.tokens.push(Rpn::Test { label });
    }

    fn number(&mut self, value: i32) {
        self.tokens.push(Literal::from(value).into());
    }

    fn store(&mut self, value: Value<'c>) {
        let count = self.variables.len();
        let variable = self.variables.entry(value).or_insert_with(|| format!("v{count}")).clone();
        self.tokens.push(Rpn::Set { variable });
    }

    fn push(&mut self, value: Value<'c>) {
        match self.variables.get(&value) {
            Some(variable) => self.tokens.push(Rpn::Get { variable: variable.clone() }),
            None => self.compute(value.definition().expect("block arguments have variables")),
        }
    }

    /// Prints the tree of `root`, down to the values that have variables.
    fn compute(&mut self, root: Op<'c>) {
        let mut pending = vec![(root, root.operands().into_iter())];
        while let Some((op, operands)) = pending.last_mut() {
            match operands.next().map(|value| (value, value.definition())) {
                Some((value, Some(inner))) if !self.variables.contains_key(&value) => {
                    pending.push((inner, inner.operands().into_iter()));
                }
                Some((value, _)) => self.push(value),
                None => {
                    self.token(pixel(*op).expect("values come from `pixel` ops"), op.operands().len() as u32);
                    pending.pop();
                }
            }
        }
    }

    fn token(&mut self, op: Pixel, count: u32) {
        // An exponent that was not written as a literal must not be read as one.
        if op == (Pixel::Apply { operator: Operator::Math(Function::Pow) })
            && self.reader == Reader::Mlirexpr
            && matches!(self.tokens.last(), Some(Rpn::Number { value, .. }) if value.fract() == 0.0)
        {
            self.tokens.push(Rpn::Apply { operator: Operator::Trunc });
        }
        let arrays = self.arrays.len();
        let token = match op {
            Pixel::AsFloat => Rpn::Power { value: 1.0, integer: None },
            Pixel::Sort => Rpn::Sort { count },
            Pixel::ArgSort => Rpn::ArgSort { count },
            Pixel::ArgMin => Rpn::ArgMin { count },
            Pixel::ArgMax => Rpn::ArgMax { count },
            _ => Rpn::from_pixel(op, |array| self.arrays.entry(array).or_insert_with(|| format!("a{arrays}")).clone())
                .expect("the other ops have namesakes"),
        };
        self.tokens.push(token);
    }
}

/// The ops of a block that are not printed inside their user, in order.
fn roots(block: Block<'_>) -> Vec<Op<'_>> {
    // For each op, the number of effects that follow the place where it is printed.
    let mut places = FxHashMap::default();
    let (mut roots, mut effects) = (Vec::new(), 0);
    for op in block.ops().into_iter().rev() {
        let kind = pixel(op);
        let results = op.results();
        let user = match results[..] {
            [result] if result.has_one_use() => result.uses().find_map(|(user, _)| places.get(&user).copied()),
            _ => None,
        };
        effects += usize::from(results.is_empty());
        // Moving a tree past an effect could change what the reads in it see.
        let is_read = matches!(kind, Some(Pixel::Element { .. } | Pixel::Property { .. } | Pixel::HasProperty { .. }));
        let place = user.filter(|&place| !is_read || place == effects);
        // Each use of a leaf or a truth prints it again.
        if place.is_none() && kind.as_ref().is_some_and(|kind| support::is_leaf(kind) || *kind == Pixel::Truth) {
            continue;
        } else if place.is_none() {
            roots.push(op);
        }
        places.insert(op, place.unwrap_or(effects));
    }
    roots.reverse();
    roots
}
