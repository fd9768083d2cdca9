//! Decides where in the device's buffers everything lives, and how a stage is cut into dispatches.
//!
//! A device may allow as few as four storage buffers, so images share them. Rows have no padding.

use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::ir::{Module, Op};
use mlirexpr_dialects::ops::{Flow, Image, ImageId, Kernel, Kind, Rate, Role, Schedule};
use rustc_hash::FxHashMap;

use super::array_layout::Arrays;
use super::capabilities::{Capabilities, WORKGROUP};
use super::reductions::Total;

/// Each image starts on a cache line.
const ALIGNMENT: u64 = 128;
/// The memory for the large arrays of the pixels that are computed at one time.
const ARRAY_BYTES: u32 = 64 << 20;

/// A storage buffer. Its binding, in set 0, is its index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bank {
    pub traffic: Traffic,
    pub bytes: usize,
}

/// What passes between a bank and the host, for each frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Traffic {
    Upload,
    None,
    Download,
}

#[derive(Clone, Copy, Debug)]
pub struct Address {
    pub bank: usize,
    pub byte: usize,
}

pub struct Layout {
    pub banks: Vec<Bank>,
    /// By id. An image that no stage uses has no address.
    pub images: Vec<(Image, Option<Address>)>,
    /// The frame number, and then for each property its value and whether it exists, in a word each.
    pub parameters: Address,
    pub properties: Vec<(usize, String)>,
    /// The number of a fault, from 1, and its detail.
    pub status: Address,
    /// Where the arrays go that are too large for an invocation's own memory.
    pub arrays: Option<Address>,
    pub stages: Vec<Plan>,
    pub totals: Vec<Total>,
}

/// How one stage runs.
pub struct Plan {
    size: [u32; 2],
    /// The most columns and rows of one dispatch.
    pub tile: [u32; 2],
    pub arrays: Arrays,
}

#[derive(Clone, Copy, Debug)]
pub struct Dispatch {
    /// The push constants: the left, top, width and height of the pixels to compute.
    pub constants: [u32; 4],
    pub workgroups: [u32; 2],
}

impl Dispatch {
    pub const CONSTANT_BYTES: u32 = size_of::<[u32; 4]>() as u32;
}

impl Layout {
    pub fn of(module: &Module<'_>, totals: Vec<Total>, capabilities: Capabilities) -> Result<Self, Diagnostic> {
        let images = module.images();
        let (mut stages, mut properties) = (Vec::new(), Vec::new());
        let mut lifetimes: FxHashMap<ImageId, [usize; 2]> = FxHashMap::default();
        for (stage, function) in module.functions().into_iter().enumerate() {
            stages.push(Plan::of(function, capabilities)?);
            for op in function.nested() {
                match op.kind() {
                    Kind::Kernel(
                        Kernel::Tap { image, .. }
                        | Kernel::Load { image, .. }
                        | Kernel::Store { image }
                        | Kernel::Scatter { image },
                    ) => lifetimes.entry(image).or_insert([stage; 2])[1] = stage,
                    Kind::Kernel(Kernel::Property { clip, name } | Kernel::HasProperty { clip, name }) => {
                        properties.push((clip, name));
                    }
                    _ => {}
                }
            }
        }
        properties.sort();
        properties.dedup();

        let mut banks = Banks { banks: Vec::new(), capabilities };
        let parameters = banks.place(Traffic::Upload, 4 + 8 * properties.len() as u64, "the properties")?;
        let status = banks.place(Traffic::Download, 8, "the status")?;
        let array_bytes = stages.iter().map(Plan::array_bytes).max().filter(|&bytes| bytes > 0);
        let arrays = array_bytes.map(|bytes| banks.place(Traffic::None, bytes, "the arrays")).transpose()?;

        let mut used: Vec<_> = lifetimes.into_iter().filter(|&(id, _)| id < images.len()).collect();
        used.sort_by_key(|&(id, [first, _])| (first, id));
        let mut images: Vec<_> = images.into_iter().map(|image| (image, None)).collect();
        // The stretches that hold a stage's result: each with its size, and the last stage that uses it.
        let mut buffers: Vec<(Address, u64, usize)> = Vec::new();
        for (id, [first, last]) in used {
            let Image { role, shape } = images[id].0;
            let bytes = shape.row_bytes() as u64 * u64::from(shape.height);
            let what = format!("a plane of {}x{} samples", shape.width, shape.height);
            images[id].1 = Some(match role {
                Role::Input(_) => banks.place(Traffic::Upload, bytes, &what)?,
                Role::Output { .. } => banks.place(Traffic::Download, bytes, &what)?,
                Role::Buffer if totals.iter().any(|total| total.parts.contains(&id)) => {
                    banks.place(Traffic::Download, bytes, "a total")?
                }
                Role::Buffer => {
                    let dead = buffers.iter().position(|&(_, size, until)| size == bytes && until < first);
                    let address = match dead {
                        Some(index) => buffers.remove(index).0,
                        None => banks.place(Traffic::None, bytes, &what)?,
                    };
                    buffers.push((address, bytes, last));
                    address
                }
            });
        }
        Ok(Self { banks: banks.banks, images, parameters, properties, status, arrays, stages, totals })
    }
}

struct Banks {
    banks: Vec<Bank>,
    capabilities: Capabilities,
}

impl Banks {
    /// Takes the first bank that has room.
    fn place(&mut self, traffic: Traffic, bytes: u64, what: &str) -> Result<Address, Diagnostic> {
        let Capabilities { buffers, buffer_bytes, .. } = self.capabilities;
        let bytes = bytes.next_multiple_of(ALIGNMENT);
        if bytes > buffer_bytes.into() {
            let error = format!("this device's buffers hold {buffer_bytes} bytes, and {bytes} are needed for {what}");
            return Err(Diagnostic::error(error).help("use `Expr`"));
        }
        let has_room = |bank: &Bank| bank.traffic == traffic && bank.bytes as u64 + bytes <= buffer_bytes.into();
        let bank = self.banks.iter().position(has_room).unwrap_or(self.banks.len());
        if bank == buffers as usize {
            let error = format!("the planes do not fit in this device's {buffers} buffers of {buffer_bytes} bytes");
            return Err(Diagnostic::error(error).help("read fewer clips at once, or use `Expr`"));
        } else if bank == self.banks.len() {
            self.banks.push(Bank { traffic, bytes: 0 });
        }
        let byte = self.banks[bank].bytes;
        self.banks[bank].bytes += bytes as usize;
        Ok(Address { bank, byte })
    }
}

impl Plan {
    fn of(function: Op<'_>, capabilities: Capabilities) -> Result<Self, Diagnostic> {
        let size = match function.kind() {
            Kind::Flow(Flow::Function { schedule: Some(Schedule { rate, width, height, .. }), .. })
                if rate != Rate::Row && width > 0 && height > 0 && function.blocks().len() == 1 =>
            {
                [width, height]
            }
            _ => return Err(Diagnostic::error("SPIR-V needs structured functions that run over a plane").at(function)),
        };
        let arrays = Arrays::of(function);
        let pixels = match arrays.spilled {
            0 => u32::MAX,
            elements => (ARRAY_BYTES.min(capabilities.buffer_bytes) / 4 / elements).max(1),
        };
        let side = |axis: usize| size[axis].min(capabilities.workgroups.max(1).saturating_mul(WORKGROUP[axis]));
        let width = side(0).min(pixels);
        Ok(Self { size, tile: [width, side(1).min(pixels / width)], arrays })
    }

    fn array_bytes(&self) -> u64 {
        4 * u64::from(self.arrays.spilled) * u64::from(self.tile[0]) * u64::from(self.tile[1])
    }

    pub fn dispatches(&self) -> Vec<Dispatch> {
        let spans = |axis: usize| {
            let (size, tile) = (self.size[axis], self.tile[axis]);
            (0..size).step_by(tile as usize).map(move |start| (start, tile.min(size - start)))
        };
        let dispatch = |(x, width): (u32, u32), (y, height): (u32, u32)| Dispatch {
            constants: [x, y, width, height],
            workgroups: [width.div_ceil(WORKGROUP[0]), height.div_ceil(WORKGROUP[1])],
        };
        spans(1).flat_map(|rows| spans(0).map(move |columns| dispatch(columns, rows))).collect()
    }
}
