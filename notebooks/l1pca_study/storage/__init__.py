"""Results that are stored under a key made of what produced them, and read back while it holds."""
