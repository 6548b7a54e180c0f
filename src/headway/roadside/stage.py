"""The roadside unit's one stage. Its time is UTC in seconds, and it is ticked every TICK."""

from collections.abc import Sequence

from headway.core.errors import InputError
from headway.core.geometry.route import Route
from headway.core.messages import Bottleneck
from headway.core.parameters.roadside import RoadsideConfig
from headway.core.stage import NOTHING, Outputs, Stage
from headway.roadside.harmonizer import Harmonizer
from headway.roadside.inflow import InflowControl
from headway.roadside.sequencing import Sequencer
from headway.roadside.signal import SignalController, map_of
from headway.roadside.speed_advice import ADVICE_PERIOD, SpeedAdviser
from headway.roadside.traffic import Car, Traffic
from headway.wire import DecodeError
from headway.wire.detectors import decode_report
from headway.wire.j2735.advice import Advice, encode_advice
from headway.wire.j2735.bsm import decode_bsm
from headway.wire.j2735.map import encode_map
from headway.wire.j2735.spat import encode_spat
from headway.wire.j2735.wrappers import for_radio

TICK = 0.1  # s, the period of a SPaT and of the cars' BSMs
ORDER_TICKS = 2  # between two rounds of orders; a car moves its order on in between
ADVICE_TICKS = round(ADVICE_PERIOD / TICK)
_MAP_TICKS = 5  # between two MAPs, so that a car has one within half a second
ORDER_LIFETIME = 1.0  # s, which outlasts four lost rounds
ADVICE_LIFETIME = 5.0  # s, which outlasts one lost advice
MAX_DATAGRAMS = 400  # decoded in a tick, so that a flood cannot delay the SPaT; the rest are dropped unread


class Roadside(Stage):
    """Its outputs are datagrams for the radio. Its signals start their cycles at `start`."""

    def __init__(self, config: RoadsideConfig, start: float) -> None:
        super().__init__()
        self._config = config
        self._route = Route(config.route)
        self._traffic = Traffic(self._route)
        self._sequencers = _sequencers(config, self._route)
        self._adviser = _adviser(config)
        self.signals = [SignalController(plan, start) for plan in config.signals]
        self._maps = [encode_map(map_of(plan, self._route, config.speed_limit)) for plan in config.signals]
        if not (self._sequencers or self._adviser or self.signals):
            raise InputError(
                "this unit has nothing to do: give it signals, a bottleneck, or a route with a ramp"
            )
        if (config.bottleneck or 0.0) > self._route.line.length:
            raise InputError(f"the bottleneck is beyond the route's {self._route.line.length:.0f} m")
        self._ticks = 0
        self._datagrams_this_tick = 0
        self._cars_with_orders = 0
        self._speed_advice: Bottleneck | None = None

    def on_datagram(self, now: float, datagram: bytes) -> Outputs:
        if self._within_rate_limit():
            try:
                if (bsm := decode_bsm(datagram)) and (refusal := self._traffic.hear(now, bsm)):
                    self.counts[refusal] += 1
            except DecodeError:
                self.counts["malformed"] += 1
        return NOTHING

    def on_detectors(self, now: float, datagram: bytes) -> Outputs:
        if self._within_rate_limit():
            try:
                self._traffic.detect(now, decode_report(datagram))
            except DecodeError:
                self.counts["malformed detector reports"] += 1
        return NOTHING

    def on_tick(self, now: float) -> Outputs:
        cars = self._traffic.cars(now)
        frames: list[bytes] = []
        for signal in self.signals:
            signal.advance(now, cars)
            frames.append(encode_spat(signal.spat(now)))
        if self._ticks % _MAP_TICKS == 0:
            frames += self._maps
        if self._ticks % ORDER_TICKS == 0:
            advices = [self._merge_advice(now, sequencer, cars) for sequencer in self._sequencers]
            self._cars_with_orders = sum(len(advice.orders) for advice in advices)
            frames += [encode_advice(advice) for advice in advices]
        if self._adviser and self._ticks % ADVICE_TICKS == 0:
            through = [car for car in cars if not self._is_on_a_ramp(car)]
            slow = self._adviser.advice(now, through, waiting=self._waiting_at(self._adviser.along))
            self._speed_advice = slow
            if slow:
                site = self._route.on_earth(slow.along)
                frames.append(encode_advice(Advice(now % 60, ADVICE_LIFETIME, *site, bottleneck=slow)))
        self._ticks += 1
        self._datagrams_this_tick = 0
        return [for_radio(frame, self._config.radio) for frame in frames]

    def on_clock_step(self, seconds: float) -> None:
        """Follows a step of UTC. Each light keeps the time that it has left; the traffic is learned anew."""
        self._traffic = Traffic(self._route)
        self._sequencers = _sequencers(self._config, self._route)
        self._adviser = _adviser(self._config)
        for signal in self.signals:
            signal.shift(seconds)

    def activity(self) -> str:
        words = [f"signal {each.plan.id} {each.colour}" for each in self.signals]
        if self._sequencers:
            words.append(f"cars with orders: {self._cars_with_orders}")
        if self._adviser:
            slow = self._speed_advice
            words.append(f"advising {slow.speed:.0f} m/s" if slow else "the bottleneck flows")
        return ", ".join(words)

    def _is_on_a_ramp(self, car: Car) -> bool:
        """A ramp's cars are slow on a free road too, so they say nothing about the bottleneck."""
        return any(
            each.ramp and car.lane == each.lane and each.start <= car.along <= each.end
            for each in self._route.closures
        )

    def _waiting_at(self, along: float) -> int:
        """Returns the cars that the meters hold on the ramps at that place."""
        return sum(each.waiting for each in self._sequencers if each.ramp.start < along <= each.ramp.end)

    def _within_rate_limit(self) -> bool:
        self._datagrams_this_tick += 1
        if self._datagrams_this_tick > MAX_DATAGRAMS:
            self.counts["over the rate limit"] += 1
        return self._datagrams_this_tick <= MAX_DATAGRAMS

    def _merge_advice(self, now: float, sequencer: Sequencer, cars: Sequence[Car]) -> Advice:
        """Returns one ramp's orders and its unconnected cars, with places counted from its merge point."""
        site = sequencer.ramp.merge_point
        orders = {to: order.moved(0.0, -site) for to, order in sequencer.orders(now, cars).items()}
        unheard = tuple(car.user.moved(0.0, -site) for car in sequencer.main_line(cars) if not car.heard)
        return Advice(now % 60, ORDER_LIFETIME, *self._route.on_earth(site), orders, unheard)


def _sequencers(config: RoadsideConfig, route: Route) -> list[Sequencer]:
    return [Sequencer(closure, config) for closure in route.closures if closure.ramp and config.merges]


def _adviser(config: RoadsideConfig) -> SpeedAdviser | None:
    if config.bottleneck is None:
        return None
    if config.holds_back:
        return InflowControl(config.bottleneck, config.speed_limit)
    return Harmonizer(config.bottleneck, config.speed_limit)
