//! Loads and stores. None touches a byte beyond its lanes.

use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData, types};
use mlirexpr_dialects::ir::{Scalar, Type};

use super::lanes::{Assembler, Held, register_count, register_type, scalar_type};

const UNALIGNED: MemFlagsData = MemFlagsData::new().with_notrap();

/// A base and a constant offset in bytes.
#[derive(Clone, Copy)]
pub struct Address(pub ir::Value, pub i32);

impl Assembler<'_> {
    /// The address `index` times `scale` bytes after `base`.
    pub fn element(&mut self, base: ir::Value, index: ir::Value, scale: u32) -> ir::Value {
        let offset = match scale {
            1 => index,
            _ if scale.is_power_of_two() => self.ins().ishl_imm_u(index, i64::from(scale.ilog2())),
            _ => self.ins().imul_imm_u(index, i64::from(scale)),
        };
        self.ins().iadd(base, offset)
    }

    pub fn load(&mut self, Address(base, offset): Address, ty: Type) -> Held {
        let size = ty.scalar.bytes();
        if !is_whole_registers(ty) {
            let scalar = scalar_type(ty.scalar);
            return self
                .assemble(ty, |this, lane| this.ins().load(scalar, UNALIGNED, base, offset + (lane * size) as i32));
        }
        let registers = (0..register_count(ty)).map(|index| {
            let offset = offset + (index * register_type(ty).lane_count() * size) as i32;
            match size {
                1 => {
                    let word = self.ins().load(types::I32, UNALIGNED, base, offset);
                    let words = self.ins().scalar_to_vector(types::I32X4, word);
                    let bytes = self.reinterpret(words, types::I8X16);
                    // The upper bytes are zeros, so one shuffle widens it.
                    self.pick([bytes; 2], 1, |byte| if byte % 4 == 0 { byte / 4 } else { 4 }, types::I32X4)
                }
                2 => self.ins().uload16x4(UNALIGNED, base, offset),
                // Cranelift may fold a typed load into a comparison that faults unless it is aligned.
                _ => {
                    let bytes = self.ins().load(types::I8X16, UNALIGNED, base, offset);
                    self.reinterpret(bytes, register_type(ty))
                }
            }
        });
        Held::new(ty, registers)
    }

    pub fn store(&mut self, value: &Held, Address(base, offset): Address) {
        let size = value.ty.scalar.bytes();
        if !is_whole_registers(value.ty) {
            for lane in 0..value.ty.lanes {
                let scalar = self.lane(value, lane);
                self.ins().store(UNALIGNED, scalar, base, offset + (lane * size) as i32);
            }
            return;
        }
        for (index, &register) in (0..).zip(&value.registers) {
            let packed = if size < 4 {
                let word = if size == 1 { types::I32X4 } else { types::I64X2 };
                let words = self.pick([register; 2], size, |lane| lane % 4 * 4 / size, word);
                self.ins().extractlane(words, 0)
            } else {
                register
            };
            let offset = offset + (index * register_type(value.ty).lane_count() * size) as i32;
            self.ins().store(UNALIGNED, packed, base, offset);
        }
    }

    pub fn gather(&mut self, base: ir::Value, offsets: &Held, scale: u32, ty: Type) -> Held {
        self.assemble(ty, |this, lane| {
            let address = this.lane_address(base, offsets, lane, scale);
            this.ins().load(scalar_type(ty.scalar), UNALIGNED, address, 0)
        })
    }

    pub fn scatter(&mut self, values: &Held, base: ir::Value, offsets: &Held, mask: &Held, scale: u32) {
        for lane in 0..values.ty.lanes {
            let [storing, next] = [(); 2].map(|()| self.builder.create_block());
            let is_selected = self.lane(mask, lane);
            self.ins().brif(is_selected, storing, &[], next, &[]);
            self.builder.switch_to_block(storing);
            let (value, address) = (self.lane(values, lane), self.lane_address(base, offsets, lane, scale));
            self.ins().store(UNALIGNED, value, address, 0);
            self.ins().jump(next, &[]);
            self.builder.switch_to_block(next);
        }
    }

    fn lane_address(&mut self, base: ir::Value, offsets: &Held, lane: u32, scale: u32) -> ir::Value {
        let offset = self.lane(offsets, lane);
        let offset = if offsets.ty.scalar == Scalar::I64 { offset } else { self.ins().sextend(types::I64, offset) };
        self.element(base, offset, scale)
    }
}

fn is_whole_registers(ty: Type) -> bool {
    ty.is_vector() && ty.scalar != Scalar::Bool && ty.lanes.is_multiple_of(register_type(ty).lane_count())
}
