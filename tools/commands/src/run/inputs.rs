//! The files that a program is run on, and the properties that their frames are given.

use std::path::PathBuf;

use anyhow::{bail, ensure};
use clap::Args;
use mlirexpr_dialects::ops::Source as ClipName;
use mlirexpr_runtime::Property;

use super::properties::PropertyFlag;
use crate::console::Outcome;
use crate::media::Source;
use crate::output::is_standard;
use crate::program::Program;

#[derive(Args)]
pub struct InputFlags {
    /// y4m or PNG files, which the program calls x, y, z, a…; - is standard input
    #[arg(value_name = "INPUT", required = true)]
    inputs: Vec<PathBuf>,
    /// Give every frame of an input a property
    #[arg(long, value_name = "[CLIP.]NAME=NUMBER")]
    prop: Vec<PropertyFlag>,
}

impl InputFlags {
    /// Refuses flags that do not fit together, before anything is read.
    pub fn check(&self, program: &Program) -> Outcome {
        let readers = self.inputs.iter().chain(&program.file).filter(|path| is_standard(path)).count();
        ensure!(readers <= 1, "standard input can be read only once");
        if let Some(given) = self.prop.iter().find(|given| given.clip >= self.inputs.len()) {
            bail!("`--prop` names {}, but there is no such input", ClipName::Clip(given.clip));
        }
        Ok(())
    }

    pub fn open(&self) -> Outcome<Vec<Source>> {
        Source::open_all(&self.inputs)
    }

    /// The `_Range` of each input that says which it has, and then the properties of the flags.
    pub fn properties(&self, sources: &[Source]) -> Vec<PropertyFlag> {
        let ranges = sources.iter().enumerate().filter_map(|(clip, source)| {
            let value = Property::Integer(source.is_full_range()?.into());
            Some(PropertyFlag { clip, name: "_Range".to_owned(), value })
        });
        ranges.chain(self.prop.iter().cloned()).collect()
    }
}
