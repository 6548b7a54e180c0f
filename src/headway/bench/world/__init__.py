"""The simulator's truth: the road, the cars and what moves them."""
