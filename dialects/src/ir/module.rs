//! The unit of compilation.

use std::mem::ManuallyDrop;

use melior::ir::OperationRef;
use melior::ir::operation::{OperationLike, OperationPrintingFlags};
use melior::pass::{Pass, PassManager};

use super::{Block, Builder, Context, Location, Op};
use crate::Diagnostic;
use crate::ops::{Flow, Image, ImageId, Kernel, Kind, Rate, Reduction};

/// A program: one function for each stage, in the order that they run.
pub struct Module<'c> {
    context: &'c Context,
    mlir: ManuallyDrop<melior::ir::Module<'c>>,
}

/// Handles may outlive the module, so it is erased and not freed.
impl Drop for Module<'_> {
    fn drop(&mut self) {
        // SAFETY: the op is live, has no result, and is given up. If another module still uses its values, it leaks.
        let _ = unsafe { self.context.epoch().erase_op(self.mlir.as_operation().to_raw()) };
    }
}

impl<'c> Module<'c> {
    pub fn new(context: &'c Context) -> Self {
        Self { context, mlir: ManuallyDrop::new(melior::ir::Module::new(Location::unknown(context).0)) }
    }

    /// Reads and verifies IR text.
    pub fn parse(context: &'c Context, text: &str) -> Result<Self, Diagnostic> {
        let invalid = |cause: String| Diagnostic::error("this is not valid IR").note(cause);
        if let Some(line) = text.lines().position(|line| line.contains('\0')) {
            return Err(invalid(format!("line {} holds a NUL character", line + 1)));
        }
        let mlir = melior::ir::Module::parse(context.mlir(), text);
        Ok(Self { context, mlir: ManuallyDrop::new(mlir.ok_or_else(|| invalid(context.take_messages()))?) })
    }

    pub fn context(&self) -> &'c Context {
        self.context
    }

    /// A builder that appends to the module's top level.
    pub fn builder(&self) -> Builder<'c> {
        Builder::new(self.context, self.body())
    }

    pub fn op(&self) -> Op<'c> {
        // SAFETY: the op lives as long as the module, and the handle checks that it has not been dropped.
        Op::new(unsafe { OperationRef::from_raw(self.mlir.as_operation().to_raw()) }, self.context.epoch())
    }

    pub fn body(&self) -> Block<'c> {
        self.op().body()
    }

    pub fn functions(&self) -> Vec<Op<'c>> {
        let mut ops = self.body().ops();
        ops.retain(|op| matches!(op.kind(), Kind::Flow(Flow::Function { .. })));
        ops
    }

    /// The functions that go down a plane together: each that runs once or for each frame, after the [`Rate::Row`]
    /// functions that prepare its rows.
    pub fn sweeps(&self) -> Vec<Vec<Op<'c>>> {
        let (mut sweeps, mut waiting) = (Vec::new(), Vec::new());
        for function in self.functions() {
            match function.schedule().rate {
                Rate::Once => sweeps.push(vec![function]),
                Rate::Row => waiting.push(function),
                Rate::Frame => sweeps.push(waiting.drain(..).chain([function]).collect()),
            }
        }
        sweeps
    }

    /// The functions that run for each frame, and whose rows no other prepares.
    pub fn standalone_functions(&self) -> Vec<Op<'c>> {
        let first_functions = self.sweeps().into_iter().map(|sweep| sweep[0]);
        first_functions.filter(|function| function.schedule().rate == Rate::Frame).collect()
    }

    /// The declared images, which an [`ImageId`] indexes.
    pub fn images(&self) -> Vec<Image> {
        let declared = |op: Op<'c>| match op.kind() {
            Kind::Kernel(Kernel::Image { role, format, width, height, .. }) => {
                Some(Image { role, shape: crate::format::Shape { format, width, height } })
            }
            _ => None,
        };
        self.body().ops().into_iter().filter_map(declared).collect()
    }

    /// Declares one more image, ahead of the functions.
    pub fn declare_image(&self, image: Image) -> ImageId {
        let (id, Image { role, shape }) = (self.images().len(), image);
        self.declare(Kernel::Image { id, role, format: shape.format, width: shape.width, height: shape.height });
        id
    }

    /// The declared totals, by name.
    pub fn totals(&self) -> Vec<(String, Reduction)> {
        let declared = |op: Op<'c>| match op.kind() {
            Kind::Kernel(Kernel::Accumulator { name, reduction }) => Some((name, reduction)),
            _ => None,
        };
        self.body().ops().into_iter().filter_map(declared).collect()
    }

    pub fn declare_total(&self, name: String, reduction: Reduction) {
        self.declare(Kernel::Accumulator { name, reduction });
    }

    fn declare(&self, declaration: Kernel) {
        let builder = self.builder();
        if let Some(&first) = self.functions().first() {
            builder.before(first);
        }
        builder.effect(declaration, &[]);
    }

    /// The module's attribute `name`, if that is a string.
    pub fn text(&self, name: &str) -> Option<&'c str> {
        self.op().text(name)
    }

    pub fn set_text(&self, name: &str, text: &str) {
        self.op().set_attribute(name, self.builder().text_attribute(text));
    }

    /// MLIR's own checks: types, dominance, and the shape of each op.
    pub fn verify(&self) -> Result<(), Diagnostic> {
        if self.mlir.as_operation().verify() { Ok(()) } else { Err(self.internal_error("the IR is invalid")) }
    }

    /// Runs passes of MLIR's own. They free ops as they go, so all handles of the context are void after this.
    pub fn run_upstream(&mut self, passes: impl IntoIterator<Item = Pass>) -> Result<(), Diagnostic> {
        self.context.free_erased();
        self.context.epoch().memos.ops.clear();
        let manager = PassManager::new(self.context.mlir());
        manager.enable_verifier(false);
        for pass in passes {
            manager.add_pass(pass);
        }
        manager.run(&mut self.mlir).map_err(|_| self.internal_error("an MLIR pass failed"))
    }

    /// The IR as text that [`Module::parse`] reads back.
    pub fn print(&self, locations: bool) -> String {
        let flags = OperationPrintingFlags::new().enable_debug_info(locations, false);
        self.mlir.as_operation().to_string_with_flags(flags).unwrap_or_default()
    }

    /// An error that is our fault, with what MLIR has reported.
    pub fn internal_error(&self, what: &str) -> Diagnostic {
        Diagnostic::internal(what).note(self.context.take_messages())
    }
}
