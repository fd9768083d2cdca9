//! Variables, and what is known of one body while it is checked.

use rustc_hash::FxHashMap;

use crate::infix::ast::{Function, Globals, Name, Type};
use crate::infix::session::Origin;
use crate::infix::token::Text;

pub const RESULT: &str = "RESULT";

/// An index into [`super::Analysis::variables`].
pub type VariableId = usize;

pub struct Variable {
    pub name: Name,
    pub ty: Type,
    pub storage: Storage,
    pub is_assigned: bool,
    pub(super) is_read: bool,
    /// The variables that were declared during its life have the ids between its own and this.
    pub(super) successors_end: VariableId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    Parameter,
    /// In a function or a block.
    Local,
    TopLevel,
    /// A function's view of the top-level variable of this name, which must exist by the time of the call.
    Global,
    /// Assigned under `<global.all>`: that variable if it exists by the time of the call, and otherwise a local.
    GlobalOrLocal,
    /// The pixel's value, which no block ends.
    Result,
}

/// The state of one function's body, or of the main program.
#[derive(Default)]
pub struct Scope<'a> {
    pub function: Option<&'a Function>,
    /// For a library's function, the first call of it.
    pub caller: Option<Origin>,
    pub depth: usize,
    pub(super) visible: FxHashMap<Text, VariableId>,
    /// The variables that are alive, oldest first, and the newest of them that a jump must not skip.
    pub(super) alive: Vec<(VariableId, Option<VariableId>)>,
    /// Where variables of blocks that have ended were declared.
    pub(super) ended: FxHashMap<Text, Origin>,
    /// Each label and jump, with the newest variable that is alive there.
    pub(super) labels: FxHashMap<Text, (Origin, Option<VariableId>)>,
    pub(super) jumps: Vec<(Name, Option<VariableId>)>,
}

impl<'a> Scope<'a> {
    pub fn of(function: &'a Function, caller: Option<Origin>) -> Self {
        Self { function: Some(function), caller, ..Self::default() }
    }

    pub(super) fn newest(&self) -> Option<VariableId> {
        self.alive.last().and_then(|&(_, newest)| newest)
    }

    pub(super) fn sees_all_globals(&self) -> bool {
        self.function.is_some_and(|function| matches!(function.globals, Globals::All))
    }
}
