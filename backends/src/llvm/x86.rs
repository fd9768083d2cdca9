//! The ops that become x86 intrinsics, because LLVM IR has no way to ask for their instructions.

use mlirexpr_dialects::ir::{Op, Scalar, Type, Value};
use mlirexpr_dialects::ops::{Kind, Plane, Prim};
use mlirexpr_dialects::target::Target;

use super::ops::Llvm;

/// Asks an AVX-512 instruction for the rounding mode that is in force.
const CURRENT_ROUNDING: i64 = 4;
/// Asks `vgetmantps` for [0.75, 1.5), and for NaN below zero.
const MANTISSA_FORM: i64 = 0b1111;

pub struct X86<'a, 'c> {
    pub llvm: Llvm<'a, 'c>,
    pub target: Target,
}

impl<'c> X86<'_, 'c> {
    /// LLVM ends the process when it meets an intrinsic that the CPU lacks.
    pub fn can_select(&self, op: Op<'c>) -> bool {
        match op.kind() {
            Kind::Prim(Prim::Scale | Prim::Exponent | Prim::Mantissa) => self.target.has_avx512(),
            Kind::Plane(Plane::Permute) => {
                let table = &op.operands()[1..];
                let Some(Type { scalar, lanes }) = table.first().map(|register| register.ty()) else { return false };
                let exists = match (table.len(), scalar) {
                    (1, Scalar::I8) => self.target.has_avx2(),
                    (1, Scalar::I32) => self.target == Target::Avx2,
                    (2, Scalar::I8) => self.target == Target::Avx512Vbmi,
                    (2, Scalar::I16 | Scalar::I32) => self.target.has_avx512(),
                    _ => false,
                };
                exists && lanes * scalar.bytes() == self.target.vector_bytes()
            }
            _ => true,
        }
    }

    /// `cvtps2dq` or `cvttps2dq`. Unlike `fptosi`, they are defined for lanes that hold rubbish.
    pub fn convert(&self, prim: Prim, value: Value<'c>) -> Value<'c> {
        let name = if prim == Prim::NearestInt { "cvtps2dq" } else { "cvttps2dq" };
        let lanes = value.ty().lanes.clamp(4, self.target.vector_bytes() / 4);
        let ty = Scalar::I32.lanes(lanes);
        self.by_registers(&[value], lanes, |operands| match lanes {
            4 => self.llvm.intrinsic(&format!("llvm.x86.sse2.{name}"), operands, ty),
            8 => self.llvm.intrinsic(&format!("llvm.x86.avx.{}.256", name.replace("ps2", ".ps2")), operands, ty),
            _ => self.unmasked(name, operands, ty),
        })
    }

    /// [`Prim::Scale`], [`Prim::Exponent`] or [`Prim::Mantissa`].
    pub fn decompose(&self, prim: Prim, operands: &[Value<'c>]) -> Value<'c> {
        let ty = Scalar::F32.lanes(16);
        self.by_registers(operands, ty.lanes, |operands| match prim {
            Prim::Scale => self.unmasked("scalef.ps", operands, ty),
            Prim::Exponent => self.unmasked("getexp.ps", operands, ty),
            _ => self.unmasked("getmant.ps", &[operands[0], self.llvm.0.int(Scalar::I32, MANTISSA_FORM)], ty),
        })
    }

    /// [`Prim::MinF`] or [`Prim::MaxF`] on AVX-512. LLVM would take a select whose bits are used for one of integers.
    pub fn extreme(&self, prim: Prim, operands: &[Value<'c>]) -> Value<'c> {
        let name = if prim == Prim::MinF { "llvm.x86.avx512.min.ps.512" } else { "llvm.x86.avx512.max.ps.512" };
        let (ty, rounding) = (Scalar::F32.lanes(16), self.llvm.0.int(Scalar::I32, CURRENT_ROUNDING));
        self.by_registers(operands, ty.lanes, |operands| {
            self.llvm.intrinsic(name, &[operands[0], operands[1], rounding], ty)
        })
    }

    /// [`Prim::Average`], [`Prim::MulHighU`] or [`Prim::MulHighS`].
    ///
    /// LLVM can find these in wider arithmetic, but not once it has mixed that with the ops around it.
    pub fn upper_bits(&self, prim: Prim, operands: &[Value<'c>]) -> Value<'c> {
        let (builder, Type { scalar, lanes }) = (self.llvm.0, operands[0].ty());
        let name = match (prim, scalar) {
            (Prim::Average, Scalar::I8) if lanes > 1 => "pavg.b",
            (Prim::Average, Scalar::I16) if lanes > 1 => "pavg.w",
            (Prim::MulHighU, Scalar::I16) if lanes > 1 => "pmulhu.w",
            (Prim::MulHighS, Scalar::I16) if lanes > 1 => "pmulh.w",
            _ => {
                let wide = Scalar::integer(2 * scalar.bits());
                let [a, b] = [0, 1].map(|index| builder.resize(operands[index], wide, prim == Prim::MulHighS));
                let (whole, dropped) = match prim {
                    Prim::Average => (builder.offset(builder.prim(Prim::AddI, &[a, b]), 1), 1),
                    _ => (builder.prim(Prim::MulI, &[a, b]), scalar.bits().into()),
                };
                return builder.resize(builder.with_int(Prim::ShrUI, whole, dropped), scalar, false);
            }
        };
        let bytes = (lanes * scalar.bytes()).clamp(16, self.target.vector_bytes());
        let name = match bytes {
            16 => format!("llvm.x86.sse2.{name}"),
            32 => format!("llvm.x86.avx2.{name}"),
            _ => format!("llvm.x86.avx512.{name}.512"),
        };
        let ty = scalar.lanes(bytes / scalar.bytes());
        self.by_registers(operands, ty.lanes, |operands| self.llvm.intrinsic(&name, operands, ty))
    }

    /// [`Prim::Pack`]. LLVM would rather truncate each register alone, and join the pieces.
    pub fn pack(&self, mut value: Value<'c>, to: Scalar) -> Value<'c> {
        let (llvm, builder, Type { scalar: from, lanes }) = (&self.llvm, self.llvm.0, value.ty());
        let maximum = to.wrap(-1) as i64;
        while let Some((prim @ (Prim::MinSI | Prim::MaxSI), operands)) = value.as_prim() {
            match (prim, operands[1].as_integer()) {
                (Prim::MaxSI, Some(0)) => value = operands[0],
                (Prim::MinSI, Some(limit)) if limit == maximum => value = operands[0],
                // The limit of a format such as 10 bits costs half as much in the packed lanes.
                (Prim::MinSI, Some(limit)) if (0..maximum).contains(&limit) => {
                    return builder.with_int(Prim::MinUI, self.pack(operands[0], to), limit);
                }
                _ => break,
            }
        }
        if lanes == 1 {
            let limited = builder.with_int(Prim::MinSI, builder.with_int(Prim::MaxSI, value, 0), maximum);
            return builder.resize(limited, to, false);
        }
        let bytes = (lanes * to.bytes()).clamp(16, self.target.vector_bytes());
        let halve = |name: &str, pair: &[Value<'c>]| {
            let name = match bytes {
                16 if name == "packusdw" => format!("llvm.x86.sse41.{name}"),
                16 => format!("llvm.x86.sse2.{name}.128"),
                32 => format!("llvm.x86.avx2.{name}"),
                _ => format!("llvm.x86.avx512.{name}.512"),
            };
            let half = Scalar::integer(pair[0].scalar().bits() / 2);
            llvm.intrinsic(&name, pair, half.lanes(bytes / half.bytes()))
        };
        let (each, count, run) = (bytes / from.bytes(), from.bytes() / to.bytes(), 16 / from.bytes());
        self.by_registers(&[value], each * count, |whole| {
            let piece = |index: u32| llvm.shuffle(whole[0], whole[0], index * each..(index + 1) * each);
            let pieces: Vec<_> = (0..count).map(piece).collect();
            let packed = match (from, to) {
                (Scalar::I16, _) => halve("packuswb", &pieces),
                (_, Scalar::I16) => halve("packusdw", &pieces),
                _ => halve("packuswb", &[halve("packssdw", &pieces[..2]), halve("packssdw", &pieces[2..])]),
            };
            // Each 128 bits of the result hold a run from each piece.
            let place = |lane: u32| (lane % each / run * count + lane / each) * run + lane % run;
            llvm.shuffle(packed, packed, (0..each * count).map(place))
        })
    }

    pub fn permute(&self, indices: Value<'c>, table: &[Value<'c>]) -> Value<'c> {
        let ty = table[0].ty();
        let wide = self.target.has_avx512();
        self.by_registers(&[indices], ty.lanes, |indices| match (table, ty.scalar) {
            (&[first, second], lane) => {
                let suffix = ["qi", "hi", "d"][lane.bytes().ilog2() as usize];
                self.llvm.intrinsic(
                    &format!("llvm.x86.avx512.vpermi2var.{suffix}.512"),
                    &[first, indices[0], second],
                    ty,
                )
            }
            (_, Scalar::I8) if wide => self.llvm.intrinsic("llvm.x86.avx512.pshuf.b.512", &[table[0], indices[0]], ty),
            (_, Scalar::I8) => self.llvm.intrinsic("llvm.x86.avx2.pshuf.b", &[table[0], indices[0]], ty),
            _ => self.llvm.intrinsic("llvm.x86.avx2.permd", &[table[0], indices[0]], ty),
        })
    }

    /// An AVX-512 instruction on all of its 16 lanes.
    fn unmasked(&self, name: &str, operands: &[Value<'c>], ty: Type) -> Value<'c> {
        let builder = self.llvm.0;
        let controls =
            [builder.constant(ty, 0), builder.int(Scalar::I16, -1), builder.int(Scalar::I32, CURRENT_ROUNDING)];
        self.llvm.intrinsic(&format!("llvm.x86.avx512.mask.{name}.512"), &[operands, &controls].concat(), ty)
    }

    /// Applies an instruction of `lanes` lanes to operands of any number. LLVM splits no intrinsic itself.
    fn by_registers(&self, operands: &[Value<'c>], lanes: u32, apply: impl Fn(&[Value<'c>]) -> Value<'c>) -> Value<'c> {
        let llvm = &self.llvm;
        let total = operands[0].ty().lanes;
        let piece = |operand: Value<'c>, first: u32| match total {
            1 => llvm.broadcast(operand, operand.scalar().lanes(lanes)),
            _ if total == lanes => operand,
            _ => llvm.shuffle(operand, operand, (first..first + lanes).map(|lane| lane % total)),
        };
        let mut pieces: Vec<_> = (0..total)
            .step_by(lanes as usize)
            .map(|first| apply(&operands.iter().map(|&operand| piece(operand, first)).collect::<Vec<_>>()))
            .collect();
        while pieces.len() > 1 {
            pieces = pieces.chunks(2).map(|pair| llvm.shuffle(pair[0], pair[1], 0..2 * pair[0].ty().lanes)).collect();
        }
        match total {
            1 => llvm.extract(pieces[0], 0),
            _ if total < lanes => llvm.shuffle(pieces[0], pieces[0], 0..total),
            _ => pieces[0],
        }
    }
}
