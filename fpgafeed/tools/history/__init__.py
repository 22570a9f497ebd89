"""Many days at once: find the days, cut each into parts, and give the parts to workers."""
