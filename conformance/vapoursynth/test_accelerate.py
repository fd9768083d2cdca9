"""`accelerate()` as a whole: the hook, the probe, `explain`, whole functions, and `mlirexpr compare`."""

import gc
import subprocess
import weakref
from dataclasses import replace

import numpy as np
import pytest
import vapoursynth as vs
from vapoursynth import core

import mlirexpr
from accelerated import accelerated, assert_alike, left_because, outcome
from benchmark.sections.accelerate import functions
from mlirexpr._translations import TABLE
from support import Size, assert_same, noise, photograph, planes, python, run
from test_stand_in import in_previewer

KEPT_FROM_IMPORT = core.std.Maximum


def test_every_spelling_is_seen():
    import vstools

    clip = noise(vs.YUV420P8, 40, 12)
    bound_before = clip.std.Maximum
    spellings = [
        lambda: core.std.Maximum(clip, [0, 2]),
        lambda: core.std.Maximum(planes=(0, 2), clip=clip, threshold=None),
        lambda: clip.std.Maximum(iter([0, 2])),
        lambda: KEPT_FROM_IMPORT(clip, np.array([0, 2])),
        lambda: bound_before(range(0, 3, 2)),
        lambda: vstools.core.lazy.std.Maximum(clip, [0.0, 2.0]),
    ]
    expected = spellings[0]()
    with accelerated():
        for spelling in spellings:
            result = spelling()
            assert left_because(result) is None
            assert_same(result, expected)


def test_an_iterator_still_reaches_the_original():
    clip = noise(vs.YUV444PH)
    with accelerated():
        result = clip.std.Invert(iter([1]))
    assert left_because(result)
    assert_same(result, clip.std.Invert(1))


def test_what_is_not_a_constant_video_is_left():
    varying = core.std.Splice([noise(), noise(width=8)], mismatch=True)
    with accelerated():
        assert "varies" in left_because(core.mlirexpr.Expr(noise(), "x").std.CopyFrameProps(varying))
        assert core.std.BlankAudio().std.AudioReverse().num_samples > 0


@pytest.mark.parametrize(
    ("mistake", "what"),
    [
        (lambda clip: core.mlirexpr.Expr(clip, "x[-1,0]:r x max"), "pixels"),
        (lambda clip: core.mlirexpr.Expr(clip, "x[-1,0] x max").std.SetFrameProps(Extra=1), "properties"),
    ],
)
def test_the_probe_steps_aside_from_a_wrong_translation(mistake, what, monkeypatch):
    monkeypatch.setitem(TABLE, "std.Maximum", replace(TABLE["std.Maximum"], build=lambda clip, **_: mistake(clip)))
    clip, left_only = noise(), [0, 0, 0, 1, 0, 0, 0, 0]
    with accelerated():
        result = clip.std.Maximum(coordinates=left_only)
    assert f"std.Maximum: on a probe, the installed original gave other {what}" in mlirexpr.explain(result)
    assert_same(result, clip.std.Maximum(coordinates=left_only))


def test_an_argument_that_is_newer_than_the_translation(monkeypatch):
    monkeypatch.setitem(TABLE, "std.Invert", replace(TABLE["std.Invert"], build=lambda clip: clip))
    with accelerated():
        assert left_because(noise().std.Invert(planes=0)) == "its `planes` is not translated"


@pytest.mark.parametrize("value", [1e-60, 1e60, float("inf"), float("nan")])
def test_absurd_numbers_get_the_originals_answer(value):
    clip = noise()
    for call in (
        lambda: clip.std.Convolution([1] * 9, divisor=value),
        lambda: clip.std.Maximum(threshold=value),
        lambda: clip.std.Sobel(scale=value),
        lambda: core.std.Merge(clip, clip.std.FlipVertical(), value),
    ):
        _, expected = outcome(call)
        with accelerated():
            assert_alike(outcome(call)[1], expected)


def test_exact_leaves_float():
    with accelerated(exact=True):
        assert left_because(noise(vs.GRAY16).std.Inflate()) is None
        assert "not proven" in left_because(noise(vs.GRAYS).std.Inflate())


def test_explain():
    clip = noise(vs.YUV420P8, 64, 32)
    assert "not made after accelerate()" in mlirexpr.explain(clip)
    with accelerated():
        luma = clip.std.Maximum().std.Maximum().std.ShufflePlanes(0, vs.GRAY)
        said = mlirexpr.explain(luma.std.Invert().std.BoxBlur(hradius=20).std.FlipVertical())
    assert said.startswith(
        "Run by mlirexpr:\n  std.Maximum (2 times)\n  std.ShufflePlanes\n  std.Invert\n\n"
        "Left to the original:\n  std.BoxBlur: the original is faster at this radius or number of passes\n"
        "  std.FlipVertical: there is no translation\n\nChains:\n"
    )


def test_properties_pass_along_a_chain():
    def script():
        first, second = (noise(vs.YUV420P8, 64, 32, seed).std.SetFrameProps(Seed=seed) for seed in (1, 2))
        y, u, v = first.std.Maximum().std.SetFrameProps(A=1).std.SplitPlanes()
        mask = y.edgemasks.Sobel().std.RemoveFrameProps("Seed").std.Inflate()
        joined = core.std.ShufflePlanes([mask, v, u], [0, 0, 0], vs.YUV)
        return core.std.MakeDiff(joined.std.CopyFrameProps(second.std.Invert(), "Seed"), second)

    _, expected = outcome(script)
    with accelerated():
        clip, actual = outcome(script)
    assert_alike(actual, expected)
    assert "not joined" not in mlirexpr.explain(clip)
    assert actual[0][0].items() >= {"A": 1, "Seed": 2, "_Range": 1}.items()


def test_inside_frame_eval_only_slow_compilers_are_taken():
    clip, black = noise(length=3), core.std.BlankClip(format=vs.GRAY8, width=38, height=6)
    made = []

    def callback(n):
        made.append((clip.std.Invert(), core.akarin.Expr([clip, black], f"x y + {n} +")))
        return made[-1][1]

    with accelerated():
        result = clip.std.FrameEval(callback)
        np.testing.assert_array_equal(planes(result, 2)[0], np.minimum(planes(clip, 2)[0].astype(int) + 2, 255))
    inverted, expression = made[0]
    assert inverted.node_name == "Invert"
    assert left_because(expression) is None


def test_a_long_script_is_freed():
    with accelerated():
        clip = first = noise().std.FlipVertical()
        for _ in range(1500):
            clip = clip.std.Invert().std.FlipVertical()
        assert "std.Invert (1500 times)" in mlirexpr.explain(clip)
        first = weakref.ref(first)
        del clip
        gc.collect()
        assert first() is None


@pytest.mark.parametrize("format", ["YUV420P8", "YUV420P16"])
def test_whole_functions(format):
    clips = [photograph(format, Size(256, 144), seed)[:2] for seed in (0, 1)]
    for name, function in functions().items():
        expected = function(*clips)
        with accelerated():
            actual = function(*clips)
        said = mlirexpr.explain(actual)
        assert said.startswith("Run by mlirexpr") and "probe" not in said, f"{name}\n{said}"
        assert dict(actual.get_frame(0).props) == pytest.approx(dict(expected.get_frame(0).props), abs=1e-4)
        for ours, theirs in zip(planes(actual), planes(expected), strict=True):
            # A step's difference in one expression is magnified by the next, or flips a threshold.
            assert np.isclose(ours, theirs, rtol=1e-3, atol=1).mean() > 0.995, name


def test_it_ends_with_the_core():
    script = """
        call = vs.Function.__call__
        for _ in range(2):
            with bare_core() as clip:
                print(clip.std.Invert().node_name)
                mlirexpr.accelerate()
                mlirexpr.accelerate()
                inverted = clip.std.Invert()
                print(inverted.node_name, first(inverted))
                with bare_core() as other:
                    print(other.std.Invert().node_name)
                del inverted
            print(vs.Function.__call__ is call)
    """
    assert in_previewer(script) == ["Invert", "Expr", "253", "Invert", "True"] * 2


def test_beside_patch_jetpack():
    script = """
        import mlirexpr
        from vsrgtools import sbr
        mlirexpr.patch_jetpack()
        mlirexpr.accelerate()
        print(mlirexpr.explain(sbr(core.std.BlankClip(format=vs.GRAY8))))
    """
    ours = python(script).partition("Left")[0]
    assert "std.Convolution (2 times)" in ours and "mlirexpr_as_akarin.Expr" in ours


SCRIPT = """
import vapoursynth as vs
core = vs.core
clip = core.std.BlankClip(format=vs.YUV420P8, width=64, height=32, length=40)
clip = core.mlirexpr.Expr(clip, "X Y * N + 256 %")
"""


def test_vspipe(tmp_path):
    ending = "clip = core.std.MakeDiff(clip, clip.std.Median()).std.Inflate()\nclip.set_output()\n"
    (tmp_path / "plain.vpy").write_text(SCRIPT + ending)
    (tmp_path / "fast.vpy").write_text(
        f"import mlirexpr\nmlirexpr.accelerate(){SCRIPT}{ending}assert clip.node_name == 'Expr'"
    )
    for name in "plain", "fast":
        run("vspipe", f"{name}.vpy", f"{name}.yuv", cwd=tmp_path)
    assert (tmp_path / "plain.yuv").read_bytes() == (tmp_path / "fast.yuv").read_bytes() != b""


def test_compare(tmp_path):
    script = tmp_path / "script.vpy"
    script.write_text(SCRIPT + "clip.std.Maximum().set_output()")
    said = run("mlirexpr", "compare", script, "--frames", "5")
    assert "  std.Maximum\n" in said and "over 5 frames" in said and said.endswith("Largest difference: 0\n")

    # The script has the line itself, and shows which of the two runs it is in.
    marker = "clip = clip.std.Invert()\nclip = core.mlirexpr.Expr(clip, ['', '7' if clip.node_name == 'Expr' else '4'])"
    script.write_text(f"import mlirexpr\nmlirexpr.accelerate(){SCRIPT}{marker}\nclip.set_output()")
    assert "Largest difference: 3 in YUV420P8, frame 0, plane 1" in run("mlirexpr", "compare", script)


@pytest.mark.parametrize(
    ("text", "message"), [(None, "there is no file"), (SCRIPT, "no video as output 0"), ("1 / 0", "ZeroDivisionError")]
)
def test_compare_reports_mistakes(text, message, tmp_path):
    if text:
        (tmp_path / "script.vpy").write_text(text)
    done = subprocess.run(["mlirexpr", "compare", tmp_path / "script.vpy"], capture_output=True, text=True, check=False)
    assert done.returncode != 0 and message in done.stderr
