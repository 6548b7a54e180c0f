"""A VLP-16 whose turns the world renders."""

from headway.bench.emulators.emulator import Emulator


class SpinningLidarEmulator(Emulator):
    device, period = "lidar", 10

    def emit(self, time: float) -> None:
        self.faults.send(time, self.world.spinning_lidars[self.body.name]())
