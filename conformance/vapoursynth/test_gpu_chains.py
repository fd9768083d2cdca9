"""Chains of `VkExpr` on ordinary clips. Those on resident clips are in `conformance/resident`."""

import numpy as np
import pytest
import vapoursynth as vs
from vapoursynth import core

from benchmark.workloads import chains
from mlirexpr._chains import describe, transfers
from support import Size, assert_same, noise, planes

ours = core.mlirexpr
WIDTH, HEIGHT = 256, 64
POINTWISE = ["x 3 +", "x 0.7 *", "x N +", "x 2 * 100 -", "x sqrt 9 *", "255 x -"]
STENCILS = ["x 3 +", "x[-1,0] x[1,1]:m + 2 /", "x N +", "x[2,0] x[-2,0] min", "x[0,-2] x max", "255 x -"]


def chain(steps, **arguments):
    clip = noise(vs.GRAY8, WIDTH, HEIGHT, length=2) * 10
    for step in steps:
        clip = ours.VkExpr(clip, step, **arguments)
    return clip


def planes_copied(clip):
    """How many planes go to the device for a frame, and how many come back, once any chain is joined."""
    for n in range(4):
        clip.get_frame(n)
    before = transfers()
    clip.get_frame(4)
    return [round((after - earlier) / (WIDTH * HEIGHT)) for after, earlier in zip(transfers(), before, strict=True)]


@pytest.mark.parametrize("steps", [POINTWISE, STENCILS], ids=["pointwise", "stencils"])
def test_six_filters_take_one_transfer_each_way(steps):
    joined, apart = chain(steps), chain(steps, fuse=0)
    assert planes_copied(joined) == [1, 1]
    assert planes_copied(apart) == [6, 6]
    assert_same(joined, apart, 7)


def test_pointwise_filters_become_one_shader(tmp_path):
    dump = tmp_path / "chain.mlir"
    ours.VkExpr(chain(POINTWISE[:-1]), POINTWISE[-1], dump_ir=str(dump))
    _, _, linked = dump.read_text().partition("linking the chain")
    assert "@filter5_stage0" in linked and linked.count("spirv.EntryPoint") == 1


@pytest.mark.parametrize("workload", chains()[::2], ids=lambda workload: workload.name)
def test_a_chain_gives_the_bits_of_its_filters(workload):
    sources = workload.sources(Size(70, 22))
    joined, apart = (workload.apply(ours.VkExpr, sources, fuse=fuse) for fuse in (1, 0))
    for n in range(4):
        joined.get_frame(n)
    assert f"These {len(workload.steps)} filters run as one chain" in describe(joined)
    assert_same(joined, apart, 5)


def test_the_cpu_and_a_device_do_not_join():
    clip = ours.VkExpr(ours.Expr(chain(POINTWISE[:2]), "x 1 +"), "x 2 +")
    assert planes_copied(clip) == [2, 2]
    assert describe(clip).count("because the two run on different devices") == 2


def test_a_loop_ends_a_chain_and_its_errors_are_its_own():
    looping = ours.VkExpr(chain(POINTWISE[:2]), "0 #again 1 + dup N < again# x +", loop_limit=8)
    clip = ours.VkExpr(looping, "x 1 +")
    assert planes_copied(clip) == [2, 2]
    with pytest.raises(vs.Error, match="(?s)VkExpr: frame 15: plane 0.*loop_limit.*again#"):
        clip.get_frame(15)


def test_the_last_filter_may_reduce():
    source = chain(POINTWISE[:2])
    clip = ours.VkExpr(source, "x S$sum x 1 +")
    assert planes_copied(clip) == [1, 1]
    assert clip.get_frame(6).props["S"] == planes(source, 6)[0].sum(dtype=np.int64)
