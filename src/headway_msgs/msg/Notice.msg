# A car's part in a merge or a signal approach. Ids are BSM ids, and 0 is nobody.
int8 side             # the way in which it must change lane: 1 left, -1 right, 0 neither
uint8 countdown       # above 0 while it is this car's turn to merge
uint32 partner        # the car that it asks for room, or the one that it makes room for
bool changing         # its driver has been told to change lane
uint16 intersection   # the signal that it approaches
float64 arrival       # s until it plans to cross that stop line; NaN if it has no plan
bool leads            # it plans that itself, and does not just follow
bool stranded         # it has long stood where its lane ends, and asks whoever can stop to let it in
