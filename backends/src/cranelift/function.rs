//! Walks a `plane` function, and turns its nested regions into Cranelift's blocks.

use cranelift_codegen::ir::{self, AbiParam, BlockArg, InstBuilder, Signature, types};
use cranelift_codegen::isa::TargetFrontendConfig;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::ir::{Block, If, Loop, Op, Scalar, Value};
use mlirexpr_dialects::ops::{Flow, Kind, Plane, Prim, Vector};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::error::failure;
use super::instruction_set::InstructionSet;
use super::lanes::{Assembler, Held, register_count, register_type};
use super::memory::Address;

pub fn translate(
    source: Op<'_>,
    function: &mut ir::Function,
    config: TargetFrontendConfig,
    instruction_set: &'static dyn InstructionSet,
) -> Result<(), Diagnostic> {
    let mut context = FunctionBuilderContext::new();
    let assembler = Assembler { builder: FunctionBuilder::new(function, &mut context), instruction_set };
    let mut translator = Translator { asm: assembler, values: FxHashMap::default() };
    let entry = translator.block_taking(&source.body().arguments());
    translator.asm.builder.switch_to_block(entry);
    translator.body(source.body())?;
    let status = translator.get(source.body().terminator().operand(0)).first();
    translator.asm.ins().return_(&[status]);
    translator.asm.builder.seal_all_blocks();
    translator.asm.builder.finalize(config);
    Ok(())
}

struct Translator<'f, 'c> {
    asm: Assembler<'f>,
    values: FxHashMap<Value<'c>, Binding>,
}

enum Binding {
    Held(Held),
    /// Made again at each use, so that it takes no register in between.
    Constant(u64),
}

impl<'c> Translator<'_, 'c> {
    /// Translates all but the terminator, which the block's owner knows what to do with.
    fn body(&mut self, block: Block<'c>) -> Result<(), Diagnostic> {
        block.contents().into_iter().try_for_each(|op| self.op(op))
    }

    fn op(&mut self, op: Op<'c>) -> Result<(), Diagnostic> {
        let unsupported = || failure(format!("it has no translation for this `{}`", op.name())).at(op);
        let result = match op.kind() {
            Kind::Constant(bits) => Some(Binding::Constant(bits)),
            Kind::Flow(Flow::Poison) => Some(Binding::Constant(0)),
            Kind::Flow(Flow::If) => return self.branch(op),
            Kind::Flow(Flow::While) => return self.repeat(op),
            Kind::Prim(prim) => Some(Binding::Held(self.prim(prim, op).ok_or_else(unsupported)?)),
            Kind::Vector(vector) => Some(Binding::Held(self.vector(vector, op).ok_or_else(unsupported)?)),
            Kind::Plane(plane) => self.plane(plane, op).ok_or_else(unsupported)?.map(Binding::Held),
            _ => return Err(unsupported()),
        };
        if let Some(binding) = result {
            self.values.insert(op.result(), binding);
        }
        Ok(())
    }

    fn prim(&mut self, prim: Prim, op: Op<'c>) -> Option<Held> {
        let operands = op.operands();
        let held: SmallVec<[_; 3]> = match (prim, self.constant(operands[operands.len() - 1])) {
            (Prim::ShlI | Prim::ShrSI | Prim::ShrUI, Some(count)) => {
                [self.get(operands[0]), self.asm.constant(Scalar::I32.into(), count)].into_iter().collect()
            }
            _ => operands.iter().map(|&operand| self.get(operand)).collect(),
        };
        self.asm.prim(prim, &held, op.result().ty())
    }

    fn vector(&mut self, vector: Vector, op: Op<'c>) -> Option<Held> {
        let (first, ty) = (self.get(op.operand(0)), op.result().ty());
        Some(match vector {
            Vector::Broadcast => self.asm.broadcast(first.first(), ty),
            Vector::Shuffle { mask } => {
                let second = self.get(op.operand(1));
                self.asm.shuffle(&first, &second, &mask, ty)
            }
            Vector::Extract { static_position } => Held::new(ty, [self.asm.lane(&first, static_position[0] as u32)]),
            Vector::Reinterpret => return None,
        })
    }

    /// `None` for an op that is not made for our target, and otherwise the op's result if it has one.
    fn plane(&mut self, plane: Plane, op: Op<'c>) -> Option<Option<Held>> {
        let ty = || op.result().ty();
        let operands = op.operands();
        Some(match plane {
            Plane::Iota => Some(self.asm.iota(ty())),
            Plane::Any => {
                let mask = self.get(operands[0]);
                Some(Held::new(Scalar::Bool, [self.asm.any(&mask)]))
            }
            Plane::Load => {
                let address = self.address(operands[0], operands[1], ty().scalar);
                Some(self.asm.load(address, ty()))
            }
            Plane::Store => {
                let value = self.get(operands[0]);
                let address = self.address(operands[1], operands[2], value.ty.scalar);
                self.asm.store(&value, address);
                None
            }
            Plane::Gather { scale } => {
                let [base, offsets] = [0, 1].map(|index| self.get(operands[index]));
                Some(self.asm.gather(base.first(), &offsets, scale, ty()))
            }
            Plane::Scatter { scale } => {
                let [values, base, offsets, mask] = [0, 1, 2, 3].map(|index| self.get(operands[index]));
                self.asm.scatter(&values, base.first(), &offsets, &mask, scale);
                None
            }
            Plane::Call => {
                let words: Vec<_> = operands.iter().map(|&operand| self.get(operand).first()).collect();
                let mut signature = Signature::new(self.asm.builder.func.signature.call_conv);
                signature.params = vec![AbiParam::new(types::I64); words.len() - 1];
                signature.returns.push(AbiParam::new(types::I64));
                let signature = self.asm.builder.import_signature(signature);
                let call = self.asm.ins().call_indirect(signature, words[0], &words[1..]);
                Some(Held::new(Scalar::I64, [self.asm.builder.inst_results(call)[0]]))
            }
            Plane::Fail { fault } => {
                let builder = &mut self.asm.builder;
                let status = builder.ins().iconst(types::I32, i64::from(fault));
                builder.ins().return_(&[status]);
                // The block's terminator goes where nothing leads.
                let unreachable = builder.create_block();
                builder.switch_to_block(unreachable);
                None
            }
            _ => return None,
        })
    }

    fn branch(&mut self, op: Op<'c>) -> Result<(), Diagnostic> {
        let If { condition, arms } = If::of(op);
        let condition = self.get(condition).first();
        let starts = arms.map(|_| self.asm.builder.create_block());
        let merge = self.block_taking(&op.results());
        self.asm.ins().brif(condition, starts[0], &[], starts[1], &[]);
        for (arm, start) in arms.into_iter().zip(starts) {
            self.asm.builder.switch_to_block(start);
            self.body(arm)?;
            let results = self.arguments(&arm.terminator().operands());
            self.asm.ins().jump(merge, &results);
        }
        self.asm.builder.switch_to_block(merge);
        Ok(())
    }

    fn repeat(&mut self, op: Op<'c>) -> Result<(), Diagnostic> {
        let this = Loop::of(op);
        let initial = self.arguments(&this.initial);
        let head = self.block_taking(&this.body.arguments());
        self.asm.ins().jump(head, &initial);
        self.asm.builder.switch_to_block(head);
        self.body(this.body)?;

        let turn = this.iteration();
        for (&result, &exit) in this.results.iter().zip(&turn.exits) {
            let held = self.get(exit);
            self.values.insert(result, Binding::Held(held));
        }
        let (repeat, next) = (self.get(turn.repeat).first(), self.arguments(&turn.next));
        let after = self.asm.builder.create_block();
        self.asm.ins().brif(repeat, head, &next, after, &[]);
        self.asm.builder.switch_to_block(after);
        Ok(())
    }

    /// A new block, whose parameters stand for `values`.
    fn block_taking(&mut self, values: &[Value<'c>]) -> ir::Block {
        let builder = &mut self.asm.builder;
        let block = builder.create_block();
        for &value in values {
            let ty = value.ty();
            let registers = (0..register_count(ty)).map(|_| builder.append_block_param(block, register_type(ty)));
            self.values.insert(value, Binding::Held(Held::new(ty, registers)));
        }
        block
    }

    fn arguments(&mut self, values: &[Value<'c>]) -> Vec<BlockArg> {
        values.iter().flat_map(|&value| self.get(value).registers).map(BlockArg::Value).collect()
    }

    fn address(&mut self, base: Value<'c>, index: Value<'c>, element: Scalar) -> Address {
        let base = self.get(base).first();
        let bytes = |count: Value<'c>| {
            Some(i32::from(i16::try_from(self.constant(count)? as i64).ok()?) * element.bytes() as i32)
        };
        if let Some(offset) = bytes(index) {
            return Address(base, offset);
        }
        // Cranelift would not see that the instruction can add a tap's offset.
        let (index, offset) = match index.as_prim() {
            Some((Prim::AddI, terms)) if let Some(offset) = bytes(terms[1]) => (terms[0], offset),
            _ => (index, 0),
        };
        let index = self.get(index).first();
        Address(self.asm.element(base, index, element.bytes()), offset)
    }

    fn constant(&self, value: Value<'c>) -> Option<u64> {
        match self.values[&value] {
            Binding::Constant(bits) => Some(bits),
            Binding::Held(_) => None,
        }
    }

    fn get(&mut self, value: Value<'c>) -> Held {
        match &self.values[&value] {
            Binding::Held(held) => held.clone(),
            &Binding::Constant(bits) => self.asm.constant(value.ty(), bits),
        }
    }
}
