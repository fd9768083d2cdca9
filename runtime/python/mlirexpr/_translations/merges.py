"""Filters that combine several clips sample by sample."""

from collections.abc import Sequence

import vapoursynth as vs
from vapoursynth import core

from .._arguments import UnmatchedError
from .._history import property_source
from .program import EXACT, Plane, Planes, expr, float32, is_full_range, nearest, number, planes_of, weighted_sum
from .properties import assemble
from .table import Translated, translates


@translates("std.MakeDiff")
def make_diff(clipa: vs.VideoNode, clipb: vs.VideoNode, planes: Planes = None) -> vs.VideoNode:
    return expr([clipa, clipb], lambda p: "RESULT = $x - $y" + ("" if p.is_float else f" + {p.half}"), planes)


@translates("std.MergeDiff")
def merge_diff(clipa: vs.VideoNode, clipb: vs.VideoNode, planes: Planes = None) -> vs.VideoNode:
    return expr([clipa, clipb], lambda p: "RESULT = $x + $y" + ("" if p.is_float else f" - {p.half}"), planes)


@translates("vszip.AdaptiveBinarize")
def adaptive_binarize(clip: vs.VideoNode, clip2: vs.VideoNode, c: int = 3) -> Translated:
    mask = expr([clip, clip2], lambda plane: f"RESULT = $y - $x >= {number(c)} ? {plane.peak} : 0")
    return Translated(mask, needs_original_properties=True)


@translates("std.Merge")
def merge(clipa: vs.VideoNode, clipb: vs.VideoNode, weight: Sequence[float] | None = None) -> Translated:
    def fraction(plane: Plane) -> tuple[int, int]:
        """The weight in lowest terms. The original keeps 15 bits of it."""
        share = plane.pick(weight, 0.5)
        return (1.0 if share == 1 else min(nearest(share * 32768), 32767) / 32768).as_integer_ratio()

    def program(plane: Plane) -> str:
        share, (part, whole) = plane.pick(weight, 0.5), fraction(plane)
        if plane.is_float and 0 < share < 1:
            return f"RESULT = fma($y - $x, {number(share)}, $x)"
        if whole == 1:
            return "RESULT = $y" if part else ""
        weighted = f"({whole - part} * $x + {part} * $y + {whole // 2})"
        return f"RESULT = ({weighted} & -{whole}) / {whole}" if is_wide else f"RESULT = floor({weighted} / {whole})"

    first = planes_of(clipa)[0]
    largest = 0 if first.is_float else max(fraction(plane)[1] for plane in planes_of(clipa)) * first.peak
    is_wide = largest >= EXACT
    # In 8 bits the original has an instruction that keeps any weight in 16-bit lanes.
    return Translated(
        expr([clipa, clipb], program, in_int32=is_wide), only_in_chains=first.bits == 8 and largest > 65535
    )


@translates("std.MaskedMerge")
def masked_merge(
    clipa: vs.VideoNode,
    clipb: vs.VideoNode,
    mask: vs.VideoNode,
    planes: Planes = None,
    first_plane: int = 0,
    premultiplied: int = 0,
) -> Translated:
    format = clipa.format
    is_subsampled = bool(format.subsampling_w or format.subsampling_h)
    has_chroma = format.num_planes > 1 and (planes is None or any(planes))
    shares_mask = has_chroma and (bool(first_plane) or mask.format.num_planes == 1)
    if shares_mask:
        chroma = _chroma_mask(mask, clipa) if is_subsampled else mask
        mask = assemble([mask, chroma, chroma], [0, 0, 0], format.color_family, mask)

    def program(plane: Plane) -> str:
        if plane.is_float:
            share = "min(max($z, 0), 1)"
            return f"RESULT = fma(1 - {share}, $x, $y)" if premultiplied else f"RESULT = fma($y - $x, {share}, $x)"
        if not premultiplied:
            return _blend(plane, "$y")
        black = f"{is_full_range(format.color_family == vs.RGB)} ? 0 : {16 << plane.bits - 8}"
        blend = _blend(plane, "zero", rounds=True)
        return f"zero = {plane.half if plane.is_chroma else black}\n{blend}\nRESULT = RESULT - zero + $y"

    clip = expr([clipa, clipb, mask], program, planes, in_int32=_needs_int32(planes_of(clipa)[0]))
    # The original fails a frame whose two clips disagree on the place of the chroma, or on the range.
    may_disagree = (is_subsampled or bool(premultiplied)) and property_source(clipa) is not property_source(clipb)
    is_no_faster = bool(premultiplied) or (shares_mask and is_subsampled)
    return Translated(clip, needs_original_properties=may_disagree, only_in_chains=is_no_faster)


def _needs_int32(plane: Plane) -> bool:
    return not plane.is_float and plane.bits > 11


def _blend(plane: Plane, other: str, *, rounds: bool = False) -> str:
    """The whole number nearest to `$z` parts of `other` and the rest of `$x`. The peak is odd, so there is no tie."""
    peak, size = plane.peak, plane.peak + 1
    if not _needs_int32(plane):
        quotient = f"($x * ({peak} - $z) + {other} * $z) / {peak}"
        return f"RESULT = round({quotient})" if rounds else f"RESULT = {quotient}"
    # n / (2^k - 1) rounds to (m + (m >> k)) >> k, where m is n + 2^(k - 1). m fits int32 once 2^31 is taken off.
    return f"""
        biased = ({other} - $x) * $z + $x * {peak} - {2**31 - plane.half}
        high = (biased & -{size}) / {size} + {2**31 // size}
        RESULT = high + (high + (biased & {peak}) >= {size})
    """


def _chroma_mask(mask: vs.VideoNode, clip: vs.VideoNode) -> vs.VideoNode:
    """The first plane of `mask` at the size of the chroma, and at the place that each frame of `clip` gives for it."""
    if mask.num_frames != clip.num_frames:
        raise UnmatchedError("its mask must be resized, and has another length")
    luma, chroma = mask.std.ShufflePlanes(0, vs.GRAY), planes_of(clip)[1]
    across, down = ((1 - (1 << bits)) / 2 for bits in (clip.format.subsampling_w, clip.format.subsampling_h))
    shifts = [(left, top) for top in (0, down, -down) for left in (across, 0)]
    resized = [luma.resize.Bilinear(chroma.width, chroma.height, src_left=left, src_top=top) for left, top in shifts]
    return core.mlirexpr.Select(resized, property_source(clip), "x._ChromaLocation")


@translates("std.AverageFrames")
def average_frames(
    clips: Sequence[vs.VideoNode],
    weights: Sequence[float],
    scale: float | None = None,
    scenechange: int = 0,
    planes: Planes = None,
) -> vs.VideoNode:
    first, middle = planes_of(clips[0])[0], len(weights) // 2
    if not first.is_float:
        weights, scale = [nearest(weight) for weight in weights], None if scale is None else nearest(scale)
    divisor = float32(sum(weights) if scale is None else scale)
    if divisor <= 0:
        raise UnmatchedError("its weights do not have a positive sum")
    gain = float32(1 / divisor)
    first.require_small_gain(sum(map(abs, weights)) * gain)

    if len(clips) > 1:
        if any(clip.num_frames > clips[0].num_frames for clip in clips):
            raise UnmatchedError("its first clip is not the longest")
        inputs, samples = clips, [f"$src{index}" for index in range(len(clips))]
    else:
        # The frame itself comes first, since it gives the properties and the planes that are passed on.
        offsets = range(-middle, middle + 1)
        order = sorted(offsets, key=abs)
        inputs = [_shifted(clips[0], offset) for offset in order]
        samples = [f"$src{order.index(offset)}" for offset in offsets]
        if scenechange:
            samples = _within_scene(samples)

    def program(plane: Plane) -> str:
        centre = plane.half if plane.is_chroma else 0
        weighted = weighted_sum(weights, samples)
        if not centre:
            return f"RESULT = {weighted} * {number(gain)}"
        # With int32 typing, `round` takes halves to even.
        return f"RESULT = {centre} + round(({weighted} - {int(sum(weights)) * centre}) * {number(gain)})"

    return expr(inputs, program, planes, in_int32=not first.is_float)


def _shifted(clip: vs.VideoNode, offset: int) -> vs.VideoNode:
    """Frame n is frame n + offset of `clip`, or the nearest that exists."""
    count = min(abs(offset), clip.num_frames - 1)
    if count == 0:
        return clip
    return clip[count:] if offset > 0 else clip[0] * count + clip[:-count]


def _within_scene(clips: Sequence[str]) -> list[str]:
    """The samples of consecutive frames, with the middle one in place of those from other scenes."""
    middle = len(clips) // 2

    def sample(index: int) -> str:
        if index < middle:
            marks = [f"{clip}._SceneChangePrev" for clip in clips[index + 1 : middle + 1]]
        else:
            marks = [f"{clip}._SceneChangeNext" for clip in clips[middle:index]]
        is_cut = " || ".join(f"abs({mark}) > 0" for mark in marks)
        return f"({is_cut} ? {clips[middle]} : {clips[index]})" if marks else clips[index]

    return [sample(index) for index in range(len(clips))]
