"""The roadside unit's stages. Like a car's, they read no clock and open no device."""
