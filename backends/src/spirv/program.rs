//! A compiled program, and how its banks are filled and read. It needs no Vulkan itself.

use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::ops::{Image, Role};

use super::layout::{Address, Bank, Dispatch, Layout};
use super::serialize;
use crate::frame::{Call, Fault, Property};

/// The shaders of one plane.
///
/// To compute a frame: upload, zero the status, run every dispatch of every stage with a barrier after each, and
/// download.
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

    /// The bank, and the bytes in it, that must be zero before the first dispatch.
    pub fn status(&self) -> (usize, std::ops::Range<usize>) {
        let Address { bank, byte } = self.layout.status;
        (bank, byte..byte + 8)
    }

    /// Fills the host's copy of each bank that is uploaded. The others in `banks` may be empty.
    pub fn upload(&self, call: &Call<'_, '_>, banks: &mut [&mut [u8]]) -> Result<(), Diagnostic> {
        let properties = self.layout.properties.iter().flat_map(|(clip, name)| {
            let property = call.inputs.property(*clip, name);
            [Property::read(property).to_bits(), property.is_some().into()]
        });
        let Address { bank, byte } = self.layout.parameters;
        for (slot, word) in banks[bank][byte..].chunks_exact_mut(4).zip([call.number].into_iter().chain(properties)) {
            slot.copy_from_slice(&word.to_ne_bytes());
        }
        for &(Image { role, shape }, address) in &self.layout.images {
            if let (Role::Input(input), Some(Address { bank, byte })) = (role, address) {
                let (input, row_bytes) = (call.input(input, shape)?, shape.row_bytes());
                let rows = banks[bank][byte..].chunks_mut(row_bytes).take(shape.height as usize);
                rows.zip(input.bytes.chunks(input.stride))
                    .for_each(|(to, from)| to.copy_from_slice(&from[..row_bytes]));
            }
        }
        Ok(())
    }

    /// Takes the result, or the fault, from the host's copy of each bank that is downloaded.
    pub fn download(&self, banks: &[&mut [u8]], call: &mut Call<'_, '_>) -> Result<(), Diagnostic> {
        let (bank, status) = self.status();
        let (words, _) = banks[bank][status].as_chunks::<4>();
        if let Some(index) = (u32::from_ne_bytes(words[0]) as usize).checked_sub(1) {
            let garbled = || Diagnostic::error("the device has reported a fault that the program does not have");
            return Err(self.faults.get(index).map_or_else(garbled, |fault| fault.raise(i32::from_ne_bytes(words[1]))));
        }
        for &(Image { role, shape }, address) in &self.layout.images {
            if let (Role::Output { plane }, Some(Address { bank, byte })) = (role, address) {
                let (output, row_bytes) = (call.output(plane, shape)?, shape.row_bytes());
                let rows = banks[bank][byte..].chunks(row_bytes).take(shape.height as usize);
                output
                    .bytes
                    .chunks_mut(output.stride)
                    .zip(rows)
                    .for_each(|(to, from)| to[..row_bytes].copy_from_slice(from));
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
}
