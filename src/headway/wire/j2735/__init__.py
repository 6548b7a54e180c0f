"""SAE J2735 (2016 layout) in unaligned PER. The codec is our own because SAE's schema may not be shared."""
