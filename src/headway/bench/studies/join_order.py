"""Judges the choice of where to join, which is arithmetic and needs no drive."""

import random
from functools import cache
from statistics import mean

from headway.bench.measures.verdicts import Outcome, Verdict
from headway.bench.scenario.scenario import JoinOrder
from headway.planning.platoon.order import Events, best_places, closing_cost, cost, opening_cost, sizes

PAPERS_SAVING = 74  # %, for eight cars


def least_cost(events: Events) -> float:
    """By trying every place for every car."""

    @cache
    def rest(index: int, line: tuple[int, ...]) -> float:
        if index == len(events):
            return 0.0
        car, size = events[index], len(line)
        if car in line:
            at = line.index(car)
            return closing_cost(at, size - 1 - at) + rest(index + 1, line[:at] + line[at + 1 :])
        return min(
            opening_cost(at, size - at) + rest(index + 1, (*line[:at], car, *line[at:]))
            for at in range(size + 1)
        )

    return rest(0, ())


def judge_order(order: JoinOrder, seed: int) -> list[Verdict]:
    cars, shuffler = sorted(order.leaving), random.Random(seed)
    events = [*cars, *order.leaving]
    places = best_places(events)
    found, least = cost(events, places), least_cost(events)
    savings = []
    for _ in range(order.random_orders):
        drawn = [*cars, *shuffler.sample(cars, len(cars))]
        if at_the_back := cost(drawn, sizes(drawn)):
            savings.append(100 * (1 - cost(drawn, best_places(drawn)) / at_the_back))
    numbers = ", ".join(str(place + 1) for place in places)
    chosen = f"places {numbers}; at the back it costs {cost(events, sizes(events)):g} kJ"
    allowed = least * (1 + order.tolerance)
    return [
        Verdict(
            "Energy of the chosen places",
            found,
            "kJ",
            f"≤ {allowed:.4g}",
            Outcome.MET if found <= allowed else Outcome.MISSED,
            chosen,
        ),
        Verdict(
            f"Mean saving over {order.random_orders} random orders",
            mean(savings or [0.0]),
            "%",
            "no bound",
            Outcome.MET,
            f"against joining at the back; the paper has {PAPERS_SAVING} %",
        ),
    ]
