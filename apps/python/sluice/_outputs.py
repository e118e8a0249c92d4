"""Where `valid_out` and `invalid_out` lead."""

import io
import os
import sys
from typing import Any, Literal

from sluice._options import wrong_type


class Output:
    """The library writes a regular file. Anything else may block, so Python writes it, where Ctrl-C can reach."""

    def __init__(self, option: str, target: Any) -> None:
        self.route: bytes | Literal[True] = True
        self.file: Any = None
        self._device: bytes | None = None
        if isinstance(target, str | bytes | os.PathLike):
            path = os.fsencode(target)
            if b"\0" in path:
                raise ValueError(f"{option}={target!r}: a path cannot hold a zero byte")
            if path == b"-":
                sys.stdout.flush()
                self.file = sys.stdout.buffer
            elif os.path.exists(path) and not os.path.isfile(path):
                self._device = path
            else:
                self.route = path
        elif hasattr(target, "write") and not isinstance(target, io.TextIOBase):
            self.file = target
        else:
            raise wrong_type(option, "a path or a binary file", target)

    def open(self) -> None:
        if self._device is not None:
            self.file = open(self._device, "wb", buffering=0)  # noqa: SIM115

    def write(self, lines: bytes) -> None:
        while lines:
            written = self.file.write(lines)
            if not isinstance(self.file, io.RawIOBase):
                return
            if written is None:
                raise BlockingIOError("the output takes no more data; it must be in blocking mode")
            lines = lines[written:]

    def close(self) -> None:
        if self._device is not None and self.file is not None:
            self.file.close()
