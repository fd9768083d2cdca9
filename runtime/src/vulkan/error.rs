//! What can go wrong with Vulkan, and what to tell the user.

use ash::vk;
use mlirexpr_dialects::Diagnostic;

/// A call that has failed.
#[derive(Debug)]
pub struct Error {
    /// Such as "compiling a shader".
    pub doing: &'static str,
    pub cause: Cause,
}

#[derive(Debug, PartialEq)]
pub enum Cause {
    OutOfMemory,
    DeviceLost,
    Other(String),
}

/// Makes an error of the code that Vulkan gave while `doing` something.
pub fn failed(doing: &'static str) -> impl Fn(vk::Result) -> Error {
    move |code| {
        let cause = match code {
            vk::Result::ERROR_OUT_OF_DEVICE_MEMORY | vk::Result::ERROR_OUT_OF_HOST_MEMORY => Cause::OutOfMemory,
            vk::Result::ERROR_DEVICE_LOST => Cause::DeviceLost,
            _ => Cause::Other(format!("{code} ({code:?})")),
        };
        Error { doing, cause }
    }
}

impl From<Error> for Diagnostic {
    fn from(Error { doing, cause }: Error) -> Self {
        match cause {
            Cause::OutOfMemory => Self::error(format!("Vulkan ran out of memory while {doing}"))
                .help("close other programs that use the device, read fewer clips at once, or use `Expr`"),
            Cause::DeviceLost => Self::error(format!("the Vulkan device was lost while {doing}"))
                .note("a driver resets the device if a frame takes too long")
                .help("shorten the program's loops, and create the filter again"),
            Cause::Other(cause) => Self::error(format!("Vulkan failed while {doing}: {cause}")),
        }
    }
}

/// An error for a machine that cannot run `VkExpr` at all.
pub fn unavailable(why: &str) -> Diagnostic {
    Diagnostic::error(why).help("install the Vulkan driver of your GPU, or use `Expr`, which runs the same programs")
}
