# A car heard on the radio, moved on by the age of its message.
uint32 id                # its temporary BSM id
float64 x                # m ahead, centre to centre
float64 y                # m to the left
float64 z                # m above us; 0 if it does not say
float64 heading          # rad anticlockwise from ours
float64 speed            # m/s
float64 acceleration     # m/s^2
float64 length           # m
float64 position_sigma   # m, its uncertainty and ours together
float64 age              # s since it measured all this
bool hard_braking
float64 demand           # m/s^2, as in Intent; NaN if it does not say
float32[] plan           # as in Intent, from when it measured
Beacon[<=1] beacon
Notice[<=1] notice
int8 turn                # its indicator: 1 left, -1 right
