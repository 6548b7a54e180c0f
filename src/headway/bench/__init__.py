"""The car and the world around a stack: plants, emulators, scenarios, measures and reports."""
