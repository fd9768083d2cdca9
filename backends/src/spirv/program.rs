//! A compiled program, and how its banks are filled and read. It needs no Vulkan itself.

use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::ops::{Image, Role};

use super::layout::{Address, Bank, Layout, packed_stride};
use super::plan::Dispatch;
use super::serialize;
use crate::frame::{Call, Fault, Property, ResidentPlane};

/// The shaders of one plane.
///
/// To compute a frame: upload, zero the status, run every dispatch of every stage with a barrier after each, and
/// download. Resident planes take the bindings after the banks'.
pub struct Program {
    pub stages: Vec<Stage>,
    pub(super) layout: Layout,
    pub(super) faults: Vec<Fault>,
}

pub struct Stage {
    /// A SPIR-V module, whose entry point is `main`.
    pub words: Vec<u32>,
    pub dispatches: Vec<Dispatch>,
}

impl Program {
    pub fn banks(&self) -> &[Bank] {
        &self.layout.banks
    }

    pub fn bindings(&self) -> usize {
        self.layout.banks.len() + self.layout.resident.len()
    }

    /// Whether a shader can fail the frame.
    pub fn may_fail(&self) -> bool {
        !self.faults.is_empty()
    }

    /// Whether the host has anything to download. If not, it need not wait for the device.
    pub fn gives_to_host(&self) -> bool {
        let has_output = self.staged().any(|(image, _)| matches!(image.role, Role::Output { .. }));
        has_output || self.may_fail() || !self.layout.totals.is_empty()
    }

    /// The resident planes to bind, each checked to hold its image within `most_bytes`. `output` gives the result's.
    pub fn resident_planes(
        &self,
        call: &Call<'_, '_>,
        output: impl Fn(usize) -> Option<ResidentPlane>,
        most_bytes: usize,
    ) -> Result<Vec<ResidentPlane>, Diagnostic> {
        let find = |&id: &usize| {
            let Image { role, shape } = self.layout.images[id].0;
            let plane = match role {
                Role::Input(input) => {
                    call.inputs.resident_plane(input.clip, input.dt, input.plane_for(call.first_plane))
                }
                Role::Output { plane } => output(call.first_plane + plane),
                Role::Buffer => None,
            };
            let plane = plane.ok_or_else(|| Diagnostic::error("a frame of a resident clip is not on the device"))?;
            let (stride, bytes) = (plane.stride, plane.stride.saturating_mul(shape.height as usize));
            if stride < shape.row_bytes() || !stride.is_multiple_of(4) || bytes > plane.bytes.min(most_bytes) {
                let plane = format!("{}x{} samples, with rows of {stride} bytes", shape.width, shape.height);
                return Err(Diagnostic::error(format!(
                    "a resident plane of {plane}, does not suit this device's buffers"
                )));
            }
            Ok(ResidentPlane { bytes, ..plane })
        };
        self.layout.resident.iter().map(find).collect()
    }

    /// The bank, and the bytes in it, that must be zero before the first dispatch.
    pub fn status(&self) -> (usize, std::ops::Range<usize>) {
        let Address { bank, byte } = self.layout.status;
        (bank, byte..byte + 8)
    }

    /// Fills the host's copy of each bank that is uploaded. The others in `banks` may be empty.
    pub fn upload(
        &self,
        call: &Call<'_, '_>,
        resident: &[ResidentPlane],
        banks: &mut [&mut [u8]],
    ) -> Result<(), Diagnostic> {
        let properties = self.layout.properties.iter().flat_map(|(clip, name)| {
            let property = call.inputs.property(*clip, name);
            [Property::read(property).to_bits(), property.is_some().into()]
        });
        let words =
            [call.number].into_iter().chain(properties).chain(resident.iter().map(|plane| plane.stride as u32 / 4));
        let Address { bank, byte } = self.layout.parameters;
        for (slot, word) in banks[bank][byte..].chunks_exact_mut(4).zip(words) {
            slot.copy_from_slice(&word.to_ne_bytes());
        }
        for (Image { role, shape }, Address { bank, byte }) in self.staged() {
            if let Role::Input(input) = role {
                let (input, row_bytes) = (call.input(input, shape)?, shape.row_bytes());
                let rows = banks[bank][byte..].chunks_mut(packed_stride(shape)).take(shape.height as usize);
                rows.zip(input.bytes.chunks(input.stride))
                    .for_each(|(to, from)| to[..row_bytes].copy_from_slice(&from[..row_bytes]));
            }
        }
        Ok(())
    }

    /// Takes the result, or the fault, from the host's copy of each bank that is downloaded.
    pub fn download(&self, banks: &[&[u8]], call: &mut Call<'_, '_>) -> Result<(), Diagnostic> {
        let (bank, status) = self.status();
        let (words, _) = banks[bank][status].as_chunks::<4>();
        if let Some(index) = (u32::from_ne_bytes(words[0]) as usize).checked_sub(1) {
            let garbled = || Diagnostic::error("the device has reported a fault that the program does not have");
            return Err(self.faults.get(index).map_or_else(garbled, |fault| fault.raise(i32::from_ne_bytes(words[1]))));
        }
        for (Image { role, shape }, Address { bank, byte }) in self.staged() {
            if let Role::Output { plane } = role {
                let (output, row_bytes) = (call.output(plane, shape)?, shape.row_bytes());
                let rows = banks[bank][byte..].chunks(packed_stride(shape)).take(shape.height as usize);
                output
                    .bytes
                    .chunks_mut(output.stride)
                    .zip(rows)
                    .for_each(|(to, from)| to[..row_bytes].copy_from_slice(&from[..row_bytes]));
            }
        }
        for total in &self.layout.totals {
            let sample = |Address { bank, byte }| f32::from_ne_bytes(banks[bank][byte..].as_chunks().0[0]);
            let parts: Vec<_> = total.parts.iter().filter_map(|&part| self.layout.images[part].1).map(sample).collect();
            call.add_total(&total.name.as_str().into(), total.value(&parts));
        }
        Ok(())
    }

    /// The assembly of every stage.
    pub fn disassemble(&self) -> Result<String, Diagnostic> {
        serialize::disassemble(self.stages.iter().map(|stage| &stage.words))
    }

    /// The images that are in the banks.
    fn staged(&self) -> impl Iterator<Item = (Image, Address)> {
        let placed = self.layout.images.iter().filter_map(|&(image, address)| Some((image, address?)));
        placed.filter(|(_, address)| address.bank < self.layout.banks.len())
    }
}
