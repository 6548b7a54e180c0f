# One object as one sensor reports it.
uint32 id        # the sensor's own; it may be reused
float64 x        # m ahead of the centre of our car, to the middle of the object's rear
float64 y        # m to the left
float64 vx       # m/s relative to us; NaN if not measured
float64 length   # m; NaN if not measured
