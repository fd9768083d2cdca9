//! The state of one frame, and what each step does to it.

use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::format::{Edge, SampleFormat, Shape};
use mlirexpr_dialects::ir::Scalar;
use mlirexpr_dialects::ops::{Image, ImageId, PROBED_EXIT, PropertyType, Role};

use super::accumulator::Accumulator;
use super::program::{Array, Interpreter, Label, Reading, Register, Stage, Step, Transfer};
use crate::arrays::Arrays;
use crate::frame::{Call, Plane, Property};

pub(super) struct Machine<'a> {
    number: u32,
    registers: Vec<u64>,
    /// Values on their way into registers that may also be their sources.
    in_flight: Vec<u64>,
    images: Vec<Samples<'a>>,
    properties: Vec<Option<Property>>,
    changes: Vec<Option<Change>>,
    totals: Vec<Accumulator>,
    static_arrays: Arrays,
    dynamic_arrays: Arrays,
}

#[derive(Clone, Copy)]
enum Change {
    Set(f32, PropertyType),
    Delete,
}

impl<'a> Machine<'a> {
    pub(super) fn new(program: &Interpreter, call: &Call<'a, '_>) -> Result<Self, Diagnostic> {
        Ok(Self {
            number: call.number,
            registers: program.registers.clone(),
            in_flight: Vec::new(),
            images: program.images.iter().map(|&image| Samples::new(image, call)).collect::<Result<_, _>>()?,
            properties: program.properties.iter().map(|(clip, name)| call.inputs.property(*clip, name)).collect(),
            changes: vec![None; program.written.len()],
            totals: program.totals.iter().map(|&(_, reduction)| Accumulator::new(reduction)).collect(),
            static_arrays: Arrays::default(),
            dynamic_arrays: Arrays::default(),
        })
    }

    /// Hands over the planes and properties that were written.
    pub(super) fn finish(self, program: &Interpreter, call: &mut Call<'_, '_>) -> Result<(), Diagnostic> {
        for (image, samples) in program.images.iter().zip(self.images) {
            if let Role::Output { plane } = image.role {
                let plane = call.output(plane, image.shape)?;
                for (to, from) in plane.bytes.chunks_mut(plane.stride).zip(samples.bytes.chunks(samples.stride)) {
                    to[..from.len()].copy_from_slice(from);
                }
            }
        }
        for ((name, _), mut accumulator) in program.totals.iter().zip(self.totals) {
            call.add_total(name, accumulator.total());
        }
        for (name, change) in program.written.iter().zip(self.changes) {
            match change {
                Some(Change::Set(value, stored_as)) => call.set_property(name, value, stored_as),
                Some(Change::Delete) => call.delete_property(name),
                None => {}
            }
        }
        Ok(())
    }

    /// Runs a stage for one pixel.
    pub(super) fn run(&mut self, stage: &Stage, column: u32, row: u32) -> Result<(), Diagnostic> {
        self.run_watched(stage, column, row, |_, _| Ok(()))
    }

    /// The same, and shows `watch` the state after each step that is no jump and no check.
    pub(super) fn run_watched<E: From<Diagnostic>>(
        &mut self,
        stage: &Stage,
        column: u32,
        row: u32,
        mut watch: impl FnMut(&Self, &Step) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut next = 0;
        loop {
            let step = &stage.steps[next];
            next += 1;
            match step {
                Step::Return => return Ok(()),
                Step::Jump(target) => next = stage.labels[self.transfer(target)],
                Step::Branch { condition, targets } => {
                    next = stage.labels[self.transfer(&targets[usize::from(self.registers[*condition] == 0)])];
                }
                Step::FailIf { condition, detail, fault } => {
                    if self.registers[*condition] != 0 {
                        return Err(fault.raise(self.registers[*detail] as i32).into());
                    }
                }
                _ => {
                    self.execute(step, column, row)?;
                    watch(self, step)?;
                }
            }
        }
    }

    /// An operand of a probe.
    pub(super) fn reading(&self, register: Register) -> Reading {
        let value = f64::from_bits(self.registers[register]);
        if value == PROBED_EXIT { Reading::Exit } else { Reading::Number(value) }
    }

    pub(super) fn sample(&self, image: ImageId, [x, y]: [u32; 2]) -> Reading {
        let samples = &self.images[image];
        let bits = samples.read(x.into(), y.into(), Edge::Clamp);
        Reading::Number(if samples.shape.format.is_float() { Scalar::F32.decode(bits) } else { bits as f64 })
    }

    // Both forms of the loop above call this, and it is most of their work.
    #[inline(always)]
    fn execute(&mut self, step: &Step, column: u32, row: u32) -> Result<(), Diagnostic> {
        match *step {
            Step::Prim { to, prim, operands: [a, b, c], from_type, to_type } => {
                let operands = [self.registers[a], self.registers[b], self.registers[c]];
                self.registers[to] = prim.evaluate(operands, from_type, to_type);
            }
            Step::Column(to) => self.registers[to] = column.into(),
            Step::Row(to) => self.registers[to] = row.into(),
            Step::Frame(to) => self.registers[to] = self.number.into(),

            Step::Tap { to, image, dx, dy, edge } => {
                let (x, y) = (i64::from(column) + i64::from(dx), i64::from(row) + i64::from(dy));
                self.registers[to] = self.images[image].read(x, y, edge);
            }
            Step::Load { to, image, x, y, edge } => {
                self.registers[to] = self.images[image].read(self.integer(x), self.integer(y), edge);
            }
            Step::Store { value, image } => {
                // A function that runs before each row stores to images of one row.
                let row = row.min(self.images[image].shape.height - 1);
                self.images[image].write(column.into(), row.into(), self.registers[value]);
            }
            Step::Scatter { value, image, x, y } => {
                let (x, y) = (self.integer(x), self.integer(y));
                self.images[image].write(x, y, self.registers[value]);
            }
            Step::Sort { ref to, ref operands, ty, indices } => self.sort(to, operands, ty, indices),

            Step::Property { to, property } => {
                self.registers[to] = Property::read(self.properties[property]).to_bits().into();
            }
            Step::HasProperty { to, property } => self.registers[to] = self.properties[property].is_some().into(),
            Step::SetProperty { value, property, stored_as } => {
                self.changes[property] = Some(Change::Set(self.float(value), stored_as));
            }
            Step::DeleteProperty { property } => self.changes[property] = Some(Change::Delete),
            Step::Reduce { value, ty, total } => {
                let number = match ty {
                    Scalar::F32 => self.float(value).into(),
                    // A narrower integer is held without sign, and so reads the same.
                    _ => self.integer(value) as f64,
                };
                self.totals[total].take(column as usize, number);
            }
            Step::Total { to, total } => self.registers[to] = Scalar::F32.encode(self.totals[total].total()),

            Step::Allocate { array, size } => {
                let no_memory = || Diagnostic::error(format!("there is no memory for an array of {size} elements"));
                self.static_arrays.resize(array, size as usize).ok_or_else(no_memory)?.fill(0.0);
            }
            Step::Resize { to, array, size } => {
                self.registers[to] = self.dynamic_arrays.resize(array, self.registers[size] as usize).is_some().into();
            }
            Step::Length { to, array } => self.registers[to] = self.dynamic_arrays.get(array).len() as u64,
            Step::Element { to, array, index } => {
                let index = self.registers[index] as usize;
                let elements = self.elements(array);
                let element = if elements.is_empty() { 0.0 } else { elements[index] };
                self.registers[to] = element.to_bits().into();
            }
            Step::SetElement { value, array, index } => {
                let (value, index) = (self.float(value), self.registers[index] as usize);
                self.elements(array)[index] = value;
            }
            Step::Probe { .. } => {}
            Step::FailIf { .. } | Step::Jump(_) | Step::Branch { .. } | Step::Return => {
                unreachable!("`run` does these")
            }
        }
        Ok(())
    }

    fn transfer(&mut self, transfer: &Transfer) -> Label {
        self.in_flight.clear();
        self.in_flight.extend(transfer.moves.iter().map(|&(_, from)| self.registers[from]));
        for (&(to, _), &value) in transfer.moves.iter().zip(&self.in_flight) {
            self.registers[to] = value;
        }
        transfer.label
    }

    fn sort(&mut self, to: &[Register], operands: &[Register], ty: Scalar, indices: bool) {
        let mut items: Vec<_> = operands.iter().map(|&operand| self.registers[operand]).zip(0..).collect();
        items.sort_by(|&(a, _), &(b, _)| {
            if !ty.is_float() {
                return ty.signed(a).cmp(&ty.signed(b));
            }
            let (a, b) = (ty.decode(a), ty.decode(b));
            a.partial_cmp(&b).unwrap_or_else(|| a.is_nan().cmp(&b.is_nan()))
        });
        for (&to, (value, index)) in to.iter().zip(items) {
            self.registers[to] = if indices { index } else { value };
        }
    }

    fn elements(&mut self, array: Array) -> &mut [f32] {
        match array {
            Array::Static(number) => self.static_arrays.get(number),
            Array::Dynamic(number) => self.dynamic_arrays.get(number),
        }
    }

    fn integer(&self, register: Register) -> i64 {
        (self.registers[register] as i32).into()
    }

    fn float(&self, register: Register) -> f32 {
        f32::from_bits(self.registers[register] as u32)
    }
}

/// An input, which is borrowed, or an image that the program writes.
struct Samples<'a> {
    shape: Shape,
    bytes: std::borrow::Cow<'a, [u8]>,
    stride: usize,
}

impl<'a> Samples<'a> {
    fn new(Image { role, shape }: Image, call: &Call<'a, '_>) -> Result<Self, Diagnostic> {
        if let Role::Input(input) = role {
            let Plane { bytes, stride } = call.input(input, shape)?;
            return Ok(Self { shape, bytes: bytes.into(), stride });
        }
        let stride = shape.row_bytes();
        Ok(Self { shape, bytes: vec![0; stride * shape.height as usize].into(), stride })
    }

    fn place(&self, x: u32, y: u32) -> std::ops::Range<usize> {
        let size = self.shape.format.bytes();
        let start = y as usize * self.stride + x as usize * size;
        start..start + size
    }

    fn read(&self, x: i64, y: i64, edge: Edge) -> u64 {
        let sample = &self.bytes[self.place(edge.resolve(x, self.shape.width), edge.resolve(y, self.shape.height))];
        let mut word = [0; 8];
        word[..sample.len()].copy_from_slice(sample);
        let bits = u64::from_le_bytes(word);
        match self.shape.format {
            SampleFormat::Float16 => Scalar::F32.encode(Scalar::F16.decode(bits)),
            format => format.maximum().map_or(bits, |maximum| bits.min(maximum.into())),
        }
    }

    /// Writes a sample, unless the place is outside the image.
    fn write(&mut self, x: i64, y: i64, value: u64) {
        let Shape { format, width, height } = self.shape;
        if (0..width.into()).contains(&x) && (0..height.into()).contains(&y) {
            let bits =
                if format == SampleFormat::Float16 { Scalar::F16.encode(Scalar::F32.decode(value)) } else { value };
            let place = self.place(x as u32, y as u32);
            self.bytes.to_mut()[place].copy_from_slice(&bits.to_le_bytes()[..format.bytes()]);
        }
    }
}
