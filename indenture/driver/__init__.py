"""Taking a source through the compiler's stages: `Compilation`, deals, `check` and `build`."""
