# A line around our car, in base_link.
float64[] x   # m
float64[] y   # m
