//! What a program needs from its host: bytes, property slots and fault numbers.

use mlirexpr_dialects::format::Shape;
use mlirexpr_dialects::ir::{Location, Module};
use mlirexpr_dialects::ops::{Argument, Image, ImageId, Kernel, Kind, Plane, PropertyType, Reduction, Role};

use crate::analysis::variance::{Contents, Variance};
use crate::vectorize::plan::nests::Rings;

/// Every allocation begins a cache line, and so a vector.
const ALIGNMENT: usize = 64;
/// Lookups load tables by whole registers, and gathers load 32 bits, so buffers have room after their last sample.
/// It is an odd amount, so that tables of one width do not compete for the same sets of the cache.
const SPARE_SAMPLES: usize = 128 + 16;

/// Where a buffer lives.
#[derive(Clone, Copy)]
pub struct Placement {
    /// [`Argument::Constants`] or [`Argument::Scratch`].
    pub area: Argument,
    pub offset: usize,
    pub stride: usize,
    /// If it is a ring, the rows that it holds. Row `y` is then at `y` modulo this.
    pub ring: Option<u32>,
}

impl Placement {
    /// Room for a buffer in an `area`, of which so many bytes are `used`.
    fn take(area: Argument, used: &mut usize, shape: Shape, ring: Option<u32>) -> Self {
        // An odd number of lines, so that its rows do not compete for the same sets of the cache.
        let stride = (shape.row_bytes().div_ceil(ALIGNMENT) | 1) * ALIGNMENT;
        let bytes = stride * ring.unwrap_or(shape.height) as usize + SPARE_SAMPLES * shape.format.bytes();
        Self { area, offset: take(used, bytes), stride, ring }
    }
}

pub struct Memory<'c> {
    /// The module's, and then the strips.
    pub images: Vec<Image>,
    /// These have the first output slots.
    pub totals: Vec<(String, Reduction)>,
    buffers: Vec<Option<Placement>>,
    constants: usize,
    scratch: usize,
    inputs: Vec<(usize, String)>,
    outputs: Vec<(String, Option<PropertyType>)>,
    faults: Vec<(String, Location<'c>)>,
    dynamic_arrays: usize,
}

impl<'c> Memory<'c> {
    pub fn new(module: &Module<'c>, contents: &Contents, rings: &Rings) -> Self {
        let images = module.images();
        let (mut constants, mut scratch) = (0, 0);
        let place = |(id, image): (ImageId, &Image)| {
            if image.role != Role::Buffer {
                return None;
            }
            let (area, used) = match contents.get(id) {
                Variance::NONE => (Argument::Constants, &mut constants),
                _ => (Argument::Scratch, &mut scratch),
            };
            Some(Placement::take(area, used, image.shape, rings.get(&id).copied()))
        };
        let buffers = images.iter().enumerate().map(place).collect();
        let (inputs, outputs, faults) = Default::default();
        Self {
            images,
            totals: module.totals(),
            buffers,
            constants,
            scratch,
            inputs,
            outputs,
            faults,
            dynamic_arrays: 0,
        }
    }

    /// `None` for the host's own images.
    pub fn buffer(&self, image: ImageId) -> Option<Placement> {
        self.buffers[image]
    }

    /// The rows that an image holds at once, if it is a ring.
    pub fn ring(&self, image: ImageId) -> Option<u32> {
        self.buffers[image]?.ring
    }

    /// A new image, whose rows are `columns` of the columns of `image`. Its samples are to be read as that one's are.
    pub fn strip(&mut self, image: ImageId, columns: u32) -> ImageId {
        let Image { role, shape } = self.images[image];
        let shape = Shape { width: shape.height, height: columns, ..shape };
        self.images.push(Image { role, shape });
        self.buffers.push(Some(Placement::take(Argument::Scratch, &mut self.scratch, shape, None)));
        self.images.len() - 1
    }

    /// The offset of `bytes` more of scratch memory.
    pub fn scratch(&mut self, bytes: usize) -> usize {
        take(&mut self.scratch, bytes)
    }

    pub fn input_slot(&mut self, clip: usize, name: &str) -> usize {
        self.inputs.iter().position(|slot| slot.0 == clip && slot.1 == name).unwrap_or_else(|| {
            self.inputs.push((clip, name.to_owned()));
            self.inputs.len() - 1
        })
    }

    pub fn output_slot(&mut self, name: &str, stored_as: Option<PropertyType>) -> usize {
        let slot = self.outputs.iter().position(|slot| slot.0 == name).unwrap_or_else(|| {
            self.outputs.push((name.to_owned(), None));
            self.outputs.len() - 1
        });
        self.outputs[slot].1 = self.outputs[slot].1.or(stored_as);
        self.totals.len() + slot
    }

    pub fn total_slot(&self, name: &str) -> usize {
        self.totals.iter().position(|(own, _)| own == name).expect("every total is declared")
    }

    pub fn fault(&mut self, message: String, location: Location<'c>) -> u32 {
        self.faults.push((message, location));
        self.faults.len() as u32
    }

    /// The number by which the host knows one more dynamic array.
    pub fn dynamic_array(&mut self) -> usize {
        self.dynamic_arrays += 1;
        self.dynamic_arrays - 1
    }

    /// Writes it all into the module, ahead of the functions.
    pub fn declare(self, module: &Module<'c>) {
        let builder = module.builder();
        builder.before(module.functions()[0]);
        builder.effect(Plane::Memory { constants: self.constants, scratch: self.scratch }, &[]);
        for (clip, name) in self.inputs {
            builder.effect(Plane::Input { clip, name }, &[]);
        }
        for op in module.body().ops() {
            if let Kind::Kernel(Kernel::Accumulator { name, .. }) = op.kind() {
                builder.effect(Plane::Total { name }, &[]);
                op.erase();
            }
        }
        for (name, stored_as) in self.outputs {
            builder.effect(Plane::Output { name, stored_as }, &[]);
        }
        for (message, location) in self.faults {
            builder.locate(location);
            builder.effect(Plane::Fault { message }, &[]);
        }
    }
}

fn take(used: &mut usize, bytes: usize) -> usize {
    let offset = *used;
    *used += bytes.next_multiple_of(ALIGNMENT);
    offset
}
