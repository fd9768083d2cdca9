//! Decides where in the device's buffers everything lives.
//!
//! A device may allow as few as four storage buffers, so images share them, with their rows padded to whole words.
//! Only a resident plane is a buffer of its own, whose stride is not known until it arrives.

use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::format::Shape;
use mlirexpr_dialects::ir::Module;
use mlirexpr_dialects::ops::{Image, ImageId, Kernel, Kind, Role};
use rustc_hash::FxHashMap;

use super::capabilities::Capabilities;
use super::plan::Plan;
use super::reductions::Total;

/// Each image starts on a cache line.
const ALIGNMENT: u64 = 128;

/// Where the planes are that a program reads and writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Residency {
    /// They are uploaded to the banks, and downloaded from them.
    Host,
    /// Each is a buffer on the device, and is bound after the banks.
    Device,
}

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
    /// The images that are resident planes, in the order of their bindings.
    pub resident: Vec<ImageId>,
    /// A word each for the frame number, each property's value and whether it exists, and each resident plane's stride.
    pub parameters: Address,
    pub properties: Vec<(usize, String)>,
    /// The number of a fault, from 1, and its detail.
    pub status: Address,
    /// Where the arrays go that are too large for an invocation's own memory.
    pub arrays: Option<Address>,
    pub stages: Vec<Plan>,
    pub totals: Vec<Total>,
}

impl Layout {
    pub fn of(
        module: &Module<'_>,
        totals: Vec<Total>,
        capabilities: Capabilities,
        residency: Residency,
    ) -> Result<Self, Diagnostic> {
        let images = module.images();
        let (mut stages, mut properties) = (Vec::new(), Vec::new());
        let mut lifetimes: FxHashMap<ImageId, [usize; 2]> = FxHashMap::default();
        for (stage, function) in module.functions().into_iter().enumerate() {
            stages.push(Plan::of(function, &images, capabilities)?);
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

        let mut used: Vec<_> = lifetimes.into_iter().filter(|&(id, _)| id < images.len()).collect();
        used.sort_by_key(|&(id, [first, _])| (first, id));
        let is_resident = |id: ImageId| residency == Residency::Device && images[id].role != Role::Buffer;
        let resident: Vec<_> = used.extract_if(.., |(id, _)| is_resident(*id)).map(|(id, _)| id).collect();

        let mut banks = Banks { banks: Vec::new(), capabilities };
        let words = 1 + 2 * properties.len() + resident.len();
        let parameters = banks.place(Traffic::Upload, 4 * words as u64, "the properties")?;
        let status = banks.place(Traffic::Download, 8, "the status")?;
        let array_bytes = stages.iter().map(Plan::array_bytes).max().filter(|&bytes| bytes > 0);
        let arrays = array_bytes.map(|bytes| banks.place(Traffic::None, bytes, "the arrays")).transpose()?;

        let mut images: Vec<_> = images.into_iter().map(|image| (image, None)).collect();
        // The stretches that hold a stage's result: each with its size, and the last stage that uses it.
        let mut buffers: Vec<(Address, u64, usize)> = Vec::new();
        for (id, [first, last]) in used {
            let Image { role, shape } = images[id].0;
            let (bytes, what) = describe(shape);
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
        for (index, &id) in resident.iter().enumerate() {
            let ((bytes, what), bank) = (describe(images[id].0.shape), banks.banks.len() + index);
            banks.check_size(bytes, &what)?;
            if bank >= capabilities.buffers as usize {
                let error =
                    format!("the resident planes need more than this device's {} buffers", capabilities.buffers);
                return Err(Diagnostic::error(error)
                    .help("read fewer clips at once, or put `std.GPUDownload` before all of them"));
            }
            images[id].1 = Some(Address { bank, byte: 0 });
        }
        Ok(Self { banks: banks.banks, images, resident, parameters, properties, status, arrays, stages, totals })
    }

    /// The bindings that no shader writes.
    pub fn read_only(&self) -> Vec<usize> {
        let inputs = self.images.iter().filter(|(image, _)| matches!(image.role, Role::Input(_)));
        inputs.filter_map(|&(_, address)| address).chain([self.parameters]).map(|address| address.bank).collect()
    }
}

/// The bytes from one row to the next, for an image in a bank.
pub fn packed_stride(shape: Shape) -> usize {
    shape.row_bytes().next_multiple_of(4)
}

/// The bytes of an image, and what an error calls it.
fn describe(shape: Shape) -> (u64, String) {
    let bytes = packed_stride(shape) as u64 * u64::from(shape.height);
    (bytes, format!("a plane of {}x{} samples", shape.width, shape.height))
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
        self.check_size(bytes, what)?;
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

    fn check_size(&self, bytes: u64, what: &str) -> Result<(), Diagnostic> {
        let most = self.capabilities.buffer_bytes;
        if bytes <= most.into() {
            return Ok(());
        }
        let error = format!("this device's buffers hold {most} bytes, and {bytes} are needed for {what}");
        Err(Diagnostic::error(error).help("use `Expr`"))
    }
}
