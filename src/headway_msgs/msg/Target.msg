# The car to keep a gap to: a real one, or a virtual one projected into our lane.
uint32 id
float64 gap            # m, bumper to bumper
float64 speed          # m/s
float64 acceleration   # m/s^2
