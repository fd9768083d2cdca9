"""Taking over a script's calls of other plugins.

`hook` sees each call, and `session` decides who serves it: a translation that has passed its `probe`, or the original.
`history` remembers the decision. Those modules import VapourSynth, which the commands should not pay for.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from vapoursynth import VideoNode


def accelerate(*, exact: bool = False) -> None:
    """Serve the script's calls of other plugins' expression filters and simple pixel filters, until the core ends.

    Such filters then join chains. A call that mlirexpr cannot match goes to the original, and clips that already exist
    keep their filters.

    Args:
        exact: Take only the calls that are proven to give the original's bits.
    """
    from . import session

    session.start(exact=exact)


def explain(clip: "VideoNode") -> str:
    """Which filters behind `clip` are mlirexpr's, which of them run as one chain, and why the others do not."""
    from . import explanation

    return explanation.explain(clip)
