//! Builds the ops of the `spirv` dialect that have no twin in ours: the module, variables and memory accesses.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ops::Deref;

use melior::ir::attribute::{ArrayAttribute, FlatSymbolRefAttribute, TypeAttribute};

use melior::ir::{Attribute, Type};
use mlirexpr_dialects::ir::{Attributes, Block, Builder, Cursor, Foreign, Location, Module, Op, Scalar, Value};
use mlirexpr_dialects::ops::Prim;

use super::capabilities::{Capabilities, WORKGROUP};
use super::layout::Address;

/// A module that holds one compute shader. It derefs to the builder that is filling `main`.
pub struct Shader<'c> {
    builder: Builder<'c>,
    pub main: Op<'c>,
    pub capabilities: Capabilities,
    /// The banks that no shader of the program writes.
    read_only: Vec<usize>,
    /// The pointer to each global variable that is declared so far.
    globals: RefCell<BTreeMap<Global, Value<'c>>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Global {
    BuiltIn(BuiltIn),
    Constants,
    /// An array in shared memory: a number that no other has, and its elements.
    Shared(usize, Scalar, u32),
    /// A bank, as an array of integers of one width.
    Bank(usize, Scalar),
}

/// What the device tells an invocation, by its name in SPIR-V.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum BuiltIn {
    GlobalInvocationId,
    SubgroupId,
    NumSubgroups,
}

/// An array that the invocations of a workgroup share.
#[derive(Clone, Copy)]
pub struct SharedArray<'c> {
    address: Value<'c>,
    scalar: Scalar,
}

/// The address of one scalar.
#[derive(Clone, Copy)]
pub struct Pointer<'c> {
    address: Value<'c>,
    scalar: Scalar,
}

impl<'c> Deref for Shader<'c> {
    type Target = Builder<'c>;

    fn deref(&self) -> &Builder<'c> {
        &self.builder
    }
}

impl<'c> Shader<'c> {
    pub fn new(
        module: &Module<'c>,
        name: &str,
        location: Location<'c>,
        capabilities: Capabilities,
        read_only: Vec<usize>,
    ) -> Self {
        let mut shader =
            Self { builder: module.builder(), main: module.op(), capabilities, read_only, globals: RefCell::default() };
        shader.locate(location);
        let target = shader.attribute("[#spirv.target_env<#spirv.vce<v1.3, [Shader], []>, #spirv.resource_limits<>>]");
        shader.enter("gpu.module", &[("sym_name", shader.text_attribute(name)), ("targets", target)]);
        shader.enter(
            "spirv.module",
            &[
                ("addressing_model", shader.attribute("#spirv.addressing_model<Logical>")),
                ("memory_model", shader.attribute("#spirv.memory_model<GLSL450>")),
            ],
        );
        shader.main = shader.enter(
            "spirv.func",
            &[
                ("sym_name", shader.text_attribute("main")),
                ("function_type", shader.attribute("() -> ()")),
                ("function_control", shader.attribute("#spirv.function_control<None>")),
            ],
        );
        shader
    }

    /// Ends `main`, and declares what it needs of a device.
    pub fn finish(self) {
        self.at_end(self.main.body());
        self.op("spirv.Return", &[], &[], &[]);
        self.at_end(self.main.block());
        let main = ("fn", self.symbol("main"));
        let globals: Vec<_> = self.globals.borrow().keys().copied().collect();
        let built_ins = globals.iter().filter_map(|global| match global {
            Global::BuiltIn(built_in) => Some(self.symbol(&format!("{built_in:?}"))),
            _ => None,
        });
        let interface = ("interface", self.list(&built_ins.collect::<Vec<_>>()));
        let model = ("execution_model", self.attribute("#spirv.execution_model<GLCompute>"));
        self.op("spirv.EntryPoint", &[], &[], &[main, model, interface]);
        let mode = |name: &str, values: &[u32]| {
            let values: Vec<_> = values.iter().map(|&value| self.integer(value)).collect();
            let mode = ("execution_mode", self.attribute(&format!("#spirv.execution_mode<{name}>")));
            self.op("spirv.ExecutionMode", &[], &[], &[main, mode, ("values", self.list(&values))]);
        };
        mode("LocalSize", &[WORKGROUP[0], WORKGROUP[1], 1]);

        let (mut capabilities, mut extensions) = (vec!["Shader"], Vec::new());
        let Capabilities { preserves_specials, rounds_to_even, .. } = self.capabilities;
        for (is_offered, name) in
            [(preserves_specials, "SignedZeroInfNanPreserve"), (rounds_to_even, "RoundingModeRTE")]
        {
            if is_offered {
                mode(name, &[32]);
                capabilities.push(name);
                extensions = vec!["SPV_KHR_float_controls"];
            }
        }
        if globals.contains(&Global::BuiltIn(BuiltIn::SubgroupId)) {
            capabilities.extend(["GroupNonUniform", "GroupNonUniformArithmetic"]);
        }
        let stores = |scalar| globals.iter().any(|&global| matches!(global, Global::Bank(_, own) if own == scalar));
        if stores(Scalar::I8) {
            capabilities.push("StorageBuffer8BitAccess");
            extensions.push("SPV_KHR_8bit_storage");
        }
        if stores(Scalar::I16) {
            capabilities.push("StorageBuffer16BitAccess");
        }
        let needs =
            self.attribute(&format!("#spirv.vce<v1.3, [{}], [{}]>", capabilities.join(","), extensions.join(",")));
        let module = self.main.block().parent().expect("`main` is in a module");
        module.set_attribute("vce_triple", needs);
    }

    /// The column and row of this invocation within its dispatch.
    pub fn invocation(&self) -> [Value<'c>; 2] {
        [0, 1].map(|axis| {
            let index = self.int(Scalar::I32, axis);
            self.load(self.chain(
                &[self.global(Global::BuiltIn(BuiltIn::GlobalInvocationId)), index],
                Scalar::I32,
                "Input",
            ))
        })
    }

    /// The same within its workgroup.
    pub fn place_in_workgroup(&self) -> [Value<'c>; 2] {
        let invocation = self.invocation();
        [0, 1].map(|axis| self.with_int(Prim::AndI, invocation[axis], (WORKGROUP[axis] - 1).into()))
    }

    /// One that is a single integer.
    pub fn built_in(&self, built_in: BuiltIn) -> Value<'c> {
        self.load(Pointer { address: self.global(Global::BuiltIn(built_in)), scalar: Scalar::I32 })
    }

    pub fn shared_array(&self, scalar: Scalar, size: u32) -> SharedArray<'c> {
        let number = self.globals.borrow().len();
        SharedArray { address: self.global(Global::Shared(number, scalar, size)), scalar }
    }

    pub fn in_shared(&self, array: SharedArray<'c>, index: Value<'c>) -> Pointer<'c> {
        self.chain(&[array.address, index], array.scalar, "Workgroup")
    }

    /// Waits for all invocations of the workgroup, and for what they have written to shared memory.
    pub fn barrier(&self) {
        let scope = self.attribute("#spirv.scope<Workgroup>");
        let semantics = ("memory_semantics", self.attribute("#spirv.memory_semantics<AcquireRelease|WorkgroupMemory>"));
        self.op("spirv.ControlBarrier", &[], &[], &[("execution_scope", scope), ("memory_scope", scope), semantics]);
    }

    /// Combines the values of a subgroup by an operation such as `FAdd`.
    pub fn over_subgroup(&self, operation: &str, value: Value<'c>) -> Value<'c> {
        let attributes = [self.in_subgroup(), ("group_operation", self.attribute("#spirv.group_operation<Reduce>"))];
        self.op(&format!("spirv.GroupNonUniform{operation}"), &[value], &[value.mlir_type()], &attributes).result()
    }

    /// True for one invocation of each subgroup.
    pub fn is_elected(&self) -> Value<'c> {
        self.op("spirv.GroupNonUniformElect", &[], &[self.scalar_type(Scalar::Bool)], &[self.in_subgroup()]).result()
    }

    pub fn push_constant(&self, index: i64) -> Value<'c> {
        let path = [self.global(Global::Constants), self.int(Scalar::I32, 0), self.int(Scalar::I32, index)];
        self.load(self.chain(&path, Scalar::I32, "PushConstant"))
    }

    /// A zero that a driver's optimiser cannot know: the sign of a column.
    pub fn opaque_zero(&self) -> Value<'c> {
        self.with_int(Prim::AndI, self.push_constant(0), i32::MIN.into())
    }

    /// The word that is `index` words past `address`.
    pub fn word(&self, address: Address, index: usize) -> Pointer<'c> {
        self.in_bank(address.bank, Scalar::I32, self.int(Scalar::I32, (address.byte / 4 + index) as i64))
    }

    /// Element `index` of a bank that is seen as an array of `scalar`.
    pub fn in_bank(&self, bank: usize, scalar: Scalar, index: Value<'c>) -> Pointer<'c> {
        self.chain(&[self.global(Global::Bank(bank, scalar)), self.int(Scalar::I32, 0), index], scalar, "StorageBuffer")
    }

    /// A variable of the invocation's own.
    pub fn variable(&self, scalar: Scalar) -> Pointer<'c> {
        Pointer { address: self.declare(self.pointer_type(self.scalar_type(scalar), "Function")), scalar }
    }

    /// An array of `f32` of the invocation's own, for [`Shader::in_array`].
    pub fn array(&self, size: u32) -> Value<'c> {
        self.declare(self.pointer_type(format_args!("!spirv.array<{size} x f32>"), "Function"))
    }

    pub fn in_array(&self, array: Value<'c>, index: Value<'c>) -> Pointer<'c> {
        self.chain(&[array, index], Scalar::F32, "Function")
    }

    pub fn load(&self, pointer: Pointer<'c>) -> Value<'c> {
        self.instruction("spirv.Load", &[pointer.address], pointer.scalar)
    }

    /// Loads what another invocation may have just written.
    pub fn load_volatile(&self, pointer: Pointer<'c>) -> Value<'c> {
        let access = ("memory_access", self.attribute("#spirv.memory_access<Volatile>"));
        self.op("spirv.Load", &[pointer.address], &[self.scalar_type(pointer.scalar)], &[access]).result()
    }

    pub fn store(&self, pointer: Pointer<'c>, value: Value<'c>) {
        self.op("spirv.Store", &[pointer.address, value], &[], &[]);
    }

    /// Atomically stores `new` if the word holds `expected`, and gives what it held.
    pub fn compare_exchange(&self, word: Pointer<'c>, expected: Value<'c>, new: Value<'c>) -> Value<'c> {
        let relaxed = self.attribute("#spirv.memory_semantics<None>");
        let scope = ("memory_scope", self.attribute("#spirv.scope<Device>"));
        let attributes = [scope, ("equal_semantics", relaxed), ("unequal_semantics", relaxed)];
        self.op("spirv.AtomicCompareExchange", &[word.address, new, expected], &[new.mlir_type()], &attributes).result()
    }

    /// An op with one result and no attributes.
    pub fn instruction(&self, name: &str, operands: &[Value<'c>], result: Scalar) -> Value<'c> {
        self.op(name, operands, &[self.scalar_type(result)], &[]).result()
    }

    pub fn op(
        &self,
        name: &str,
        operands: &[Value<'c>],
        results: &[Type<'c>],
        attributes: Attributes<'_, 'c>,
    ) -> Op<'c> {
        self.foreign(Foreign { name, operands, results, attributes, ..Foreign::default() })
    }

    /// Creates an op with one region of empty blocks.
    pub fn holder(&self, name: &str, attributes: Attributes<'_, 'c>, blocks: usize) -> Op<'c> {
        self.foreign(Foreign { name, attributes, blocks, ..Foreign::default() })
    }

    pub fn go_to(&self, target: Block<'c>) {
        self.foreign(Foreign { name: "spirv.Branch", successors: &[target], ..Foreign::default() });
    }

    pub fn go_to_either(&self, condition: Value<'c>, then: Block<'c>, otherwise: Block<'c>) {
        self.foreign(Foreign {
            name: "spirv.BranchConditional",
            operands: &[condition],
            attributes: &[("operandSegmentSizes", self.attribute("array<i32: 1, 0, 0>"))],
            successors: &[then, otherwise],
            ..Foreign::default()
        });
    }

    /// The C API has no constructors for the dialect's attributes and types, so they are spelled out.
    pub fn attribute(&self, spelling: &str) -> Attribute<'c> {
        Attribute::parse(self.context().mlir(), spelling).expect("our attributes parse")
    }

    fn in_subgroup(&self) -> (&'static str, Attribute<'c>) {
        ("execution_scope", self.attribute("#spirv.scope<Subgroup>"))
    }

    fn pointer_type(&self, pointee: impl std::fmt::Display, storage: &str) -> Type<'c> {
        Type::parse(self.context().mlir(), &format!("!spirv.ptr<{pointee}, {storage}>")).expect("our types parse")
    }

    fn scalar_type(&self, scalar: Scalar) -> Type<'c> {
        scalar.lanes(1).to_mlir(self.context())
    }

    /// Creates an op with a body, and goes on inside it.
    fn enter(&self, name: &str, attributes: Attributes<'_, 'c>) -> Op<'c> {
        let op = self.holder(name, attributes, 1);
        self.at_end(op.body());
        op
    }

    fn chain(&self, path: &[Value<'c>], scalar: Scalar, storage: &str) -> Pointer<'c> {
        let ty = self.pointer_type(self.scalar_type(scalar), storage);
        Pointer { address: self.op("spirv.AccessChain", path, &[ty], &[]).result(), scalar }
    }

    /// SPIR-V wants a function's variables ahead of all its instructions.
    fn at_top<T>(&self, build: impl FnOnce() -> T) -> T {
        self.at(Cursor::start_of(self.main.body()), build)
    }

    fn declare(&self, ty: Type<'c>) -> Value<'c> {
        let storage = ("storage_class", self.attribute("#spirv.storage_class<Function>"));
        self.at_top(|| self.op("spirv.Variable", &[], &[ty], &[storage]).result())
    }

    fn global(&self, global: Global) -> Value<'c> {
        *self.globals.borrow_mut().entry(global).or_insert_with(|| {
            let (name, ty, mut attributes) = match global {
                Global::BuiltIn(built_in) => {
                    let name = format!("{built_in:?}");
                    let ty = if built_in == BuiltIn::GlobalInvocationId { "vector<3xi32>" } else { "i32" };
                    let attributes = vec![("built_in", self.text_attribute(&name))];
                    (name, self.pointer_type(ty, "Input"), attributes)
                }
                Global::Shared(number, scalar, size) => {
                    let array = format!("!spirv.array<{size} x {}>", self.scalar_type(scalar));
                    (format!("shared{number}"), self.pointer_type(array, "Workgroup"), Vec::new())
                }
                Global::Constants => {
                    let block = "!spirv.struct<(!spirv.array<4 x i32, stride=4> [0]), Block>";
                    ("tile".to_owned(), self.pointer_type(block, "PushConstant"), Vec::new())
                }
                Global::Bank(bank, scalar) => {
                    let (bits, bytes) = (scalar.bits(), scalar.bytes());
                    let block = format!("!spirv.struct<(!spirv.rtarray<i{bits}, stride={bytes}> [0]), Block>");
                    let mut place = vec![("descriptor_set", self.integer(0)), ("binding", self.integer(bank as u32))];
                    if self.read_only.contains(&bank) {
                        place.push(("non_writable", Attribute::unit(self.context().mlir())));
                    }
                    (format!("bank{bank}_u{bits}"), self.pointer_type(block, "StorageBuffer"), place)
                }
            };
            attributes.extend([("sym_name", self.text_attribute(&name)), ("type", TypeAttribute::new(ty).into())]);
            self.at(Cursor::Before(self.main), || self.op("spirv.GlobalVariable", &[], &[], &attributes));
            self.at_top(|| self.op("spirv.mlir.addressof", &[], &[ty], &[("variable", self.symbol(&name))]).result())
        })
    }

    fn symbol(&self, name: &str) -> Attribute<'c> {
        FlatSymbolRefAttribute::new(self.context().mlir(), name).into()
    }

    fn integer(&self, value: u32) -> Attribute<'c> {
        self.integer_attribute(Scalar::I32, value.into())
    }

    fn list(&self, items: &[Attribute<'c>]) -> Attribute<'c> {
        ArrayAttribute::new(self.context().mlir(), items).into()
    }
}
