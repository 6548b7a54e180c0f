# The light for our lane. Times are seconds from the message's stamp, each on the safe side.
uint8 ASPECT_UNKNOWN=0
uint8 ASPECT_RED=1
uint8 ASPECT_AMBER=2
uint8 ASPECT_GREEN=3

uint16 intersection
float64 distance      # m from our front bumper to the stop line
uint8 aspect
float64 red_in        # the soonest that it can be red
float32[] greens      # start and end of each green that is sure to be shown
bool may_extend       # the present green may last longer than that
float64 queue         # m of cars that wait at the line
float64 speed_limit   # m/s; NaN if the MAP gives none
uint8 lane            # as the MAP numbers it
uint8 group           # its signal group
