//! The VS Code extension in `tools/vscode`. Its packages also hold the tokenizer that tests the grammars.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use crate::shell::{Result, Run, root};
use crate::system;

/// Packs the extension, and gives its path.
pub fn pack() -> Result<PathBuf> {
    // Node.js often comes from elsewhere than Debian, whose npm would then conflict with it.
    if Command::new("npm").arg("--version").answer().is_none() {
        system::provide([&system::NODE])?;
    }
    let folder = root().join("tools/vscode");
    let npm = || {
        let mut command = Command::new("npm");
        command.current_dir(&folder);
        command
    };
    let (wanted, record) = (fs::read(folder.join("package-lock.json"))?, folder.join("node_modules/.installed-from"));
    if fs::read(&record).ok().as_ref() != Some(&wanted) {
        npm().args(["ci", "--ignore-scripts", "--no-audit", "--no-fund"]).run()?;
        fs::write(record, wanted)?;
    }
    let packed = root().join("dist/mlirexpr.vsix");
    fs::create_dir_all(root().join("dist"))?;
    npm().args(["run", "--silent", "pack", "--", "--out"]).arg(&packed).run()?;
    Ok(packed)
}
