"""Compares a translation with the installed original on a small picture. Other plugins change without telling us."""

from collections.abc import Hashable
from itertools import count
from typing import Any

import vapoursynth as vs
from vapoursynth import core

from .._arguments import Arguments, clips_in, with_clips
from .._frames import clip_of, frame_of, planes_of, whole_samples
from .._hook import call_by_name, call_original
from .._translations import Kind, Translated, Translation, UnmatchedError
from .pictures import picture

# The least size of a probe's smallest plane.
_WIDTH, _HEIGHT = 128, 32
# A filter may treat the columns after its last whole vector in another way, so the probe has as many as the clip.
_WIDEST_VECTOR = 64


def subject(translation: Translation, arguments: Arguments, translated: Translated) -> Hashable:
    """What one probe vouches for: given formats, tails, modes and radii, but any thresholds and weights."""

    def outline(value: Any) -> Hashable:
        if isinstance(value, tuple):
            return tuple(map(outline, value))
        if isinstance(value, vs.VideoNode):
            return int(value.format.id), value.width % _WIDEST_VECTOR
        return value if isinstance(value, int | str) else None

    if translation.kind == Kind.EXPRESSION:
        return translation.name, translated.doubt
    return translation.name, translated.doubt, *((name, outline(value)) for name, value in arguments.items())


def difference(translation: Translation, arguments: Arguments, translated: Translated, is_on_gpu: bool) -> str | None:
    """Makes the same call on other clips, and says how the two results differ if they do."""
    clips, seeds = clips_in(arguments.values()), count()
    across = max(clip.format.subsampling_w for clip in clips)
    width = (_WIDTH + (clips[0].width >> across) % _WIDEST_VECTOR) << across
    height = _HEIGHT << max(clip.format.subsampling_h for clip in clips)
    arguments = with_clips(arguments, lambda clip: picture(clip.format, width, height, next(seeds), translated.doubt))
    try:
        placed = with_clips(arguments, lambda clip: call_original(clip.std.GPUUpload)) if is_on_gpu else arguments
        ours, theirs = translation.apply(placed, is_on_gpu=is_on_gpu).clip, call_by_name(translation.name, arguments)
        what = _difference(ours, theirs, *_tolerance(translation, translated))
    except (UnmatchedError, vs.Error) as error:
        return f"its probe failed: {str(error).strip().splitlines()[0]}"
    return what and f"on a probe, the installed original gave other {what}"


def _tolerance(translation: Translation, translated: Translated) -> tuple[float, float]:
    """Relative and absolute."""
    format = translated.clip.format
    if translated.is_exact:
        return 0, 0
    if format.sample_type == vs.INTEGER:
        return 0, 1
    if format.bits_per_sample == 16:
        return 2**-10, 1e-4
    return (1e-4, 1e-4) if translation.kind == Kind.EXPRESSION else (1e-5, 1e-6)


def _difference(ours: vs.VideoNode, theirs: vs.VideoNode, relative: float, absolute: float) -> str | None:
    if ours.format.id != theirs.format.id:
        return "formats"
    for n in range(theirs.num_frames):
        with ours.get_frame(n) as our_frame, theirs.get_frame(n) as their_frame:
            if dict(our_frame.props) != dict(their_frame.props):
                return "properties"
            both = planes_of(our_frame), planes_of(their_frame)
        if both[0] != both[1]:
            format = whole_samples(ours.format)
            clips = [clip_of([frame_of(planes, format, ours.width, ours.height)]) for planes in both]
            is_close = f"abs($x - $y) <= {absolute} + {relative} * min(abs($x), abs($y))"
            program = f"RESULT = !({is_close} || $x == $y || ($x != $x && $y != $y))"
            if any(plane.strip(b"\0") for plane in planes_of(core.mlirexpr.Expr(clips, program, infix=1).get_frame(0))):
                return "pixels"
    return None
