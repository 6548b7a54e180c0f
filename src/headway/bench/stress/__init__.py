"""Scenarios drawn at random, each judged against the careful driver of UN R157."""
