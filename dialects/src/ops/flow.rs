//! The upstream ops that we use for control flow and for moving lanes.

use super::Schedule;
use super::declare::operations;

operations! {
    /// Functions, and the control flow inside them: `cf` until the pass `structurize`, then `scf`.
    Flow {
        Function = "func.func" { sym_name: String, schedule: Option<Schedule> },
        Return = "func.return",
        Jump = "cf.br",
        Branch = "cf.cond_br",
        /// See [`crate::ir::If`].
        If = "scf.if",
        /// See [`crate::ir::Loop`].
        While = "scf.while",
        Yield = "scf.yield",
        Condition = "scf.condition",
        /// Stands for a value on a path that never uses it, so any value will do.
        Poison = "ub.poison",
    }
}

operations! {
    #[derive(Hash)]
    Vector {
        Broadcast = "vector.broadcast",
        Shuffle = "vector.shuffle" { mask: Vec<i64> },
        /// The same bits, as lanes of another width.
        Reinterpret = "vector.bitcast",
        Extract = "vector.extract" { static_position: Vec<i64> },
    }
}
