"""Many vehicles on SUMO. It drives the humans and changes every lane; Headway sets its own cars' speed."""
