//! How our values sit in Cranelift's registers.
//!
//! A scalar is one register, and an `i1` is a byte that is 0 or 1. A vector is as many 128-bit registers as it needs.
//! Lanes of 64 bits go two to a register and all others four: narrow integers zero-extended, and `i1` as all ones.

use cranelift_codegen::ir::immediates::{Ieee32, Ieee64};
use cranelift_codegen::ir::{self, Endianness, InstBuilder, MemFlagsData, types};
use cranelift_frontend::FunctionBuilder;
use mlirexpr_dialects::ir::{Scalar, Type};
use smallvec::SmallVec;

use super::instruction_set::InstructionSet;

/// One of our values.
#[derive(Clone)]
pub struct Held {
    pub ty: Type,
    pub registers: SmallVec<[ir::Value; 2]>,
}

impl Held {
    pub fn new(ty: impl Into<Type>, registers: impl IntoIterator<Item = ir::Value>) -> Self {
        Self { ty: ty.into(), registers: registers.into_iter().collect() }
    }

    pub fn first(&self) -> ir::Value {
        self.registers[0]
    }
}

pub fn scalar_type(scalar: Scalar) -> ir::Type {
    match scalar {
        Scalar::Bool | Scalar::I8 => types::I8,
        Scalar::I16 | Scalar::F16 => types::I16,
        Scalar::I32 => types::I32,
        Scalar::I64 => types::I64,
        Scalar::F32 => types::F32,
        Scalar::F64 => types::F64,
    }
}

pub fn register_type(ty: Type) -> ir::Type {
    match ty.scalar {
        scalar if !ty.is_vector() => scalar_type(scalar),
        Scalar::F32 => types::F32X4,
        Scalar::F64 => types::F64X2,
        Scalar::I64 => types::I64X2,
        _ => types::I32X4,
    }
}

pub fn register_count(ty: Type) -> u32 {
    ty.lanes.div_ceil(register_type(ty).lane_count())
}

/// Builds Cranelift's instructions from our values.
pub struct Assembler<'f> {
    pub builder: FunctionBuilder<'f>,
    pub instruction_set: &'static dyn InstructionSet,
}

impl<'f> Assembler<'f> {
    pub fn ins(&mut self) -> impl InstBuilder<'_> {
        self.builder.ins()
    }

    pub fn constant(&mut self, ty: Type, bits: u64) -> Held {
        let register = match (register_type(ty), ty.scalar) {
            (types::F32, _) => self.ins().f32const(Ieee32::with_bits(bits as u32)),
            (types::F64, _) => self.ins().f64const(Ieee64::with_bits(bits)),
            (scalar, _) if !scalar.is_vector() => self.ins().iconst(scalar, bits as i64),
            (vector, Scalar::Bool) => self.vector_constant(vector, |_| bits.wrapping_neg()),
            (vector, _) => self.vector_constant(vector, |_| bits),
        };
        Held::new(ty, (0..register_count(ty)).map(|_| register))
    }

    pub fn vector_constant(&mut self, ty: ir::Type, lane: impl Fn(u32) -> u64) -> ir::Value {
        let width = ty.lane_type().bytes() as usize;
        let bytes: [u8; 16] = std::array::from_fn(|byte| lane((byte / width) as u32).to_le_bytes()[byte % width]);
        let constant = self.builder.func.dfg.constants.insert(bytes[..].into());
        self.ins().vconst(ty, constant)
    }

    pub fn reinterpret(&mut self, register: ir::Value, ty: ir::Type) -> ir::Value {
        if self.builder.func.dfg.value_type(register) == ty {
            return register;
        }
        self.ins().bitcast(ty, MemFlagsData::new().with_endianness(Endianness::Little), register)
    }

    /// Fills a register with pieces of `width` bytes, picked by number from one register followed by another.
    pub fn pick(&mut self, from: [ir::Value; 2], width: u32, piece: impl Fn(u32) -> u32, ty: ir::Type) -> ir::Value {
        let bytes: Vec<u8> = (0..16).map(|byte| (piece(byte / width) * width + byte % width) as u8).collect();
        let mask = self.builder.func.dfg.immediates.push(bytes.into());
        let [first, second] = from.map(|register| self.reinterpret(register, types::I8X16));
        let picked = self.ins().shuffle(first, second, mask);
        self.reinterpret(picked, ty)
    }

    /// One lane as a scalar. A scalar is its own every lane.
    pub fn lane(&mut self, value: &Held, lane: u32) -> ir::Value {
        if !value.ty.is_vector() {
            return value.first();
        }
        let per_register = register_type(value.ty).lane_count();
        let wide = self.ins().extractlane(value.registers[(lane / per_register) as usize], (lane % per_register) as u8);
        match value.ty.scalar {
            Scalar::Bool => self.ins().icmp_imm_s(ir::condcodes::IntCC::NotEqual, wide, 0),
            narrow if narrow.bits() < 32 => self.ins().ireduce(scalar_type(narrow), wide),
            _ => wide,
        }
    }

    /// A value from a scalar for each lane.
    pub fn assemble(&mut self, ty: Type, mut lane: impl FnMut(&mut Self, u32) -> ir::Value) -> Held {
        let register_type = register_type(ty);
        let mut held = Held::new(ty, []);
        for index in 0..ty.lanes {
            let scalar = lane(self, index);
            if !ty.is_vector() {
                return Held::new(ty, [scalar]);
            }
            let wide = self.widen(scalar, ty.scalar);
            let register = match (index % register_type.lane_count()) as u8 {
                0 => self.ins().scalar_to_vector(register_type, wide),
                place => {
                    let so_far = held.registers.pop().expect("lane 0 started a register");
                    self.ins().insertlane(so_far, wide, place)
                }
            };
            held.registers.push(register);
        }
        held
    }

    pub fn broadcast(&mut self, scalar: ir::Value, ty: Type) -> Held {
        let wide = self.widen(scalar, ty.scalar);
        let register = self.ins().splat(register_type(ty), wide);
        Held::new(ty, (0..register_count(ty)).map(|_| register))
    }

    pub fn iota(&mut self, ty: Type) -> Held {
        let register = register_type(ty);
        let first = |index: u32| index * register.lane_count();
        Held::new(ty, (0..register_count(ty)).map(|i| self.vector_constant(register, |lane| (first(i) + lane).into())))
    }

    pub fn shuffle(&mut self, first: &Held, second: &Held, mask: &[i64], ty: Type) -> Held {
        let register = register_type(ty);
        let source = |lane: u32| mask.get(lane as usize).map_or(0, |&index| index.max(0) as u32);
        if first.ty.lanes == register.lane_count() && register_count(ty) == 1 {
            let picked = self.pick([first.first(), second.first()], register.lane_type().bytes(), source, register);
            return Held::new(ty, [picked]);
        }
        self.assemble(ty, |this, lane| match source(lane).checked_sub(first.ty.lanes) {
            None => this.lane(first, source(lane)),
            Some(index) => this.lane(second, index),
        })
    }

    /// Whether any lane of a mask is set.
    pub fn any(&mut self, mask: &Held) -> ir::Value {
        let whole_registers = mask.ty.lanes.is_multiple_of(4);
        let parts: SmallVec<[_; 4]> = if whole_registers {
            mask.registers.iter().copied().collect()
        } else {
            (0..mask.ty.lanes).map(|lane| self.lane(mask, lane)).collect()
        };
        let merged = parts.into_iter().reduce(|a, b| self.ins().bor(a, b)).expect("a mask has a lane");
        if whole_registers { self.ins().vany_true(merged) } else { merged }
    }

    /// A scalar as a vector's lane holds it.
    fn widen(&mut self, value: ir::Value, scalar: Scalar) -> ir::Value {
        match scalar {
            Scalar::Bool => self.ins().bmask(types::I32, value),
            narrow if narrow.bits() < 32 => self.ins().uextend(types::I32, value),
            _ => value,
        }
    }
}
