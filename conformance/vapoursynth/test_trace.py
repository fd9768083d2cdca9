"""`mlirexpr trace`. The values are worked out by hand, or are those of the plugin."""

import re
import subprocess
import textwrap
from pathlib import Path

import numpy as np
import pytest
import vapoursynth as vs

from benchmark.pictures import clip_of
from commands import fail, succeed, y4m
from support import ROOT, planes

pytestmark = pytest.mark.usefixtures("in_empty_folder")

ROWS = y4m(bytes([10, 20, 41]), bytes([50, 60, 70]), tags="W3 H1 F25:1 Cmono")


def trace(program: str, *flags: str, at: str = "1,0") -> str:
    place = ["--at", at] if at else []
    return succeed("mlirexpr", "trace", "-e", program, "-", *place, *flags, given=ROWS).decode()


def lines(text: str) -> str:
    return textwrap.dedent(text).lstrip("\n")


def test_postfix_shows_the_stack_after_each_token() -> None:
    assert trace("x[-1,0] x[1,0] + 2 / dup 30 > skip#\n1 + #skip") == lines("""
        place  token    stack
        1:1    x[-1,0]  10
        1:9    x[1,0]   10 41
        1:16   +        51
        1:18   2        51 2
        1:20   /        25.5
        1:22   dup      25.5 25.5
        1:26   30       25.5 25.5 30
        1:29   >        25.5 0
        1:31   skip#    25.5  (does not jump)
        2:1    1        25.5 1
        2:3    +        26.5
        2:5    #skip    26.5
        The result is 26.5, which is rounded to the even neighbour and stored as 26.
    """)


def test_infix_shows_each_statement_with_what_it_read() -> None:
    program = """
        @requires algorithms
        function sides(Clip c, k) {
            return (c[-1, 0] + c[1, 0]) / k
        }
        a = new(2)
        a[0] = $x - sides($x, 2)
        sort(a, 0, 2)
        if (a[0] > 0) { RESULT = 0 } else { RESULT = ($X < 1 ? 1 : -a[0]) }
    """
    assert trace(lines(program), "--infix") == lines("""
        place  statement                          effect
        5      a = new(2)                         allocates a
        6      sides($x, 2)                       calls sides(c = $x, k = 2)
        3        return (c[-1, 0] + c[1, 0]) / k  returns 25.5  from $x[-1, 0] = 10, $x[1, 0] = 41, k = 2
        6      a[0] = $x - sides($x, 2)           a[0] = -5.5  from $x = 20, sides(…) = 25.5
        7      sort(a, 0, 2)                      calls sort(a = a, begin = 0, end = 2)
        8      if (a[0] > 0)                      false  from a[0] = -5.5
        8      RESULT = ($X < 1 ? 1 : -a[0])      RESULT = 5.5  from $X = 1, $X < 1 is false, a[0] = -5.5
        The result is 5.5, which is rounded to the even neighbour and stored as 6.
    """)


@pytest.mark.parametrize(
    ("program", "flags", "ending"),
    [
        ("x", [], "20, which is stored as it is."),
        ("0.7", [], "0.7, which is rounded and stored as 1."),
        ("x 20 *", [], "400, which is limited to the range from 0 to 255 and stored as 255."),
        ("-3", ["--format", "GRAY10"], "-3, which is limited to the range from 0 to 1023 and stored as 0."),
        ("nan", [], "nan, which is stored as 0."),
        ("nan", ["--compat", "std"], "nan, which is stored as 255."),
        ("2049", ["--format", "GRAYH"], "2049, which is rounded to float16 and stored as 2048."),
        ("16777216 1 +", ["--format", "GRAY32"], "16777216, which is stored as it is."),
        ("16777216 1 +", ["--format", "GRAY32", "--opt", "1"], "16777217, which is stored as it is."),
        ("X ^exit^ 0 ?", [], "^exit^, so the pixel's own store is left out, and it holds 20."),
        ("x 2 X - 0 @[] ^exit^", [], "^exit^, so the pixel's own store is left out, and it holds 20."),
        ("x X 1 - 0 @[] 0", [], "from another, which leaves 41."),
        ("x Total$sum x", [], "20. This stage only measures, so it stores nothing."),
        ("x x[0,0,-1] - N +", ["--frame", "1"], "41, which is stored as it is."),
        ("x.Gain", ["--prop", "Gain=7"], "7, which is stored as it is."),
        ("x Total$sum x 2 * ## x.Total buf0[1,0] +", [], "153, which is stored as it is."),
    ],
)
def test_the_last_line_says_what_the_store_made(program: str, flags: list[str], ending: str) -> None:
    assert trace(program, *flags).endswith(f" {ending}\n")


def test_each_stage_has_a_table() -> None:
    assert trace("x ## buf0[1,0]") == lines("""
        Stage 0
        place  token      stack
        1:1    x          20
        The result is 20, which is stored in buf0 as it is.

        Stage 1
        place  token      stack
        1:6    buf0[1,0]  41
        The result is 41, which is stored as it is.
    """)


def test_a_long_loop_shows_its_first_turns_its_last_and_a_rare_branch() -> None:
    program = "i = 0\nwhile (i < 1000) {\ni = i + 1\nif (i == 500) { i = 900 }\n}\nRESULT = i"
    summary, whole = trace(program, "--infix"), trace(program, "--infix", "--all")
    assert re.findall(r"  i = (\d+)  from", summary) == ["1", "2", "3", "500", "1000"]
    assert summary.count("i = 900\n") == 1
    # A heading, two statements, the first test, 600 turns of three steps, the rare one, and the store.
    assert len(whole.splitlines()) == 1 + 2 + 1 + 600 * 3 + 1 + 1
    gaps = [int(count) for count in re.findall(r"(\d+) steps are left out", summary)]
    assert len(summary.splitlines()) - len(gaps) + sum(gaps) == len(whole.splitlines())


def test_a_deep_stack_shows_its_top() -> None:
    program = " ".join(map(str, range(20))) + " drop19"
    assert re.search(r" 19 +\(8 more\) 8 9 10 11 12 13 14 15 16 17 18 19\n", trace(program))


def test_a_single_expr_is_traced_for_a_frame() -> None:
    traced = trace("v = dyn($x, 2, 0, 0); set_propi(Last, v); store(0, 0, 0, v)", "--infix", "-m", "single", at="")
    effects = [line.split("  ", 1)[1].strip().split(")", 1)[1].strip() for line in traced.splitlines()[1:]]
    assert effects == [
        "v = 41  from dyn($x, 2, 0, 0) = 41",
        "sets Last to 41  from v = 41",
        "writes 41 at 0,0  from v = 41",
    ]


def test_the_steps_before_a_fault_are_shown() -> None:
    command = ["mlirexpr", "trace", "-", "--at", "2,0", "-e", "a{}^2 7 X a{}! x"]
    done = subprocess.run(command, input=ROWS, capture_output=True, timeout=120, check=False)
    assert done.returncode == 1
    assert done.stdout.decode().endswith("X      7 2\n")
    assert "out of range, at index 2" in done.stderr.decode()


def test_names_do_not_drive_the_terminal() -> None:
    assert "\x1b" not in trace("x \x1b[2Jé! \x1b[2Jé@")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["-e", "x"], "say which pixel"),
        (["-e", "x", "--at", "1"], "a column and a row"),
        (["-e", "x", "--at", "3,0"], "pixel 3,0 is outside plane 0, which is 3x1"),
        (["-e", "x", "--at", "0,0", "--plane", "1"], "GRAY8, which has no plane 1"),
        (["-e", "x", "--at", "0,0", "--frame", "2"], "has no frame 2: its last is frame 1"),
        (["-e", "", "--at", "0,0"], "the program for plane 0 is empty"),
        (["-e", "x y +", "--at", "0,0"], "there is no clip 1"),
        (["-e", "x", "--at", "0,0", "-m", "vk"], "leave out `--mode vk`"),
        (["-e", "1 A$", "--at", "0,0", "-m", "single"], "takes no `--at`"),
        (["-e", "#again 1 again# x", "--at", "0,0"], "passed loop_limit"),
        (["-e", "a{}^2 7 X a{}! x ## buf0", "--at", "0,0"], "it is pixel 2,0 that fails"),
    ],
)
def test_a_mistake_is_explained(flags: list[str], message: str) -> None:
    assert message in fail("mlirexpr", "trace", "-", *flags, given=ROWS)


@pytest.mark.parametrize("name", ["dct8x8", "non-local-means", "chroma-key", "temporal-denoise", "auto-levels"])
def test_the_traced_sample_is_the_plugins(name: str) -> None:
    random, example = np.random.default_rng(0), ROOT / "examples" / f"{name}.expr"
    frames = [[random.integers(100, 112, (size, size), np.uint8) for size in (16, 8, 8)] for _ in range(3)]
    samples = (b"".join(plane.tobytes() for plane in frame) for frame in frames)
    Path("in.y4m").write_bytes(y4m(*samples, tags="W16 H16 F25:1 C420jpeg"))
    clip = clip_of(frames, vs.core.get_video_format(vs.YUV420P8))
    expected = planes(vs.core.mlirexpr.Expr([clip, clip], example.read_bytes(), format=vs.YUV420PS, infix=1), 1)
    for plane, x, y in [(0, 15, 9), (2, 3, 0)]:
        flags = ["--infix", "--format", "YUV420PS", "--frame", "1", "--plane", str(plane), "--at", f"{x},{y}"]
        traced = succeed("mlirexpr", "trace", "-f", str(example), "in.y4m", "in.y4m", *flags).decode()
        assert np.float32(re.findall(r"The result is (\S+),", traced)[-1]) == expected[plane][y, x]
