"""Where to join, so that opening and closing gaps costs the least energy (Wang's Eco-CACC)."""

from collections import deque
from collections.abc import Sequence

FORWARD, BACKWARD = 172.0, 373.0  # kJ to move one car by one place

Events = Sequence[int]
"""Cars by any numbers: a car's first mention is its joining, and its second its leaving."""


def opening_cost(ahead: int, behind: int, front_moves: bool = True) -> float:
    """The paper lets the cheaper side move. In a Headway platoon only the cars behind do."""
    return min(ahead * FORWARD, behind * BACKWARD) if front_moves or not ahead else behind * BACKWARD


def closing_cost(ahead: int, behind: int, front_moves: bool = True) -> float:
    return min(ahead * BACKWARD, behind * FORWARD) if front_moves or not ahead else behind * FORWARD


def cost(events: Events, places: Sequence[int], front_moves: bool = True) -> float:
    """`places` says, for each joining in turn, how many cars are to be ahead."""
    line: list[int] = []
    total, chosen = 0.0, iter(places)
    for car in events:
        if car in line:
            ahead = line.index(car)
            line.remove(car)
            total += closing_cost(ahead, len(line) - ahead, front_moves)
        else:
            ahead = next(chosen)
            total += opening_cost(ahead, len(line) - ahead, front_moves)
            line.insert(ahead, car)
    return total


def sizes(events: Events) -> list[int]:
    """Of the platoon that each joining car finds; also the places of always joining at the back."""
    present: set[int] = set()
    found = []
    for car in events:
        found += [len(present)] * (car not in present)
        present ^= {car}
    return found


def best_places(events: Events, rounds: int = 60, front_moves: bool = True) -> list[int]:
    """By tabu search: take the best change of one car's place that undoes no recent one."""
    room = sizes(events)
    best = current = room
    least, tabu = cost(events, best, front_moves), deque[tuple[int, int]](maxlen=len(room) + 2)
    for _ in range(rounds):
        moves = [
            (price, car, places)
            for car, size in enumerate(room)
            for place in range(size + 1)
            if place != current[car]
            for places in ([*current[:car], place, *current[car + 1 :]],)
            if (price := cost(events, places, front_moves)) < least or (car, place) not in tabu
        ]
        if not moves or least == 0:
            break
        price, car, places = min(moves)
        tabu.append((car, current[car]))
        current = places
        if price < least:
            least, best = price, places
    return best


def cheapest_place(exits: Sequence[int], own_exit: int) -> int:
    """For one car that knows only the present members. An exit of 0 is taken to be the last."""

    def total(ahead: int) -> float:
        line = [each or 1 << 16 for each in (*exits[:ahead], own_exit, *exits[ahead:])]
        price = opening_cost(ahead, len(exits) - ahead, front_moves=False)
        while line:
            # Of cars with one exit, the hindmost leaves first.
            place = max(index for index, each in enumerate(line) if each == min(line))
            del line[place]
            price += closing_cost(place, len(line) - place, front_moves=False)
        return price

    return min(reversed(range(len(exits) + 1)), key=total)
