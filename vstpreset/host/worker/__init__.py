"""What runs in the process that holds a plugin, whatever its format."""
