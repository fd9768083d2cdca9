"""Tests in real VapourSynth, of the installed wheel. `cargo xtask test` builds it, installs it and runs them."""

from collections.abc import Iterator
from pathlib import Path

import pytest
import vapoursynth as vs


def pytest_sessionstart() -> None:
    if not hasattr(vs.core, "mlirexpr"):
        raise pytest.UsageError("the plugin is not installed: run `cargo xtask test`")


@pytest.fixture
def log() -> Iterator[list[str]]:
    """The warnings that reach VapourSynth's log."""
    messages: list[str] = []
    handle = vs.core.add_log_handler(lambda level, text: level >= vs.MESSAGE_TYPE_WARNING and messages.append(text))
    yield messages
    vs.core.remove_log_handler(handle)


@pytest.fixture
def in_empty_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
