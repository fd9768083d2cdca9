//! Takes a few neighbouring ops into an e-graph, and writes the cheapest equal ones back.

use egg::{Extractor, Id};
use mlirexpr_dialects::ir::{Builder, Op, Value, Values};
use mlirexpr_dialects::ops::{FloatPredicate, Kind, Prim};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::language::{Cost, Facts, Folding, Graph, Head, Node};
use super::rules::RULES;
use crate::analysis::range::Ranges;

/// The ops in one graph. Because it is fixed, as are the budgets below, the pass takes linear time.
pub const SIZE: usize = 64;
/// How far a graph looks into the ops before its own.
const LOOK_BACK: u32 = 3;
const ROUNDS: usize = 12;
const MATCHES_FOR_EACH_RULE: usize = 4 * SIZE;
const NODES: usize = 32 * SIZE;

/// Simplifies primitives that are in one block, in order. Those that it replaces are left unused.
pub fn simplify<'c>(builder: &Builder<'c>, ranges: &mut Ranges<'c>, ops: &[Op<'c>]) {
    let mut window = Window { graph: Graph::new(Folding), classes: FxHashMap::default(), entries: Vec::new() };
    for op in ops {
        window.add(ranges, op.result(), LOOK_BACK + 1);
        window.entries.last_mut().expect("the op has just been added").is_own = true;
    }
    // egg times its steps for a log, on a clock that would spin for up to 200 ms to calibrate itself.
    quanta::with_clock(&quanta::Clock::mock().0, || saturate(&mut window.graph));

    let graph = &window.graph;
    let mut writer = Writer { builder, graph, best: Extractor::new(graph, Cost), available: FxHashMap::default() };
    for Entry { value, class, head, is_own } in window.entries {
        let class = graph.find(class);
        if is_own {
            let better = writer.rewrite(value, class, head);
            value.replace_with(better);
            ranges.set(better, graph[class].data.range);
        } else if graph[class].data.constant.is_none() || matches!(head, Head::Constant(..)) {
            writer.available.entry(class).or_insert(value);
        }
    }
}

/// Applies the rules until they find nothing new. Unlike egg's `Runner`, this obeys counts only, never the clock.
fn saturate(graph: &mut Graph) {
    graph.rebuild();
    for _ in 0..ROUNDS {
        let found: Vec<_> = RULES.iter().map(|rule| rule.search_with_limit(graph, MATCHES_FOR_EACH_RULE)).collect();
        let mut changed = false;
        for (rule, matches) in RULES.iter().zip(&found).filter(|(_, matches)| !matches.is_empty()) {
            changed |= graph.total_size() < NODES && !rule.apply(graph, matches).is_empty();
        }
        if !changed {
            break;
        }
        graph.rebuild();
    }
}

struct Entry<'c> {
    value: Value<'c>,
    class: Id,
    head: Head,
    /// Whether it is one of the window's ops, and not just something that they use.
    is_own: bool,
}

struct Window<'c> {
    graph: Graph,
    classes: FxHashMap<Value<'c>, Id>,
    /// Each comes before its users.
    entries: Vec<Entry<'c>>,
}

impl<'c> Window<'c> {
    fn add(&mut self, ranges: &Ranges<'c>, value: Value<'c>, depth: u32) -> Id {
        if let Some(&class) = self.classes.get(&value) {
            return class;
        }
        let ty = value.scalar();
        let (head, node) = match value.definition().map(|op| (op.kind(), op)) {
            Some((Kind::Constant(bits), _)) => (Head::Constant(ty, bits), None),
            Some((Kind::Prim(prim), op)) if depth > 0 => {
                let children: SmallVec<[_; 3]> =
                    op.operands().into_iter().map(|operand| self.add(ranges, operand, depth - 1)).collect();
                let last = self.graph[children[children.len() - 1]].data.ty;
                let head = Head::Prim(prim, Some(ty).filter(|&ty| ty != last));
                (head, Some(self.constant_last(Node { head, children })))
            }
            _ => (Head::Opaque(ty, self.entries.len()), None),
        };
        let class = self.graph.add(node.unwrap_or_else(|| Node::leaf(head)));
        let known = self.graph[class].data;
        let facts = known.and(Facts::of_range(ty, ranges.get(value)));
        if facts != known {
            self.graph.set_analysis_data(class, facts);
        }
        self.classes.insert(value, class);
        self.entries.push(Entry { value, class, head, is_own: false });
        class
    }

    /// Moves a constant to the right where that keeps the result, so that rules need only one form.
    fn constant_last(&self, mut node: Node) -> Node {
        use FloatPredicate::{Greater, GreaterOrEqual, Less, LessOrEqual};
        let Head::Prim(prim, ty) = node.head else { return node };
        let swapped = match prim {
            Prim::AddF | Prim::MulF | Prim::AddI | Prim::MulI | Prim::AndI | Prim::OrI | Prim::XorI => prim,
            Prim::CmpF { predicate } => Prim::from(match predicate {
                Less => Greater,
                Greater => Less,
                LessOrEqual => GreaterOrEqual,
                GreaterOrEqual => LessOrEqual,
                symmetric => symmetric,
            }),
            _ => return node,
        };
        if self.graph[node.children[0]].data.constant.is_some() {
            node.head = Head::Prim(swapped, ty);
            node.children.reverse();
        }
        node
    }
}

struct Writer<'a, 'c> {
    builder: &'a Builder<'c>,
    graph: &'a Graph,
    best: Extractor<'a, Cost, Node, Folding>,
    /// A value of each class that is computed before the op at hand.
    available: FxHashMap<Id, Value<'c>>,
}

impl<'c> Writer<'_, 'c> {
    /// The cheapest equal of an op's result. The op itself is reused if it is of the right kind.
    fn rewrite(&mut self, value: Value<'c>, class: Id, head: Head) -> Value<'c> {
        let op = value.definition().expect("a window holds ops");
        self.builder.before(op);
        if self.best.find_best_node(class).head == head && !self.available.contains_key(&class) {
            self.operands(class).inspect(|operands| op.set_operands(operands));
        } else if let Some(better) = self.build(class) {
            return better;
        }
        self.available.insert(class, value);
        value
    }

    fn operands(&mut self, class: Id) -> Option<Values<'c>> {
        let children = self.best.find_best_node(class).children.clone();
        children.into_iter().map(|child| self.build(self.graph.find(child))).collect()
    }

    /// Fails if the cheapest form needs a value that comes later.
    fn build(&mut self, class: Id) -> Option<Value<'c>> {
        if let Some(&value) = self.available.get(&class) {
            return Some(value);
        }
        let value = match self.best.find_best_node(class).head {
            Head::Constant(ty, bits) => self.builder.constant(ty, bits),
            Head::Opaque(..) => return None,
            Head::Prim(prim, _) => self.builder.value(prim, &self.operands(class)?, self.graph[class].data.ty),
        };
        self.available.insert(class, value);
        Some(value)
    }
}
