"""Every case that a GPU must pass, on resident clips, among the core's own GPU filters."""

from concurrent.futures import ThreadPoolExecutor

import vapoursynth as vs
from case_files import check, per_pixel_cases
from vapoursynth import core


def through_std_expr(clip):
    """It lacks wide integers, and would limit the samples above the maximum of 10 bits that some cases need."""
    is_covered = clip.format.sample_type == vs.FLOAT or clip.format.bits_per_sample in (8, 16)
    return core.std.Expr(clip, "x") if is_covered else clip


def resident_vk_expr(clips, expr, **arguments):
    clips = [through_std_expr(clip.std.GPUUpload()) for clip in clips]
    result = through_std_expr(core.mlirexpr.VkExpr(clips, expr, resident=1, **arguments))
    assert result.gpu_resident
    return result.std.GPUDownload()


def test_the_cases_pass_on_resident_clips_from_eight_threads():
    cases = per_pixel_cases(is_gpu=True)
    with ThreadPoolExecutor(8) as pool:
        runs = {name: pool.submit(check, case, resident_vk_expr, is_gpu=True) for name, case in cases.items()}
    assert len(runs) > 500
    failures = [f"{name}: {run.exception()!r}" for name, run in runs.items() if run.exception()]
    assert not failures, "\n".join(failures)
