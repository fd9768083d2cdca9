"""Running the commands, and making and reading their files with ffmpeg."""

import subprocess

import numpy as np

FFMPEG = ["ffmpeg", "-v", "error", "-y"]


def succeed(*command: str, given: bytes = b"") -> bytes:
    done = subprocess.run(command, input=given, capture_output=True, timeout=120, check=False)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout


def fail(*command: str, given: bytes = b"") -> str:
    done = subprocess.run(command, input=given, capture_output=True, timeout=120, check=False)
    message = done.stderr.decode()
    assert done.returncode in {1, 2}, message
    assert "panicked" not in message
    assert "\x1b" not in message
    return message


def pattern(pixel_format: str, frames: int, size: str = "36x20") -> list[str]:
    """The start of an ffmpeg command that makes a moving picture."""
    source = ["-f", "lavfi", "-i", f"testsrc=size={size}"]
    return [*FFMPEG, *source, "-frames:v", str(frames), "-pix_fmt", pixel_format, "-strict", "-1"]


def decode(name: str, pixel_format: str, dtype: str = "u1") -> np.ndarray:
    return np.frombuffer(succeed(*FFMPEG, "-i", name, "-f", "rawvideo", "-pix_fmt", pixel_format, "-"), dtype)


def y4m(*frames: bytes, tags: str = "W2 H1 F25:1 Cmono") -> bytes:
    return f"YUV4MPEG2 {tags}\n".encode() + b"".join(b"FRAME\n" + frame for frame in frames)
