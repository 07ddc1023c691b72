"""What each joint's FE results mean, and its charts."""
