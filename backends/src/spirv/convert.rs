//! Turns the `arith`, `math` and `scf` ops of a lowered shader into the `spirv` dialect, one for one.

use melior::ir::Attribute;
use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::ir::{Block, If, Loop, Op, Scalar, Value, Values};
use mlirexpr_dialects::ops::{FloatPredicate, Flow, IntPredicate, Kind, Prim};

use super::shader::{Pointer, Shader};

pub fn convert(shader: &Shader<'_>) -> Result<(), Diagnostic> {
    let mut ops = shader.main.nested();
    ops.retain(|op| {
        !matches!(op.kind(), Kind::Flow(Flow::Yield | Flow::Condition)) && !op.name().starts_with("spirv.")
    });
    for op in ops {
        let has_type = |value: Value| [Scalar::Bool, Scalar::I32, Scalar::F32].map(Into::into).contains(&value.ty());
        if !op.results().into_iter().all(has_type) {
            return Err(unsupported(op));
        }
        shader.before(op);
        match op.kind() {
            Kind::Flow(Flow::If) => convert_branch(shader, op),
            Kind::Flow(Flow::While) => convert_loop(shader, op),
            Kind::Flow(Flow::Poison) => op.replace(&[constant(shader, op.result().scalar(), 0)]),
            Kind::Constant(bits) => op.replace(&[constant(shader, op.result().scalar(), bits)]),
            Kind::Prim(prim) => {
                let name = instruction(prim, op.operand(0).scalar()).ok_or_else(|| unsupported(op))?;
                // This stops a driver from fusing, reassociating, or assuming that a value is finite.
                let exact = [("no_contraction", Attribute::unit(shader.context().mlir()))];
                let rounds = matches!(prim, Prim::AddF | Prim::SubF | Prim::MulF | Prim::DivF | Prim::NegF | Prim::Fma);
                let attributes = if rounds { &exact[..] } else { &[] };
                op.replace(&shader.op(name, &op.operands(), &[op.result().mlir_type()], attributes).results());
            }
            _ => return Err(unsupported(op)),
        }
    }
    Ok(())
}

pub fn unsupported(op: Op<'_>) -> Diagnostic {
    Diagnostic::error(format!("this `{}` has no translation to SPIR-V", op.name())).at(op)
}

fn constant<'c>(shader: &Shader<'c>, scalar: Scalar, bits: u64) -> Value<'c> {
    // Both dialects hold a constant in the same attribute.
    let model = shader.constant(scalar, bits).definition().expect("a constant is an op");
    let value = ("value", model.attribute("value").expect("a constant has a value"));
    let converted = shader.op("spirv.Constant", &[], &[model.result().mlir_type()], &[value]);
    model.erase();
    converted.result()
}

/// Values leave a region, and go round a loop, in variables. Every driver turns those back into registers.
struct Variables<'a, 'c>(&'a Shader<'c>, Vec<Pointer<'c>>);

impl<'a, 'c> Variables<'a, 'c> {
    fn like(shader: &'a Shader<'c>, values: &[Value<'c>]) -> Self {
        Self(shader, values.iter().map(|value| shader.variable(value.scalar())).collect())
    }

    fn store(&self, values: &[Value<'c>]) {
        self.1.iter().zip(values).for_each(|(&variable, &value)| self.0.store(variable, value));
    }

    fn load_in_place_of(&self, values: &[Value<'c>]) {
        self.1.iter().zip(values).for_each(|(&variable, value)| value.replace_with(self.0.load(variable)));
    }
}

/// Moves all but the terminator of `block` to the cursor, and gives the terminator's operands.
pub fn move_contents<'c>(shader: &Shader<'c>, block: Block<'c>) -> Values<'c> {
    block.contents().into_iter().for_each(|op| shader.adopt(op));
    block.terminator().operands()
}

fn convert_branch<'c>(shader: &Shader<'c>, op: Op<'c>) {
    let If { condition, arms } = If::of(op);
    let results = Variables::like(shader, &op.results());
    let control = ("selection_control", shader.attribute("#spirv.selection_control<None>"));
    let blocks = shader.holder("spirv.mlir.selection", &[control], 4).blocks();
    results.load_in_place_of(&op.results());

    shader.at_end(blocks[0]);
    shader.go_to_either(condition, blocks[1], blocks[2]);
    for (arm, &block) in arms.into_iter().zip(&blocks[1..]) {
        shader.at_end(block);
        results.store(&move_contents(shader, arm));
        shader.go_to(blocks[3]);
    }
    shader.at_end(blocks[3]);
    shader.op("spirv.mlir.merge", &[], &[], &[]);
    op.erase();
}

/// The loop tests a flag at its top, so nothing that the body computes is used after it but through a variable.
/// Otherwise Mesa's software driver gives a pixel that left early the values of its neighbours' later turns.
fn convert_loop<'c>(shader: &Shader<'c>, op: Op<'c>) {
    let view = Loop::of(op);
    let (carried, results) = (Variables::like(shader, &view.initial), Variables::like(shader, &view.results));
    let goes_on = shader.variable(Scalar::Bool);
    carried.store(&view.initial);
    results.store(&view.results.iter().map(|result| constant(shader, result.scalar(), 0)).collect::<Values>());
    shader.store(goes_on, constant(shader, Scalar::Bool, 1));
    let control = ("loop_control", shader.attribute("#spirv.loop_control<None>"));
    let blocks = shader.holder("spirv.mlir.loop", &[control], 5).blocks();
    let [entry, header, body, latch, merge] = [0, 1, 2, 3, 4].map(|index| blocks[index]);
    results.load_in_place_of(&view.results);

    for block in [entry, latch] {
        shader.at_end(block);
        shader.go_to(header);
    }
    shader.at_end(header);
    shader.go_to_either(shader.load(goes_on), body, merge);
    shader.at_end(body);
    carried.load_in_place_of(&view.body.arguments());
    move_contents(shader, view.body);
    let iteration = view.iteration();
    carried.store(&iteration.next);
    results.store(&iteration.exits);
    shader.store(goes_on, iteration.repeat);
    shader.go_to(latch);
    shader.at_end(merge);
    shader.op("spirv.mlir.merge", &[], &[], &[]);
    op.erase();
}

/// The op that means the same as a primitive whose first operand has the type `from`.
fn instruction(prim: Prim, from: Scalar) -> Option<&'static str> {
    if from == Scalar::Bool {
        return Some(match prim {
            Prim::Select => "spirv.Select",
            Prim::AndI | Prim::MinUI => "spirv.LogicalAnd",
            Prim::OrI | Prim::MaxUI => "spirv.LogicalOr",
            Prim::XorI | Prim::CmpI { predicate: IntPredicate::NotEqual } => "spirv.LogicalNotEqual",
            Prim::CmpI { predicate: IntPredicate::Equal } => "spirv.LogicalEqual",
            _ => return None,
        });
    }
    Some(match prim {
        Prim::AddF => "spirv.FAdd",
        Prim::SubF => "spirv.FSub",
        Prim::MulF => "spirv.FMul",
        Prim::DivF => "spirv.FDiv",
        Prim::NegF => "spirv.FNegate",
        Prim::AbsF => "spirv.GL.FAbs",
        Prim::Sqrt => "spirv.GL.Sqrt",
        Prim::Fma => "spirv.GL.Fma",
        Prim::Floor => "spirv.GL.Floor",
        Prim::Ceil => "spirv.GL.Ceil",
        Prim::RoundEven => "spirv.GL.RoundEven",
        Prim::CmpF { predicate } => match predicate {
            FloatPredicate::Equal => "spirv.FOrdEqual",
            FloatPredicate::Greater => "spirv.FOrdGreaterThan",
            FloatPredicate::GreaterOrEqual => "spirv.FOrdGreaterThanEqual",
            FloatPredicate::Less => "spirv.FOrdLessThan",
            FloatPredicate::LessOrEqual => "spirv.FOrdLessThanEqual",
            FloatPredicate::NotEqual => "spirv.FUnordNotEqual",
            FloatPredicate::Unordered => return None,
        },
        Prim::CmpI { predicate } => match predicate {
            IntPredicate::Equal => "spirv.IEqual",
            IntPredicate::NotEqual => "spirv.INotEqual",
            IntPredicate::Less => "spirv.SLessThan",
            IntPredicate::LessOrEqual => "spirv.SLessThanEqual",
            IntPredicate::Greater => "spirv.SGreaterThan",
            IntPredicate::GreaterOrEqual => "spirv.SGreaterThanEqual",
            IntPredicate::Below => "spirv.ULessThan",
            IntPredicate::BelowOrEqual => "spirv.ULessThanEqual",
            IntPredicate::Above => "spirv.UGreaterThan",
            IntPredicate::AboveOrEqual => "spirv.UGreaterThanEqual",
        },
        Prim::AddI => "spirv.IAdd",
        Prim::SubI => "spirv.ISub",
        Prim::MulI => "spirv.IMul",
        Prim::DivUI => "spirv.UDiv",
        Prim::RemUI => "spirv.UMod",
        Prim::AndI => "spirv.BitwiseAnd",
        Prim::OrI => "spirv.BitwiseOr",
        Prim::XorI => "spirv.BitwiseXor",
        Prim::ShlI => "spirv.ShiftLeftLogical",
        Prim::ShrSI => "spirv.ShiftRightArithmetic",
        Prim::ShrUI => "spirv.ShiftRightLogical",
        Prim::MinSI => "spirv.GL.SMin",
        Prim::MaxSI => "spirv.GL.SMax",
        Prim::MinUI => "spirv.GL.UMin",
        Prim::MaxUI => "spirv.GL.UMax",
        Prim::AbsI => "spirv.GL.SAbs",
        Prim::SIToFP => "spirv.ConvertSToF",
        Prim::UIToFP => "spirv.ConvertUToF",
        Prim::FPToSI => "spirv.ConvertFToS",
        Prim::Bitcast => "spirv.Bitcast",
        _ => return None,
    })
}
