# Slow traffic ahead.
float64 along   # m on the route
float64 speed   # m/s there
float64 zone    # m before it over which to slow down
