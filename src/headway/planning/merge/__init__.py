"""Ramps and closing lanes. The roadside may name the order; without it, the cars pair up themselves."""
