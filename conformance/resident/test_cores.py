"""Cores that have no resident clips, or whose Vulkan functions we do not know."""

import os
import subprocess
import sys
import textwrap
from pathlib import Path

from vapoursynth import core

LIBRARY = core.mlirexpr.plugin_path


def python(interpreter, code, **variables):
    """What a script prints in a process of its own."""
    script = "import vapoursynth as vs\ncore = vs.core\n" + textwrap.dedent(code)
    environment = {**os.environ, "PYTHONPATH": str(Path(__file__).parent), "MLIREXPR_LIBRARY": LIBRARY, **variables}
    done = subprocess.run([interpreter, "-c", script], capture_output=True, text=True, env=environment, timeout=600)
    assert done.returncode == 0 and "Vulkan error" not in done.stderr, (
        f"status {done.returncode}\n{done.stdout}\n{done.stderr}"
    )
    return done.stdout.splitlines()


def test_r73_passes_the_cases_and_refuses_only_resident_results(conda):
    script = f"""
        from case_files import check, per_pixel_cases
        core.std.LoadPlugin({LIBRARY!r})
        print(vs.__version__.release_major)
        for case in per_pixel_cases(is_gpu=False).values():
            check(case, core.mlirexpr.Expr, is_gpu=False)
        for case in list(per_pixel_cases(is_gpu=True).values())[::16]:
            check(case, core.mlirexpr.VkExpr, is_gpu=True)

        clip = core.std.BlankClip(format=vs.GRAY8, width=9, height=3)
        for _ in range(3):
            clip = core.mlirexpr.VkExpr(clip, "x[1,0] N +", resident=0)
        print(*(clip.get_frame(n)[0][2, 8] for n in range(6)))
        try:
            core.mlirexpr.VkExpr(clip, "x 1 +", resident=1)
        except vs.Error as error:
            print(error)
    """
    assert python(conda / "bin/python", script) == [
        "73",
        "0 3 6 9 12 15",
        "VkExpr: error: `resident=1` needs VapourSynth R80 or later, and this is R73",
    ]


def test_an_unknown_core_is_not_asked_for_its_vulkan_functions(mocks):
    script = f"""
        core.std.LoadPlugin({str(mocks)!r})
        core.add_log_handler(lambda level, text: text.startswith("VkExpr") and print(text))
        clip = core.std.BlankClip(format=vs.GRAY8, width=9, height=3, color=20)
        for source in clip, clip.std.GPUUpload():
            print(core.mocks.FutureVkExpr(source, "x 1 +").get_frame(0)[0][0, 0])
        try:
            core.mocks.FutureVkExpr(clip, "x 1 +", resident=1)
        except vs.Error as error:
            print(error)
    """
    reason = "because this mlirexpr knows the Vulkan functions of VapourSynth R80 and R81, but not those of R999"
    assert python(sys.executable, script) == [
        "21",
        f"VkExpr: warning: resident clips are downloaded, {reason}",
        "21",
        f"VkExpr: error: `resident=1` is not possible, {reason}",
    ]


def test_a_core_without_a_device_says_so():
    script = """
        try:
            core.mlirexpr.VkExpr(core.std.BlankClip(), "x 1 +", resident=1)
        except vs.Error as error:
            print(error)
    """
    (message, *_) = python(sys.executable, script, VK_DRIVER_FILES="/nonexistent.json")
    assert message.startswith("VkExpr: error: the core's Vulkan device cannot be used: ")


def test_a_core_may_end_while_frames_are_in_flight():
    script = """
        clip = core.std.BlankClip(format=vs.GRAY8, width=1920, height=1080).std.GPUUpload()
        for _ in range(3):
            clip = core.mlirexpr.VkExpr(clip, "x[1,1] N +", resident=1)
        print(len([clip.get_frame(n) for n in range(6)]))
    """
    assert python(sys.executable, script) == ["6"]


def test_the_validation_layer_notices_a_missing_barrier(mocks, capfd, monkeypatch):
    """Its silence in all other tests means something only if it can be made to speak."""
    monkeypatch.setenv("MLIREXPR_LIBRARY", LIBRARY)
    core.std.LoadPlugin(str(mocks))
    core.mocks.Hazard()
    assert "WRITE_AFTER_WRITE" in capfd.readouterr().err
