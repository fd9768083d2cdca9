//! Primitives as the nodes of an e-graph, and what is known about each class of equal nodes.

use std::fmt;

use egg::{Analysis, CostFunction, DidMerge, FromOp, Id, Language};
use mlirexpr_dialects::ir::Scalar;
use mlirexpr_dialects::ops::{FloatPredicate, IntPredicate, Prim};
use smallvec::SmallVec;

use crate::analysis::range::Range;

pub type Graph = egg::EGraph<Node, Folding>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Head {
    Constant(Scalar, u64),
    /// A value that the graph does not look into, told from the others by its number.
    Opaque(Scalar, usize),
    /// With the type of the result, unless that is the last operand's.
    Prim(Prim, Option<Scalar>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Node {
    pub head: Head,
    pub children: SmallVec<[Id; 3]>,
}

impl Node {
    pub fn leaf(head: Head) -> Self {
        Self { head, children: SmallVec::new() }
    }
}

impl Language for Node {
    type Discriminant = Head;

    fn discriminant(&self) -> Head {
        self.head
    }

    fn matches(&self, other: &Self) -> bool {
        self.head == other.head && self.len() == other.len()
    }

    fn children(&self) -> &[Id] {
        &self.children
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut self.children
    }
}

impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.head)
    }
}

/// The spelling in rules. `1.0` is an `f32` and `1` an `i32`, and conversions are between those two.
impl FromOp for Node {
    type Error = String;

    fn from_op(name: &str, children: Vec<Id>) -> Result<Self, String> {
        let plain = |prim| Head::Prim(prim, None);
        let test = |prim| Head::Prim(prim, Some(Scalar::Bool));
        let head = match name {
            "+" => plain(Prim::AddF),
            "-" => plain(Prim::SubF),
            "*" => plain(Prim::MulF),
            "/" => plain(Prim::DivF),
            "%" => plain(Prim::RemF),
            "neg" => plain(Prim::NegF),
            "abs" => plain(Prim::AbsF),
            "copysign" => plain(Prim::CopySign),
            "floor" => plain(Prim::Floor),
            "ceil" => plain(Prim::Ceil),
            "trunc" => plain(Prim::Trunc),
            "round" => plain(Prim::Round),
            "roundeven" => plain(Prim::RoundEven),
            "min" => plain(Prim::MinF),
            "max" => plain(Prim::MaxF),
            "select" => plain(Prim::Select),
            "addi" => plain(Prim::AddI),
            "subi" => plain(Prim::SubI),
            "muli" => plain(Prim::MulI),
            "mini" => plain(Prim::MinSI),
            "maxi" => plain(Prim::MaxSI),
            "and" => plain(Prim::AndI),
            "or" => plain(Prim::OrI),
            "xor" => plain(Prim::XorI),
            "==" => test(FloatPredicate::Equal.into()),
            "!=" => test(FloatPredicate::NotEqual.into()),
            "<" => test(FloatPredicate::Less.into()),
            "<=" => test(FloatPredicate::LessOrEqual.into()),
            ">" => test(FloatPredicate::Greater.into()),
            ">=" => test(FloatPredicate::GreaterOrEqual.into()),
            "==i" => test(IntPredicate::Equal.into()),
            "!=i" => test(IntPredicate::NotEqual.into()),
            "<=i" => test(IntPredicate::LessOrEqual.into()),
            ">i" => test(IntPredicate::Greater.into()),
            "sitofp" => Head::Prim(Prim::SIToFP, Some(Scalar::F32)),
            "uitofp" => Head::Prim(Prim::UIToFP, Some(Scalar::F32)),
            "extui" => Head::Prim(Prim::ExtUI, Some(Scalar::I32)),
            "fptosi" => Head::Prim(Prim::FPToSI, Some(Scalar::I32)),
            "to-int" => Head::Prim(Prim::ToInt, Some(Scalar::I32)),
            "nearest-int" => Head::Prim(Prim::NearestInt, Some(Scalar::I32)),
            "true" | "false" => Head::Constant(Scalar::Bool, (name == "true").into()),
            _ => match (name.parse(), name.parse()) {
                (Ok(integer), _) => Head::Constant(Scalar::I32, Scalar::I32.wrap(integer)),
                (_, Ok(float)) => Head::Constant(Scalar::F32, Scalar::F32.encode(float)),
                _ => return Err(format!("no primitive is called {name}")),
            },
        };
        Ok(Self { head, children: children.into() })
    }
}

/// What holds for every node of a class.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Facts {
    pub ty: Scalar,
    pub range: Range,
    /// A range cannot stand in for this, because none says that a value is surely -0 or NaN.
    pub constant: Option<u64>,
}

impl Facts {
    pub fn of_range(ty: Scalar, range: Range) -> Self {
        let range = range.as_usual(ty);
        Self { ty, range, constant: range.single_bits(ty) }
    }

    fn of_constant(ty: Scalar, bits: u64) -> Self {
        Self { constant: Some(bits), ..Self::of_range(ty, Range::constant(ty, bits)) }
    }

    pub fn and(self, other: Self) -> Self {
        match self.constant.or(other.constant) {
            Some(bits) => Self::of_constant(self.ty, bits),
            None => Self::of_range(self.ty, self.range.meet(other.range).unwrap_or(self.range)),
        }
    }
}

/// Keeps the [`Facts`] of each class, and folds a class that has one value.
pub struct Folding;

impl Analysis<Node> for Folding {
    type Data = Facts;

    fn make(graph: &mut Graph, node: &Node, _: Id) -> Facts {
        let (prim, result) = match node.head {
            Head::Constant(ty, bits) => return Facts::of_constant(ty, bits),
            Head::Opaque(ty, _) => return Facts::of_range(ty, Range::any(ty)),
            Head::Prim(prim, result) => (prim, result),
        };
        let operands: SmallVec<[_; 3]> = node.children.iter().map(|&child| graph[child].data).collect();
        let (from, to) = (operands[0].ty, result.unwrap_or(operands[operands.len() - 1].ty));
        if operands.iter().all(|operand| operand.constant.is_some()) {
            let bits = std::array::from_fn(|index| operands.get(index).and_then(|it| it.constant).unwrap_or(0));
            return Facts::of_constant(to, prim.evaluate(bits, from, to));
        }
        let ranges: SmallVec<[_; 3]> = operands.iter().map(|operand| operand.range).collect();
        Facts::of_range(to, Range::of_prim(prim, &ranges, from, to))
    }

    fn merge(&mut self, into: &mut Facts, from: Facts) -> DidMerge {
        let before = *into;
        *into = before.and(from);
        DidMerge(*into != before, *into != from)
    }

    fn modify(graph: &mut Graph, class: Id) {
        if let Facts { ty, constant: Some(bits), .. } = graph[class].data {
            let constant = Node::leaf(Head::Constant(ty, bits));
            let other = graph.add(constant.clone());
            graph.union(class, other);
            // Nothing is cheaper, so the other nodes would only give the rules more to match.
            graph[class].nodes = vec![constant];
        }
    }
}

/// Roughly the time that a tree of nodes takes.
pub struct Cost;

impl CostFunction<Node> for Cost {
    type Cost = u128;

    fn cost<C: FnMut(Id) -> u128>(&mut self, node: &Node, mut costs: C) -> u128 {
        let own = match node.head {
            Head::Constant(..) => 0,
            Head::Opaque(..) => 1,
            Head::Prim(Prim::DivF | Prim::RemF | Prim::Round | Prim::ToInt | Prim::UIToFP, _) => 8,
            Head::Prim(Prim::MulF | Prim::MulI | Prim::CopySign | Prim::ExtUI, _) => 4,
            Head::Prim(Prim::Select, _) => 3,
            Head::Prim(..) => 2,
        };
        node.fold(own, |sum: u128, child| sum.saturating_add(costs(child)))
    }
}
