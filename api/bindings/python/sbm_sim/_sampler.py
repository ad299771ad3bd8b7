"""The only module that needs dimod. It is loaded when SbmSampler is first named."""

from __future__ import annotations

import math
import os
import secrets
import threading
import warnings
from collections.abc import Mapping
from dataclasses import asdict
from functools import partial
from importlib import import_module
from typing import Any

from ._device import Device
from ._errors import InputError, JobFailed
from ._problems import Problem, ising, qubo
from ._result import Cycles, Latency, Result

# By name, so that a type checker gives the same verdict whether or not they are installed.
try:
    dimod: Any = import_module("dimod")
    numpy: Any = import_module("numpy")
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("SbmSampler needs dimod; install it with pip or conda", name=error.name) from error

JOB_OPTIONS = "steps dt eta gamma chaos auto tune cross_check inject retries on_progress".split()

# A card's size is a multiple of this, so that models of about one size share it. Spare spins cost no cycles.
SPINS_STEP = 64

# With more than this share of all pairs, a matrix is quicker to build and to send than a list.
DENSE_SHARE = 1 / 16


class SbmSampler(dimod.Sampler):  # type: ignore[misc]
    """A dimod sampler that runs each model on a simulated card that is sized to hold it.

    The card stays open for the next model of about that size, until close().

    Args:
        design: as for Device. A "spins" key here or in `set` fixes the card's size.
        engine: "fast", the default, "rtl" or "verilator". They give the same samples and latency.
        options: the others of Device, such as host and set={"algorithm": "dsb"}.
    """

    def __init__(
        self, design: str | os.PathLike[str] | Mapping[str, Any] | None = None, *, engine: str = "fast", **options: Any
    ) -> None:
        self._options: dict[str, Any] = {"design": design, "engine": engine, **options}
        self._turn = threading.RLock()
        self._device: Device | None = None

    @property
    def parameters(self) -> dict[str, list[str]]:
        """The keywords of sample()."""
        return {name: [] for name in ("num_reads", "seed", *JOB_OPTIONS)}

    @property
    def properties(self) -> dict[str, Any]:
        """The options that the sampler was made with."""
        return dict(self._options)

    def sample(self, bqm: Any, *, num_reads: int | None = None, seed: int | None = None, **options: Any) -> Any:
        """A SampleSet with a row for each run, and the card's projected latency in its info.

        Args:
            bqm: a BinaryQuadraticModel, SPIN or BINARY, with any labels.
            num_reads: the number of runs.
            seed: by default a new one for each call, as dimod's programs expect. info["parameters"] has it.
            options: those of Device.solve() that `parameters` lists. Any other is ignored, with dimod's warning.
        """
        if not isinstance(bqm, dimod.BinaryQuadraticModel):
            raise InputError(f"SbmSampler takes a BinaryQuadraticModel, not {type(bqm).__name__}")
        options = self.remove_unknown_kwargs(**options)
        variables = list(bqm.variables)
        if not variables:
            return dimod.SampleSet.from_samples_bqm([{}] * (num_reads or 1), bqm, info=_idle_info())

        job = {"runs": num_reads, "seed": secrets.randbits(32) if seed is None else seed, **options}
        result = self._solve(_problem_of(bqm, variables), len(variables), job)
        for warning in result.json["warnings"]:
            warnings.warn(warning, stacklevel=2)
        spins = numpy.array([run.spins for run in result.runs], dtype="int8")
        samples = spins if bqm.vartype is dimod.SPIN else (spins + 1) // 2
        return dimod.SampleSet.from_samples_bqm((samples, variables), bqm, info=_info_of(result))

    def close(self) -> None:
        """Ends the simulator. A later sample() starts another."""
        with self._turn:
            device, self._device = self._device, None
            if device:
                device.close()

    def __enter__(self) -> SbmSampler:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy, such as multiprocessing makes, opens a card of its own."""
        return partial(type(self), **self._options), ()

    def _solve(self, problem: Problem[int], size: int, job: dict[str, Any]) -> Result[int]:
        design, changes = self._options["design"], self._options.get("set") or {}
        given = {**design, **changes} if isinstance(design, Mapping) else changes
        spins = given.get("spins", math.ceil(size / SPINS_STEP) * SPINS_STEP)
        with self._turn:
            if self._device is None or self._device.design["spins"] != spins:
                self.close()
                sized: dict[str, Any] = {**self._options, "set": {**changes, "spins": spins}}
                self._device = Device(**sized)
            try:
                return self._device.solve(problem, **job)
            except (InputError, JobFailed):
                raise
            except BaseException:
                # After Ctrl-C or the simulator's death, the next call needs a new card.
                self.close()
                raise


def _problem_of(bqm: Any, variables: list[Any]) -> Problem[int]:
    """Its nodes are the variables' positions."""
    size, is_spin = len(variables), bqm.vartype is dimod.SPIN
    linear, (rows, columns, biases), offset = bqm.to_numpy_vectors(variable_order=variables)
    linear, biases = linear.astype("float64"), biases.astype("float64")
    if is_spin:
        # dimod adds J s s to the energy, where the card subtracts it.
        biases = -biases
    else:
        diagonal = numpy.arange(size)
        rows, columns, biases = map(numpy.concatenate, ((rows, diagonal), (columns, diagonal), (biases, linear)))

    if len(biases) > DENSE_SHARE * size * size / 2:
        table = numpy.zeros((size, size))
        table[rows, columns] = biases
        if is_spin:
            table[columns, rows] = biases
    else:
        table = dict(zip(zip(rows.tolist(), columns.tolist()), biases.tolist()))
    if is_spin:
        return ising(table, linear, nodes=size, offset=float(offset))
    return qubo(table, nodes=size, offset=float(offset))


def _info_of(result: Result[int]) -> dict[str, Any]:
    """Plain data, so that SampleSet.to_serializable() takes it."""
    settings = {key: result.json[key] for key in ("design", "host", "parameters", "warnings")}
    return {"latency": asdict(result.latency), "cycles": asdict(result.cycles), **settings}


def _idle_info() -> dict[str, Any]:
    """A model with no variables never reaches a card."""
    return {"latency": asdict(Latency(0, ())), "cycles": asdict(Cycles(0, 0, 0, 0, 0)), "warnings": []}
