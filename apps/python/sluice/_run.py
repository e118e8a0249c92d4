"""One validation. The library works in steps, and between looks at a step this hands on what it has found."""

import os
from collections.abc import Generator, Iterable, Iterator, Mapping
from types import TracebackType
from typing import Any

from sluice import _inputs, _native, _options
from sluice._outputs import Output
from sluice._results import Error, Report, is_ours, to_errors, warn

_SIDES = ("valid_out", "invalid_out")


class Run:
    """Its generators yield the errors if these are streamed, and must be run to their ends."""

    report: Report

    def __init__(self, rules: _native.Schema, options: Mapping[str, Any], streams_errors: bool = False) -> None:
        _options.require_known(options, _options.RUN_NAMES)
        for name in ("on_error", "progress"):
            if options.get(name) is not None and not callable(options[name]):
                raise _options.wrong_type(name, "a function", options[name])
        self._options = options
        self._on_error = options.get("on_error")
        self._progress = options.get("progress")
        self._streams_errors = streams_errors or self._on_error is not None
        self._outputs = {side: Output(name, options[name]) for side, name in enumerate(_SIDES) if options.get(name) is not None}
        self._bytes_reported = 0
        self._is_prompt = self._streams_errors or bool(options.get("fail_fast"))
        self._pauses = _inputs.PauseRule(options.get("input") not in (None, "auto")) if self._is_prompt else None
        settings = _options.to_settings(options)
        try:
            self._native = _native.Run(rules, settings, self._streams_errors)
        except ValueError as failure:
            raise _options.blame(options, failure) from None

    @property
    def has_outputs(self) -> bool:
        return bool(self._outputs)

    def close(self) -> None:
        self._native.close()
        for output in self._outputs.values():
            output.close()

    def _wait(self) -> Iterator[Error]:
        is_over = False
        while not is_over:
            is_over = self._native.wait()
            for side, output in self._outputs.items():
                try:
                    output.write(self._native.take_lines(side))
                except Exception:
                    self._native.keep_old_outputs()
                    raise
            if self._progress is not None and (more := self._native.bytes_read() - self._bytes_reported) > 0:
                self._bytes_reported += more
                self._progress(more)
            if self._streams_errors:
                for error in to_errors(self._native.take_errors()):
                    if self._on_error is not None:
                        self._on_error(error)
                    yield error

    def _begin(self, paths: list[bytes], is_pushed: bool = False) -> None:
        """The paths are the inputs, which no output may overwrite. The records of a pushed stream appear as they come."""
        if paths:
            self._native.list_files(paths)
            drain(self._wait())
        if not self.has_outputs:
            return
        for side, output in self._outputs.items():
            output.open()
            if (file := _inputs.regular_file_of(output.file)) and self._native.is_input(file):
                raise ValueError(f"{_SIDES[side]} is also an input")
        valid, invalid = self._outputs.get(0), self._outputs.get(1)
        if valid and invalid and valid.file is not None and valid.file is invalid.file:
            raise ValueError("valid_out and invalid_out must be different files")
        self._native.route(valid.route if valid else None, invalid.route if invalid else None, is_pushed)
        try:
            drain(self._wait())
        except ValueError as failure:
            raise ValueError(_options.in_keywords(str(failure))) from None

    def begin_stream(self, name: bytes, source: object = None, is_whole: bool = False) -> None:
        """`is_whole`: all the input is in memory."""
        file = _inputs.regular_file_of(source) if self.has_outputs else None
        self._begin([file] if file else [], is_pushed=not (file or is_whole))
        self._native.begin_input(name)

    def write(self, chunk: object, is_last: bool = False) -> Iterable[Error]:
        text = _inputs.as_text(chunk)
        if text is None:
            raise _inputs.not_text(chunk)
        if isinstance(text, str) and self._options.get("encoding"):
            raise TypeError("encoding is for bytes: a str is decoded already")
        pauses = not is_last and self._pauses is not None and self._pauses.pauses_after(text)
        return () if self._native.write(text, pauses) and self._progress is None else self._wait()

    def wants_input(self) -> bool:
        return self._native.wants_input()

    def finish(self) -> Iterator[Error]:
        self._native.finish()
        yield from self._wait()
        self.report = Report(*self._native.take_report())
        warn(self.report.warnings)

    def read_files(self, paths: list[bytes]) -> Generator[Error, None, None]:
        try:
            self._begin(paths)
            self._native.read_files()
            yield from self._wait()
            yield from self.finish()
        finally:
            self.close()

    def read(self, data: object, name: object) -> Generator[Error, None, None]:
        """Refuses at once what is no data, and reads only when it is iterated."""
        text = _inputs.as_text(data)
        if _inputs.looks_like_path(text):
            warn(["a str is JSON text, and this one looks like a path; for a file, pass a pathlib.Path or call validate_files"])
        if text is not None:
            return self._read_chunks([text], None, _inputs.name_of(None, name))
        if isinstance(data, os.PathLike):
            if name is not None:
                raise TypeError("name is for data that is not a path")
            return self.read_files([os.fsencode(data)])
        return self._read_chunks(_inputs.chunks_of(data, self._is_prompt), data, _inputs.name_of(data, name))

    def _read_chunks(self, chunks: Iterable[object], source: object, name: bytes) -> Generator[Error, None, None]:
        try:
            self.begin_stream(name, source, is_whole=source is None)
            size = None if source is None else _inputs.size_of_file(source)
            for chunk in chunks:
                yield from self.write(chunk, is_last=source is None)
                if not self._native.wants_input():
                    break
            if size and (size_now := _inputs.size_of_file(source)) is not None and size_now < size:
                self._native.fail_input(_native.shrunk_message())
                yield from self._wait()
            yield from self.finish()
        finally:
            self.close()


def drain(errors: Iterable[Error]) -> None:
    try:
        for _ in errors:
            pass
        return
    except RuntimeError as failure:
        # A user's StopIteration is wrapped on its way through one of our generators.
        stop = failure.__cause__
        if not (isinstance(stop, StopIteration) and stop.__traceback__ and is_ours(stop.__traceback__.tb_frame)):
            raise
    raise stop


class Validator:
    """Checks a stream that is pushed in pieces. `Schema.validator` makes it, and one thread at a time may use it."""

    __module__ = "sluice"

    def __init__(self, run: Run) -> None:
        self._run = run

    def write(self, chunk: _inputs.Text) -> bool:
        """Takes any bytes, cut anywhere. Returns False once the rest would be thrown away."""
        try:
            drain(self._run.write(chunk))
            return self._run.wants_input()
        except BaseException:
            self.close()  # With a chunk lost, no verdict would be true.
            raise

    def finish(self) -> Report:
        """Ends the input."""
        try:
            if not hasattr(self._run, "report"):
                drain(self._run.finish())
            return self._run.report
        finally:
            self.close()

    def close(self) -> None:
        """Gives up a validation that has not finished, and stops its threads."""
        self._run.close()

    def __enter__(self) -> "Validator":
        return self

    def __exit__(self, kind: type[BaseException] | None, value: BaseException | None, trace: TracebackType | None) -> None:
        self.close()
