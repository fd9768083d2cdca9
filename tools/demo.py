"""`cargo xtask demo`: filters a picture in real VapourSynth, and writes it beside the original."""

from argparse import ArgumentParser
from pathlib import Path

import numpy as np
import vapoursynth as vs
from PIL import Image

from benchmark.pictures import clip_of, planes, sample_picture

OUTPUT = Path(__file__).parent.parent / "target" / "demo.png"

# A comic-book look: flatten each 5x5 neighbourhood to its median, and ink the edges of the luma.
WINDOW = " ".join(f"x[{dx},{dy}]" for dy in range(-2, 3) for dx in range(-2, 3))
MEDIAN = f"{WINDOW} sort25 drop12 swap12 drop12"
INK = """
    across = $y[1, -1] + 2 * $y[1, 0] + $y[1, 1] - $y[-1, -1] - 2 * $y[-1, 0] - $y[-1, 1]
    down = $y[-1, 1] + 2 * $y[0, 1] + $y[1, 1] - $y[-1, -1] - 2 * $y[0, -1] - $y[1, -1]
    ink = clamp((sqrt(across ** 2 + down ** 2) - 40) / 80, 0, 1)
    RESULT = 255 * ($x / 255) ** 0.8 * (1 - ink)
"""


def comic(clip: vs.VideoNode) -> vs.VideoNode:
    expr = vs.core.mlirexpr.Expr
    flat = expr(clip, MEDIAN)
    luma = expr(flat.std.SplitPlanes(), "x 0.299 * y 0.587 * + z 0.114 * +")
    return expr([flat, vs.core.std.ShufflePlanes([luma], [0, 0, 0], vs.RGB)], INK, infix=1)


def main() -> None:
    parser = ArgumentParser(prog="cargo xtask demo", description="Filter a picture in VapourSynth.")
    parser.add_argument("picture", nargs="?", type=Path, help="default: a photograph of a cup of coffee")
    parser.add_argument("-o", "--output", type=Path, default=OUTPUT, help="default: target/demo.png")
    options = parser.parse_args()
    try:
        picture = np.asarray(Image.open(options.picture).convert("RGB") if options.picture else sample_picture())
        clip = clip_of([list(picture.transpose(2, 0, 1))], vs.core.get_video_format(vs.RGB24))
        options.output.parent.mkdir(parents=True, exist_ok=True)
        Image.fromarray(np.hstack([picture, np.dstack(planes(comic(clip)))])).save(options.output)
    except (OSError, ValueError) as error:
        parser.error(str(error))
    print(f"Wrote {options.output}: the picture on the left, and the filtered one on the right.")


if __name__ == "__main__":
    main()
