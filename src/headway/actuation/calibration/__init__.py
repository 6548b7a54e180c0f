"""The calibration manoeuvre: open-loop steps of the pedals, inside a stated length of track."""
