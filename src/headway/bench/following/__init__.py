"""The car-following benchmark on NGSIM chains, and the fitting of the forecaster that it judges."""
