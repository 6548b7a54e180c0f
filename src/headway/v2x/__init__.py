"""The radio: our own BSM, and the table of neighbours. Nothing heard is trusted."""
