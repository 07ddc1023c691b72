"""Each joint's section, its element sizes and its sketch."""
