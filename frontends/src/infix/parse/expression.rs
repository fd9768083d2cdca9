//! Expressions, by precedence climbing.

use mlirexpr_dialects::format::{Axis, Edge};
use mlirexpr_dialects::limits;

use super::{Nesting, Parser};
use crate::infix::ast::{ExprId, ExprKind, Link};
use crate::infix::operator::{Binary, Unary};
use crate::infix::session::{Fault, Origin};
use crate::infix::token::{self, Bracket, TokenKind};
use crate::number;

impl Parser<'_, '_> {
    pub(super) fn expression(&mut self) -> Result<ExprId, Fault> {
        let start = self.peek().origin;
        let condition = self.binary(0)?;
        if !self.eat(TokenKind::Question) {
            return Ok(condition);
        }
        let then = self.within(Nesting { joins_lines: true, awaits_colon: true, ..self.context }, |this| {
            let then = this.operand(Self::expression)?;
            this.expect(":").map(|_| then)
        })?;
        let otherwise = self.operand(Self::expression)?;
        Ok(self.add(start, ExprKind::Conditional([condition, then, otherwise])))
    }

    /// Reads what an operator or a bracket holds, which may start on a later line.
    pub(super) fn operand(&mut self, read: impl FnOnce(&mut Self) -> Result<ExprId, Fault>) -> Result<ExprId, Fault> {
        self.skip_line_ends();
        self.check(limits::BRACKETS, self.context.expressions)?;
        self.within(Nesting { expressions: self.context.expressions + 1, ..self.context }, read)
    }

    fn binary(&mut self, lowest: u8) -> Result<ExprId, Fault> {
        let (start, syntax) = (self.peek().origin, self.session.options.syntax);
        let first = self.unary()?;
        let mut links = Vec::new();
        while let TokenKind::Binary(operator) = self.peek().kind
            && operator.precedence(syntax) >= lowest
        {
            let origin = self.take().origin;
            let operand = self.operand(|this| this.binary(operator.right_precedence(syntax)))?;
            links.push(Link { operator, origin, operand });
        }
        Ok(if links.is_empty() { first } else { self.add(start, ExprKind::Chain(first, links)) })
    }

    fn unary(&mut self) -> Result<ExprId, Fault> {
        let operator = match self.peek().kind {
            TokenKind::Binary(Binary::Add) => None,
            TokenKind::Binary(Binary::Subtract) => Some(Unary::Negate),
            TokenKind::Bang => Some(Unary::Not),
            TokenKind::Tilde => Some(Unary::Complement),
            _ => return self.access(),
        };
        let start = self.take().origin;
        let operand = self.operand(Self::unary)?;
        Ok(operator.map_or(operand, |operator| self.add(start, ExprKind::Unary(operator, operand))))
    }

    /// A primary, with the property, element or neighbour that is taken from it.
    fn access(&mut self) -> Result<ExprId, Fault> {
        let start = self.peek().origin;
        if self.peek().is("frame") && self.ahead(1).kind == TokenKind::Dot && self.ahead(3).is("[") {
            return self.plane_size(start);
        }
        let base = self.primary()?;
        let kind = match self.peek().kind {
            TokenKind::Dot => {
                self.take();
                if self.peek().kind != TokenKind::Name {
                    return Err(self.unexpected("the name of a property"));
                }
                ExprKind::Property { clip: base, name: self.take().text.clone() }
            }
            TokenKind::Open(Bracket::Square) => match self.arguments(Bracket::Square)?[..] {
                [index] => ExprKind::Element { array: base, index },
                [dx, dy] => ExprKind::Neighbour { clip: base, offsets: [dx, dy], dt: None, edge: self.edge()? },
                [dx, dy, dt] if !self.session.is_classic() => {
                    ExprKind::Neighbour { clip: base, offsets: [dx, dy], dt: Some(dt), edge: self.edge()? }
                }
                _ => {
                    let origin = self.session.join(start, self.tokens[self.next - 1].origin);
                    let fault = Fault::new(origin, "square brackets hold an array's index, or a pixel's two offsets");
                    return Err(match self.session.is_classic() {
                        true => fault,
                        false => fault.note("a third offset counts frames"),
                    });
                }
            },
            _ => return Ok(base),
        };
        Ok(self.add(start, kind))
    }

    fn edge(&mut self) -> Result<Option<Edge>, Fault> {
        if token::starts_with_edge(&self.tokens[self.next..], self.context.awaits_colon) {
            self.take();
            Ok(token::edge_called(self.take()))
        } else if !self.context.awaits_colon && self.eat(TokenKind::Colon) {
            Err(self.unexpected("`c` to clamp or `m` to mirror (`r` reflects)"))
        } else {
            Ok(None)
        }
    }

    fn plane_size(&mut self, start: Origin) -> Result<ExprId, Fault> {
        self.next += 2;
        let axis = match &*self.peek().text {
            "width" => Axis::X,
            "height" => Axis::Y,
            _ => return Err(self.unexpected("`width` or `height`")),
        };
        self.take();
        let plane = self.bracketed(Bracket::Square, |this| this.operand(Self::expression))?;
        Ok(self.add(start, ExprKind::PlaneSize { axis, plane }))
    }

    fn arguments(&mut self, bracket: Bracket) -> Result<Vec<ExprId>, Fault> {
        self.list(bracket, |this| this.operand(Self::expression))
    }

    fn primary(&mut self) -> Result<ExprId, Fault> {
        let token = self.peek();
        let kind = match token.kind {
            TokenKind::Open(Bracket::Round) => {
                return self.bracketed(Bracket::Round, |this| this.operand(Self::expression));
            }
            TokenKind::Number => {
                let malformed = || Fault::new(token.origin, format!("`{}` is not a number", token.text));
                ExprKind::Number(number::read(&self.take().text).ok_or_else(malformed)?)
            }
            TokenKind::Constant => ExprKind::Constant(self.take().text[1..].into()),
            _ => match self.name("a value")? {
                name if self.peek().is("(") => ExprKind::Call(name, self.arguments(Bracket::Round)?),
                name => ExprKind::Name(name.text),
            },
        };
        Ok(self.add(token.origin, kind))
    }
}
