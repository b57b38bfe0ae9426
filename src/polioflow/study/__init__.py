"""Settings: their types, defaults, `extends` and scenario overlays."""
