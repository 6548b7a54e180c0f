"""Platoons. Each car decides alone, from its own sensors and the beacons that it hears."""
