"""Our pose, and our place along the route."""
