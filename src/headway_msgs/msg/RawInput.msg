# What one device said, untouched: some CAN frames, datagrams or pieces of a serial stream.
# They come in batches, as a message each would cost more than the stack itself.
std_msgs/Header header  # when the first of them came
uint32 sequence         # one more each batch, from 0 when the node starts
float64[] stamps        # s, when each came
uint32[] can_ids        # bit 31 marks a 29-bit identifier; empty unless the device is on CAN
uint32[] lengths        # bytes of each
uint8[] data            # their bytes, end to end
