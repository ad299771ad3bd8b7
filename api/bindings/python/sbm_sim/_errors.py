from __future__ import annotations

from typing import Literal

Reason = Literal["start", "died", "version", "protocol", "timeout"]


class SbmError(Exception):
    """The base of this package's errors."""


class InputError(SbmError, ValueError):
    """A bad problem, option or design. The device stays usable."""


class JobFailed(SbmError):
    """The job ran and failed, as after a device fault. The device stays usable."""

    code: str | None = None
    """The driver's error code, if it has one."""


class ServerError(SbmError):
    """The simulator is gone. The message ends with what it last printed."""

    reason: Reason = "died"
