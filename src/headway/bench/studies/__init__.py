"""Small measurements that stand apart from the scenarios."""
