"""Replications of one fleet's work, and their figures."""

from __future__ import annotations

import functools
from collections.abc import Sequence

import numpy as np

from spdp_cad.model.simulation import Estimate
from spdp_cad.simulation.control import Doing
from spdp_cad.simulation.estimates import estimate
from spdp_cad.simulation.fleets import Trial
from spdp_cad.simulation.ledger import Ledger
from spdp_cad.simulation.orders import HOUR, Orders
from spdp_cad.simulation.shift import WARM_UP, Shift
from spdp_cad.stages import Context, Progress


class Runs:
    def __init__(self, trial: Trial, orders: Orders, context: Context, traced: float = 0) -> None:
        """The first run is traced up to the second `traced`."""
        settings = context.settings
        self.ledgers: list[Ledger] = []
        self._rates: list[float] = []
        self._waits: list[tuple[float, float] | None] = []

        def report(run: int, share: float) -> None:
            hour = f"hour {share * settings.hours:.0f} of {settings.hours:g}"
            context.progress(Progress(f"Simulating run {run} of {settings.replications}, {hour}"))

        for run in range(1, settings.replications + 1):
            seed = settings.seed, run
            shift = Shift(trial.course, orders, trial.by_zone, seed, traced if run == 1 else 0)
            report(run, 0)
            shift.run(settings.hours * HOUR, functools.partial(report, run))
            if run == 1:
                self.first = shift
            waits = np.asarray(shift.waits, dtype=float)
            self.ledgers.append(shift.ledger)
            self._rates.append(len(waits) / (settings.hours * (1 - WARM_UP)))
            self._waits.append((waits.mean(), np.quantile(waits, 0.95)) if len(waits) else None)

    @property
    def deliveries_per_hour(self) -> Estimate:
        return estimate(self._rates)

    @property
    def waits(self) -> Sequence[Estimate | None]:
        """The mean, and the 95th percentile."""
        known = [each for each in self._waits if each is not None]
        return [estimate([float(run[k]) for run in known]) if known else None for k in (0, 1)]

    @property
    def shares(self) -> dict[str, Estimate]:
        shares = np.array([ledger.seconds / ledger.seconds.sum() for ledger in self.ledgers])
        return {doing.name.lower(): estimate(shares[:, doing].tolist()) for doing in Doing}
