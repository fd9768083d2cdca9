//! Safe code cannot use IR that has been erased or freed.

use super::{Block, Context, Module, Op, Scalar};
use crate::ops::{Kernel, Prim};

const TEXT: &str = "
    func.func @f(%c: i1, %x: f32) -> f32 {
      %unused = arith.negf %x : f32
      scf.if %c {
        %inner = math.absf %x : f32
      }
      cf.br ^end
    ^dead(%y: f32):
      cf.br ^end
    ^end:
      return %x : f32
    }";

/// Hands `test` the module, its function, and the ops of the first block.
fn with_module(test: impl for<'c> FnOnce(Module<'c>, Op<'c>, &[Op<'c>])) {
    let context = Context::new();
    let module = Module::parse(&context, TEXT).unwrap();
    let function = module.functions()[0];
    test(module, function, &function.body().ops());
}

#[test]
fn erasing_leaves_no_trace_in_the_module() {
    with_module(|module, function, ops| {
        let [condition, x] = function.body().arguments()[..] else { panic!() };
        ops[0].erase();
        ops[1].erase();
        Block::erase_all(&function.blocks()[1..2]);
        assert!(x.has_one_use() && !condition.is_used());
        module.context().free_erased();
        assert_eq!(module.verify(), Ok(()));
        let names: Vec<_> = module.op().nested().into_iter().map(Op::name).collect();
        assert_eq!(names, ["func.func", "cf.br", "func.return"]);
    });
}

#[test]
#[should_panic(expected = "an erased `Op` is used")]
fn an_op_is_erased_once() {
    with_module(|_module, _, ops| [ops[0], ops[0]].into_iter().for_each(Op::erase));
}

#[test]
#[should_panic(expected = "an erased `Op` is used")]
fn an_op_goes_with_the_op_that_holds_it() {
    with_module(|_module, _, ops| {
        let inner = ops[1].body().ops()[0];
        ops[1].erase();
        inner.kind();
    });
}

#[test]
#[should_panic(expected = "an erased `Value` is used")]
fn an_erased_result_is_no_operand() {
    with_module(|module, _, ops| {
        let result = ops[0].result();
        ops[0].erase();
        module.builder().value(Prim::NegF, &[result], Scalar::F32);
    });
}

#[test]
#[should_panic(expected = "an erased `Value` is used")]
fn an_argument_goes_with_its_block() {
    with_module(|_module, function, _| {
        let argument = function.blocks()[1].arguments()[0];
        Block::erase_all(&function.blocks()[1..2]);
        argument.ty();
    });
}

#[test]
#[should_panic(expected = "is erased while in use")]
fn a_block_stays_while_a_jump_leads_to_it() {
    with_module(|_module, function, _| Block::erase_all(&function.blocks()[2..]));
}

#[test]
#[should_panic(expected = "something inside scf.if is erased while in use")]
fn an_op_stays_while_a_value_inside_it_is_used_outside() {
    with_module(|_module, _, ops| {
        ops[0].set_operand(0, ops[1].body().ops()[0].result());
        ops[1].erase();
    });
}

#[test]
#[should_panic(expected = "an erased `Op` is used")]
fn an_op_goes_with_its_module() {
    with_module(|module, _, ops| {
        drop(module);
        ops[0].kind();
    });
}

#[test]
fn an_op_that_was_moved_outlives_its_first_module() {
    with_module(|module, function, _| {
        let other = Module::new(module.context());
        other.builder().adopt(function);
        drop(module);
        assert_eq!(other.functions(), [function]);
        other.context().free_erased();
        assert_eq!(other.verify(), Ok(()));
    });
}

#[test]
#[should_panic(expected = "after its context has freed IR")]
fn no_handle_outlasts_an_upstream_pass() {
    with_module(|mut module, _, ops| {
        module.run_upstream([melior::pass::conversion::create_scf_to_control_flow()]).unwrap();
        ops[1].kind();
    });
}

#[test]
fn a_kind_follows_its_op_and_not_the_address() {
    let context = Context::new();
    let module = Module::new(&context);
    for limit in 1..100 {
        let builder = module.builder();
        let op = builder.create(Kernel::Frame { limit }, &[], &[Scalar::I32.into()]);
        assert_eq!(op.kind(), Kernel::Frame { limit }.into());
        builder.set_attributes(op, Kernel::Frame { limit: 0 });
        assert_eq!(op.kind(), Kernel::Frame { limit: 0 }.into());
        // The next op may well get this one's memory.
        op.erase();
        context.free_erased();
    }
}

#[test]
#[should_panic(expected = "two contexts")]
fn contexts_are_not_mixed() {
    let (first, second) = (Context::new(), Context::new());
    let modules = [&first, &second].map(|context| Module::parse(context, TEXT).unwrap());
    modules[0].builder().adopt(modules[1].functions()[0]);
}
