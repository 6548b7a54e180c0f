"""Devices that are other nodes' topics."""
