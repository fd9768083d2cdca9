//! Why a call or a frame has failed.

use mlirexpr_runtime::Report;

pub type Result<T> = std::result::Result<T, Error>;

pub enum Error {
    /// From the engine, with the function's name already in it.
    Named(Report),
    Plain(String),
}

impl From<String> for Error {
    fn from(message: String) -> Self {
        Self::Plain(message)
    }
}
