"""What kind of lidar the car has, and how to read it."""

from headway.parameters.schema import Section


class Lidar(Section):
    pass
