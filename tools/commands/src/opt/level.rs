//! How far down a module has been lowered, and so which passes can take it.

use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::ir::{Module, Op};
use mlirexpr_dialects::ops::{Flow, Kind};
use mlirexpr_passes::pipeline::{self, Pass};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Rpn,
    Pixel,
    /// `kernel`, with jumps.
    Jumps,
    /// `kernel`, with nested branches and loops.
    Structured,
    Plane,
}

/// The levels from the first to the last.
type Levels = std::ops::RangeInclusive<Level>;

impl Level {
    /// The highest level that all of the module's ops exist at.
    pub fn of(module: &Module<'_>) -> Self {
        let levels = module.op().nested().into_iter().filter_map(|op| levels_with(&op.kind()));
        levels.map(|levels| *levels.start()).max().unwrap_or(Self::Rpn)
    }

    /// Whether the pipeline has yet to run `pass` on a module at this level.
    pub fn awaits(self, pass: &Pass) -> bool {
        self <= *levels_for(pass).end() && self != Self::Plane
    }

    fn describe(self) -> &'static str {
        match self {
            Self::Rpn => "`rpn` IR",
            Self::Pixel => "`pixel` IR",
            Self::Jumps => "`kernel` IR",
            Self::Structured => "structured `kernel` IR",
            Self::Plane => "`plane` IR",
        }
    }

    /// The pass that leaves this level behind.
    fn exit(self) -> &'static str {
        match self {
            Self::Rpn => "rpn-to-pixel",
            Self::Pixel => "bind",
            Self::Jumps => "structurize",
            Self::Structured | Self::Plane => "vectorize",
        }
    }
}

/// The levels that an op exists at, if it is one that we use.
fn levels_with(kind: &Kind) -> Option<Levels> {
    Some(match kind {
        Kind::Rpn(_) => Level::Rpn..=Level::Rpn,
        Kind::Pixel(_) => Level::Rpn..=Level::Pixel,
        Kind::Flow(Flow::Jump | Flow::Branch) => Level::Rpn..=Level::Jumps,
        Kind::Flow(Flow::If | Flow::While | Flow::Yield | Flow::Condition) => Level::Structured..=Level::Plane,
        Kind::Kernel(_) => Level::Jumps..=Level::Plane,
        Kind::Plane(_) | Kind::Vector(_) => Level::Plane..=Level::Plane,
        Kind::Flow(_) | Kind::Constant(_) | Kind::Prim(_) => Level::Rpn..=Level::Plane,
        Kind::Foreign => return None,
    })
}

fn levels_for(pass: &Pass) -> Levels {
    let among = |group: &[Pass]| group.iter().any(|member| member.name == pass.name);
    match pass.name {
        // An infix program has no stack, and passes through these as `pixel` IR.
        "check-size" | "stack-balance" | "rpn-to-pixel" => Level::Rpn..=Level::Pixel,
        "structurize" => Level::Jumps..=Level::Structured,
        "clean-up" => Level::Jumps..=Level::Plane,
        _ if among(pipeline::CHECK) || among(pipeline::BIND) => Level::Pixel..=Level::Pixel,
        _ => Level::Structured..=Level::Structured,
    }
}

/// Refuses a module that holds an op which `pass` knows nothing of.
pub fn admit(module: &Module<'_>, pass: &Pass) -> Result<(), Diagnostic> {
    require(module, levels_for(pass), &format!("the pass `{}`", pass.name))
}

/// Refuses a module that `taker` cannot take, because it has an op from none of the `wanted` levels.
pub fn require(module: &Module<'_>, wanted: Levels, taker: &str) -> Result<(), Diagnostic> {
    let refuse = |op: Op<'_>| {
        let takes = wanted.start().describe();
        Diagnostic::error(format!("{taker} takes {takes}, but this holds `{}`", op.name())).at(op)
    };
    for op in module.op().nested() {
        match levels_with(&op.kind()) {
            None => return Err(refuse(op).note("mlirexpr has no such op, or one of its attributes is malformed")),
            Some(levels) if levels.end() < wanted.start() => {
                return Err(refuse(op).help(format!("run the passes up to `{}` first", levels.end().exit())));
            }
            Some(levels) if levels.start() > wanted.end() => {
                return Err(refuse(op).note("the program has been lowered too far for it"));
            }
            Some(_) => {}
        }
    }
    Ok(())
}
