//! What a program reads and writes when it runs: borrowed planes, and properties.

use std::sync::Arc;

use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::format::Shape;
use mlirexpr_dialects::ops::{Input, PropertyType};

/// Samples to read, in the machine's byte order. The last row needs no padding, and nothing need be aligned.
#[derive(Clone, Copy, Debug)]
pub struct Plane<'a> {
    pub bytes: &'a [u8],
    /// The bytes from one row to the next.
    pub stride: usize,
}

/// Samples to write, laid out as in a [`Plane`].
#[derive(Debug)]
pub struct PlaneMut<'a> {
    pub bytes: &'a mut [u8],
    pub stride: usize,
}

/// A plane that is on a Vulkan device, as a storage buffer of its own.
#[derive(Clone, Copy, Debug)]
pub struct ResidentPlane {
    /// The `VkBuffer`.
    pub buffer: u64,
    pub bytes: usize,
    pub stride: usize,
}

/// The frames of each clip. Only those that the program reads are asked for.
pub trait Inputs {
    /// A plane of the frame that is `dt` after the current one, or of the clip's first or last frame if that is nearer.
    fn plane(&self, clip: usize, dt: i32, plane: usize) -> Plane<'_>;
    /// The same plane, if its frame is on a device.
    fn resident_plane(&self, _clip: usize, _dt: i32, _plane: usize) -> Option<ResidentPlane> {
        None
    }
    /// A property of the current frame.
    fn property(&self, clip: usize, name: &str) -> Option<Property>;
}

/// The first element of a frame property.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Property {
    Integer(i64),
    Float(f64),
    /// The first byte of text or data.
    Byte(u8),
    /// Something that has no number, such as a frame or an empty array.
    Other,
}

impl Property {
    /// What a program reads from a property, which may be missing.
    pub fn read(property: Option<Self>) -> f32 {
        match property {
            Some(Self::Integer(value)) => value as f32,
            Some(Self::Float(value)) => value as f32,
            Some(Self::Byte(value)) => value.into(),
            Some(Self::Other) | None => f32::NAN,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Integer(i64),
    Float(f64),
}

/// A change to the properties that the result takes from clip 0.
#[derive(Clone, Debug, PartialEq)]
pub struct PropertyWrite {
    pub name: Arc<str>,
    /// Its elements. With none, the property is deleted.
    pub values: Vec<Number>,
}

/// One run of one program.
pub struct Call<'a, 'p> {
    pub number: u32,
    pub inputs: &'a dyn Inputs,
    pub outputs: &'a mut [Option<PlaneMut<'p>>],
    /// The frame's plane that the program calls plane 0.
    pub first_plane: usize,
    pub writes: Vec<PropertyWrite>,
}

impl<'a> Call<'a, '_> {
    /// An input plane, checked to hold `shape`.
    pub fn input(&self, input: Input, shape: Shape) -> Result<Plane<'a>, Diagnostic> {
        let (clip, index) = (input.clip, input.plane_for(self.first_plane));
        let plane = self.inputs.plane(clip, input.dt, index);
        if holds(plane.bytes, plane.stride, shape) {
            Ok(plane)
        } else {
            Err(misfit(&format!("plane {index} of clip {clip}"), shape))
        }
    }

    /// An output plane, checked to hold `shape`.
    pub fn output(&mut self, plane: usize, shape: Shape) -> Result<PlaneMut<'_>, Diagnostic> {
        let index = self.first_plane + plane;
        match self.outputs.get_mut(index) {
            Some(Some(PlaneMut { bytes, stride })) if holds(bytes, *stride, shape) => {
                Ok(PlaneMut { bytes, stride: *stride })
            }
            _ => Err(misfit(&format!("plane {index} of the result"), shape)),
        }
    }

    pub(crate) fn set_property(&mut self, name: &Arc<str>, value: f32, stored_as: PropertyType) {
        let is_integer = match stored_as {
            PropertyType::Float => false,
            PropertyType::Integer => true,
            auto => match self.inputs.property(0, name) {
                Some(Property::Integer(_)) => true,
                Some(Property::Float(_)) => false,
                _ => auto == PropertyType::AutoInteger,
            },
        };
        let value = if is_integer { Number::Integer(value.round() as i64) } else { Number::Float(value.into()) };
        self.writes.push(PropertyWrite { name: Arc::clone(name), values: vec![value] });
    }

    /// Reports one plane's total. The planes run in order, and those that share a name make an array.
    pub(crate) fn add_total(&mut self, name: &Arc<str>, total: f64) {
        match self.writes.iter_mut().find(|write| write.name == *name) {
            Some(write) => write.values.push(Number::Float(total)),
            None => self.writes.push(PropertyWrite { name: Arc::clone(name), values: vec![Number::Float(total)] }),
        }
    }

    pub(crate) fn delete_property(&mut self, name: &Arc<str>) {
        self.writes.push(PropertyWrite { name: Arc::clone(name), values: Vec::new() });
    }
}

/// Compiled code reaches samples by offsets of 32 bits, and steps from row to row in whole samples.
fn holds(bytes: &[u8], stride: usize, shape: Shape) -> bool {
    let extent = stride.saturating_mul(shape.height as usize - 1).saturating_add(shape.row_bytes());
    stride >= shape.row_bytes()
        && stride.is_multiple_of(shape.format.bytes())
        && extent <= bytes.len().min(i32::MAX as usize)
}

fn misfit(what: &str, Shape { format, width, height }: Shape) -> Diagnostic {
    Diagnostic::error(format!("{what} does not hold {width}x{height} samples of type {format} within 2 GiB"))
}

/// A way for a frame to fail.
pub(crate) struct Fault(Diagnostic);

impl Fault {
    pub(crate) fn new(message: String, op: mlirexpr_dialects::ir::Op<'_>) -> Self {
        Self(Diagnostic::error(message).at(op))
    }

    /// The error, with `detail` in place of the message's last `{}`.
    pub(crate) fn raise(&self, detail: i32) -> Diagnostic {
        let mut error = self.0.clone();
        if let Some(start) = error.message.rfind("{}") {
            error.message.replace_range(start..start + 2, &detail.to_string());
        }
        error
    }
}
