"""What GNSS and INS receivers say: NMEA 0183, u-blox UBX and NovAtel, mixed in one stream."""
