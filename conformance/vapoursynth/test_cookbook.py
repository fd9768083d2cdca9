"""Each recipe of the cookbook, as the page has it, agrees with numpy, scipy or the core's own filter."""

from inspect import isfunction
from types import SimpleNamespace

import numpy as np
import pytest
import vapoursynth as vs
from scipy import ndimage

from pages import COOKBOOK, blocks
from support import assert_same, gray, noise, planes

names = {}
exec("\n".join(block.code for block in blocks(COOKBOOK)), names)
recipes = SimpleNamespace(**{name: value for name, value in names.items() if isfunction(value)})

INTEGER_YUV = [vs.YUV420P8, vs.YUV422P10, vs.YUV420P16]
YUV = [*INTEGER_YUV, vs.YUV444PS]
ANY = [*YUV, vs.GRAY8, vs.GRAYS]


def on(formats):
    return pytest.mark.parametrize("format", formats, ids=lambda format: format.name)


@pytest.fixture(autouse=True)
def no_warnings(log):
    yield
    assert not log


@pytest.fixture
def clip(format):
    return noise(format, 70, 20, length=5)


@pytest.fixture
def other(format):
    return noise(format, 70, 20, seed=1, length=5)


@pytest.fixture
def scale(format):
    """The levels of the format, in limited range. `unit` is one step of 8 bits."""
    kind = vs.core.get_video_format(format)
    if kind.sample_type == vs.FLOAT:
        return SimpleNamespace(unit=1 / 255, peak=1, black=0, white=1, neutral=0)
    unit = 2 ** (kind.bits_per_sample - 8)
    return SimpleNamespace(unit=unit, peak=256 * unit - 1, black=16 * unit, white=235 * unit, neutral=128 * unit)


def samples(clip, n=0):
    return [plane.astype(float) for plane in planes(clip, n)]


def assert_stores(clip, expected, n=0):
    """Each sample is the nearest that the format has, but for float32's rounding on the way."""
    for found, exact in zip(planes(clip, n), expected, strict=True):
        if clip.format.sample_type == vs.FLOAT:
            np.testing.assert_allclose(found, exact, rtol=0, atol=1e-5)
        else:
            peak = 2**clip.format.bits_per_sample - 1
            np.testing.assert_allclose(found, exact.clip(0, peak), rtol=0, atol=0.5 + peak * 1e-6)


def assert_selects(mask, wanted, scale, n=0):
    assert wanted.any() and not wanted.all()
    assert_stores(mask, [wanted * scale.peak], n)


def test_every_recipe_has_a_test():
    helpers = {"first_plane", "make_mask"}
    assert not {name for name in vars(recipes) if f"test_{name}" not in globals()} - helpers


@on(ANY)
def test_adjust_gamma(clip, scale):
    luma, *chroma = samples(clip)
    level = np.interp(luma, [scale.black, scale.white], [0, 1]) ** (1 / 1.3)
    assert_stores(recipes.adjust_gamma(clip, 1.3), [np.interp(level, [0, 1], [scale.black, scale.white]), *chroma])


@on(INTEGER_YUV)
def test_to_full_range(clip):
    full = recipes.to_full_range(clip)
    theirs = clip.resize.Point(range_in_s="limited", range_s="full")
    for found, expected in zip(samples(full), samples(theirs), strict=True):
        np.testing.assert_allclose(found, expected, rtol=0, atol=1)
    assert full.get_frame(0).props["_Range"] == theirs.get_frame(0).props["_Range"]


@on(YUV)
def test_adjust_colour(clip, scale):
    luma, u, v = samples(clip)
    turned = (u - scale.neutral + 1j * (v - scale.neutral)) * 0.8 * np.exp(1j * np.radians(25))
    expected = [luma, turned.real + scale.neutral, turned.imag + scale.neutral]
    assert_stores(recipes.adjust_colour(clip, degrees=-25, saturation=0.8), expected)


@on([vs.RGB24, vs.RGB48, vs.RGBS])
def test_rgb_to_gray(clip):
    assert_stores(recipes.rgb_to_gray(clip), [np.average(samples(clip), 0, [0.2126, 0.7152, 0.0722])])


@on(ANY)
def test_apply_curve(clip, scale):
    luma, *chroma = samples(clip)
    points = [0, 50, 128, 205, 255]
    curved = np.interp(luma / scale.unit, np.linspace(0, 255, 5), points) * scale.unit
    assert_stores(recipes.apply_curve(clip, points), [curved, *chroma])


@on([*INTEGER_YUV, vs.GRAY16])
def test_dither_to_8_bits(clip, scale):
    bayer = np.array([[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]])
    dithered = recipes.dither_to_8_bits(clip)
    assert dithered.format.bits_per_sample == 8
    offsets = [(bayer[tuple(np.indices(plane.shape) % 4)] + 0.5) / 16 for plane in samples(clip)]
    assert_stores(dithered, [np.floor(p / scale.unit + d) for p, d in zip(samples(clip), offsets, strict=True)])


@on(ANY)
def test_shadow_mask(clip, scale):
    assert_stores(recipes.shadow_mask(clip), [np.interp(samples(clip)[0] / scale.unit, [40, 90], [scale.peak, 0])])


@on(ANY)
def test_edge_mask(clip, scale):
    strength = np.hypot(*(ndimage.sobel(samples(clip)[0], axis, mode="nearest") for axis in (0, 1)))
    assert_selects(recipes.edge_mask(clip, 300), strength > 300 * scale.unit, scale)


@on(YUV)
def test_colour_mask(clip, scale):
    u, v = ((plane - scale.neutral) / scale.unit for plane in samples(clip)[1:])
    near = np.hypot(u + 18, v - 24) < 60
    near = near.repeat(1 << clip.format.subsampling_h, 0).repeat(1 << clip.format.subsampling_w, 1)
    assert_selects(recipes.colour_mask(clip, tolerance=60), near, scale)


@on(ANY)
def test_motion_mask(clip, scale):
    for n, around in (0, [1]), (2, [1, 3]):
        change = np.max([abs(samples(clip, n)[0] - samples(clip, each)[0]) for each in around], 0)
        assert_selects(recipes.motion_mask(clip, 80), change > 80 * scale.unit, scale, n)


@on(ANY)
def test_grow_mask(clip):
    disc = np.hypot(*np.mgrid[-3:4, -3:4]) <= 3
    grown = [ndimage.maximum_filter(plane, footprint=disc, mode="nearest") for plane in samples(clip)]
    assert_stores(recipes.grow_mask(clip), grown)


@on(ANY)
def test_merge_through(clip, other):
    mask = noise(vs.GRAY8, 70, 20, seed=2)
    share = samples(mask)[0] / 255
    coarse = share[:: 1 << clip.format.subsampling_h, :: 1 << clip.format.subsampling_w]
    layers = zip(samples(clip), samples(other), [share, coarse, coarse], strict=False)
    assert_stores(recipes.merge_through(clip, other, mask), [a * (1 - w) + b * w for a, b, w in layers])


@on(ANY)
def test_limit_change(clip, other, scale):
    pairs = zip(samples(clip), samples(other), strict=True)
    limited = [a.clip(b - 30 * scale.unit, b + 5 * scale.unit) for a, b in pairs]
    assert_stores(recipes.limit_change(clip, other, darken=30, brighten=5), limited)


@on(ANY)
def test_unsharp(clip):
    luma, *chroma = samples(clip)
    blurred = ndimage.convolve(luma, np.outer([1, 4, 6, 4, 1], [1, 4, 6, 4, 1]) / 256, mode="nearest")
    assert_stores(recipes.unsharp(clip), [luma + 0.75 * (luma - blurred), *chroma])


@on(ANY)
def test_remove_specks(clip):
    ring = {"footprint": [[1, 1, 1], [1, 0, 1], [1, 1, 1]], "mode": "nearest"}
    limited = [p.clip(ndimage.minimum_filter(p, **ring), ndimage.maximum_filter(p, **ring)) for p in samples(clip)]
    assert_stores(recipes.remove_specks(clip), limited)
    assert_same(recipes.remove_specks(clip, 4), clip.std.Median())


@on(ANY)
def test_temporal_median(clip):
    for n, window in (0, [0, 0, 0, 1, 2]), (2, range(5)):
        by_plane = zip(*(samples(clip, each) for each in window), strict=True)
        assert_stores(recipes.temporal_median(clip, 2), [np.median(each, 0) for each in by_plane], n)


@on(ANY)
def test_bilateral(clip, scale):
    def blurred(plane):
        windows = np.lib.stride_tricks.sliding_window_view(np.pad(plane, 2, "edge"), (5, 5))
        unlike = (windows - plane[..., None, None]) / (40 * scale.unit)
        far = np.hypot(*np.mgrid[-2:3, -2:3]) / 1.5
        return np.average(windows, (2, 3), np.exp(-(far**2 + unlike**2) / 2))

    assert_stores(recipes.bilateral(clip, tolerance=40), map(blurred, samples(clip)))


@on(ANY)
def test_brighten_rows(clip, scale):
    luma, *chroma = samples(clip)
    luma[[0, 19]] = scale.black + (luma[[0, 19]] - scale.black) * [[1.25], [1.05]]
    assert_stores(recipes.brighten_rows(clip, {0: 1.25, 19: 1.05}), [luma, *chroma])


@on(ANY)
def test_show_difference(clip, other, scale):
    layers = zip(samples(clip), samples(other), [128 * scale.unit, scale.neutral, scale.neutral], strict=False)
    assert_stores(recipes.show_difference(clip, other, 2), [middle + 2 * (a - b) for a, b, middle in layers])


@on(ANY)
def test_measure_psnr(clip, other, scale):
    measured = recipes.measure_psnr(clip, other)
    error = np.mean((samples(clip)[0] - samples(other)[0]) ** 2)
    assert measured.get_frame(0).props["PSNR"] == pytest.approx(10 * np.log10(scale.peak**2 / error))
    assert_same(measured, clip)


@on(ANY)
def test_find_picture(clip):
    def found(clip):
        properties = recipes.find_picture(clip).get_frame(0).props
        return [properties[name] for name in ("Left", "Right", "Top", "Bottom")]

    assert found(clip.std.AddBorders(left=4, right=2, top=6, bottom=8)) == [4, 73, 6, 25]
    assert np.isnan(found(clip.std.BlankClip())).all()


def test_when_dark():
    clip = gray(63, vs.GRAY8) + gray(64, vs.GRAY8)
    picked = recipes.when_dark(clip, dark=gray(1) * 2, otherwise=gray(2) * 2)
    assert [planes(picked, n)[0].item() for n in range(2)] == [1, 2]
