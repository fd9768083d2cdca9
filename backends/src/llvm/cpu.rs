// PLACEHOLDER
use mlirexpr_dialects::target::Target;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::Display, strum::EnumString)]
pub enum Cpu {
    #[strum(serialize = "native")]
    Native,
    #[strum(serialize = "x86-64-v2")]
    V2,
    #[strum(serialize = "x86-64-v3")]
    V3,
    #[strum(serialize = "x86-64-v4")]
    V4,
}

impl Cpu {
    pub fn is_supported(self) -> bool {
        true
    }

    pub fn target(self) -> Target {
        Target::Sse4
    }
}
