"""Each translated function, on seeded arguments and clips, against the installed original.

`MLIREXPR_CALLS` multiplies the number of calls.
"""

import os
import zlib
from types import SimpleNamespace

import numpy as np
import pytest
import vapoursynth as vs
from vapoursynth import core

import mlirexpr
from accelerated import accelerated, assert_alike, harsh, left_because, outcome
from mlirexpr._accelerate import probe
from mlirexpr._translations import TABLE, Kind, program

FORMATS = [
    *(vs.GRAY8, vs.YUV420P8, vs.RGB24, vs.YUV422P10, vs.GRAY12, vs.YUV444P14),
    *(vs.GRAY16, vs.YUV420P16, vs.GRAYS, vs.YUV444PS, vs.RGBS),
]


class Dice:
    """Draws one call's arguments. Now and then they are wrong."""

    def __init__(self, seed, turn, *, widths=(1, 2, 3, 4, 5, 17, 31, 33, 67), heights=(1, 2, 3, 4, 5, 13, 27)):
        self.random, self.turn = np.random.default_rng([seed, turn]), turn
        self.format = core.get_video_format(vs.GRAYH if self.chance(0.03) else self.pick(FORMATS))
        self.is_float = self.format.sample_type == vs.FLOAT
        self.peak = 1 if self.is_float else 2**self.format.bits_per_sample - 1
        is_roomy = self.chance(0.6)
        self.width = self.pick(widths[-2:] if is_roomy else widths) << self.format.subsampling_w
        self.height = self.pick(heights[-2:] if is_roomy else heights) << self.format.subsampling_h

    def chance(self, probability):
        return self.random.random() < probability

    def pick(self, choices):
        return choices[self.random.integers(len(choices))]

    def maybe(self, value):
        return value if self.chance(0.6) else None

    def some(self, **entries):
        return {name: value for name, value in entries.items() if self.chance(0.6)}

    def whole(self, low, high):
        return int(self.random.integers(low, high + 1))

    def clip(self, format=None, length=1):
        return harsh(self.random, (format or self.format).id, self.width, self.height, length)

    def other(self):
        """A second clip."""
        return self.clip(core.get_video_format(vs.GRAY9) if self.chance(0.04) else None, self.whole(1, 2))

    def tagged(self, clip):
        return clip.std.SetFrameProps(**self.some(_Range=self.whole(0, 1), _ChromaLocation=self.whole(0, 5)))

    def planes(self):
        count = self.format.num_planes + self.chance(0.04)
        return self.maybe(self.random.permutation(count)[: self.whole(1, count)].tolist())

    def level(self, low=0.0, high=1.0):
        if self.chance(0.03):
            return self.pick([-1, self.peak + 1])
        return self.pick([low, high, *self.random.uniform(low, high, 4)]) * self.peak

    def by_plane(self, draw):
        return [draw() for _ in range(self.whole(1, self.format.num_planes))]

    def levels(self, low=0.0, high=1.0):
        return self.maybe(self.by_plane(lambda: self.level(low, high)))

    def modes(self, count):
        """The first plane goes through every mode in turn."""
        return [self.turn % count, *self.by_plane(lambda: self.whole(0, count - 1))[1:]]


def one_clip(d):
    return {"clip": d.clip(), "planes": d.planes()}


def two_clips(d):
    return {"clipa": d.clip(length=d.whole(1, 3)), "clipb": d.other(), "planes": d.planes()}


def merge(d):
    weights = d.by_plane(lambda: d.pick([0, 1, 0.5, 0.25, 1e-6, 0.99999, 1.5, *d.random.random(8)]))
    return {"clipa": d.clip(length=2), "clipb": d.other(), "weight": d.maybe(weights)}


def masked_merge(d):
    gray = d.format.replace(color_family=vs.GRAY, subsampling_w=0, subsampling_h=0)
    clipa = d.tagged(d.clip())
    clipb = d.tagged(d.other()) if d.chance(0.15) else d.other().std.CopyFrameProps(clipa)
    flags = {"first_plane": d.maybe(d.whole(0, 1)), "premultiplied": d.maybe(d.whole(0, 1))}
    return {"clipa": clipa, "clipb": clipb, "mask": d.clip(d.pick([None, gray])), "planes": d.planes(), **flags}


def average_frames(d):
    count, length = d.pick([1, 2, 3, 5, 5, 7]), d.whole(1, 7)
    weights = d.random.uniform(d.pick([0, -2]), d.pick([3, 3, 1000]), count).tolist()
    clips = [d.clip(length=length) for _ in range(d.pick([1, 1, count]))]
    cuts = [d.some(_SceneChangePrev=d.pick([0, 0, 1]), _SceneChangeNext=d.pick([0, 0, 1])) for _ in range(length)]
    clips[0] = core.std.Splice([clips[0][n].std.SetFrameProps(**cut) for n, cut in enumerate(cuts)])
    scale, scenechange = d.maybe(sum(weights) * d.pick([1, 2, 0.7])), d.maybe(int(len(clips) == 1))
    return {"clips": clips, "weights": weights, "scale": scale, "scenechange": scenechange, "planes": d.planes()}


def convolution(d):
    mode = d.pick([None, "s", "h", "v", "hv", "vh"])
    count = d.pick([9, 9, 25, 49] if mode in (None, "s") else [3, 3, 5, 7, 25]) + d.chance(0.04)
    matrix = d.random.integers(*d.pick([(0, 5), (-3, 4), (0, 1024), (-1023, 1024)]), count) / d.pick([1, 1, 1, 2, 3])
    if d.turn % 8 == 0:
        return {**one_clip(d), "matrix": np.array([1, 2, 1]) * d.pick([1, 4, -2]), "mode": d.pick(["h", "v", "hv"])}
    scaling = {"bias": d.maybe(d.level(-0.2, 0.5)), "divisor": d.maybe(d.pick([0, 16, 7.3, abs(matrix).sum()]))}
    return {**one_clip(d), "matrix": matrix, "mode": mode, "saturate": d.maybe(d.whole(0, 1)), **scaling}


def box_blur(d):
    sizes = {name: d.maybe(d.pick([0, 1, 1, 2, 3, 6, 12])) for name in ("hradius", "vradius")}
    passes = {name: d.maybe(d.whole(0, 3)) for name in ("hpasses", "vpasses")}
    return one_clip(d) | ({} if d.chance(0.2) else sizes | passes)


def threshold(d):
    return {**one_clip(d), "threshold": d.maybe(d.level(0, d.pick([0.1, 1])))}


def extreme(d):
    return {**threshold(d), "coordinates": d.maybe(d.random.integers(2, size=8 - d.chance(0.04)))}


def binarize(d):
    return {**one_clip(d), "threshold": d.levels(), "v0": d.levels(), "v1": d.levels()}


def limiter(d):
    return {**one_clip(d), "min": d.levels(0, 0.5), "max": d.levels(0.45, 1)}


def vszip_limiter(d):
    count = d.format.num_planes
    bounds = {"min": [d.level(0, 0.5) for _ in range(count)], "max": [d.level(0.45, 1) for _ in range(count)]}
    flags = {"tv_range": d.maybe(d.whole(0, 1)), "mask": d.maybe(d.whole(0, 1))}
    return one_clip(d) | flags | d.pick([{}, bounds])


def adaptive_binarize(d):
    d.format = d.format.replace(sample_type=vs.INTEGER, bits_per_sample=d.pick([8] * 7 + [16]))
    return {"clip": d.tagged(d.clip()), "clip2": d.other(), "c": d.maybe(d.whole(-20, d.pick([20, 300])))}


def levels(d):
    ends = {"min_in": d.levels(0, 0.4), "max_in": d.levels(0.35, 1), "min_out": d.levels(), "max_out": d.levels()}
    return {**one_clip(d), **ends, "gamma": d.maybe(d.by_plane(lambda: d.pick([1, 2, 0.45, 1.25])))}


def lut(d):
    size = d.peak + 1 - d.chance(0.04)
    table = d.pick(
        [
            {"lut": d.random.integers(d.peak + 1, size=size)},
            {"lut": d.random.integers(1024, size=size).tolist(), "bits": 10},
            {"lutf": d.random.random(size), "floatout": 1},
            {"function": lambda x: x * 7 % 251},
        ]
    )
    return one_clip(d) | table


def lut2(d):
    d.format = d.format.replace(sample_type=vs.INTEGER, bits_per_sample=d.pick([8] * 8 + [9, 16]) if d.turn else 8)
    size = 4**d.format.bits_per_sample if d.format.bits_per_sample < 16 else 1
    if d.turn == 0:
        return {"clipa": d.clip(), "clipb": d.clip(), "function": lambda x, y: x / 3 - y, "floatout": 1}
    return two_clips(d) | {"lut": d.random.integers(256, size=size).tolist()}


def edge_mask(d):
    scale = d.maybe(d.by_plane(lambda: d.pick([1, 0.25, 0.07, 3.3, -1])))
    return {"clip": d.tagged(d.clip()), "planes": d.planes(), "scale": scale, "opt": d.maybe(d.pick([0, 0, 0, 2]))}


def depth(d):
    bits = d.pick([8, 10, 16, 16, 32])
    return d.format.replace(bits_per_sample=bits, sample_type=vs.FLOAT if bits == 32 else vs.INTEGER)


def resize(d):
    ranges = {"range": d.maybe(d.whole(0, 1)), "range_in": d.maybe(d.whole(0, 1))}
    return {"clip": d.tagged(d.clip()), "format": depth(d), "dither_type": d.pick([None] * 5 + ["ordered"]), **ranges}


def dither(d):
    ranges = {"fulls": d.maybe(d.whole(0, 1)), "fulld": d.maybe(d.whole(0, 1))}
    kind = d.pick([None, 0, 0, 0, 1, 3, 5, 11])
    return {"clip": d.tagged(d.clip()), "bitdepth": depth(d).bits_per_sample, "dither_type": kind, **ranges}


def shuffle_planes(d):
    family = d.pick([vs.GRAY, vs.YUV, vs.YUV, vs.RGB])
    count = 1 if family == vs.GRAY else 3
    planes = [d.whole(0, d.format.num_planes - 1) if d.chance(0.3) else n % d.format.num_planes for n in range(count)]
    clips = [d.tagged(d.clip(length=2)) for _ in range(d.whole(1, count))]
    return {"clips": clips, "planes": planes, "colorfamily": family, "prop_src": d.maybe(d.clip(length=d.whole(1, 2)))}


def set_frame_prop(d):
    values = d.pick([{"intval": [1, 2]}, {"floatval": 0.1}, {"data": "é"}, {"data": b"\xff\0"}, {}])
    return {"clip": d.clip(length=2), "prop": d.pick(["Mark", "New", "New", "1 bad"]), **values}


def copy_frame_props(d):
    source = d.tagged(d.clip(length=d.whole(1, 3)))
    return {"clip": d.clip(length=2), "prop_src": source, "props": d.maybe(["Mark", "Missing"])}


ARGUMENTS = {
    **dict.fromkeys(["std.Invert", "std.InvertMask", "std.Median"], one_clip),
    **dict.fromkeys(["std.MakeDiff", "std.MergeDiff"], two_clips),
    **dict.fromkeys(["std.Binarize", "std.BinarizeMask"], binarize),
    **dict.fromkeys(["std.Maximum", "std.Minimum"], extreme),
    **dict.fromkeys(["std.Inflate", "std.Deflate"], threshold),
    **dict.fromkeys(["std.BoxBlur", "vszip.BoxBlur"], box_blur),
    **dict.fromkeys(["std.Sobel", "std.Prewitt"], lambda d: one_clip(d) | {"scale": d.maybe(d.pick([0.3, 2, -1]))}),
    **{name: edge_mask for name in TABLE if name.startswith("edgemasks.")},
    **{name: resize for name in TABLE if name.startswith("resize")},
    "std.Merge": merge,
    "std.MaskedMerge": masked_merge,
    "std.AverageFrames": average_frames,
    "std.Convolution": convolution,
    "std.Limiter": limiter,
    "std.Levels": levels,
    "std.Lut": lut,
    "std.Lut2": lut2,
    "std.ShufflePlanes": shuffle_planes,
    "std.SplitPlanes": lambda d: {"clip": d.tagged(d.clip(length=2))},
    "std.SetFrameProp": set_frame_prop,
    "std.SetFrameProps": lambda d: {"clip": d.clip(length=2), **d.some(Mark=[0.5, 2.0], Text="a")},
    "std.RemoveFrameProps": lambda d: {"clip": d.clip(length=2), "props": d.maybe(d.pick(["Mark", ["_Dur*"]]))},
    "std.CopyFrameProps": copy_frame_props,
    "std.SetFieldBased": lambda d: {"clip": d.clip(), "value": d.whole(0, 3)},
    "vszip.AdaptiveBinarize": adaptive_binarize,
    "vszip.Limiter": vszip_limiter,
    "vszip.Dither": dither,
    "zsmooth.RemoveGrain": lambda d: {"clip": d.clip(), "mode": d.modes(26)},
    "zsmooth.Repair": lambda d: {"clip": d.clip(), "repairclip": d.other(), "mode": d.modes(26)},
    "zsmooth.Median": lambda d: one_clip(d) | {"radius": d.modes(5)},
    "zsmooth.VerticalCleaner": lambda d: {"clip": d.clip(), "mode": d.modes(4)},
}

# These originals read outside their planes at other sizes, and may crash.
SIZES = {
    "zsmooth.Median": {"widths": (70, 71, 97, 131), "heights": (7, 8, 13)},
    "zsmooth.RemoveGrain": {"widths": (2, 3, 5, 17, 33, 67), "heights": (2, 3, 4, 13)},
    "zsmooth.Repair": {"widths": (2, 3, 5, 17, 33, 67), "heights": (2, 3, 4, 13)},
    "vszip.BoxBlur": {"widths": (3, 5, 17, 33, 67, 1921), "heights": (3, 5, 13, 27)},
    **{name: {"widths": (16, 32, 48), "heights": (3, 4, 5, 13)} for name in TABLE if name.startswith("edgemasks.")},
}


def calls_of(name):
    if name in ("zsmooth.RemoveGrain", "zsmooth.Repair"):
        return 78
    return (
        40
        if name in ("std.Convolution", "std.MaskedMerge", "std.AverageFrames")
        else 8
        if name.startswith("resize")
        else 16
    )


def after_our_filter(value):
    """Some functions are taken only inside a chain."""
    if isinstance(value, list):
        return [after_our_filter(each) for each in value] if isinstance(value[0], vs.VideoNode) else value
    return core.mlirexpr.Expr(value, "x") if isinstance(value, vs.VideoNode) else value


def test_every_function_is_tested():
    assert ARGUMENTS.keys() == {name for name, translation in TABLE.items() if translation.kind != Kind.EXPRESSION}


@pytest.mark.parametrize("name", ARGUMENTS)
def test_same_as_original(name, monkeypatch, log):
    # A probe would hide a wrong translation from this test. Only a doubt's probe is part of the translation.
    real_probe = probe.difference
    monkeypatch.setattr(probe, "difference", lambda *call: call[2].doubt and real_probe(*call))
    namespace, function = name.split(".")
    function = getattr(getattr(core, namespace), function)
    count, taken = calls_of(name) * int(os.environ.get("MLIREXPR_CALLS", "1")), 0

    for turn in range(count):
        arguments = ARGUMENTS[name](Dice(zlib.crc32(name.encode()), turn, **SIZES.get(name, {})))

        def call(prepare=lambda value: value, arguments=arguments, turn=turn):
            result = function(**{key: prepare(value) for key, value in arguments.items()})
            return result[turn % len(result)] if isinstance(result, list) else result

        _, expected = outcome(call)
        with accelerated():
            clip, actual = outcome(lambda: call(after_our_filter))
        try:
            assert_alike(actual, expected)
        except AssertionError as error:
            raise AssertionError(f"call {turn}: {arguments!r:.1500}") from error
        if clip is not None:
            assert "refused" not in (left_because(clip) or ""), arguments
            taken += left_because(clip) is None
    assert taken >= count // 4
    assert not log


@pytest.mark.parametrize("format", [vs.YUV420P8, vs.YUV444P10, vs.GRAY16])
def test_translations_as_one_chain(format, monkeypatch):
    """The calls above run apart and on the first tier. Here LLVM compiles several of them together."""
    plugin = core.mlirexpr
    on_llvm = SimpleNamespace(Expr=lambda *arguments, **named: plugin.Expr(*arguments, **named, backend="llvm"))
    monkeypatch.setattr(program, "core", SimpleNamespace(mlirexpr=on_llvm))
    monkeypatch.setattr(probe, "difference", lambda *_: None)
    source = harsh(np.random.default_rng(format), format, 160, 40, 5)

    def script():
        blurred = source.zsmooth.Median().std.Convolution([1, 2, 1], mode="hv").zsmooth.RemoveGrain(22)
        mask = blurred.edgemasks.Sobel(scale=0.5).std.Maximum().vszip.BoxBlur().std.Levels(gamma=2)
        merged = core.std.MaskedMerge(
            core.std.Merge(blurred, source, 0.19), source.edgemasks.ExKirsch(scale=0.02), mask
        )
        return merged.zsmooth.Repair(blurred, 17).std.BoxBlur(vradius=2)

    _, expected = outcome(script)
    with accelerated():
        clip, actual = outcome(script)
    assert_alike(actual, expected)
    assert len(actual) == 5 and "Left" not in mlirexpr.explain(clip)
