"""Tests of resident clips, and of a core that has none. `cargo xtask test` installs what they need, and runs them.

They are apart from the other tests in VapourSynth because the process needs another Vulkan loader and driver.
`MLIREXPR_CONDA` names the folder that holds those, the validation layer and VapourSynth R73.
"""

import gc
import os
import subprocess
from collections.abc import Iterator
from pathlib import Path

import pytest
import vapoursynth as vs
from vapoursynth import core

# The core and the layer read these when the device is opened.
os.environ |= {
    "VS_VULKAN_VALIDATION": "1",
    "VK_KHRONOS_VALIDATION_VALIDATE_SYNC": "true",
    "VK_KHRONOS_VALIDATION_SYNCVAL_SHADER_ACCESSES_HEURISTIC": "true",
    "VK_KHRONOS_VALIDATION_ENABLE_MESSAGE_LIMIT": "false",
}


def pytest_sessionstart() -> None:
    if not hasattr(core, "mlirexpr") or "MLIREXPR_CONDA" not in os.environ:
        raise pytest.UsageError("the plugin or the Vulkan 1.4 driver is not installed: run `cargo xtask test`")
    core.num_threads = 8


@pytest.fixture(autouse=True)
def validation(capfd: pytest.CaptureFixture[str]) -> Iterator[None]:
    """Fails a test if the validation layer says anything, which the core prints to standard error."""
    yield
    gc.collect()
    assert capfd.readouterr().err == ""


@pytest.fixture
def log() -> Iterator[list[str]]:
    """The warnings that reach VapourSynth's log."""
    messages: list[str] = []
    handle = core.add_log_handler(lambda level, text: level >= vs.MESSAGE_TYPE_WARNING and messages.append(text))
    yield messages
    core.remove_log_handler(handle)


@pytest.fixture(scope="session")
def conda() -> Path:
    return Path(os.environ["MLIREXPR_CONDA"])


@pytest.fixture(scope="session")
def mocks(conda: Path, tmp_path_factory: pytest.TempPathFactory) -> Path:
    """The plugin that `mocks.c` compiles to, against the installed core's own headers."""
    library = tmp_path_factory.mktemp("mocks") / "mocks.so"
    headers = [f"-I{Path(vs.__file__).with_name('include')}", "-idirafter", conda / "include"]
    source = Path(__file__).with_name("mocks.c")
    subprocess.run(["cc", "-shared", "-fPIC", "-Wall", "-Werror", *headers, source, "-o", library, "-ldl"], check=True)
    return library
