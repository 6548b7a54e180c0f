"""String stability, tuning and identification."""
