"""The programs in `examples/` agree with numpy and scipy."""

import itertools
from typing import Any

import numpy as np
import pytest
import vapoursynth as vs
from scipy import fft, ndimage

from support import ROOT, gray, noise, planes

ours = vs.core.mlirexpr


def example(name: str, **settings: Any) -> str:
    defines = "".join(f"@define {key} {value}\n" for key, value in settings.items())
    return defines + (ROOT / "examples" / f"{name}.expr").read_text(encoding="utf-8")


def test_dct_and_its_inverse(log: list[Any]) -> None:
    clip = noise(vs.GRAY8, 40, 16)
    (samples,) = planes(clip)
    spectrum = ours.Expr(clip, example("dct8x8"), format=vs.GRAYS, infix=1)
    expected = fft.dctn(samples.reshape(2, 8, 5, 8).astype(float), axes=(1, 3), norm="ortho").reshape(16, 40)
    np.testing.assert_allclose(planes(spectrum)[0], expected, atol=2e-3)
    restored = ours.Expr(spectrum, example("idct8x8"), format=vs.GRAY8, infix=1)
    np.testing.assert_array_equal(planes(restored)[0], samples)
    assert not log


@pytest.mark.parametrize(
    ("format", "peak", "settings"), [(vs.GRAY8, 255, {}), (vs.GRAYS, 1, {"SEARCH": 1, "PATCH": 2, "STRENGTH": 0.1})]
)
def test_non_local_means(format: int, peak: int, settings: dict[str, Any], log: list[Any]) -> None:
    search, patch, strength = settings.get("SEARCH", 3), settings.get("PATCH", 1), settings.get("STRENGTH", 0.04)
    step = np.where(np.arange(37) < 20, 0.3, 0.7) + np.random.default_rng(0).normal(0, 0.02, (12, 37))
    clip = gray(step * peak, format)
    samples = planes(clip)[0].astype(float)
    margin = search + patch
    padded = np.pad(samples, margin, mode="edge")
    total, weights = np.zeros_like(padded), np.zeros_like(padded)
    for shift in itertools.product(range(-search, search + 1), repeat=2):
        shifted = np.roll(padded, shift, (0, 1))
        weight = np.exp(-ndimage.uniform_filter((padded - shifted) ** 2, 2 * patch + 1) / (strength * peak) ** 2)
        total += weight * shifted
        weights += weight
    expected = (total / weights)[margin:-margin, margin:-margin]
    denoised = ours.Expr(clip, example("non-local-means", **settings), format=vs.GRAYS, infix=1)
    np.testing.assert_allclose(planes(denoised)[0], expected, rtol=1e-5)
    assert not log


@pytest.mark.parametrize("density", [0.0, 0.45, 0.6, 1.0])
def test_area_filter(density: float, log: list[Any]) -> None:
    mask = (np.random.default_rng(1).random((45, 61)) < density) * 255
    labels, count = ndimage.label(mask)
    is_small = np.bincount(labels.ravel()) < 10
    filtered = ours.SingleExpr(gray(mask, vs.GRAY8), example("area-filter", MIN_AREA=10), infix=1)
    np.testing.assert_array_equal(planes(filtered)[0], np.where(is_small[labels], 0, mask))
    properties = filtered.get_frame(0).props
    assert (properties["Components"], properties["Removed"]) == (count, is_small[1:].sum())
    assert not log


@pytest.mark.parametrize(("format", "peak"), [(vs.YUV420P8, 255), (vs.GRAY10, 1023)])
def test_auto_levels(format: int, peak: int, log: list[Any]) -> None:
    clip = noise(format, 50, 30).std.Expr("x 3 / 40 +")
    luma, *chroma = planes(clip)
    black, white = np.sort(luma, axis=None).astype(float)[[luma.size // 100, -1 - luma.size // 100]]
    measured = ours.SingleExpr(clip, example("auto-levels-measure"), infix=1)
    properties = measured.get_frame(0).props
    assert (properties["LevelsBlack"], properties["LevelsWhite"]) == (black, white)
    stretched = planes(ours.Expr(measured, example("auto-levels-apply"), infix=1))
    np.testing.assert_array_equal(stretched[0], np.rint((luma - black) * peak / (white - black)).clip(0, peak))
    np.testing.assert_array_equal(stretched[1:], chroma)
    assert not log


@pytest.mark.parametrize(("format", "unit", "neutral"), [(vs.YUV420P8, 1, 128), (vs.YUV420P16, 256, 32768)])
def test_chroma_key(format: int, unit: int, neutral: int, log: list[Any]) -> None:
    front, back = noise(format, 70, 20), noise(format, 70, 20, seed=1)
    u, v = (plane.astype(float) - neutral for plane in planes(front)[1:])
    opacity = ((np.hypot(u / unit + 60, v / unit + 70) - 30) / 20).clip(0, 1)
    assert opacity.min() == 0 and opacity.max() == 1
    opacities = [opacity.repeat(2, 0).repeat(2, 1), opacity, opacity]
    keyed = planes(ours.Expr([front, back], example("chroma-key"), infix=1))
    for found, a, b, share in zip(keyed, planes(front), planes(back), opacities, strict=True):
        np.testing.assert_allclose(found, a * share + b * (1 - share), atol=0.55)
    assert not log


@pytest.mark.parametrize(("format", "unit"), [(vs.GRAY8, 1), (vs.GRAY10, 4)])
def test_temporal_denoise(format: int, unit: int, log: list[Any]) -> None:
    clip = noise(format, 70, 9, length=6)
    frames = np.array([planes(clip, n)[0] for n in range(6)], float)
    denoised = ours.Expr(clip, example("temporal-denoise", THRESHOLD=40), infix=1)
    for n in range(6):
        window = frames[np.arange(n - 2, n + 3).clip(0, 5)]
        expected = window.mean(0, where=abs(window - frames[n]) <= 40 * unit)
        np.testing.assert_array_equal(planes(denoised, n)[0], np.rint(expected))
    assert not log


@pytest.mark.parametrize(("format", "black", "white"), [(vs.YUV420P8, 16, 235), (vs.YUV420PS, 0, 1)])
def test_auto_levels_in_two_stages(format: int, black: int, white: int, log: list[Any]) -> None:
    clip = noise(format, 50, 30).std.Expr(f"x 3 / {white / 5} +")
    luma, *chroma = (plane.astype(float) for plane in planes(clip))
    levelled = ours.Expr(clip, [example("auto-levels"), ""], infix=1)
    expected = np.interp(luma, [luma.min(), luma.max()], [black, white])
    np.testing.assert_allclose(planes(levelled)[0], expected, atol=0.501 if black else 1e-6)
    np.testing.assert_array_equal(planes(levelled)[1:], chroma)
    properties = levelled.get_frame(0).props
    assert (properties["Darkest"], properties["Brightest"]) == (luma.min(), luma.max())
    assert not log
