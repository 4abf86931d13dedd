"""Writing files whole or not at all."""

from __future__ import annotations

import contextlib
import os
import shutil
from collections.abc import Mapping
from pathlib import Path

from spdp_cad.errors import InputError

PARTIAL_SUFFIX = ".spdp-partial"


def same_file(first: Path, second: Path) -> bool:
    """Whether two paths name one file, through links too. Neither need exist."""
    try:
        return first.samefile(second)
    except OSError:
        return os.path.normcase(os.path.realpath(first)) == os.path.normcase(
            os.path.realpath(second)
        )


def check_target(target: Path) -> None:
    """Refuse a target that cannot be written, before any time is spent on its content."""
    try:
        if "\0" in str(target):
            cause = "its name holds a null character"
        elif target.is_dir():
            cause = "it is a folder"
        elif not target.parent.is_dir():
            cause = f"the folder '{target.parent}' does not exist"
        elif target.exists() and not target.is_file():
            cause = "it is not a regular file"
        elif target.exists() and not os.access(target, os.W_OK):
            cause = "the file is read-only"
        else:
            # Only trying tells: permissions say little of network shares and read-only mounts.
            probe = _scratch_beside(target)
            probe.touch(exist_ok=False)
            probe.unlink()
            return
    except OSError as error:
        cause = error.strerror or str(error)
    raise _unwritable(target, cause)


def write_files(contents: Mapping[Path, bytes]) -> None:
    """Write every file aside first, then move them into place."""
    staged: dict[Path, Path] = {}
    target = Path()
    try:
        for target, content in contents.items():
            staged[target] = _scratch_beside(target)
            with staged[target].open("xb") as stream:
                stream.write(content)
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                with contextlib.suppress(OSError):
                    shutil.copymode(target, staged[target])
        for target, scratch in staged.items():
            scratch.replace(os.path.realpath(target))
    except OSError as error:
        raise _unwritable(target, error.strerror or str(error)) from error
    finally:
        for scratch in staged.values():
            with contextlib.suppress(OSError):
                scratch.unlink()


def _scratch_beside(target: Path) -> Path:
    return Path(os.path.realpath(target)).with_name(f".{os.urandom(8).hex()}{PARTIAL_SUFFIX}")


def _unwritable(target: Path, cause: str) -> InputError:
    return InputError(
        "unwritable-target",
        f"Cannot write '{target}': {cause}. Choose another place, or close the file if it is "
        "open in another program.",
    )
