//! What a name can mean to the preprocessor.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::infix::token::{Text, Token};

pub enum Macro {
    /// Its parameters, if it is used like a function, are numbered by position.
    Text {
        parameters: Option<FxHashMap<Text, usize>>,
        body: Vec<Token>,
    },
    /// A predefined number.
    Number(u32),
    Intrinsic(Intrinsic),
}

pub type Macros = FxHashMap<Text, Rc<Macro>>;

#[derive(Clone, Copy)]
pub enum Intrinsic {
    Defined,
    IsConsteval,
    Consteval,
    StaticAssert,
}

impl Intrinsic {
    pub const ALL: [(&str, Self); 4] = [
        ("defined", Self::Defined),
        ("is_consteval", Self::IsConsteval),
        ("consteval", Self::Consteval),
        ("static_assert", Self::StaticAssert),
    ];
}
