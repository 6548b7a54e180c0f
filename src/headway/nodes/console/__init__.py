"""The console's process. It only listens and asks, so no browser can delay control."""
