//! The syntax tree of one stage.
//!
//! Expressions live in one list and refer to each other by index, so that later phases can keep facts about them in
//! tables, and so that dropping a deep one takes no stack.

use std::ops::Index;

use mlirexpr_dialects::format::{Axis, Edge};
use mlirexpr_dialects::ops::Literal;

use super::operator::{Binary, Unary};
use super::session::Origin;
use super::token::{Text, Token};

pub struct Program {
    pub expressions: Vec<Expression>,
    pub functions: Vec<Function>,
    /// The statements outside all functions.
    pub main: Vec<Statement>,
    pub end: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ExprId(pub usize);

impl Index<ExprId> for Program {
    type Output = Expression;

    fn index(&self, id: ExprId) -> &Expression {
        &self.expressions[id.0]
    }
}

#[derive(Clone, Debug)]
pub struct Name {
    pub text: Text,
    pub origin: Origin,
}

impl From<&Token> for Name {
    fn from(token: &Token) -> Self {
        Self { text: token.text.clone(), origin: token.origin }
    }
}

pub struct Function {
    pub name: Name,
    pub parameters: Vec<Parameter>,
    pub globals: Globals,
    pub body: Vec<Statement>,
    /// Whether any `return` gives a value.
    pub gives_value: bool,
    pub in_library: bool,
}

pub struct Parameter {
    pub ty: Type,
    pub name: Name,
}

/// The top-level variables that a function may use.
pub enum Globals {
    Listed(Vec<Name>),
    All,
}

/// What an expression gives. A parameter has one of the first four.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Value,
    /// A number that is known as the program is read.
    Literal,
    Clip,
    Array,
    PropertyName,
    Nothing,
    /// That of a mistake, which fits anywhere so that it is reported once.
    Unknown,
}

pub enum Statement {
    /// The target is a name or an element.
    Assign {
        target: ExprId,
        value: ExprId,
    },
    Evaluate(ExprId),
    /// An `if`, and each `else if` after it.
    If {
        branches: Vec<(ExprId, Vec<Statement>)>,
        otherwise: Vec<Statement>,
    },
    While {
        condition: ExprId,
        body: Vec<Statement>,
    },
    Block(Vec<Statement>),
    Label(Name),
    Goto(Name),
    Return {
        value: Option<ExprId>,
        origin: Origin,
    },
}

pub struct Expression {
    pub kind: ExprKind,
    pub origin: Origin,
}

pub enum ExprKind {
    Number(Literal),
    Name(Text),
    /// `$name`, without the `$`.
    Constant(Text),
    Unary(Unary, ExprId),
    /// Operators that are applied from left to right. They are a list so that a long sum is not a deep tree.
    Chain(ExprId, Vec<Link>),
    /// `a ? b : c`.
    Conditional([ExprId; 3]),
    Call(Name, Vec<ExprId>),
    Element {
        array: ExprId,
        index: ExprId,
    },
    Neighbour {
        clip: ExprId,
        offsets: [ExprId; 2],
        /// The offset in frames.
        dt: Option<ExprId>,
        edge: Option<Edge>,
    },
    Property {
        clip: ExprId,
        name: Text,
    },
    /// `frame.width[plane]` or `frame.height[plane]`.
    PlaneSize {
        axis: Axis,
        plane: ExprId,
    },
    /// Stands where a syntax error was reported.
    Mistake,
}

pub struct Link {
    pub operator: Binary,
    pub origin: Origin,
    pub operand: ExprId,
}

impl Program {
    /// Whether a loop's condition is a number that is true, so that only a jump leaves the loop.
    pub fn always_holds(&self, condition: ExprId) -> bool {
        matches!(self[condition].kind, ExprKind::Number(literal) if literal.value != 0.0)
    }
}
