"""Our own law: foresee the lead, then plan with a constrained MPC that knows the car's delay."""
