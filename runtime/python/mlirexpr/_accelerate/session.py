"""Decides, for each call in one core, whether a translation serves it or the original."""

import re
import threading
from collections.abc import Hashable
from typing import Any

import vapoursynth as vs

from .. import _history as history
from .. import _hook as hook
from .._arguments import Arguments, bind, clips_in, repeatable
from .._hook import call_original
from .._translations import TABLE, Kind, Translated, Translation, UnmatchedError
from . import gpu, probe

_OUR_IDENTIFIERS = "org.mlirexpr"
# A macro could also paste the name of a reduction together.
_REDUCTION = re.compile(r"\$(sum|mean|min|max)|reduce_|@@|PASTE")
_NO_GAIN = "it would stand alone, and be no faster"


def start(*, exact: bool) -> None:
    session = hook.current_handler()
    if not isinstance(session, Session):
        _load_plugin()
        session = Session()
        hook.attach(session)
    session.exact = exact
    session.script_threads.add(threading.get_ident())


def stop() -> None:
    hook.detach(vs.core.core)


def _load_plugin() -> None:
    """A core may have been told not to load plugins, or be too old to look for them among Python's packages."""
    if not hasattr(vs.core, "mlirexpr"):
        from .._library import PATH

        vs.core.std.LoadPlugin(str(PATH))


def _record_expr(result: vs.VideoNode, arguments: dict[str, Any]) -> None:
    """An `Expr` of ours has the properties of its first clip, unless it may add some or changes the colour family."""
    clips, texts = clips_in([arguments.get("clips")]), arguments.get("expr")
    texts = texts if isinstance(texts, list | tuple) else [texts]
    may_reduce = not all(isinstance(text, str) and not _REDUCTION.search(text) for text in texts)
    if not clips or gpu.is_resident(clips[0]):
        # Asking a resident clip for its properties would download it once more.
        return
    if not may_reduce and result.format and result.format.color_family == clips[0].format.color_family:
        history.record_chain_link(result, properties_of=clips[0])


class Session:
    def __init__(self) -> None:
        self.exact = False
        self.script_threads: set[int] = set()
        """A call on any other thread comes from a callback such as FrameEval's, and its filter serves one frame."""
        self._probes: dict[Hashable, str | None] = {}
        """How each probe found the translation to differ, if it did."""

    def __call__(
        self, function: vs.Function, bound: tuple[Any, ...], positional: tuple[Any, ...], named: dict[str, Any]
    ) -> Any:
        plugin = function.plugin
        name = f"{plugin.namespace}.{function.name}"
        translation = TABLE.get(name)
        if threading.get_ident() not in self.script_threads and not (translation and translation.compiles_slowly):
            return call_original(function, *positional, **named)

        is_ours = plugin.identifier.startswith(_OUR_IDENTIFIERS)
        if translation and not is_ours:
            positional = tuple(repeatable(value, function.signature) for value in positional)
            named = {key: repeatable(value, function.signature) for key, value in named.items()}
            result, reason = self._serve(translation, function, bound, positional, named)
        elif name == "std.GPUUpload" and (resident := gpu.instead_of_upload(bound + positional, named)) is not None:
            result, reason = resident, None
        else:
            result = call_original(function, *positional, **named)
            reason = None if is_ours else "there is no translation"

        inputs = clips_in((*bound, *positional, *named.values()))
        if is_ours and function.name == "Expr":
            _record_expr(result, dict(zip(("clips", "expr"), bound + positional, strict=False)) | named)
        history.record(clips_in([result]), name, inputs, reason)
        return result

    def _serve(
        self,
        translation: Translation,
        function: vs.Function,
        bound: tuple[Any, ...],
        positional: tuple[Any, ...],
        named: dict[str, Any],
    ) -> tuple[Any, str | None]:
        """The call's result, and why it is the original's if it is."""
        # Only the original knows all of its errors, and most filters cost nothing until they are asked for a frame.
        original = None if translation.checks_arguments else call_original(function, *positional, **named)
        try:
            return self._translate(translation, function, bind(function.signature, bound + positional, named)), None
        except UnmatchedError as error:
            reason = str(error)
        except vs.Error as error:
            reason = f"its translation was refused: {str(error).strip().splitlines()[0]}"
        except (ArithmeticError, ValueError):
            reason = "an argument is too large or too small to translate"
        return call_original(function, *positional, **named) if original is None else original, reason

    def _translate(self, translation: Translation, function: vs.Function, arguments: Arguments) -> Any:
        clips = clips_in(arguments.values())
        if not all(clip.format and clip.width for clip in clips):
            raise UnmatchedError("a clip varies in format or size")
        if gpu.takes_resident_clips(function):
            if any(map(gpu.is_resident, clips)):
                raise UnmatchedError("it runs on the GPU, where its clips are")
        elif any(map(gpu.has_frames_on_gpu, clips)):
            try:
                return self._translate_for_gpu(translation, arguments)
            except (UnmatchedError, vs.Error):
                if any(map(gpu.is_resident, clips)):
                    raise
        is_alone = not any(map(history.is_chain_link, clips))
        if is_alone and translation.only_in_chains:
            raise UnmatchedError(_NO_GAIN)
        translated = translation.apply(arguments)
        if is_alone and translated.only_in_chains:
            raise UnmatchedError(_NO_GAIN)
        if self.exact and not translated.is_exact:
            raise UnmatchedError("it is not proven to give the same bits")
        if translation.kind != Kind.DELEGATE and (difference := self._probe(translation, arguments, translated)):
            raise UnmatchedError(difference)
        return translated.clip

    def _translate_for_gpu(self, translation: Translation, arguments: Arguments) -> vs.VideoNode:
        """For an original that would have the core download its clips."""
        if self.exact:
            raise UnmatchedError("a GPU is not proven to give the same bits")
        if threading.get_ident() not in self.script_threads:
            raise UnmatchedError("a shader would cost more than one frame can repay")
        translated = translation.apply(arguments, is_on_gpu=True)
        if gpu.before_download(translated.clip) is None:
            raise UnmatchedError("its translation cannot run on the GPU")
        if difference := self._probe(translation, arguments, translated, is_on_gpu=True):
            raise UnmatchedError(difference)
        gpu.record_result(translated.clip)
        return translated.clip

    def _probe(
        self, translation: Translation, arguments: Arguments, translated: Translated, *, is_on_gpu: bool = False
    ) -> str | None:
        key = probe.subject(translation, arguments, translated), is_on_gpu
        if key not in self._probes:
            if translated.doubt and threading.get_ident() not in self.script_threads:
                return "a probe would cost more than one frame can repay"
            self._probes[key] = probe.difference(translation, arguments, translated, is_on_gpu)
        return self._probes[key]
