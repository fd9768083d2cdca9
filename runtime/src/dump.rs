//! The file that `dump_ir` names.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::ir::Module;

use crate::platform;

/// Empties the file, for a filter's units to add to.
pub(crate) fn start(path: &Path) -> Result<(), Diagnostic> {
    platform::create(path).map(drop).map_err(|error| failure(path, &error))
}

pub(crate) fn append(path: &Path, module: &Module<'_>, after: &str) -> Result<(), Diagnostic> {
    let text = format!("// ----- after {after} -----\n{}\n", module.print(false));
    let written = platform::open_for_writing(path, File::options().append(true))
        .and_then(|mut file| file.write_all(text.as_bytes()));
    written.map_err(|error| failure(path, &error))
}

fn failure(path: &Path, error: &io::Error) -> Diagnostic {
    Diagnostic::error(format!("cannot write the IR to {}: {error}", path.display()))
}
