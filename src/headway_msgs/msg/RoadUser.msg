# A car as the roadside knows it, on the route's one axis.
uint32 id              # its BSM id, if it has one
float64 along          # m, of its front bumper
float64 speed          # m/s
float64 length         # m
