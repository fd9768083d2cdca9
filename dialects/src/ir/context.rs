//! An MLIR context with our dialects, and only the upstream ones that we use.

use std::fmt::Write;
use std::sync::{Arc, Mutex};

use melior::dialect::DialectHandle;
use melior::utility::load_irdl_dialects;

const IRDL: [&str; 4] = [
    include_str!("../../irdl/rpn.mlir"),
    include_str!("../../irdl/pixel.mlir"),
    include_str!("../../irdl/kernel.mlir"),
    include_str!("../../irdl/plane.mlir"),
];

/// Owns the types, attributes and locations of its modules, and frees none of them until it is dropped.
pub struct Context {
    mlir: melior::Context,
    complaints: Arc<Mutex<Vec<String>>>,
}

// SAFETY: an MLIR context has no affinity to a thread. It is not `Sync`, and everything made in it
// borrows it, so only one thread reaches it at a time.
unsafe impl Send for Context {}

impl Context {
    pub fn new() -> Self {
        let mlir = melior::Context::new_with_threading(false);
        // SAFETY: each function returns a handle to a static dialect description.
        let unwrapped = unsafe {
            [
                mlir_sys::mlirGetDialectHandle__irdl__(),
                mlir_sys::mlirGetDialectHandle__math__(),
                mlir_sys::mlirGetDialectHandle__ub__(),
                mlir_sys::mlirGetDialectHandle__vector__(),
            ]
            .map(|raw| DialectHandle::from_raw(raw))
        };
        let wrapped = [DialectHandle::arith(), DialectHandle::cf(), DialectHandle::func(), DialectHandle::scf()];
        for dialect in wrapped.into_iter().chain(unwrapped) {
            dialect.load_dialect(&mlir);
        }
        for text in IRDL {
            let definitions = melior::ir::Module::parse(&mlir, text).expect("our IRDL parses");
            assert!(load_irdl_dialects(&definitions), "our IRDL loads");
        }

        let complaints = Arc::new(Mutex::new(Vec::new()));
        let sink = Arc::clone(&complaints);
        mlir.attach_diagnostic_handler(move |diagnostic| {
            let mut complaint = String::new();
            // `format!` would panic, and no panic can pass through MLIR.
            if write!(complaint, "{}: {diagnostic}", diagnostic.location()).is_err() {
                complaint.push_str("(a name that is not UTF-8)");
            }
            if let Ok(mut sink) = sink.lock() {
                sink.push(complaint);
            }
            true
        });
        Self { mlir, complaints }
    }

    /// For back ends, which go on into dialects that this crate does not know.
    pub fn mlir(&self) -> &melior::Context {
        &self.mlir
    }

    /// What MLIR has reported since the last call.
    pub(crate) fn take_complaints(&self) -> String {
        self.complaints.lock().map(|mut all| std::mem::take(&mut *all).join("\n")).unwrap_or_default()
    }
}

impl Default for Context {
    fn default() -> Self {
        Self::new()
    }
}
