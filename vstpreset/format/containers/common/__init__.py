"""What several containers share: streaming, limits, and the layouts that a DAW reuses."""
