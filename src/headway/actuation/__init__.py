"""The only code that writes to the pedals: gate, guard, limits, standstill hold and cascaded PID."""
