//! The preprocessor's own functions, and the ways in which it asks for a constant.

use super::Preprocessor;
use super::evaluate::{self, Constant};
use super::macros::Intrinsic;
use crate::infix::session::{Fault, Origin};
use crate::infix::token::{self, Token, TokenKind};

impl Preprocessor<'_, '_> {
    pub(super) fn intrinsic(
        &mut self,
        intrinsic: Intrinsic,
        site: Origin,
        inside: &[Token],
    ) -> Result<Constant, Fault> {
        match intrinsic {
            Intrinsic::Defined => {
                let name = match inside {
                    [name] if name.kind == TokenKind::Name => &name.text,
                    _ => return Err(Fault::new(site, "`defined` takes the name of a macro")),
                };
                let is_defined = self.macros.contains_key(name);
                if let (Some(guarded), false) = (&mut self.guarded, is_defined) {
                    guarded.insert(name.clone());
                }
                Ok(is_defined.into())
            }
            Intrinsic::IsConsteval => {
                let warnings = self.inexact.len();
                let expanded = self.attempt(|this| this.argument(site, inside))?.unwrap_or_default();
                let value = self.constant(site, &expanded)?;
                self.inexact.truncate(warnings);
                Ok(value.is_some().into())
            }
            Intrinsic::Consteval => self.required_constant(site, inside, "the argument of `consteval`"),
            Intrinsic::StaticAssert => {
                let parts = token::split_at_commas(inside);
                let [condition, _, ..] = parts[..] else { return Err(Fault::arity(site, "static_assert", "2", 1)) };
                let expanded = self.argument(site, condition)?;
                let value = self.constant(site, &expanded)?;
                if value.is_some_and(Constant::is_true) {
                    return Ok(true.into());
                }
                let message = token::spell(&inside[condition.len() + 1..]);
                let fault = Fault::new(site, format!("static assertion failed: {message}"));
                Err(match value {
                    Some(_) => self.session.given_these_clips(fault),
                    None => fault.note("its condition is not a constant"),
                })
            }
        }
    }

    /// Runs a step that is allowed to fail, though not to pass a limit.
    pub(super) fn attempt<T>(&mut self, step: impl FnOnce(&mut Self) -> Result<T, Fault>) -> Result<Option<T>, Fault> {
        match step(self) {
            Err(fault) if fault.fatal => Err(fault),
            outcome => Ok(outcome.ok()),
        }
    }

    /// The value of tokens that are already expanded, if they have one.
    pub(super) fn constant(&mut self, origin: Origin, tokens: &[Token]) -> Result<Option<Constant>, Fault> {
        // Recursion adds to either end of a growing text, so looking from both keeps this from being quadratic.
        let is_possible = |token| evaluate::may_be_constant(token) || self.guarded.is_some();
        let ends = tokens.iter().zip(tokens.iter().rev());
        let seen = ends.take_while(|(early, late)| is_possible(early) && is_possible(late)).count();
        self.count_work(seen, origin)?;
        if seen < tokens.len() {
            return Ok(None);
        }
        Ok(evaluate::evaluate(tokens, self.guarded.as_ref(), &mut self.inexact).ok())
    }

    /// Expands and computes `what`, which must be a constant.
    pub(super) fn required_constant(&mut self, site: Origin, tokens: &[Token], what: &str) -> Result<Constant, Fault> {
        let expanded = self.argument(site, tokens)?;
        let (index, reason) = match evaluate::evaluate(&expanded, self.guarded.as_ref(), &mut self.inexact) {
            Ok(value) => return Ok(value),
            Err(failure) => failure,
        };
        let culprit = expanded.get(index);
        let (origin, shown) = culprit.map_or((site, "it".to_owned()), |token| (token.origin, token.describe()));
        let fault = Fault::new(origin, format!("{what} is not a constant: {shown} {reason}"));
        match culprit {
            Some(name) if name.kind == TokenKind::Name => {
                // `is_consteval` can have this error made, and drop it, any number of times.
                self.count_work(self.macros.len(), origin)?;
                Err(fault.suggest(&name.text, self.macros.keys()))
            }
            _ => Err(fault),
        }
    }
}
