//! What the arguments that decide a program's meaning stand for. The plugin, the commands and the tests all ask here.

use mlirexpr_dialects::Diagnostic;

use crate::options::{Options, Syntax};
use crate::{Accuracy, Edge, Typing};

/// Another filter, whose typing and rounding a program may follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString, strum::VariantNames)]
#[strum(serialize_all = "lowercase")]
pub enum Compat {
    Akarin,
    Std,
}

/// The arguments as a user gave them, under the plugin's names. The host has checked each one's range.
#[derive(Clone, Debug, Default)]
pub struct LanguageArguments {
    pub syntax: Option<Syntax>,
    pub infix: bool,
    /// Whether reads outside the plane are mirrored.
    pub boundary: bool,
    pub approx_math: Option<u32>,
    pub opt_level: Option<u32>,
    pub compat: Option<Compat>,
    pub opt: bool,
    pub loop_limit: Option<u64>,
}

impl LanguageArguments {
    /// The engine's options, with defaults for all that these do not decide.
    pub fn options(&self) -> Result<Options, Diagnostic> {
        let defaults = Options::default();
        Ok(Options {
            syntax: self.syntax()?,
            boundary: if self.boundary { Edge::Mirror } else { Edge::Clamp },
            accuracy: if self.approx_math == Some(0) { Accuracy::Precise } else { Accuracy::Fast },
            opt_level: self.opt_level.unwrap_or(defaults.opt_level),
            typing: self.typing()?,
            loop_limit: self.loop_limit,
            ..defaults
        })
    }

    fn syntax(&self) -> Result<Syntax, Diagnostic> {
        match (self.syntax, self.infix) {
            (Some(Syntax::Postfix), true) => Err(Diagnostic::error(r#"`infix=1` contradicts `syntax="postfix"`"#)),
            (Some(syntax), _) => Ok(syntax),
            (None, true) => Ok(Syntax::Infix),
            (None, false) => Ok(Syntax::Postfix),
        }
    }

    fn typing(&self) -> Result<Typing, Diagnostic> {
        match (self.compat, self.opt) {
            (Some(Compat::Std), true) => Err(Diagnostic::error(r#"`opt=1` contradicts `compat="std"`"#)),
            (Some(Compat::Std), false) => Ok(Typing::Std),
            (Some(Compat::Akarin) | None, true) => Ok(Typing::AkarinIntegers),
            (Some(Compat::Akarin), false) => Ok(Typing::Akarin),
            (None, false) => Ok(Typing::Float),
        }
    }
}

impl Compat {
    pub const NAMES: &[&str] = <Self as strum::VariantNames>::VARIANTS;
}
