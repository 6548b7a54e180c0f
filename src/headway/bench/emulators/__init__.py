"""The devices of a Headway car, speaking their real bytes."""
