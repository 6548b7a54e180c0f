"""What each process of a live stack is told as it starts."""

import os
from pathlib import Path

from pydantic import BaseModel, Field

from headway.graph import Node, nodes_for, processes
from headway.nodes.clock import epoch_offset
from headway.parameters.stack import StackConfig

RECORDER, CONSOLE = "recorder", "console"
_PROFILES = ("FASTDDS_DEFAULT_PROFILES_FILE", "FASTRTPS_DEFAULT_PROFILES_FILE")
_BEFORE_KILTED = ("humble", "iron", "jazzy")


class Hollow(BaseModel, frozen=True):
    """What a graph with empty callbacks sends on one topic."""

    period: float  # s
    message: str  # serialized, in hex


class Orders(BaseModel, frozen=True):
    config: StackConfig
    bag: Path | None = None  # where to record
    played: bool = False  # inputs come from the raw topics and time from /clock; no device is opened
    hollow: dict[str, Hollow] = {}  # by topic; with them, no stage runs
    offset: float = Field(default_factory=epoch_offset)
    heartbeat: int | None = None  # a file descriptor, if there is a supervisor

    @classmethod
    def playing(cls, config: StackConfig, bag: Path | None = None) -> "Orders":
        """Never in the car's own namespace, and with no device: a replay must not reach any pedals."""
        apart = {"namespace": "replay", "devices": None, "console": None, "discovery": "localhost"}
        return cls(config=config.model_copy(update=apart), bag=bag, played=True)

    @property
    def nodes(self) -> list[Node]:
        return nodes_for(self.config)

    @property
    def processes(self) -> list[str]:
        return (
            [RECORDER] * (self.bag is not None)
            + [CONSOLE] * (self.config.console is not None)
            + processes(self.config)
        )

    @property
    def environment(self) -> dict[str, str]:
        # Set, not defaulted: ROS's own set-up scripts export SUBNET.
        discovery = self.config.discovery
        chosen = {
            "ROS_AUTOMATIC_DISCOVERY_RANGE": discovery.upper(),
            "OPENBLAS_NUM_THREADS": "1",
            "MALLOC_ARENA_MAX": "1",
        }
        if not any(map(os.environ.get, _PROFILES)):
            chosen[_PROFILES[os.environ.get("ROS_DISTRO") in _BEFORE_KILTED]] = str(
                Path(__file__).parent / "dds" / f"{discovery}.xml"
            )
        return chosen | ({"ROS_STATIC_PEERS": ""} if discovery == "localhost" else {})

    def in_memory(self) -> int:
        """A file descriptor from which to read them. On disk, they could not be written once it is full."""
        descriptor = os.memfd_create("headway-orders")
        with os.fdopen(descriptor, "w", closefd=False) as file:
            file.write(self.model_dump_json())
        os.lseek(descriptor, 0, os.SEEK_SET)
        return descriptor
