"""How a preset gets to its target: by re-framing alone, or proven by the plugin."""
