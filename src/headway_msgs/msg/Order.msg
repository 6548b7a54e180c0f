# Our place in a ramp merge.
RoadUser[<=1] leader   # the car to pass the merge point just before us
bool projected         # the leader is not yet up to speed, so this is where its slot is
bool wait              # stay behind the ramp's meter
