# A car's place in its platoon, and in a manoeuvre. An id of 0 is nobody.
uint8 STEP_DRIVING=0
uint8 STEP_ASKING=1
uint8 STEP_ALIGNING=2
uint8 STEP_CHANGING=3
uint8 STEP_OPENING=4
uint8 STEP_READY=5
uint8 STEP_LEAVING=6

uint32 id        # its own; unlike its BSM id, it lasts for as long as the planner runs
uint32 platoon   # the leader's id; its BSM id, if it only broadcasts
uint8 place      # 1 for the leader
uint8 size
uint32 follows   # the member just ahead
uint8 step
uint32 partner   # the host that it asks, or the guest that it answers
uint8 ticket     # numbers the guest's attempts; the host repeats it
uint32 behind    # the member behind which the guest wants to be; nobody, for the front
uint16 exit      # where it will leave, in order along the road; 0 if unknown
float64 depth    # m that it ought to be behind the leader, rear to rear
