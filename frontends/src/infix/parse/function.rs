//! Function definitions, with the declaration of their globals.

use super::{Nesting, Parser};
use crate::infix::ast::{Function, Globals, Parameter, Type};
use crate::infix::operator::Binary;
use crate::infix::session::Fault;
use crate::infix::token::{Bracket, TokenKind};

const TYPES: [(&str, Type); 4] =
    [("Value", Type::Value), ("Literal", Type::Literal), ("Clip", Type::Clip), ("Array", Type::Array)];

impl Parser<'_, '_> {
    pub(super) fn function(&mut self) -> Result<(), Fault> {
        let globals = if self.peek().is("<") { self.globals()? } else { Globals::Listed(Vec::new()) };
        let keyword = self.expect("function").map_err(|fault| fault.note("`<global…>` goes just before a function"))?;
        if self.context.blocks > 0 {
            let place = if self.context.in_function { "another function" } else { "a block" };
            return Err(Fault::new(keyword.origin, format!("a function cannot be defined inside {place}")));
        }
        let name = self.name("the function's name")?;
        let parameters = self.list(Bracket::Round, Self::parameter)?;
        self.gives_value = false;
        let body = self.within(Nesting { in_function: true, ..self.context }, Self::block)?;
        let (gives_value, in_library) = (self.gives_value, self.in_library);
        self.program.functions.push(Function { name, parameters, globals, body, gives_value, in_library });
        Ok(())
    }

    fn parameter(&mut self) -> Result<Parameter, Fault> {
        let first = self.name("a parameter")?;
        if self.peek().kind != TokenKind::Name {
            return Ok(Parameter { ty: Type::Value, name: first });
        }
        self.not_classic(first.origin, "types")?;
        let Some(&(_, ty)) = TYPES.iter().find(|(name, _)| **name == *first.text) else {
            let names = TYPES.map(|(name, _)| name);
            let fault = Fault::new(first.origin, format!("unknown type `{}`", first.text)).suggest(&first.text, names);
            return Err(fault.note(format!("the types are {}", names.join(", "))));
        };
        Ok(Parameter { ty, name: self.name("a parameter")? })
    }

    /// `<global.none>`, `<global.all>` or `<global<a><b>>`.
    fn globals(&mut self) -> Result<Globals, Fault> {
        if !self.ahead(1).is("global") {
            return Err(self.unexpected("a statement"));
        }
        self.next += 2;
        let globals = if self.eat(TokenKind::Dot) {
            let globals = match &*self.peek().text {
                "all" => Globals::All,
                "none" => Globals::Listed(Vec::new()),
                _ => return Err(self.unexpected("`all` or `none`")),
            };
            self.take();
            globals
        } else {
            let mut names = Vec::new();
            while self.eat(TokenKind::Binary(Binary::Less)) {
                names.push(self.name("a variable")?);
                self.expect(">")?;
            }
            Globals::Listed(names)
        };
        self.expect(">")?;
        self.skip_line_ends();
        Ok(globals)
    }
}
